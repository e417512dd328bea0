"""A survey's areas, from the worst down: which to look at first, and a verdict on each index."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from malnut.display.show import show_table
from malnut.errors import counted, listing
from malnut.quality import ipc
from malnut.quality.area_results import AreaResults, results_by_area
from malnut.settings.conversion import takes_settings
from malnut.surveys.survey import Survey
from malnut.wording import MISSING, index_name, number, percent, prevalence

_MOST_UNFOLDED = 40
_FEWEST_NAMED, _MOST_NAMED = 3, 8


def _named(rows: pd.DataFrame) -> str:
    return listing(
        (
            f"{row.area} ({percent(row.estimate)}{'' if row.trustworthy else ', from poor data'})"
            for row in rows.itertuples()
        ),
        _MOST_NAMED,
    )


def worst_areas(results: AreaResults) -> Iterator[str]:
    """For each index, name all the areas in the worst phase, and at least the three highest."""
    for index, table in results.by_index.items():
        ranked = table.dropna(subset="estimate").sort_values("estimate", ascending=False)
        if ranked.empty:
            continue
        if not results.has_phases:
            yield f"GAM by {index_name(index)} is highest in {_named(ranked[:_FEWEST_NAMED])}."
            continue
        phases = ranked["estimate"].map(lambda gam, index=index: ipc.points_to(index, gam))
        count = _FEWEST_NAMED if phases.nunique() == 1 else (phases == phases.iloc[0]).sum()
        named = max(count, _FEWEST_NAMED)
        groups = ranked[:named].groupby(phases, sort=False)
        parts = []
        for phase, rows in groups:
            others = (phases == phase).sum() - len(rows)
            names = _named(rows) + f" and {counted(others, 'other area')}" * bool(others)
            verb = "is" if len(rows) + others == 1 else "are"
            doubt = "" if rows["trustworthy"].any() else ", at face value"
            parts.append(f"{names} {verb} in {phase}{doubt}.")
        yield f"By {index_name(index)}, {' '.join(parts)}"


def _phase(row: Any) -> str:
    if not (row.trustworthy and row.estimate >= 0):
        return "cannot say"
    return ipc.phase_of(row.index, row.estimate).name + ("†" if row.is_widened else "")


def _columns(table: pd.DataFrame, index: str, *, has_phases: bool) -> dict[str, list[str]]:
    rows, name = list(table.itertuples(index=False)), index_name(index)
    columns = {
        f"GAM by {name}": [prevalence(row) + "*" * (row.method == "age-weighted") for row in rows]
    }
    if has_phases:
        columns[f"Phase by\n{name}"] = list(map(_phase, rows))
        columns[f"Quality of\n{name}"] = [row.rating or MISSING for row in rows]
    return columns


def _notes(results: AreaResults) -> Iterator[str]:
    every = pd.concat(results.by_index.values())
    yield "Small areas differ by chance, so compare their 95% intervals, which are in brackets."
    if (every["method"] == "age-weighted").any():
        yield "* Weighted by age, because the ages in that area's sample are unbalanced."
    if not results.has_phases:
        return
    if (every["is_widened"] & every["trustworthy"]).any():
        yield "† The phase may be too high, because the measurements are more spread out than usual."
    if (~every["trustworthy"] & (every["rating"] != "problematic")).any():
        yield "No phase is given where the SD, the flags or oedema alone is problematic."
    if results.moved_by_flags:
        moved = (f"{area} ({phase})" for area, phase in results.moved_by_flags.items())
        rule = "kept in" if results.smart_flags else "left out"
        yield f"With SMART flags {rule}, the phase by WHZ changes in {listing(moved, most=40)}."


def show_ranking(results: AreaResults) -> None:
    """Each area's GAM, phase and quality by each index, with the highest GAM first."""
    (lead, first), *others = results.by_index.items()
    columns = {"Area": list(map(str, first["area"])), "n": list(map(number, first["n"]))}
    for index, table in results.by_index.items():
        columns |= _columns(table, index, has_phases=results.has_phases)
    if results.has_phases:
        met = first["ipc_minimum"].map({True: "met", False: "not met"}).fillna(MISSING)
        columns["IPC\nminimum"] = list(met)
    order = first["estimate"].sort_values(ascending=False, kind="stable").index
    saved = first.assign(rank=order.argsort() + 1)
    for index, table in others:
        own = table.drop(columns=["area", "clusters", "index", "ipc_minimum"])
        saved = saved.join(own.add_prefix(f"{index}_"))
    show_table(
        pd.DataFrame(columns).loc[order],
        f"The areas, from the highest GAM by {index_name(lead)} to the lowest.",
        "areas",
        data=saved,
        notes=_notes(results),
        folded=len(first) > _MOST_UNFOLDED,
    )


@takes_settings()
def show_areas(
    survey: Survey, area: str, checks: pd.DataFrame, source: str, smart_flags: bool
) -> None:
    """The same table, from the areas' checks as ``plausibility_by`` gives them."""
    show_ranking(results_by_area(survey, area, checks, source, smart_flags))
