# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Comparing two surveys
#
# Two surveys give two numbers. Has something changed, does one method read high, or is the gap
# just chance?
#
# After this chapter you will be able to:
#
# - test the difference between two estimates from their intervals alone;
# - allow for making many comparisons at once;
# - judge whether two methods agree.

# %% tags=["parameters"]
survey = None  # your survey file; None uses a synthetic one
other_survey = None  # the second one; None compares two synthetic surveys
population = "children"  # "children" or "older"
columns = None  # unrecognised headings, like {"muac": "muac1"}
psu_population = None  # a file of psu and pop, to weight the clusters
other_psu_population = None  # psu_population for the other survey
seed = 1  # fixes the random numbers

# %% tags=["hide-input"]
import numpy as np
import pandas as pd
from scipy.special import ndtr

import malnut
from malnut.display import comparisons, say, show_figure, show_survey, show_table, start_chapter
from malnut.display.printed import show_beside_printed
from malnut.errors import counted
from malnut.examples import example_path
from malnut.ramop.synthetic import synthetic_questionnaire
from malnut.studies import field_trial
from malnut.studies.agreement import compare_estimates, limits_of_agreement, sidak_level, z_test
from malnut.studies.comparables import read_comparable
from malnut.wording import number, with_limits

start_chapter()

# %% [markdown]
# ## One difference
#
# [Fritsch et al.](../book/references.md) ran a SMART and a RAM-OP survey side by side, in
# Ethiopia and again in Tanzania. The panel that they call Box ZCI
# recovers each standard error from its interval,
# and combines the two:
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
# The small gap comes from the rounding of the inputs. The library gives the same, and keeps the
# sign of the difference.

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
# ## The field trial's tables
#
# Table 2 gives prevalences with half-widths. The surveys' records are not public, but the test
# needs nothing more.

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
    "Table 2 of Fritsch et al., with our test of each difference.",
    "table_2",
    data=two,
)
say(
    f"The smallest p-value is {two['p'].min():.3f}, but "
    f"RAM-OP is the lower in {(two['difference'] > 0).sum()} of the {len(two)} rows. The "
    "half-widths stand in for "
    "lopsided intervals, so the tests for SAM are rough."
)

# %% [markdown]
# Table 3 compares means. Its inputs are rounded, so we ask whether any values that round to them
# give the printed results.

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
say(
    f"{three['consistent'].sum()} of the {len(three)} derived numbers are consistent with the "
    f"inputs. Our largest z is {max(row[3] for row in rows):.2f}, so the "
    "paper's conclusion, that no mean differs significantly, stands."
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
(first, first_survey), (second, second_survey) = (read_comparable(*s, seed) for s in sources)
comparison = compare_estimates(first, second)

# %% tags=["remove-input"]
if other_survey is None:
    say(
        "No other_survey was given, so your survey is not used here." * bool(survey), kind="caution"
    )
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
# - The test takes the surveys as **independent**. If they visited the same villages, it is too
#   cautious.
# - It takes each interval as **symmetrical**, which is poor for a rare condition, and it uses
#   1.96 even when there are few clusters. Expect more false alarms than promised there.
# - The **indicators overlap**, as the shares who ate fish and who ate animal protein do. The
#   limits of agreement describe this set of indicators, and are no confidence interval.
#
# ## Summary
#
# - Two intervals are enough to test a difference.
# - With dozens of indicators, a few "significant" differences are expected. Correct for them, or
#   name your question beforehand.
# - To judge agreement, look at how large the differences are.
#
# ## Exercises
#
# **1.** GAM was 10% (7.5; 12.5) last year and is 14% (11.5; 16.5) now. The intervals overlap. Is
# the rise significant?

# %% tags=["hide-cell"]
rise = z_test((14, 11.5, 16.5), (10, 7.5, 12.5))
say(
    f"Yes: p = {rise['p']:.3f}, and the rise is {number(rise['lower'], 1)} to "
    f"{number(rise['upper'], 1)} points. Standard errors add as squares, so overlap is too "
    "strict a test."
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
