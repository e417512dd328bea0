"""Join a routine export to the table of population, prevalence and coverage, with its gaps shown."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from malnut.burden.calibration import Period
from malnut.burden.forecast import year_after
from malnut.burden.quantities import Interval
from malnut.burden.seasons import seasons_by_area
from malnut.errors import InputError, listing
from malnut.files.choices import Choices
from malnut.files.months import YEAR, month_label
from malnut.files.places import joined, name_key
from malnut.files.table import Source
from malnut.programmes.double_counting import doubts
from malnut.programmes.export import Returns, read_returns
from malnut.programmes.matching import match_areas
from malnut.programmes.programme_table import Programme, read_figures
from malnut.programmes.roles import headings_of

#: The completeness that a year needs to give a K as it was reported, and with its gaps filled.
ENOUGH, FEWEST = 0.8, 0.5
#: Up to this many months without a row, at either end of a site's rows, are missing reports.
_NEAR = 3
#: A count that averages this much is zero by chance in under 1% of months.
_SELDOM_ZERO = 5


@dataclass(frozen=True)
class Reporting:
    """A programme whose admissions came from an export.

    ``monthly`` has a row for each report that was due, with NaN ``admissions`` if it is missing.
    ``years`` has each area and period's completeness, and what was done with it. ``filled`` is
    the programme's periods as they would be with the gaps filled.
    """

    programme: Programme
    returns: Returns
    monthly: pd.DataFrame
    years: pd.DataFrame
    seasons: pd.DataFrame
    filled: list[Period]
    cautions: list[str]


def _dated(
    table: Programme, first: int, last: int, months: Sequence[str]
) -> list[tuple[Period, int]]:
    """Each of the table's periods with its first month. With no periods, each year gets a copy."""
    if not any(period.period for period in table.periods):
        start = first if (last - first + 1) % 12 == 0 or last - first < 12 else first - first % 12
        if last - first < 11 and first // 12 == last // 12:
            start = first - first % 12
        names = {
            at: f"{month_label(at, months)} to {month_label(at + 11, months)}"
            if at % 12
            else str(at // 12)
            for at in range(start, last + 1, 12)
        }
        return [
            (replace(row, period=name), at) for row in table.periods for at, name in names.items()
        ]
    for row in table.periods:
        if row.months != 12 or not re.fullmatch(YEAR, row.period):
            raise InputError(
                f"{table.name}: '{row.label}' is not a whole calendar year. Beside an export, give "
                "each area one row for each year, such as 2024."
            )
    return [(row, 12 * int(row.period)) for row in table.periods]


def _senders(returns: Returns) -> pd.Series:
    """Each row's site. A part that a site sends in most months but not all owes its own reports.

    A small part does not, for an export may leave out its zeros.
    """
    sites, parts = joined(returns.places), returns.rows["part"]
    counts = returns.rows["admissions"]
    months = returns.rows["month"].where(counts.notna())
    share = months.groupby([sites, parts]).transform("nunique") / months.groupby(sites).transform(
        "nunique"
    )
    is_large = counts.groupby([sites, parts]).transform("mean") >= _SELDOM_ZERO
    return sites.mask(is_large & share.between(0.5, 1, "left"), sites + " (" + parts + ")")


def _reports_due(
    returns: Returns, areas: pd.Series, first_month: int, cautions: list[str]
) -> pd.DataFrame:
    """A row for each month in which a site was open, with its admissions if it reported.

    A site is open from its first row to its last, and to the ends of those years if they are near.
    In a month when a whole area would be shut, all that year's sites are taken as open.
    """
    names = _senders(returns)
    rows = returns.rows.assign(
        area=areas, site=areas + "|" + names.map({s: name_key(s) for s in names.unique()})
    )
    rows["month"] -= first_month
    due, part_time = [], []
    for area, own in rows.groupby("area", sort=False):
        months = np.arange(own["month"].min() // 12 * 12, own["month"].max() // 12 * 12 + 12)
        spans = own.groupby("site")["month"].agg(["min", "max"])
        first, last = spans.to_numpy().T[..., None]
        in_year = (months // 12 >= first // 12) & (months // 12 <= last // 12)
        start = np.where(first % 12 <= _NEAR, first - _NEAR, first)
        is_open = (
            in_year
            & (months >= start)
            & (months <= np.where(last % 12 >= 11 - _NEAR, last + _NEAR, last))
        )
        is_open |= in_year & ~is_open.any(axis=0)
        site, month = np.nonzero(is_open)
        due.append(pd.DataFrame({"area": area, "site": spans.index[site], "month": months[month]}))
        part_time += list(spans.index[~is_open.all(axis=1)])
    spelt = names.groupby(rows["site"]).first()
    if part_time:
        cautions.append(
            "These sites' rows start late or stop early, and they are taken as shut in the other "
            f"months: {listing(map(repr, spelt[part_time]), most=20)}. If one was open, give it rows "
            "with empty counts."
        )
    counts = rows.groupby(["site", "month"])["admissions"].sum(min_count=1)
    monthly = pd.concat(due, ignore_index=True).join(counts, ["site", "month"])
    return monthly.assign(month=monthly["month"] + first_month, name=monthly["site"].map(spelt))


def _stand_ins(monthly: pd.DataFrame, seasons: pd.DataFrame, first_month: int) -> pd.Series:
    """For each missing report, its site's level in that year times its month's share.

    A site that sent nothing in a year takes the level of its other years.
    """
    share = pd.Series(
        seasons.loc[monthly["area"]].to_numpy()[np.arange(len(monthly)), monthly["month"] % 12]
    )
    sent = pd.DataFrame(
        {"count": monthly["admissions"], "share": share.where(monthly["admissions"].notna())}
    )
    levels = []
    for keys in ([monthly["site"], (monthly["month"] - first_month) // 12], [monthly["site"]]):
        sums = sent.groupby(keys).transform("sum")
        levels.append(sums["count"].clip(lower=0) / sums["share"].where(sums["share"] > 0))
    return (levels[0].fillna(levels[1]).fillna(0) * share).where(monthly["admissions"].isna(), 0)


def _years(dated: list[tuple[Period, int]], monthly: pd.DataFrame) -> pd.DataFrame:
    by_area, rows = dict(list(monthly.groupby("area"))), []
    for period, start in dated:
        own = by_area.get(period.area, monthly[:0])
        own = own[own["month"].between(start, start + 11)]
        sent, total = own["admissions"].count(), own["admissions"].sum()
        rows.append(
            (
                period.area,
                period.period,
                start,
                len(own),
                sent,
                total,
                total + own["stand_in"].sum(),
            )
        )
    years = pd.DataFrame(
        rows, columns=["area", "period", "start", "due", "received", "reported", "filled"]
    )
    return years.assign(completeness=(years["received"] / years["due"]).fillna(0))


def _uses(years: pd.DataFrame, last: int, fill: bool) -> pd.Series:
    """Whether each year gives a K, is still to come, or is left out."""
    has_cases, is_over = years["reported"] > 0, years["start"] + 11 <= last
    usable = has_cases & is_over & (years["completeness"] >= ENOUGH)
    if fill or not usable.any():
        usable = has_cases & (years["completeness"] >= FEWEST)
    is_ahead = years["start"] + 6 > last
    return pd.Series(np.select([usable, is_ahead], ["calibrated", "forecast"], "left out"))


def _periods(
    dated: list[tuple[Period, int]], years: pd.DataFrame, last: int, fill: bool
) -> list[Period]:
    """The years that give a K, then one to come for each area."""
    past, coming = [], []
    for (period, _), year, use in zip(
        dated, years.itertuples(), _uses(years, last, fill), strict=True
    ):
        # The missing reports may all have been zeros, so the limits reach down to what was sent.
        count = year.filled if fill else year.reported
        if use == "calibrated":
            past.append(
                replace(period, admissions=Interval(count, year.reported, count**2 / year.reported))
            )
        elif use == "forecast":
            coming.append(period)
    latest = {
        period.area: period for period, _ in dated if period.area not in {p.area for p in coming}
    }
    name = (
        coming[0].period if coming else year_after(max(dated, key=lambda pair: pair[1])[0]).period
    )
    return past + coming + [replace(period, period=name) for period in latest.values()]


def _gap_cautions(years: pd.DataFrame, fill: bool) -> list[str]:
    used, cautions = years[years["use"] == "calibrated"], []
    if missing := int((used["due"] - used["received"]).sum()):
        gain = used["filled"].sum() - used["reported"].sum()
        lead = f"Of the {used['due'].sum():,} monthly reports behind K, {missing:,} are missing."
        cautions.append(
            f"{lead} As you asked, {gain:,.0f} admissions were filled in for them, "
            "from each site's other months."
            if fill
            else f"{lead} They count as no admissions, so K is too low if those sites were open. "
            f"Setting fill_gaps would add about {gain:,.0f} admissions "
            f"({gain / used['reported'].sum():.1%})."
        )
    if len(left := years[(years["use"] == "left out") & (years["due"] > 0)]):
        named = (
            f"{row.area} {row.period} ({row.completeness:.0%} complete)".strip()
            for row in left.itertuples()
        )
        cautions.append(
            f"Too incomplete to give a K, unfinished, or with no admissions: {listing(named, most=30)}."
        )
    return cautions


def read_reporting(
    programme: Source, admissions: Source, fill_gaps: bool = False, columns: Choices = None
) -> Reporting:
    """Give a programme table its admissions from a routine export.

    A missing report counts as no admissions, unless ``fill_gaps``. A year with under 80% of its
    reports gives no K; with ``fill_gaps``, or if no year does better, half will do.
    """
    returns = read_returns(admissions, columns, elsewhere=headings_of(programme, columns))
    table, cautions = read_figures(programme, columns, returns.headings), list[str]()
    areas = match_areas(returns, [period.area for period in table.periods], table.name, cautions)
    sent = returns.rows["month"][returns.rows["admissions"].notna() & areas.notna()]
    if not returns.rows["admissions"][sent.index].sum() > 0:
        raise InputError(f"{returns.name} has no admissions for the areas of {table.name}.")
    dated = _dated(table, sent.min(), sent.max(), returns.month_names)
    first_month = dated[0][1] % 12
    monthly = _reports_due(returns, areas, first_month, cautions)
    seasons = seasons_by_area(monthly)
    monthly["stand_in"] = _stand_ins(monthly, seasons, first_month)
    years = _years(dated, monthly)
    years["use"] = _uses(years, sent.max(), fill_gaps)
    if not (years["use"] == "calibrated").any():
        raise InputError(
            f"No year of {table.name} has even half of its monthly reports in {returns.name}, which "
            f"runs from {month_label(sent.min(), returns.month_names)} to "
            f"{month_label(sent.max(), returns.month_names)}. K needs a year of "
            "admissions; give a month when a site was closed a row with 0."
        )
    notes = list(table.notes)
    if spare := monthly["admissions"].sum() - years["reported"].sum():
        notes.append(
            f"{spare:,.0f} admissions fall in years that have no row in {table.name}. They show the "
            "seasons, but give no K."
        )
    periods, filled = (_periods(dated, years, sent.max(), fill) for fill in (fill_gaps, True))
    return Reporting(
        replace(table, periods=periods, notes=notes),
        returns,
        monthly[monthly["month"] <= sent.max()],
        years,
        seasons,
        filled,
        [
            *returns.reading.warnings,
            *cautions,
            *doubts(monthly, returns.month_names),
            *_gap_cautions(years, fill_gaps),
        ],
    )
