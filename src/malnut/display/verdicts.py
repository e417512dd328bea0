"""Verdicts on the papers' conclusions, with the evidence and assumptions that they rest on."""

from collections.abc import Mapping, Sequence

import pandas as pd

from malnut.display.show import say, show_table
from malnut.errors import advice, counted
from malnut.evidence import conclusions, inclusion_criteria, sensitivity
from malnut.evidence.conclusions import Claim
from malnut.evidence.method_one import MEAN, REGION, SAMPLES
from malnut.evidence.public_results import stored
from malnut.remedies import ChangeSetting
from malnut.studies.sources import FEWEST_SOURCES, OUTCOMES, SMALL, VERDICT_RULE
from malnut.surveys.collection import Surveys
from malnut.surveys.synthetic_database import INPUTS, SD_BETWEEN_SURVEYS
from malnut.wording import percent, points

STORED = "These results were computed earlier and stored."
PUBLIC, SYNTHETIC = "Public surveys", "Synthetic"
_REAL_BASIS = (
    "The verdicts on real surveys take each whole survey's count as the truth, and assume that the "
    "sources are independent. The sources are not a random sample of all surveys, so other surveys "
    "may give other results."
)
_SYNTHETIC_BASIS = (
    "The synthetic verdicts rest on the inputs that we chose, such as the shapes of the "
    "distributions, the heaping and the oedema. They do not replicate the paper, because they use "
    "no new observations."
)


def titled(title: str, by_rule: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """The tables for the "admitted" surveys and for "all", under their column headings."""
    return {
        title if rule == "all" else f"{title}, admitted": rows for rule, rows in by_rule.items()
    }


def public_verdicts(study: str) -> dict[str, pd.DataFrame]:
    """The stored rows of ``judge`` for "dale", "frison muac" or "frison whz", by heading."""
    table = stored("verdicts")
    return titled(PUBLIC, dict(list(table[table["study"] == study].groupby("rule"))))


def show_rules(surveys: Surveys | None, indices: Sequence[str]) -> None:
    """State the rules for a verdict and for admission, and list the surveys not admitted."""
    say(
        VERDICT_RULE,
        "We judge real surveys twice: first only those admitted by our inclusion criteria, and then "
        f"all of them. {inclusion_criteria.RULE}",
    )
    tables = [stored("not_admitted").assign(database="Public (stored)")]
    if surveys is not None and not surveys.synthetic:
        tables.append(inclusion_criteria.faults(surveys, indices).assign(database="Yours"))
    table = pd.concat(tables)
    table = table[table["index"].isin(indices)]
    if table.empty:
        say("Every survey is admitted.")
        return
    text = table.assign(index=table["index"].str.upper()).rename(columns=str.capitalize)
    show_table(
        text, "The surveys not admitted.", "not_admitted", data=table, folded=len(table) > 12
    )


def _sensitivity(paper: str) -> pd.DataFrame:
    table = stored("sensitivity")
    return table[table["paper"] == paper]


def _span(counts: pd.Series, noun: str) -> str:
    most = counted(int(counts.max()), noun)
    return most if counts.nunique() == 1 else f"{counts.min()} to {most}"


def surveys_and_sources(rows: pd.DataFrame) -> str:
    """How much evidence lies behind some results, as in "17 surveys from 10 sources"."""
    return f"{_span(rows['surveys'], 'survey')} from {_span(rows['sources'], 'source')}"


def _tally(title: str, judged: pd.DataFrame) -> str:
    if judged.empty:
        return f"{title}: there are no such surveys."
    found = judged.drop_duplicates("conclusion")["outcome"].value_counts()
    holds, fails, undecided = (int(found.get(name, 0)) for name in OUTCOMES)
    told = {
        f"{counted(holds, 'conclusion holds', 'conclusions hold')}": holds,
        f"{counted(fails, 'conclusion fails', 'conclusions fail')}": fails,
        f"there are too few surveys to judge {counted(undecided, 'conclusion')}": undecided,
    }
    tally = "; ".join(text for text, count in told.items() if count)
    return f"{title} ({surveys_and_sources(judged)}): {tally}."


def show_verdicts(
    claims: Sequence[Claim],
    judged: Mapping[str, pd.DataFrame],
    caption: str,
    name: str,
    notes: Sequence[str] = (),
    paper: str | None = None,
) -> None:
    """A column of verdicts for each table from ``judge``, and what each column rests on.

    With a ``paper``, the synthetic verdicts that change with an input are marked.
    """
    words = {title: conclusions.in_words(rows) for title, rows in judged.items()}
    if paper and SYNTHETIC in words:
        for claim in turning_on_inputs(paper):
            words[SYNTHETIC][claim] += " This verdict depends on our inputs."
    units = (
        "The figures are percentage points, with 95% limits in brackets. A negative limit means that "
        f"the difference could be in the other direction. 'Small' and 'little' mean under {SMALL:g} "
        "points. The public surveys' figures are stored."
    )
    show_table(conclusions.side_by_side(claims, words), caption, name, notes=[units, *notes])
    say(
        *(_tally(title, rows) for title, rows in judged.items()),
        _REAL_BASIS if set(judged) - {SYNTHETIC} else "",
        _SYNTHETIC_BASIS if SYNTHETIC in judged else "",
    )


def caution_on_sources(study: pd.DataFrame) -> None:
    """Tell a reader whose surveys share too few files how to say that they are separate."""
    sources, surveys = study["source"].nunique(), study["survey"].nunique()
    if sources < FEWEST_SOURCES <= surveys:
        say(
            advice(
                f"Your {surveys:,} surveys count as {counted(sources, 'source')}, too few for a "
                "verdict. A column 'source' in the covariates can name each one's source.",
                ChangeSetting("If all were separate fieldwork, say so", "independent", True),
            ),
            kind="caution",
        )


def show_inputs(*, folded: bool = False) -> None:
    """Everything that is fitted or assumed in the synthetic database."""
    table = pd.DataFrame(INPUTS, columns=["Input", "Value", "Basis"])
    show_table(table, "What goes into the synthetic database.", "inputs", folded=folded)


def turning_on_inputs(paper: str) -> list[str]:
    """The conclusions whose verdict on the synthetic database changes with one of its inputs."""
    changed = sensitivity.changed_verdicts(_sensitivity(paper))
    return list(changed.loc[changed["changes"] != "", "conclusion"])


def show_sensitivity(paper: str, name: str = "sensitivity") -> None:
    """Which verdicts on the synthetic database change with its inputs, and every figure."""
    table = _sensitivity(paper)
    changed = sensitivity.changed_verdicts(table)
    design = (
        f"{STORED} Each of the {table['variant'].nunique()} runs has {sensitivity.SURVEYS} synthetic "
        f"surveys and {sensitivity.REPLICATES} samples at each of n = "
        f"{', '.join(map(str, sensitivity.SIZES[paper]))}. So each run is less precise than the "
        "full study."
    )
    show_table(
        changed.replace({"changes": {"": "None of those tried"}}).set_axis(
            ["Conclusion", sensitivity.AS_ASSUMED, "Changes that alter the verdict"], axis=1
        ),
        "Verdicts on the synthetic database, with one input changed at a time.",
        name,
        data=changed,
        notes=[design],
    )
    words = {
        variant: conclusions.in_words(rows)
        for variant, rows in table.groupby("variant", sort=False)
    }
    every = conclusions.side_by_side(sensitivity.CLAIMS[paper], words).melt(
        "Conclusion", var_name="Change", value_name="Verdict", ignore_index=False
    )
    show_table(
        every.sort_index(kind="stable"),
        "Every run's figures, in percentage points with 95% limits.",
        f"{name}_in_full",
        data=table,
        folded=True,
    )
    say(
        f"{(changed['changes'] != '').sum()} of the {len(changed)} verdicts change with at least one of "
        "these choices. A verdict that changes describes our assumptions. It is not evidence for or "
        "against the paper.",
        kind="caution",
    )


def synthetic_figure(paper: str, variant: str, claim: int) -> float:
    """The stored estimate, in points, for a paper's claim at that position in its list."""
    table = _sensitivity(paper)
    wanted = (table["variant"] == variant) & (
        table["conclusion"] == sensitivity.CLAIMS[paper][claim][0]
    )
    return float(table.loc[wanted, "estimate"].item())


def show_method_one() -> None:
    """How Method I's interval depends on the spread of SDs that it assumes."""
    table = stored("method_one")
    keys = ["sample_size", "assumed"]
    coverage = table.pivot(index=keys, columns="actual", values="coverage")
    widths = table.groupby(keys)["half_width"].mean()
    text = (100 * coverage).rename(columns=lambda mm: f"Coverage (%) if really {mm:g} mm")
    text.insert(0, "Half-width (points)", 100 * widths)
    text = text.rename_axis(["Sample size", "Assumed spread (mm)"]).reset_index()
    show_table(
        text,
        "Method I's 95% interval for GAM, for each assumed and each real spread of the SDs.",
        "method_one",
        dict.fromkeys(text.columns[1:], 1),
        data=table,
        notes=[
            f"{STORED} Each figure is from {SAMPLES:,} simple random samples of synthetic normal "
            f"populations, with a mean of {MEAN:g} mm and SDs around that of {REGION}."
        ],
    )
    n, usual = table["sample_size"].max(), SD_BETWEEN_SURVEYS
    widest = table["actual"].max()
    say(
        f"With {n} children, an assumed spread of {usual} mm gives a half-width of "
        f"{points(widths[n, usual])}. Half of that spread gives {points(widths[n, usual / 2])}. If we "
        f"assume {usual} mm but the real spread is {widest:g} mm, the coverage is "
        f"{percent(coverage.loc[(n, usual), widest], 0)}. If you give the SDs of your own earlier "
        "surveys, the library measures their spread and does not need this assumption.",
        kind="key",
    )
