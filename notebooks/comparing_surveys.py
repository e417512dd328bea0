# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 14. Comparing two surveys
#
# Two surveys give two numbers. Has something changed, does one method read high, or is the gap
# just chance?
#
# After this chapter you will be able to:
#
# - test the difference between two estimates from their intervals alone;
# - choose a test that suits a rare condition;
# - allow for making many comparisons at once;
# - judge whether two methods agree.

# %% tags=["parameters"]
# malnut run comparing_surveys -p survey this_year.xlsx -p other_survey last_year.xlsx
survey = None  # your survey file; None uses a synthetic one
other_survey = None  # the second one; None compares two synthetic surveys
population = "children"  # "children" or "older"
columns = None  # unrecognised headings, like {"muac": "muac1"}
psu_population = None  # a file of psu and pop, to weight the clusters
rules = "who"  # for WHZ: "who", or "ena" to match ENA for SMART
other_psu_population = None  # psu_population for the other survey
seed = 1  # fixes the random numbers

# %% tags=["hide-input"]
import numpy as np
import pandas as pd
from scipy.special import ndtr

import malnut
from malnut.comparison import (
    Share,
    compare_estimates,
    facing_arms_test,
    limits_of_agreement,
    read_comparable,
    sidak_level,
    z_test,
)
from malnut.display import (
    comparisons,
    counted,
    number,
    percent,
    say,
    show_beside_printed,
    show_figure,
    show_survey,
    show_table,
    start_chapter,
    with_limits,
)
from malnut.evidence import field_trial
from malnut.ramop import synthetic_questionnaire
from malnut.teaching import example_path, false_alarms

start_chapter()

# %% [markdown]
# ## One difference
#
# [Fritsch et al.](../book/references.md#fritsch) ran a SMART and a RAM-OP survey side by side, in
# Ethiopia and again in Tanzania. The panel that they call Box ZCI
# recovers RAM-OP's standard error from its interval, and combines it with SMART's. The paper had
# SMART's from its software but does not print it, so we recover both:
#
# $$
# \mathrm{SE} = \frac{\text{upper} - \text{lower}}{2 \times 1.96}, \qquad z = \frac{|a -
# b|}{\sqrt{\mathrm{SE}_a^2 + \mathrm{SE}_b^2}} .
# $$
#
# The 95% interval of the difference $a - b$ is 1.96 times that square root either side. In
# Tanzania the mean age was 71.7 (70.8; 72.7) by SMART and 70.6 (68.6; 73.0) by RAM-OP. The paper
# prints $z$ = 0.8959 and $p$ = 0.3703.

# %%
z = (71.7 - 70.6) / np.hypot((72.7 - 70.8) / 3.92, (73.0 - 68.6) / 3.92)
np.array([z, 2 * ndtr(-z)])

# %% [markdown]
# A gap so small is within the rounding of the inputs. The library's `z_test` is the paper's test,
# and keeps the sign of the difference.

# %%
test = z_test((71.7, 70.8, 72.7), (70.6, 68.6, 73.0))
np.array([test[name] for name in ("z", "p", "difference", "lower", "upper")])

# %% [markdown]
# ## Many differences
#
# Each test raises a false alarm one time in twenty. Among $k$ independent tests, the chance of at
# least one is $1 - 0.95^k$. To hold it to 5%, Šidák's correction tests each at $1 - 0.95^{1/k}$,
# and Bonferroni's at $0.05/k$, both as cited by Fritsch. Bonferroni's holds even when the
# indicators overlap.

# %% tags=["remove-input"]
examples = field_trial.worked_examples()
show_beside_printed(
    examples[examples["source"].str.endswith("ZCI")], "Box ZCI, recomputed.", "box_zci"
)

# %% [markdown]
# ## A test for rare conditions
#
# A correction is only as good as the test's smallest p-values. The paper's test takes each
# interval as symmetrical, and its standard error as known. But a rare condition has a lopsided
# interval, with a short arm towards zero and a long one away from it, and a standard error from
# 16 clusters is itself uncertain.
#
# If $a$ is above $b$ by chance, then $a$ came out high or $b$ low. So what matters is how far
# down $a$ could be, to its lower limit $l_a$, and how far up $b$ could be, to its upper limit
# $u_b$. Only these **facing arms** enter the lower limit of the difference, and the other two give
# its upper limit:
#
# $$
# a - b - \sqrt{(a - l_a)^2 + (u_b - b)^2} \quad \text{to} \quad a - b + \sqrt{(u_a - a)^2 + (b -
# l_b)^2} .
# $$
#
# Statisticians call this the method of variance estimates recovery (MOVER), as cited by the R
# package `ratesci`. With symmetrical intervals it is the paper's formula. Suppose that SAM is
# 3.0% (1.8; 5.0) in one survey and 0% (0; 2.0) in another. The lower limit, in points, is:

# %%
3.0 - 0.0 - np.hypot(3.0 - 1.8, 2.0 - 0.0)

# %% [markdown]
# A p-value needs the limits at every level of confidence: $p$ is the level at which a limit of the
# difference just reaches zero. So the library turns each survey into an **effective sample size**,
# that of a simple random sample with the same precision. It takes the exact binomial limits for
# that size, widened by Student's $t$ for the number of clusters. They differ a little from
# the printed ones.

# %%
arms = facing_arms_test(Share.from_limits(0.03, 0.018, 0.05), Share.from_limits(0, 0, 0.02))
np.array([arms[name] for name in ("difference", "lower", "upper", "p")])

# %% [markdown]
# From **records**, `malnut.compare` takes the effective size from the clusters, strata and weights.
# From **limits** alone it is inferred from the arms, and the survey is assumed to have 16
# clusters. A mean gets Student's limits in place of the binomial ones.
#
# ### Do the tests keep their promise?
#
# We draw pairs of synthetic surveys from one population, so that every difference found is a false
# alarm. Each has 100 independent indicators, from 0.5% to 50%, counted with the
# [classic interval](classic.ipynb). The trait behind each has an intra-cluster correlation of 0.1,
# and in the surveys of 16 clusters or fewer the clusters' weights vary by 50%.

# %%
plans = {
    "30 × 23 against 16 × 12": (false_alarms.SMART, false_alarms.RAM_OP),
    "30 × 23 against 30 × 23": (false_alarms.SMART, false_alarms.SMART),
    "30 × 23 against 6 × 30": (false_alarms.SMART, false_alarms.Plan(6, 30, 0.5)),
}
indicators = np.geomspace(0.005, 0.5, 100)
families = pd.DataFrame(
    {
        name: false_alarms.any_false_alarm(indicators, plans=pair, pairs=500, seed=seed)
        for name, pair in plans.items()
    }
).T

# %% tags=["remove-input"]
comparisons.show_rates(
    families,
    "Clusters × people",
    "How often at least one false alarm passes Šidák's correction. The promise is 5% or less.",
    "false_alarms",
    pairs=500,
)
trial, _, few = (row for _, row in families.iterrows())
say(
    f"With a SMART survey against a RAM-OP one, the paper's test gives {percent(trial['paper'])}, "
    f"and the facing arms {percent(trial['limits'])} from limits and {percent(trial['records'])} "
    f"from records. With only 6 clusters, which limits do not reveal, they give "
    f"{percent(few['limits'])} from limits and {percent(few['records'])} from records. These rates "
    "belong to this mix of indicators and designs. The paper itself found few differences, and "
    "a test that raises too many alarms does not undo that."
)

# %% [markdown]
# A test also needs **power**, the chance of finding a difference that is real. Here is one
# indicator at a time, in 30 clusters of 23 against 16 of 12. In the first three rows nothing differs.

# %% tags=["remove-input"]
truths = [(p, p) for p in (0.01, 0.05, 0.3)] + [(0.01, 0.04), (0.04, 0.01), (0.1, 0.2), (0.2, 0.1)]
single = false_alarms.alarm_rates(truths, pairs=4000, seed=seed)
comparisons.show_rates(
    single.set_axis([f"{a:.0%} against {b:.0%}" for a, b in truths]),
    "True prevalences",
    "How often each test gives p < 0.05.",
    "level_and_power",
    pairs=4000,
)
power = single.query("first != second").mean()
say(
    f"On average the real differences are found {percent(power['paper'], 0)} of the time by the "
    f"paper's test, and {percent(power['records'], 0)} by the facing arms from records. Which test "
    "finds more depends on which survey is the higher. Both find far fewer at Šidák's level, and "
    "the facing arms are the more cautious there, so name your main question beforehand."
)

# %% [markdown]
# ## The field trial's tables
#
# Table 2 gives prevalences with half-widths, which the paper says it made symmetrical for
# comparison. We have neither the true limits nor the records, so only the paper's test applies.

# %% tags=["remove-input"]
two = field_trial.table_2()
show_table(
    pd.DataFrame(
        {"Indicator": two["indicator"], "Round": two["round"]}
        | {
            title: [
                f"{p:.2f} ± {e:.2f}"
                for p, e in zip(two[name], two[f"{name}_half_width"], strict=True)
            ]
            for title, name in (("SMART (%)", "smart"), ("RAM-OP (%)", "ram"))
        }
        | {"Difference": two["difference"], "p": two["p"]}
    ),
    "Table 2 of Fritsch et al., with the test of Box ZCI applied to each difference.",
    "table_2",
    data=two,
)
say(
    f"The smallest p-value is {two['p'].min():.3f}, and RAM-OP is the lower in "
    f"{(two['difference'] > 0).sum()} of the {len(two)} rows. That is no proof that it reads low: "
    f"GAM is the sum of MAM and SAM, so the rows come from just {two['round'].nunique()} "
    "independent trials. The half-widths stand in for lopsided intervals, so the tests are rough, "
    "above all for SAM."
)

# %% [markdown]
# Table 3 compares means. Its inputs are rounded, so we ask whether any values that round to them
# give the printed results. We assume that SMART's standard error is its interval's width over 3.92.
# A number beyond rounding may come from that assumption, and need not be a misprint.

# %% tags=["remove-input"]
three = field_trial.table_3()
rows = []
for (indicator, place), part in three.groupby(["indicator", "round"], sort=False):
    z_row = part.set_index("quantity").loc["z"]
    odd = ", ".join(part.loc[~part["consistent"], "quantity"])
    rows.append((indicator, place, float(z_row["printed"]), z_row["ours"], odd or "none"))
show_table(
    pd.DataFrame(rows, columns=["Indicator", "Round", "Printed z", "Our z", "Beyond rounding"]),
    "Table 3, recomputed. Lower and upper are the limits of the difference; precision is the "
    "gap in half-widths.",
    "table_3",
    data=three,
    notes=[
        f"{r.indicator}, {r.round}: {r.misprint}"
        for r in three.query("misprint != '' and quantity == 'z'").itertuples()
    ],
)
largest = max(row[3] for row in rows)
say(
    f"{three['consistent'].sum()} of the {len(three)} derived numbers are consistent with the "
    f"inputs. Our largest z is {largest:.2f}, which is {'below' if largest < 1.96 else 'above'} "
    "1.96; the paper found that no mean differs significantly. Our check rests on the printed "
    "limits, the doubtful ones included, and takes the surveys as independent. It does not show "
    "that the methods agree."
)

# %% [markdown]
# ## Your two surveys
#
# Each of `survey` and `other_survey` may be a survey file, or a table of published figures like this:
#
# | indicator | estimate | lower | upper |
# | --- | --- | --- | --- |
# | GAM by MUAC | 10.9% | 8.9% | 13.2% |
#
# Without them we compare two synthetic surveys of one population of older people: 30 clusters of 23
# analysed by counting, and 16 of 12 analysed by RAM-OP. Every difference between those two is chance.

# %%
if other_survey is None:
    large = synthetic_questionnaire(30, 23, seed=seed)
    sources = [
        (large, "older", None, None),
        (example_path("ramop"), "older", None, example_path("ramop_psu")),
    ]
else:
    sources = [
        (survey, population, columns, psu_population),
        (other_survey, population, columns, other_psu_population),
    ]
(first, first_survey), (second, second_survey) = (read_comparable(*s, seed, rules) for s in sources)
comparison = compare_estimates(first, second)

# %% tags=["remove-input"]
if other_survey is None:
    if survey:
        say("No other_survey was given, so your survey is not used here.", kind="caution")
else:
    for read in filter(None, (first_survey, second_survey)):
        show_survey(read)
tests = len(comparison)
say(
    f"Of {counted(tests, 'indicator')}{'' if other_survey else ' in the synthetic surveys'}, "
    f"{(comparison['p'] < 0.05).sum()} differ at p < 0.05, where chance alone would give about "
    f"{0.05 * tests:.1f}. At Šidák's level of {sidak_level(tests):.4f} that falls to "
    f"{comparison['significant_sidak'].sum()}, and at Bonferroni's to "
    f"{comparison['significant_bonferroni'].sum()}.",
    kind="key",
)
comparisons.show_comparison(comparison)

# %% [markdown]
# That table uses the facing arms on each survey's limits. Its saved copy has the paper's test too,
# as `p_paper`. When both files hold records, prefer `malnut.compare` for acute malnutrition: it
# knows their designs, and counts the cases in both, where the table above may use PROBIT for a
# RAM-OP survey. So its figures can differ. Its difference is the first minus the second.

# %%
if first_survey and second_survey:
    shared = [index for index in first_survey.indices if index in second_survey.indices]
    differences = {index: malnut.compare(first_survey, second_survey, index) for index in shared}
    comparisons.show_differences(differences)

# %% [markdown]
# ## Do they agree?
#
# Finding no significant difference is not the same as agreeing, because two small surveys seldom
# differ significantly. Bland and Altman, as cited by Fritsch, look at the differences themselves.
# Their mean is the bias of one survey against the other, and 1.96 SDs either side of it are the
# **limits of agreement**.

# %% tags=["remove-input"]
shares = comparison[comparison["kind"] == "proportion"]
if len(shares) < 3:
    say("There are too few proportions in common to plot.")
else:
    show_figure(
        comparisons.estimates_and_precision(shares, "First survey", "Second survey"),
        "The proportions in the two surveys, after Figure 1 of Fritsch et al. On the right, a "
        "negative value means that the first survey was the more precise.",
        "A scatter plot around the line of equality, and a histogram of differences in half-width.",
    )
    show_figure(
        comparisons.bland_altman(shares),
        "Each difference against the mean of the two estimates, after Figure 2 of Fritsch et al.",
        "Points scattered around a solid line, mostly between two dotted ones.",
    )
    say(
        f"Over {len(shares)} proportions, the mean difference and its limits of agreement are "
        f"{with_limits(limits_of_agreement(100 * shares['difference']))} percentage points."
    )

# %% [markdown]
# ## Where it fails
#
# - Both tests take the surveys as **independent**. If they visited the same villages, as some of
#   the field trial's did, the tests are likely to be too cautious.
# - From limits alone, a test is **no better than those limits**. Expect more false alarms if they
#   ignore the clusters, come from well under 16 of them, were cut off at zero, or are
#   [RAM-OP's limits for SAM](bootstrap.ipynb).
# - Even from records, **a few clusters with very unequal weights** give somewhat too many false
#   alarms. So may a condition found only in a few pockets, which one survey can miss altogether.
# - The **indicators overlap**, as the shares who ate fish and who ate animal protein do. The
#   limits of agreement describe this set of indicators, and are no confidence interval.
#
# ## Summary
#
# - Two intervals are enough to test a difference. For a rare condition, use the arms that face
#   each other.
# - With dozens of indicators, a few "significant" differences are expected. Correct for them, or
#   name your question beforehand.
# - To judge agreement, look at how large the differences are.
#
# ## Exercises
#
# **1.** GAM was 10% (7.5; 12.5) last year and is 14% (11.5; 16.5) now. The intervals overlap. Is
# the rise significant?

# %% tags=["hide-cell"]
rise = facing_arms_test(Share.from_limits(0.14, 0.115, 0.165), Share.from_limits(0.1, 0.075, 0.125))
paper = z_test((14, 11.5, 16.5), (10, 7.5, 12.5))
say(
    f"{'Yes' if rise['p'] < 0.05 else 'Not quite'}: p = {rise['p']:.3f}, and the rise is "
    f"{number(100 * rise['lower'], 1)} to {number(100 * rise['upper'], 1)} points. The paper's test "
    f"gives p = {paper['p']:.3f}. The arms add as squares, so overlap is too strict a test."
)

# %% [markdown]
# **2.** Compare men with women in the synthetic RAM-OP survey, where the generator treats them
# alike. How many false alarms are there?

# %% tags=["hide-cell"]
read = malnut.read_survey(
    example_path("ramop"), population="older", psu_population=example_path("ramop_psu")
)
table = malnut.ramop_estimates(read, seed=seed).query("not indicator.str.startswith('sex_')")
men, women = (table[table["group"] == sex].drop(columns="group") for sex in ("men", "women"))
gaps = compare_estimates(men, women)
say(
    f"{(gaps['p'] < 0.05).sum()} of {len(gaps)} at p < 0.05, and "
    f"{gaps['significant_sidak'].sum()} after Šidák's correction."
)
