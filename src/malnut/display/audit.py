"""Dale's and Frison's conclusions: five findings for the chapter, and the audit for the appendix."""

from collections.abc import Mapping

import pandas as pd

from malnut.display import studies, verdicts
from malnut.display.show import saved_only, say, show_list, show_table
from malnut.errors import counted
from malnut.evidence import conclusions, oedema_bias
from malnut.evidence.public_results import stored
from malnut.evidence.sensitivity import AS_ASSUMED, CLAIMS, WHZ_KEPT
from malnut.published import published
from malnut.studies.sources import FAILS, HOLDS, TOO_FEW
from malnut.surveys.collection import Surveys
from malnut.wording import number, with_limits

#: Each paper's chief findings in plain words, by their place in its list of claims.
_FINDINGS = {
    "dale": {
        0: "Dale found that PROBIT puts GAM by MUAC a little too high.",
        2: "Dale found that PROBIT is more precise than the count only in small samples.",
        5: "Dale found that transforming MUAC towards a normal curve changes little.",
        7: "Dale found that assuming an SD of 1 for WHZ makes the bias worse.",
        8: "Dale found that oedema, which PROBIT does not detect, makes little difference.",
    },
    "frison": {
        0: "Frison found that PROBIT puts GAM slightly too high.",
        1: "Frison found that, with the sample's own SD, PROBIT's interval is narrower than the "
        "count's at every sample size.",
        2: "Frison found that PROBIT's interval is also narrower with a borrowed SD.",
        6: "Frison's results show that PROBIT's interval contains the truth less often as the "
        "sample grows.",
        3: "Frison found that, for SAM in the smallest samples, PROBIT's interval contains the "
        "truth more often than the paper's interval for a count.",
    },
}
#: The place of the claim, in both lists, that PROBIT overestimates GAM.
_OVERESTIMATES = 0
_IN_REAL_SURVEYS = {
    HOLDS: "support this",
    FAILS: "contradict this",
    TOO_FEW: "are too few to confirm or reject this",
}
_IN_SYNTHETIC_SURVEYS = {
    HOLDS: "show the paper's pattern",
    FAILS: "do not show the paper's pattern",
    TOO_FEW: "give no clear result",
}
_NOTES = {
    "dale": ["Precision is the half-width of the limits of agreement."],
    "frison": [
        "The widths are compared with the count's logit interval. 'About as well' means that the "
        f"root mean squared errors differ by less than {conclusions.SIMILAR}%.",
        "Each public survey borrows its SD from the other public surveys. They are few, and some are "
        "from another or an unknown region. So this is a harder test of Method I than the paper's.",
    ],
}


def _public(paper: str, index: str) -> dict[str, pd.DataFrame]:
    return verdicts.public_verdicts(paper if paper == "dale" else f"{paper} {index}")


def _on_real_surveys(whose: str, rows: pd.DataFrame, is_bias: bool) -> list[str]:
    """One claim's verdict, the surveys that it rests on, and its figures."""
    if rows.empty:
        return []
    first = rows.iloc[0]
    verdict = (
        f"{whose} surveys ({first['surveys']:,}, from {counted(first['sources'], 'source')}) "
        f"{_IN_REAL_SURVEYS[first['outcome']]}."
    )
    if is_bias:
        sign = ", which has the opposite sign to the paper's" if first["estimate"] < 0 else ""
        return [verdict, f"In them, the bias in points is {with_limits(first, 2)}{sign}."]
    figures = [
        conclusions.measure_in_words(row.measure, row.estimate, row.lower, row.upper, " points")
        for row in rows.itertuples()
    ]
    return [verdict, *figures]


def _on_synthetic_surveys(paper: str, rows: pd.DataFrame) -> list[str]:
    """What the synthetic surveys show, unless that changes with our assumptions."""
    if rows.empty:
        return []
    if rows["conclusion"].iloc[0] in verdicts.turning_on_inputs(paper):
        return ["The synthetic surveys are no guide, because their result depends on our inputs."]
    shown = _IN_SYNTHETIC_SURVEYS[rows["outcome"].iloc[0]]
    return [f"Under our assumptions, the synthetic surveys {shown}."]


def findings(paper: str, judged: pd.DataFrame, synthetic: bool, index: str = "muac") -> list[str]:
    """A paragraph for each of a paper's findings, with each verdict and the evidence for it.

    There is a verdict from the public surveys, and one from the surveys of this run.
    """
    public = _public(paper, index)[f"{verdicts.PUBLIC}, admitted"]
    paragraphs = []
    for place, finding in _FINDINGS[paper].items():
        claim, is_bias = CLAIMS[paper][place][0], place == _OVERESTIMATES
        own = judged[judged["conclusion"] == claim]
        sentences = [
            finding,
            *([] if synthetic else _on_real_surveys("Your admitted", own, is_bias)),
            *_on_real_surveys(
                "The admitted public", public[public["conclusion"] == claim], is_bias
            ),
            *(_on_synthetic_surveys(paper, own) if synthetic else []),
        ]
        paragraphs.append(" ".join(sentences))
    return paragraphs


def show_public_bias() -> None:
    """Show PROBIT's bias for GAM by MUAC in the public surveys, and the part due to oedema."""
    table = stored("oedema_bias")
    printed = published("dale_bias").query(
        "index == 'muac' and indicator == 'gam' and method == 'probit'"
    )
    dale = -printed["true_minus_estimate_points"].mean()
    show_table(
        pd.DataFrame(
            {"Surveys": f"{rule.capitalize()} ({verdicts.surveys_and_sources(rows)})"}
            | {row.part.capitalize(): with_limits(row, 2) for row in rows.itertuples()}
            for rule, rows in table.groupby("rule")
        ),
        "PROBIT's bias for GAM by MUAC in the public surveys, in points, with 95% limits.",
        "public_oedema",
        data=table,
        notes=[f"{verdicts.STORED} Each figure is an average over Dale's sample sizes."],
    )
    admitted = table[table["rule"] == "admitted"].set_index("part")
    bias, without, effect = (
        admitted.loc[part] for part in (oedema_bias.WITH, oedema_bias.WITHOUT, oedema_bias.EFFECT)
    )

    def limits_and(row: pd.Series, value: float) -> str:
        return "include" if row["lower"] <= value <= row["upper"] else "exclude"

    sign = "the opposite sign" if bias["estimate"] * dale < 0 else "the same sign"
    say(
        f"Dale's bias is {dale:+.2f} points. In the admitted public surveys the bias is "
        f"{with_limits(bias, 2)}, which has {sign}. Its limits {limits_and(bias, 0)} zero, and they "
        f"{limits_and(bias, dale)} Dale's figure.",
        f"Oedema contributes {with_limits(effect, 2)} points of this bias. Without the children who "
        f"have oedema, the bias is {with_limits(without, 2)}, and its limits "
        f"{limits_and(without, dale)} Dale's figure. So oedema can explain about "
        f"{number(-effect['estimate'], 1)} of the {number(dale - bias['estimate'], 1)} points "
        "between our result and Dale's.",
        kind="key",
    )


def _show_conclusions(paper: str, ours: Mapping[str, pd.DataFrame], index: str, name: str) -> None:
    by = "" if paper == "dale" else f" by {index.upper()}"
    caption = f"{paper.capitalize()}'s conclusions, tested{by}."
    judged = {**ours, **_public(paper, index)}
    verdicts.show_verdicts(CLAIMS[paper], judged, caption, name, _NOTES[paper], paper)


def _show_public_scores(paper: str, prefix: str = "") -> None:
    basis = (
        "all the public surveys, admitted or not (stored). Here each survey counts once, so the "
        "results for WHZ come mostly from the states of one Nigerian survey."
    )
    if paper == "dale":
        rows, score = stored("dale").query("oedema and sample_size == 200"), "bias"
        keys, caption = ["index", "indicator"], f"Bias in samples of 200 from {basis}"
    else:
        rows, score = stored("frison").query("sample_size in (25, 50, 100, 200)"), "coverage"
        keys = ["index", "draw", "indicator", "sample_size"]
        caption = f"Coverage (%) in {basis} This favours the Bayesian PROBIT."
    decimals = 2 if score == "bias" else 1
    studies.show_scores(
        rows, score, keys, caption, f"{prefix}public_{score}", decimals, folded=True
    )


def show_findings(
    paper: str, surveys: Surveys, runs: Mapping[str, pd.DataFrame], index: str = "muac"
) -> None:
    """Five findings of the paper. A reader's surveys get their verdicts too; the audit is saved."""
    judged = {rule: conclusions.judge(CLAIMS[paper], rows) for rule, rows in runs.items()}
    show_list(findings(paper, judged.get("admitted", judged["all"]), surveys.synthetic, index))
    verdicts.caution_on_sources(runs["all"])
    title = verdicts.SYNTHETIC if surveys.synthetic else "Your surveys"
    with saved_only(surveys.synthetic):
        say("The next table gives every verdict, for your admitted surveys and for all of them.")
        _show_conclusions(paper, verdicts.titled(title, judged), index, "conclusions")
        verdicts.show_rules(surveys, ["muac", "whz"] if paper == "dale" else [index])
    with saved_only():
        _show_public_scores(paper)
        verdicts.show_inputs()
        verdicts.show_sensitivity(paper)


def show_audit(paper: str) -> None:
    """The stored verdicts on a paper, the public surveys' scores, and what the inputs change."""
    synthetic = stored("synthetic_verdicts").query(f"paper == {paper!r}")
    _show_conclusions(paper, {verdicts.SYNTHETIC: synthetic}, "muac", f"{paper}_conclusions")
    _show_public_scores(paper, f"{paper}_")
    verdicts.show_sensitivity(paper, f"{paper}_sensitivity")
    if paper == "dale":
        set_aside, kept = (
            verdicts.synthetic_figure(paper, name, 1) for name in (AS_ASSUMED, WHZ_KEPT)
        )
        say(
            "Dale kept the WHZ of children with oedema, and this book sets it aside. In these runs, "
            f"keeping it changes the bias for GAM by WHZ from {set_aside:+.2f} to {kept:+.2f} points. "
            "Oedema adds no weight to the synthetic children, so the effect in real children may differ."
        )
