"""The comparison of two surveys, for a manager: both prevalences, and whether they truly differ."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from malnut.burden.figures_with_limits import Interval
from malnut.comparison.survey_pair import Side, SurveyPair
from malnut.display import style
from malnut.display.results import interval_mark
from malnut.display.show import (
    say,
    show_answers,
    show_figure,
    show_heading,
    show_survey,
    show_table,
)
from malnut.errors import Note, counted, listing
from malnut.files.vocabulary import mentions
from malnut.quality.advice import doubted_indices, needs_age_weighting
from malnut.quality.plausibility_checks import plausibility
from malnut.reports.comparison_report import indicator_name
from malnut.wording import index_name, number, p_value, percent, prevalence, with_limits

_LEVEL = 0.05
_MOST_NAMED = 5


def _label(row: Any) -> str:
    return indicator_name(f"{row.indicator}_{row.index}".rstrip("_"))


def _sides(row: Any) -> tuple[Interval, Interval]:
    return (
        Interval(row.estimate_first, row.lower_first, row.upper_first),
        Interval(row.estimate_second, row.lower_second, row.upper_second),
    )


def _rows(table: pd.DataFrame, indicator: str) -> list[Any]:
    return list(table[table["indicator"] == indicator].itertuples(index=False))


def _main_indicator(table: pd.DataFrame) -> str:
    return next((name for name in ("gam", "sam") if name in set(table["indicator"])), "mam")


def _direction(difference: float) -> str:
    return "higher" if difference > 0 else "lower"


def _points(difference: float) -> str:
    """The size of a difference in percentage points, which is never rounded down to none."""
    return percent(abs(difference)).rstrip("%").replace("<", "less than ")


def _group_noun(pair: SurveyPair) -> str:
    return "area" if pair.first.survey or mentions(pair.heading, "area") else "group"


def _in_short(pair: SurveyPair, rows: list[Any]) -> str:
    """One sentence for each finding, so that two indices that disagree are both reported."""
    findings: dict[str, list[str]] = {}
    for row in rows:
        findings.setdefault(_direction(row.difference) * (row.p < _LEVEL), []).append(_label(row))
    return " ".join(
        f"{' and '.join(labels)} {'are' if len(labels) > 1 else 'is'} clearly {direction} in "
        f"{pair.first.name} than in {pair.second.name}."
        if direction
        else f"The surveys show no clear difference in {' or in '.join(labels)}."
        for direction, labels in sorted(findings.items(), reverse=True)
    )


def _in_full(pair: SurveyPair, row: Any) -> str:
    """Both prevalences, the size of their difference, and whether chance explains it."""
    first, second = _sides(row)
    size = (
        f"That is {_points(row.difference)} percentage points {_direction(row.difference)} in "
        f"{pair.first.name}."
        if row.difference
        else "The two estimates are equal."
    )
    if row.p < _LEVEL:
        least, most = map(_points, sorted([row.lower, row.upper], key=abs))
        verdict = (
            "Chance alone is unlikely to explain this. The true difference is probably between "
            f"{least} and {most} points."
        )
    else:
        verdict = "Chance alone could explain this. " * bool(row.difference) + (
            f"The true difference is probably between {_points(row.lower)} points lower and "
            f"{_points(row.upper)} points higher."
        )
    return (
        f"{prevalence(first)} in {pair.first.name}, and {prevalence(second)} in "
        f"{pair.second.name}. {size} {verdict}"
    )


def _among_groups(pair: SurveyPair, rows: pd.DataFrame) -> str:
    """The groups that differ clearly in one indicator, with the largest difference first."""
    noun, clear = _group_noun(pair), rows[rows["significant_sidak"]]
    sentences = []
    for direction, part in clear.groupby(clear["difference"].map(_direction)):
        ranked = part.sort_values("difference", key=abs, ascending=False)
        named = [
            f"{row.group} ({percent(row.estimate_first)} against {percent(row.estimate_second)})"
            for row in ranked.itertuples(index=False)
        ]
        sentences.append(
            f"It is clearly {direction} in {pair.first.name} than in {pair.second.name} for "
            f"{listing(named, most=_MOST_NAMED)}."
        )
    if len(clear) < len(rows):
        sentences.append(
            f"No {'other ' * bool(len(clear))}{noun} shows a clear difference, out of {len(rows)} "
            "compared."
        )
    if doubtful := list(rows["group"][(rows["p"] < _LEVEL) & ~rows["significant_sidak"]]):
        sentences.append(
            f"There may be a difference in {listing(doubtful, most=_MOST_NAMED)}, but among {len(rows)} "
            f"{noun}s chance could explain it."
        )
    return " ".join(sentences)


def _among_others(pair: SurveyPair) -> str:
    clear = pair.others["significant_sidak"]
    named = []
    for row in pair.others[clear].sort_values("p").itertuples(index=False):
        one, other = (
            percent(side.estimate) if row.kind == "proportion" else number(side.estimate, 2)
            for side in _sides(row)
        )
        named.append(
            f"{indicator_name(row.label)} is {_direction(row.difference)} ({one} against {other})"
        )
    return (
        "The files have no estimate of acute malnutrition in common. "
        f"They share {counted(len(clear), 'other estimate')}. "
        + (
            f"These differ clearly in {pair.first.name}, compared with {pair.second.name}: "
            f"{listing(named, most=_MOST_NAMED)}."
            if clear.any()
            else "Chance could explain every difference."
        )
    )


def _quality_cautions(side: Side, indices: set[str]) -> list[str]:
    if side.survey is None:
        return []
    checks = plausibility(side.survey)
    cautions: list[str] = [f"In {side.name}: " + text for text in side.survey.warnings]
    if doubted := [name for name in doubted_indices(side.survey, checks) if name in indices]:
        cautions.append(
            f"The measurements of {' and '.join(map(index_name, doubted))} in {side.name} fail the "
            "quality checks. Measurement errors may explain a difference by that index."
        )
    if "muac" in indices and needs_age_weighting(checks):
        cautions.append(
            f"The share of children under two in {side.name} is far from what is expected. "
            "Younger children have thinner arms, so a difference by MUAC may come from the ages. "
            "The figures here are not weighted by age."
        )
    return cautions


def _cautions(pair: SurveyPair) -> list[str]:
    sides, indices = (pair.first, pair.second), set(pair.overall["index"])
    cautions = [text for side in sides for text in _quality_cautions(side, indices)]
    cautions += [note for note in pair.notes if Note(note).remedies]
    if pair.first.estimates.equals(pair.second.estimates):
        cautions.insert(0, "The two files give identical results. They may be the same survey.")
    if pair.unmatched:
        cautions.append(
            f"These {_group_noun(pair)}s could not be compared, because one survey has too little "
            f"or no data for them: {listing(pair.unmatched)}."
            + " They are still part of the overall figures."
            * (not pair.overall.empty)
        )
    if tables := [side.name for side in sides if side.survey is None]:
        cautions.append(
            f"The figures in {' and '.join(tables)} are used as they are written. Check that both "
            "surveys were analysed by the same method, with the same rules for flags and oedema."
        )
    return cautions


def show_answer(pair: SurveyPair, example: str = "") -> None:
    """Show whether the surveys differ, and what to check before saying so.

    Parameters
    ----------
    pair
        From :func:`read_pair`.
    example
        A sentence that says that the surveys are an example, if they are.
    """
    answers: dict[str, str | list[str]] = {}
    main, cautions = _main_indicator(pair.overall), _cautions(pair)
    if rows := _rows(pair.overall, main):
        doubt = " Read the cautions below before you report this." * bool(cautions)
        answers["In short:"] = _in_short(pair, rows) + doubt
        answers |= {f"{_label(row)}:": _in_full(pair, row) for row in rows}
        if main == "gam" and (severe := _rows(pair.overall, "sam")):
            answers["Severe cases:"] = _in_short(pair, severe)
    in_groups = pair.by_group[pair.by_group["indicator"] == _main_indicator(pair.by_group)]
    for _, part in in_groups.groupby("index", sort=False):
        label = _label(next(part.itertuples(index=False)))
        answers[f"{label} in each {_group_noun(pair)}:"] = _among_groups(pair, part)
    answers = answers or {"In short:": _among_others(pair)}
    answers["Is it a rise or a fall?"] = (
        "A difference is a change over time only if both surveys cover the same population. Then "
        f"a higher figure in {pair.first.name} means a rise if that is the later survey."
    )
    show_answers(answers)
    limits = "The figures in brackets are 95% confidence limits." * bool(rows)
    say(f"{example} {limits}".strip(), kind="note")
    if cautions:
        show_answers({"Check before you report this.": cautions}, kind="caution")


def _could_be_chance(row: Any) -> str:
    if row.p >= _LEVEL:
        return "yes"
    return "unlikely" if getattr(row, "significant_sidak", True) else "perhaps"


def _side_by_side(
    pair: SurveyPair, table: pd.DataFrame, labels: dict[str, list[str]]
) -> pd.DataFrame:
    cells = []
    for row in table.itertuples(index=False):
        is_share = getattr(row, "kind", "proportion") == "proportion"
        gap = [(100 if is_share else 1) * x for x in (row.difference, row.lower, row.upper)]
        decimals = 1 if is_share or gap[2] - gap[1] > 1 else 2
        both = [(prevalence if is_share else with_limits)(x, decimals) for x in _sides(row)]
        difference = "{} ({}; {})".format(*(number(x, decimals) for x in gap))
        cells.append([*both, difference, p_value(row.p), _could_be_chance(row)])
    headings = [pair.first.name, pair.second.name, "Difference", "p-value", "Could it be chance?"]
    return pd.concat([pd.DataFrame(labels), pd.DataFrame(cells, columns=headings)], axis=1)


def _how_to_read(pair: SurveyPair, many: str = "") -> list[str]:
    return [
        f"Each difference is {pair.first.name} minus {pair.second.name}, calculated before "
        "rounding. A difference between percentages is in percentage points. The brackets hold 95% "
        "confidence limits."
        + (
            f' "Perhaps" means that p is below 0.05, but that among so many {many} chance could '
            "still explain the difference (Šidák's correction)."
        )
        * bool(many)
    ]


def _both_prevalences(pair: SurveyPair, rows: list[Any], labels: list[str]) -> Figure:
    figure, (axes,) = style.panels(height=1.2 + 0.36 * len(rows))
    looks = [(pair.first, style.BLUE, "o", -0.16), (pair.second, style.ORANGE, "s", 0.16)]
    for y, row in enumerate(rows):
        for limits, (side, colour, marker, offset) in zip(_sides(row), looks, strict=True):
            shares = (100 * limits.estimate, 100 * limits.lower, 100 * limits.upper)
            # A legend leaves out any label that starts with an underscore.
            interval_mark(
                axes, y + offset, *shares, color=colour, marker=marker, label=f" {side.name}"
            )
    axes.set_yticks(range(len(rows)), labels)
    axes.set(xlabel="Prevalence (%)", xlim=(0, None), ylim=(len(rows) - 0.5, -0.5))
    style.legend_above(figure)
    return figure


def show_tables(pair: SurveyPair) -> None:
    """Show acute malnutrition in both surveys, then in each area, and then the other indicators."""
    if rows := list(pair.overall.itertuples(index=False)):
        labels = list(map(_label, rows))
        show_table(
            _side_by_side(pair, pair.overall, {"Indicator": labels}),
            "Acute malnutrition in the two surveys: global (GAM), moderate (MAM) and severe (SAM).",
            "prevalence_differences",
            data=pair.overall,
            notes=_how_to_read(pair),
        )
        show_figure(
            _both_prevalences(pair, rows, labels),
            "Each prevalence with its 95% limits. Two intervals can overlap a little even when the "
            "difference is clear.",
            "For each indicator, two points with horizontal intervals: one for each survey.",
        )
    if not pair.by_group.empty:
        noun = _group_noun(pair)
        table = pair.by_group[pair.by_group["indicator"] == _main_indicator(pair.by_group)]
        table = table.sort_values(["index", "difference"], ascending=[True, False])
        names = {
            noun.capitalize(): list(table["group"]),
            "Indicator": list(map(_label, table.itertuples(index=False))),
        }
        show_heading(f"Each {noun}")
        show_table(
            _side_by_side(pair, table, names),
            f"Each {noun}, in order of the difference. The workbook has any figures for MAM and SAM.",
            "by_area",
            data=pair.by_group,
            notes=_how_to_read(pair, f"{noun}s"),
        )
    if not pair.others.empty:
        table = pair.others.sort_values("p", kind="stable")
        show_heading("Other indicators")
        show_table(
            _side_by_side(pair, table, {"Indicator": list(map(indicator_name, table["label"]))}),
            "The other indicators, with the clearest difference first. A figure without a % sign "
            "is a mean.",
            "other_indicators",
            data=table,
            notes=_how_to_read(pair, "indicators"),
        )


def show_sources(pair: SurveyPair) -> None:
    """Show how each file was read, and what the test assumed."""
    for side in (pair.first, pair.second):
        if side.survey:
            show_survey(side.survey)
        else:
            rows = counted(len(side.estimates), "estimate")
            say(f"A table of {rows} with 95% limits was read from {side.name}.")
    labels = {
        row.indicator: getattr(row, "label", row.indicator)
        for side in (pair.first, pair.second)
        for row in side.estimates.itertuples()
    }
    left_out = listing(indicator_name(labels[name]) for name in pair.left_out)
    say(
        "Both files hold records, so the cases of acute malnutrition were counted in both, with any "
        "clusters, strata and weights. A report that uses PROBIT, SMART flags or weighting by age "
        "gives other figures."
        if pair.first.survey and pair.second.survey
        else "The tests use the estimates and their limits alone, and assume that each survey had "
        "16 clusters. Where a table has several methods, the count of cases was preferred.",
        *pair.notes,
        left_out and f"Only one file has an estimate with limits for these: {left_out}.",
    )
