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
other_survey = None  # the second survey; None compares two synthetic ones
population = "children"  # the survey's age group: "children" or "older"
columns = None  # unrecognised headings, like {"muac": "arm"} or {"area": "adm2"}
psu_population = None  # a file of psu and pop, to weight the clusters
rules = "who"  # how WHZ is rounded, and which scores are set aside: "who" or "ena"
other_psu_population = None  # the same file for the other survey
seed = 1  # fixes the random numbers
other_columns = None  # the other survey's headings, like {"muac": "arm"} or {"area": "adm2"}

# %% tags=["hide-input"]
import numpy as np
import pandas as pd
import seaborn as sns
from scipy import optimize, stats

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
    counted,
    folded_tables,
    numbered,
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
from malnut.reports import comparison_report
from malnut.teaching import example_path, false_alarms

start_chapter("comparing_surveys", globals())

# %% [markdown]
# ## One difference
#
# Two independent surveys give the estimates $x_1$ and $x_2$, with the 95% limits $l_1$ to $u_1$ and
# $l_2$ to $u_2$. A symmetrical interval reaches 1.96 [standard
# errors](../book/glossary.md#standard-error-se) to each side, so its width gives the standard error
# back:
#
# $$
# \mathrm{SE}_1 = \frac{u_1 - l_1}{2 \times 1.96} , \tag{14.1}
# $$
#
# and likewise $\mathrm{SE}_2$. An error in either survey moves the difference by as much, and the
# [variances](../book/glossary.md#variance) of independent errors add. So the difference lies this
# many of its own standard errors from zero:
#
# $$
# z = \frac{|x_1 - x_2|}{\sqrt{\mathrm{SE}_1^2 + \mathrm{SE}_2^2}} . \tag{14.2}
# $$
#
# Its 95% interval is 1.96 times that square root either side. The
# [p-value](../book/glossary.md#p-value) is the chance of so large a gap, in either direction, if
# nothing truly differs. That is the two tails of the normal curve, $2\,\Phi(-z)$.
#
# [Fritsch et al.](../book/references.md#fritsch) ran a [SMART](../book/glossary.md#smart) and a
# [RAM-OP](../book/glossary.md#ram-op) survey side by side, in Ethiopia and again in Tanzania, and
# give this test in the panel that they call Box ZCI. They had SMART's standard error from its
# software but do not print it, so we recover both. In Tanzania the mean age was 71.7 (70.8; 72.7)
# by SMART and 70.6 (68.6; 73.0) by RAM-OP. The paper prints $z$ = 0.8959 and $p$ = 0.3703.

# %%
se = np.sqrt(((72.7 - 70.8) / 3.92) ** 2 + ((73.0 - 68.6) / 3.92) ** 2)
gap = 71.7 - 70.6
np.array([gap / se, 2 * stats.norm.cdf(-gap / se), gap, gap - 1.96 * se, gap + 1.96 * se])

# %% [markdown]
# Those are $z$, $p$, and the difference with its limits. They match the paper to within the
# rounding of the inputs. The library's `z_test` is the paper's test, and keeps the sign of the
# difference.

# %%
test = z_test((71.7, 70.8, 72.7), (70.6, 68.6, 73.0))
np.array([test[name] for name in ("z", "p", "difference", "lower", "upper")])

# %% [markdown]
# ## Many differences
#
# Where nothing differs, a test at the level $\alpha$ raises a false alarm with the chance $\alpha$,
# usually one in twenty. So $k$ independent tests all stay quiet with the chance $(1 - \alpha)^k$,
# which for 20 tests is only 36%. Set that chance to 95%, and solve for the level:
#
# $$
# \alpha = 1 - 0.95^{1/k} . \tag{14.3}
# $$
#
# This is Šidák's correction. Bonferroni's is $\alpha = 0.05/k$. It holds even when the indicators
# overlap, because the chance of any alarm is at most the sum of the $k$ chances. Both are as cited
# by Fritsch, and Table 14.1 checks the paper's figures.

# %% tags=["remove-input"]
examples = field_trial.worked_examples()
numbered("Table 14.1")
with folded_tables():
    show_beside_printed(
        examples[examples["source"].str.endswith("ZCI")], "Box ZCI, recomputed.", "box_zci"
    )

# %% [markdown]
# ## A test for rare conditions
#
# A correction is only as good as the test's smallest p-values. The paper's test takes each
# interval as symmetrical, and its standard error as known. But a rare condition has a lopsided
# interval, with a short arm towards zero and a long one away from it, and a standard error from
# 16 [clusters](../book/glossary.md#cluster) is itself uncertain.
#
# If $x_1$ is above $x_2$ by chance, then $x_1$ came out high or $x_2$ low. So what matters is how
# far down the first could be, and how far up the second. We call these the **facing arms**; the
# standard name for the test is the method of variance estimates recovery (MOVER), as cited by the R
# package `ratesci`. They are drawn in Figure 14.1, where [SAM](../book/glossary.md#sam) is 3.0%
# (1.8; 5.0) in one made-up survey and 0% (0; 2.0) in another.

# %% tags=["remove-input"]
numbered("Figure 14.1")
show_figure(
    comparison_report.facing_arms((3.0, 1.8, 5.0), (0.0, 0.0, 2.0)),
    "Two lopsided intervals. Only the thick arms bear on whether the first is truly the higher.",
    "Two horizontal intervals that just overlap. The two parts that point towards each other "
    "are drawn thick.",
)

# %% [markdown]
# Take each arm as 1.96 standard errors in its own direction, and add squares as in equation 14.2.
# The facing arms give the lower limit $l$ of the difference $d = x_1 - x_2$, and the other two its
# upper limit $u$:
#
# $$
# \begin{aligned}
# l &= d - \sqrt{(x_1 - l_1)^2 + (u_2 - x_2)^2} , \\
# u &= d + \sqrt{(u_1 - x_1)^2 + (x_2 - l_2)^2} .
# \end{aligned} \tag{14.4}
# $$
#
# With symmetrical intervals it is the paper's formula. In Figure 14.1,
# $l = 3 - \sqrt{1.2^2 + 2^2} = 0.67$ and $u = 3 + \sqrt{2^2 + 0^2} = 5$
# [points](../book/glossary.md#percentage-point). So the two differ, although their intervals
# overlap.
#
# ### From records
#
# The [p-value](../book/glossary.md#p-value) is the level $\alpha$ at which a limit of the
# difference just reaches zero. To find it, we need each survey's limits at every level, not only at
# 5%. `malnut.compare` builds them in three steps. Take two made-up surveys, each with $m = 6$
# clusters of 20 children. Here are the cases in each cluster, which make
# [prevalences](../book/glossary.md#prevalence) of 15% and 5%.

# %%
cases = np.array([[0, 1, 2, 3, 5, 7], [0, 0, 1, 1, 1, 3]])
p = cases.sum(axis=1) / 120

# %% [markdown]
# **First, the [effective sample size](../book/glossary.md#effective-sample-size).** A simple random
# sample of $n_e$ has the variance $\hat p\,(1 - \hat p)/n_e$. Set that equal to the survey's own
# $\mathrm{SE}^2$, which [Chapter 2](classic.ipynb) finds from its clusters,
# [strata](../book/glossary.md#stratum) and [weights](../book/glossary.md#sampling-weight):
#
# $$
# n_e = \frac{\hat p\,(1 - \hat p)}{\mathrm{SE}^2} . \tag{14.5}
# $$
#
# A few cases can hide whatever clustering there is, so $n_e$ may not exceed the sample size. With
# weights $w$, that ceiling is $(\sum w)^2/\sum w^2$. A survey with no cases gets the ceiling. In
# equal clusters, $\mathrm{SE}^2$ is the variance of their shares over $m$.

# %%
variance = (cases / 20).var(axis=1, ddof=1) / 6
effective = np.minimum(p * (1 - p) / variance, 120)
effective.round(1)

# %% [markdown]
# **Second, each survey's limits.** Few clusters call for Student's $t_\alpha$ in place of the
# normal curve's $z_\alpha$, which is 1.96 at 5%. Its [degrees of
# freedom](../book/glossary.md#degrees-of-freedom) are clusters minus strata, here $m - 1$. Widths
# go with $1/\sqrt n$, so we widen the interval by shrinking the size:
#
# $$
# n_\alpha = n_e \left(\frac{z_\alpha}{t_\alpha}\right)^2 . \tag{14.6}
# $$
#
# Then take the exact binomial limits for $\hat p\,n_\alpha$ cases among $n_\alpha$. These are the
# prevalences at which so many cases, or so few, would have the chance $\alpha/2$. SciPy's beta
# distribution gives them, even for counts that are not whole. With no cases, the lower limit is 0.


# %%
def limits_at(level):
    """Both surveys' lower limits, and both upper limits."""
    size = effective * (stats.norm.ppf(level / 2) / stats.t.ppf(level / 2, 6 - 1)) ** 2
    yes, no = p * size, (1 - p) * size
    return stats.beta.ppf(level / 2, yes, no + 1), stats.beta.ppf(1 - level / 2, yes + 1, no)


# %% [markdown]
# **Third, equation 14.4.** `np.hypot` is the square root of a sum of squares.


# %%
def difference_at(level):
    """The lower and upper limit of the first minus the second."""
    lower, upper = limits_at(level)
    down, up, d = p - lower, upper - p, p[0] - p[1]
    return d - np.hypot(down[0], up[1]), d + np.hypot(up[0], down[1])


# %% [markdown]
# Here are the difference, its 95% limits, and the p-value. `brentq` searches for the level at which
# the lower limit is zero.

# %%
p_value = optimize.brentq(lambda level: difference_at(level)[0], 0.01, 0.99)
np.array([p[0] - p[1], *difference_at(0.05), p_value])

# %% [markdown]
# For the library, we write the same surveys as records, giving each case a
# [MUAC](../book/glossary.md#muac) of 120 mm and everyone else 140. Its row for
# [GAM](../book/glossary.md#gam) agrees.

# %%
records = [
    pd.DataFrame(
        {
            "cluster": np.repeat(np.arange(1, 7), 20),
            "muac": np.concatenate([[120] * k + [140] * (20 - k) for k in counts]),
        }
    )
    for counts in cases
]
compared = malnut.compare(malnut.read_survey(records[0]), malnut.read_survey(records[1]))
compared.loc[0, ["difference", "lower", "upper", "p"]].to_numpy(float)

# %% [markdown]
# Equation 14.2, with the same two variances, gives about half that p-value. It takes no account of
# having only six clusters, or of the lopsided intervals.

# %%
round(2 * stats.norm.cdf(-(p[0] - p[1]) / np.sqrt(variance.sum())), 4)

# %% [markdown]
# ### From limits alone
#
# A report gives only limits. The library then infers the size from the arms, assumes that the
# survey had 16 clusters, and goes on in the same way. It rebuilds each interval, so for Figure 14.1
# its limits differ a little from ours.
#
# <details class="algebra"><summary>The size behind an arm</summary>
#
# An arm of length $e$ ends at the limit $q$. Since $e = 1.96\sqrt{V/n}$, it implies the size
#
# $$
# n = V \left(\frac{1.96}{e}\right)^2 ,
# $$
#
# where $V$ is the larger of $\hat p\,(1 - \hat p)$ and $q\,(1 - q)$. The smaller of the two arms'
# sizes is taken as $n_\alpha$ at 5%, and an arm of no length is passed over. Equation 14.6, with 15
# degrees of freedom, turns that into $n_e$.
#
# A mean gets Student's limits in place of the binomial ones. Its standard error is its longer arm
# over 2.13, which is $t_\alpha$ at 5% with 15 degrees of freedom.
#
# </details>

# %%
arms = facing_arms_test(Share.from_limits(0.03, 0.018, 0.05), Share.from_limits(0, 0, 0.02))
np.array([arms[name] for name in ("difference", "lower", "upper", "p")])

# %% [markdown]
# ### Do the tests keep their promise?
#
# We draw pairs of [synthetic](../book/glossary.md#synthetic) surveys from one population, so that
# every difference found is a false alarm. Each has 100 independent indicators, from 0.5% to 50%,
# counted with the classic interval of [Chapter 2](classic.ipynb). The trait behind each has an
# [intra-cluster correlation](../book/glossary.md#intra-cluster-correlation) of 0.1, and in the
# surveys of 16 clusters or fewer the clusters' weights vary by 50%. Table 14.2 counts the pairs
# with any false alarm, which should be 5% or less.

# %% tags=["hide-input"]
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
numbered("Table 14.2")
with folded_tables():
    comparison_report.show_rates(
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
# A test also needs **power**, the chance of finding a difference that is real. Table 14.3 takes one
# indicator at a time, in 30 clusters of 23 against 16 of 12. In the first three rows nothing differs.

# %% tags=["remove-input"]
truths = [(p, p) for p in (0.01, 0.05, 0.3)] + [(0.01, 0.04), (0.04, 0.01), (0.1, 0.2), (0.2, 0.1)]
single = false_alarms.alarm_rates(truths, pairs=4000, seed=seed)
numbered("Table 14.3")
comparison_report.show_rates(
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
# The paper's Table 2 gives prevalences with half-widths, which the paper says it made symmetrical for
# comparison. We have neither the true limits nor the records, so only the paper's test applies
# (Table 14.4).

# %% tags=["remove-input"]
two = field_trial.table_2()
numbered("Table 14.4")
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
    folded=True,
)
say(
    f"The smallest p-value is {two['p'].min():.3f}, and RAM-OP is the lower in "
    f"{(two['difference'] > 0).sum()} of the {len(two)} rows. That is no proof that it reads low: "
    f"GAM is the sum of MAM and SAM, so the rows come from just {two['round'].nunique()} "
    "independent trials. The half-widths stand in for lopsided intervals, so the tests are rough, "
    "above all for SAM."
)

# %% [markdown]
# The paper's Table 3 compares means, and Table 14.5 recomputes it.

# %% tags=["remove-input"]
three = field_trial.table_3()
rows = []
for (indicator, place), part in three.groupby(["indicator", "round"], sort=False):
    z_row = part.set_index("quantity").loc["z"]
    odd = ", ".join(part.loc[~part["consistent"], "quantity"])
    rows.append((indicator, place, float(z_row["printed"]), z_row["ours"], odd or "none"))
numbered("Table 14.5")
show_table(
    pd.DataFrame(rows, columns=["Indicator", "Round", "Printed z", "Our z", "Beyond rounding"]),
    "The paper's Table 3, recomputed. Lower and upper are the limits of the difference; "
    "precision is the gap in half-widths.",
    "table_3",
    data=three,
    notes=[
        "The inputs are rounded, so we ask whether any values that round to them give the printed "
        "results. We take the surveys as independent, and SMART's standard error as its interval's "
        "width over 3.92. A number beyond rounding may come from that, and need not be a misprint.",
        *(
            f"{r.indicator}, {r.round}: {r.misprint}"
            for r in three.query("misprint != '' and quantity == 'z'").itertuples()
        ),
    ],
    folded=True,
)
largest = max(row[3] for row in rows)
say(
    f"Our largest z is {largest:.2f}, which is {'below' if largest < 1.96 else 'above'} 1.96. The "
    "paper too found that no mean differs significantly, which does not show that the methods agree."
)

# %% [markdown]
# ## Your two surveys
#
# Each of `survey` and `other_survey` may be a survey file, or a table of published figures like
# Table 14.6.
#
# **Table 14.6. The form of a file of published figures.**
#
# | indicator | estimate | lower | upper |
# | --- | --- | --- | --- |
# | GAM by MUAC | 10.9% | 8.9% | 13.2% |
#
# Without them we compare two synthetic surveys of one population of older people: 30 clusters of 23
# analysed by counting, and 16 of 12 analysed by RAM-OP. Every difference between those two is chance.

# %% tags=["hide-input"]
if other_survey is None:
    large = synthetic_questionnaire(30, 23, seed=seed)
    sources = [
        (large, "older", None, None),
        (example_path("ramop"), "older", None, example_path("ramop_psu")),
    ]
else:
    others = columns if other_columns is None else other_columns
    sources = [
        (survey, population, columns, psu_population),
        (other_survey, population, others, other_psu_population),
    ]

# %%
(first, first_survey), (second, second_survey) = (read_comparable(*s, seed, rules) for s in sources)
comparison = compare_estimates(first, second)

# %% tags=["remove-input"]
if other_survey is None:
    if survey:
        say("No second survey was given, so your survey is not used here.", kind="caution")
else:
    for read in filter(None, (first_survey, second_survey)):
        show_survey(read)
tests, passed = len(comparison), comparison.loc[comparison["significant_sidak"], "label"]
say(
    f"Of {counted(tests, 'indicator')}{'' if other_survey else ' in the synthetic surveys'}, "
    f"{(comparison['p'] < 0.05).sum()} differ at p < 0.05, where chance alone would give about "
    f"{0.05 * tests:.1f}. At Šidák's level of {sidak_level(tests):.4f} the number is "
    f"{comparison['significant_sidak'].sum()}, and at Bonferroni's it is "
    f"{comparison['significant_bonferroni'].sum()}.",
    f"Those that pass Šidák's are: {'; '.join(passed)}." if 0 < len(passed) <= 12 else "",
    kind="key",
)
say("Table 14.7 lists the indicators that differ most surely.")
numbered("Table 14.7")
with folded_tables(other_survey is None):
    comparison_report.show_comparison(comparison)

# %% [markdown]
# <details class="algebra"><summary>Why records give other figures than limits</summary>
#
# That table uses the facing arms on each survey's limits. Its saved copy has the paper's test too,
# as `p_paper`. When both files hold records, prefer `malnut.compare` for acute malnutrition: it
# knows their designs, and counts the cases in both, where the table above may use
# [PROBIT](../book/glossary.md#probit) for a RAM-OP survey. So its figures can differ. Its
# difference is the first minus the second.
#
# </details>

# %%
if first_survey and second_survey:
    shared = [index for index in first_survey.indices if index in second_survey.indices]
    differences = {index: malnut.compare(first_survey, second_survey, index) for index in shared}

# %% tags=["remove-input"]
if first_survey and second_survey:
    if shared:
        say("Both files hold records, so for acute malnutrition quote Table 14.8, which uses them.")
    numbered("Table 14.8")
    comparison_report.show_differences(differences)

# %% [markdown]
# ## Do they agree?
#
# Finding no significant difference is not the same as agreeing, because two small surveys seldom
# differ significantly. Bland and Altman, as cited by Fritsch, look at the differences themselves.
# Their mean is the [bias](../book/glossary.md#bias) of one survey against the other, and 1.96 of
# their [SDs](../book/glossary.md#standard-deviation-sd) either side of it are the [limits of
# agreement](../book/glossary.md#limits-of-agreement). About 95% of the differences should lie
# between them.

# %% tags=["remove-input"]
shares = comparison[comparison["kind"] == "proportion"]
if len(shares) < 3:
    say("There are too few proportions in common to plot.")
else:
    say(
        "In Figure 14.2, surveys that agree would lie along the diagonal. Figure 14.3 lays that "
        "line flat, so that the size of each difference can be read."
    )
    numbered("Figure 14.2", "Figure 14.3")
    show_figure(
        comparison_report.estimates_and_precision(shares, "First survey", "Second survey"),
        "The proportions in the two surveys, after Figure 1 of Fritsch et al. On the right, a "
        "negative value means that the first survey was the more precise.",
        "A scatter plot around the line of equality, and a histogram of differences in half-width.",
    )
    show_figure(
        comparison_report.bland_altman(shares),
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
#   RAM-OP's limits for SAM, which are often too low in [Chapter 6](bootstrap.ipynb).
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
# **Exercise 14.1** (think). GAM was 10% (7.5; 12.5) last year and is 14% (11.5; 16.5) now. A
# colleague says that the intervals overlap, so the rise may be chance. Is overlap a fair test?
#
# <details class="solution"><summary>Show the solution</summary>
#
# No, it is too strict. It asks the rise to exceed the sum of the facing arms, 5 points. But arms
# add as squares, to $\sqrt{2.5^2 + 2.5^2} = 3.5$. By equation 14.4 the rise is 4 points (0.5; 7.5),
# which leaves out zero.
#
# </details>
#
# **Exercise 14.2** (compute). Compare men with women in the synthetic RAM-OP survey, where the
# generator treats them alike. Draw the p-values. How many false alarms are there?

# %% tags=["hide-cell"]
# Every alarm here is false. An exact test would spread its p-values evenly; these lean towards 1,
# because the test and these intervals are both cautious.
# Figure: a histogram of p-values, with few near 0 and many near 1.
read = malnut.read_survey(
    example_path("ramop"), population="older", psu_population=example_path("ramop_psu")
)
table = malnut.ramop_estimates(read, seed=seed).query("not indicator.str.startswith('sex_')")
men, women = (table[table["group"] == sex].drop(columns="group") for sex in ("men", "women"))
p_values = compare_estimates(men, women)["p"]
sns.histplot(p_values, bins=np.linspace(0, 1, 21)).set(xlabel="p-value", ylabel="Indicators")
print((p_values < 0.05).sum(), "of", len(p_values), "at p < 0.05")
print((p_values < 1 - 0.95 ** (1 / len(p_values))).sum(), "after Šidák's correction")

# %% [markdown]
# **Exercise 14.3** (real survey). [Fetch](../book/your_data.md#public-surveys-to-practise-on) the
# surveys `sudan` and `kabul`. Test their differences by MUAC with equations 14.1 and 14.2, and with
# `malnut.compare`. Then find each one's plausibility score. Would you report the differences?
#
# <details class="solution"><summary>Show the solution</summary>
#
# ```python
# import numpy as np
# from scipy import stats
# import malnut
#
# sudan, kabul = malnut.read_survey("sudan"), malnut.read_survey("kabul")
# one, two = (malnut.estimate(s, index="muac", method="classic") for s in (sudan, kabul))
# se = np.hypot(one["upper"] - one["lower"], two["upper"] - two["lower"]) / 3.92
# z = abs(one["estimate"] - two["estimate"]) / se
# table = malnut.compare(sudan, kabul, "muac").assign(p_paper=2 * stats.norm.cdf(-z))
# print(table.round(3).to_string(index=False))
# for data in (sudan, kabul):
#     score = malnut.plausibility(data).set_index("check").loc["overall"]
#     print(f"{data.name} scores {score['value']:.0f}: {score['rating']}")
# ```
#
# ```text
# indicator  difference  lower  upper     p  p_paper
#       gam      -0.017 -0.051  0.018 0.342    0.315
#       mam      -0.044 -0.073 -0.014 0.005    0.002
#       sam       0.027  0.008  0.050 0.004    0.009
# sudan.csv scores 33: problematic
# kabul.csv scores 18: acceptable
# ```
#
# The tests agree that GAM shows no clear difference, and that Sudan has less MAM and more SAM. But
# Sudan's survey fails the checks of [Chapter 4](quality.ipynb): its teams rounded the arms, which moves
# children across the cut-offs. A test rules out chance and nothing else, so do not report these as
# differences between the places.
#
# </details>
