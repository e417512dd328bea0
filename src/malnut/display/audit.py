"""Dale's and Frison's conclusions: five sentences for the chapter, and the audit for the appendix."""

from collections.abc import Mapping

import pandas as pd

from malnut.display import studies, verdicts
from malnut.display.show import saved_only, say, show_list
from malnut.evidence import conclusions
from malnut.evidence.public_results import stored
from malnut.evidence.sensitivity import AS_ASSUMED, CLAIMS, WHZ_KEPT
from malnut.studies.sources import FAILS, HOLDS, TOO_FEW
from malnut.surveys.collection import Surveys

#: Each paper's chief findings in plain words, by their place in its list of claims.
_FINDINGS = {
    "dale": {
        0: "Dale found that PROBIT puts GAM by MUAC a little too high",
        2: "In that study it was more precise than the count only in small samples",
        5: "Transforming MUAC towards a normal curve changed little",
        7: "Assuming that WHZ has an SD of 1 made the bias worse",
        8: "Oedema, which PROBIT cannot see, made little difference",
    },
    "frison": {
        0: "Frison found that PROBIT puts GAM slightly too high",
        1: "With the sample's own SD its interval was narrower than the count's, from 25 children up",
        2: "With a borrowed SD it was narrower too",
        6: "Its interval contained the truth less often as the sample grew",
        3: "For SAM in the smallest samples it did so more often than the paper's interval for a count",
    },
}
_NOTES = {
    "dale": ["Precision is the half-width of the limits of agreement."],
    "frison": [
        "Widths are set against the logit interval. 'About as well' means typical errors within "
        f"{conclusions.SIMILAR}%.",
        "Each public survey borrows its SD from the others only. Those are few, and may be of another "
        "or an unknown region, which is a harder test of Method I than the paper's.",
    ],
}


def _public(paper: str, index: str) -> dict[str, pd.DataFrame]:
    return verdicts.public_verdicts(paper if paper == "dale" else f"{paper} {index}")


def _ending(outcomes: Mapping[str, str]) -> str:
    """How a finding's sentence ends, given the verdict of each set of surveys.

    >>> _ending({"your": HOLDS, "the public": TOO_FEW})
    ', and your surveys agree, though the public surveys are too few to say.'
    """
    agree, disagree, too_few = (
        " and ".join(whose for whose, outcome in outcomes.items() if outcome == wanted)
        for wanted in (HOLDS, FAILS, TOO_FEW)
    )
    if agree and disagree:
        return f"; {agree} surveys agree, but {disagree} surveys do not."
    if not agree and not disagree:
        return f", but {too_few} surveys are too few to check that."
    verdict = f", and {agree} surveys agree" if agree else f", but {disagree} surveys disagree"
    return f"{verdict}, though {too_few} surveys are too few to say." if too_few else f"{verdict}."


def findings(paper: str, judged: pd.DataFrame, synthetic: bool, index: str = "muac") -> list[str]:
    """A sentence for each of a paper's findings, with the verdicts on it.

    There is a verdict from this run's surveys, and one from the public surveys. A verdict from
    synthetic surveys is left out if it changes with our assumptions, because it is then no
    evidence.
    """
    if synthetic:
        judged = judged[~judged["conclusion"].isin(verdicts.turning_on_inputs(paper))]
    public = _public(paper, index)[f"{verdicts.PUBLIC}, admitted"]
    tables = {"the synthetic" if synthetic else "your": judged, "the public": public}
    sentences = []
    for place, finding in _FINDINGS[paper].items():
        claim = CLAIMS[paper][place][0]
        tested = {whose: rows[rows["conclusion"] == claim] for whose, rows in tables.items()}
        outcomes = {whose: rows["outcome"].iloc[0] for whose, rows in tested.items() if len(rows)}
        sentences.append(finding + _ending(outcomes))
    return sentences


def _show_conclusions(paper: str, ours: Mapping[str, pd.DataFrame], index: str, name: str) -> None:
    by = "" if paper == "dale" else f" by {index.upper()}"
    caption = f"{paper.capitalize()}'s conclusions, tested{by}."
    judged = {**ours, **_public(paper, index)}
    verdicts.show_verdicts(CLAIMS[paper], judged, caption, name, _NOTES[paper], paper)


def _show_public_scores(paper: str, prefix: str = "") -> None:
    basis = (
        "all the public surveys, admitted or not (stored). Each survey counts once here, so the "
        "states of one Nigerian survey dominate WHZ."
    )
    if paper == "dale":
        rows, score = stored("dale").query("oedema and sample_size == 200"), "bias"
        keys, caption = ["index", "indicator"], f"Bias in samples of 200 from {basis}"
    else:
        rows, score = stored("frison").query("sample_size in (25, 50, 100, 200)"), "coverage"
        keys = ["index", "draw", "indicator", "sample_size"]
        caption = f"Coverage (%) on {basis} That flatters the Bayesian PROBIT."
    decimals = 2 if score == "bias" else 1
    studies.show_scores(
        rows, score, keys, caption, f"{prefix}public_{score}", decimals, folded=True
    )


def show_findings(
    paper: str, surveys: Surveys, runs: Mapping[str, pd.DataFrame], index: str = "muac"
) -> None:
    """Five sentences on the paper. A reader's surveys get their verdicts too; the audit is saved."""
    judged = {rule: conclusions.judge(CLAIMS[paper], rows) for rule, rows in runs.items()}
    show_list(findings(paper, judged.get("admitted", judged["all"]), surveys.synthetic, index))
    verdicts.caution_on_sources(runs["all"])
    title = verdicts.SYNTHETIC if surveys.synthetic else "Your surveys"
    with saved_only(surveys.synthetic):
        say("Those sentences use your admitted surveys. The verdicts in full follow.")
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
            "Keeping the WHZ of children with oedema, as Dale did, takes the bias for GAM by WHZ from "
            f"{set_aside:+.2f} to {kept:+.2f} points in these runs. The synthetic children carry no "
            "extra fluid, so in real ones the effect may differ."
        )
