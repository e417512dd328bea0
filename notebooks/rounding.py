# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 10. Half a millimetre
#
# [Dale et al. (2013)](../book/references.md#dale-2013) and [Frison et al.
# (2017)](../book/references.md#frison-2017) both find that PROBIT overestimates GAM by MUAC, by 0.7
# to 0.9 points. For WHZ, Dale finds about 0.1. What is different about MUAC?
#
# After this chapter you will be able to:
#
# - work out the bias that rounding causes;
# - detect how a survey was rounded, and correct for it;
# - say how much of that the evidence supports.

# %% tags=["parameters"]
# malnut run rounding -p survey my_survey.xlsx
survey = None  # your survey file; None uses a synthetic one
population = "children"  # "children" or "older"
columns = None  # unrecognised headings, like {"muac": "muac1"}
psu_population = None  # a file of psu and pop, to weight the clusters
rules = "who"  # for WHZ: "who", or "ena" to match ENA for SMART
index = None  # "muac" or "whz"; None takes MUAC if it is there
seed = 1  # fixes the random numbers

# %% tags=["hide-input"]
import pandas as pd
from scipy.special import ndtr, ndtri

import malnut
from malnut.display import (
    distributions,
    number,
    percent,
    pick,
    points,
    prevalence,
    say,
    show_estimates,
    show_figure,
    show_survey,
    show_table,
    start_chapter,
    verdicts,
    with_limits,
)
from malnut.evidence import (
    AS_ASSUMED,
    NO_HEAPING,
    PREDICTIONS,
    admission,
    expected_bias,
    judge,
    published,
    simulated_bias,
    stored,
)
from malnut.prevalence import boundary, detect_resolution
from malnut.studies import VERDICT_RULE, Evidence, jackknife
from malnut.teaching import survey_or_example

start_chapter()

# %% [markdown]
# ## Two different cut-offs
#
# MUAC is written down in whole millimetres. An arm of 124.6 mm becomes 125, and is not a case. So
# the count of "below 125" is really the count of arms below 124.5, while [PROBIT](probit.ipynb)
# takes the area all the way up to 125.

# %% tags=["remove-input"]
show_figure(
    distributions.rounding_gap(141, 12.5),
    "Near the cut-off, each bar holds the arms that round to that millimetre. PROBIT includes the "
    "hatched strip and the count does not.",
    "Bars from 120 to 129 mm under a rising curve, with the left half of the bar at 125 hatched.",
)

# %% [markdown]
# ## The size of the strip
#
# Call the count's real cut-off $c'$. If the population is normal with SD $s$, and the counted
# prevalence is $p$, then PROBIT's bias is the area between $c'$ and the nominal cut-off $c$:
#
# $$
# \text{bias} = \Phi\!\left(\Phi^{-1}(p) + \frac{c - c'}{s}\right) - p \;\approx\;
# \varphi(z)\,\frac{c - c'}{s},
# $$
#
# where $\varphi(z)$ is the height of the normal curve at the cut-off. At Frison's mean GAM of
# 9.9%, with an SD of 12.5 mm, that is this many points:

# %%
round(100 * (ndtr(ndtri(0.099) + 0.5 / 12.5) - 0.099), 2)

# %% [markdown]
# The library also allows for the little that rounding adds to the variance, a
# twelfth of the squared step.

# %%
round(100 * expected_bias(0.099, step=1), 2)

# %% [markdown]
# In general $c'$ lies halfway between the last value that can be recorded below the cut-off and
# the next one.
#
# | How the tape is read | Last value below 125 | $c'$ |
# | --- | --- | --- |
# | Whole millimetres | 124 | 124.5 |
# | Even millimetres | 124 | 125, so no bias |
# | Odd millimetres | 123 | 124 |
# | Nearest 5 mm | 120 | 122.5 |
# | Nearest 10 mm | 120 | 125 |
# | A share $h$ to the nearest 5, the rest whole | | about $124.5 - 2h$ |
#
# WHZ is rounded to 0.01, which is a hundredth of its SD; a millimetre is a twelfth of MUAC's.
#
# ## By simulation
#
# We draw 20,000 samples of 200 arms from an exactly normal population, record the same arms in
# each way, and compare PROBIT with the count.

# %%
trial = simulated_bias(seed=seed, surveys=20_000, n=200)

# %% tags=["remove-input"]
shown = trial.drop(columns="error").set_index("habit").mul(100).reset_index()
show_table(
    shown.set_axis(["Recording", "By the formula", "Simulated", "After correction"], axis=1),
    "PROBIT's bias for GAM, in points, in a synthetic population.",
    "simulation",
    data=trial,
    notes=[f"Monte Carlo error is at most {points(trial['error'].max(), 2)}."],
)

# %% [markdown]
# ## Beside the papers

# %% tags=["remove-input"]
dale = published("dale_bias").query("method == 'probit' and indicator == 'gam'")
dale = -dale.groupby("index")["true_minus_estimate_points"].mean()
means = (
    published("dale_database")
    .query("statistic == 'mean' and indicator == 'gam'")
    .set_index("index")["percent"]
    / 100
)
whz_strip = ndtr(ndtri(means["whz"]) + 0.005 / 1.1) - means["whz"]
show_table(
    pd.DataFrame(
        [
            ("Frison, MUAC", 0.7, 100 * expected_bias(0.099)),
            ("Dale, MUAC", dale["muac"], 100 * expected_bias(means["muac"])),
            ("Dale, WHZ", dale["whz"], 100 * whz_strip),
        ],
        columns=["Study", "Bias found", "Rounding alone would give"],
    ),
    "Bias in GAM with the sample's mean and SD, in points, at each study's mean prevalence.",
    "papers",
)

# %% [markdown]
# The match is close, and could explain why MUAC differs from WHZ. There is evidence on the other side.
#
# - Heaping should add to the bias, and we do not know how much the papers' surveys had.
# - Dale's truth includes oedema, which PROBIT misses, so the rounding there would have to be larger.
# - Dale's Table 4 is headed "≤ 125" where the case definition says "< 125". If the heading is
#   right, rounding predicts a bias of the opposite sign.
# - Rounding predicts that bias keeps rising with prevalence. In Frison's Table 3 it levels off.

# %% tags=["remove-input"]
heaped_bias, plain_bias = (
    verdicts.synthetic_figure("frison", name, 0) for name in (AS_ASSUMED, NO_HEAPING)
)
say(
    f"In stored runs of Frison's study on synthetic surveys, the bias is {heaped_bias:+.2f} points with "
    f"the heaping that we assume and {plain_bias:+.2f} with none. Rounding is built into those surveys, "
    "so they show its size and cannot show that it explains the papers' bias."
)

# %% [markdown]
# ## In real surveys
#
# For each public survey we take PROBIT minus the count, on the whole survey and without oedema.
# These figures are stored, not computed in this build.

# %% tags=["remove-input"]
gaps = stored("rounding")
sourced = gaps.merge(stored("rounding_sources"))
cuts = {"at_125": "At 125 mm", "at_124.5": "At 124.5 mm", "detected": "At the detected cut-off"}
parts = {"admitted": sourced[sourced["admitted"]], "all": sourced}
say(
    VERDICT_RULE,
    f"{admission.RULE} Not admitted: {', '.join(sourced.query('not admitted')['survey']) or 'none'}.",
)
show_table(
    pd.DataFrame(
        {"Surveys": f"{rule.capitalize()} ({len(part)})"}
        | {
            title: with_limits(jackknife(Evidence(part).mean(cut)), 2)
            for cut, title in cuts.items()
        }
        for rule, part in parts.items()
    ),
    "Mean bias in points, with 95% limits over sources.",
    "public_surveys",
)
each = gaps.set_axis(["Survey", "Step (mm)", "Heaped", "Cut-off (mm)", *cuts.values()], axis=1)
show_table(
    each,
    "Each survey, with its bias in points.",
    "each_survey",
    {"Step (mm)": 0}
    | {"Heaped": percent}
    | dict.fromkeys(cuts.values(), lambda gap: number(100 * gap, 1)),
    data=gaps,
    folded=True,
)
verdicts.show_verdicts(
    PREDICTIONS,
    verdicts.titled(
        verdicts.PUBLIC, {rule: judge(PREDICTIONS, part) for rule, part in parts.items()}
    ),
    "What rounding predicts, if it is PROBIT's only bias.",
    "predictions",
)

# %% [markdown]
# The arithmetic of rounding is certain. But a real survey's shape adds a bias of its own, in either
# direction, so a prediction can fail here and rounding still be part of the papers' bias. That it
# accounts for theirs is plausible, and only their surveys could prove it.

# %% [markdown]
# ## The survey
#
# The library finds the coarsest step that holds 90% of the values, and reads heaping from the
# excess of values that end in 0 or 5. The correction is off unless you ask for it, so that the
# papers' methods stay as published.

# %%
data = survey_or_example(survey, population, columns, psu_population, rules=rules)
index = index or data.indices[0]
found = detect_resolution(data.data[index].dropna().to_numpy(), index)
as_published = malnut.estimate(data, index=index, method=["classic", "probit"], seed=seed)
corrected = malnut.estimate(data, index=index, method="probit", rounding=True, seed=seed)

# %% tags=["remove-input"]
show_survey(data)
unit, heaped = "", ""
if index == "muac":
    unit = " mm"
    heaped = f", and about {percent(found.to_five + found.to_ten, 0)} are rounded to 5 or 10 mm"
recorded = f"in steps of {found.step:g}{unit}" if found.step else "on no regular grid"
say(
    f"{index.upper()} was recorded {recorded}{heaped}. PROBIT gives a GAM of "
    f"{prevalence(pick(as_published, 'probit'))} as published, and "
    f"{prevalence(pick(corrected, 'probit'))} corrected.",
    kind="key",
)
show_estimates(
    pd.concat(
        [as_published.assign(Version="as published"), corrected.assign(Version="corrected")],
        ignore_index=True,
    )[["Version", *corrected]],
    f"Prevalence in {data.name}.",
    "estimates",
)

# %% [markdown]
# ## Where it fails
#
# The correction removes one upward error and leaves the downward ones. Where there is oedema, or the
# curve already understates the tail, the two were partly cancelling, and the corrected estimate is
# further from the count. Nor is the count always right: when a team rounds to 5 mm, it is the count
# that misses thin children.
#
# ## Summary
#
# - Counting whole millimetres below 125 means counting arms below 124.5. That alone would
#   give a bias of the size that both papers report.
# - The public surveys come from few sources, and cannot show that it is the papers' reason.
#
# ## Exercises
#
# **1.** What does the same half millimetre do to SAM, at a prevalence of 2%?

# %% tags=["hide-cell"]
strip = ndtr(ndtri(0.02) + 0.5 / 12.5) - 0.02
say(f"It adds {points(strip, 2)}, which is {percent(strip / 0.02, 0)} of the prevalence.")

# %% [markdown]
# **2.** Older people's MUAC is read to even millimetres. Where is the real cut-off for "below
# 210"?

# %% tags=["hide-cell"]
say(
    f"At {boundary(210, step=2):g} mm. Unlike 125, 210 is on the grid, so a whole millimetre is lost."
)
