"""Join a routine export to a programme table, and measure how complete its reporting is."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from malnut.burden.admissions_forecast import Past
from malnut.burden.calibration import Period
from malnut.burden.choose_forecast import year_after
from malnut.burden.figures_with_limits import Interval
from malnut.burden.seasons import seasons_of
from malnut.errors import InputError, advice, listing, warn
from malnut.files.months import YEAR, month_label
from malnut.files.named_columns import Choices
from malnut.files.table import Source
from malnut.programmes.exports.area_matching import match_areas
from malnut.programmes.exports.double_counting import doubts
from malnut.programmes.exports.missing_reports import FEWEST, monthly_reports, past_of, span_of
from malnut.programmes.exports.read_export import Returns, read_returns
from malnut.programmes.forecast_warnings import describe_events
from malnut.programmes.tables.figure_columns import headings_of
from malnut.programmes.tables.programme_table import Programme, read_figures
from malnut.remedies import ChangeSetting
from malnut.settings.conversion import takes_settings

#: The completeness that a year needs to give a K as it was reported.
ENOUGH = 0.8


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

    def __repr__(self) -> str:
        return "\n".join([self.returns.reading.headline, repr(self.programme), *self.cautions])


def _dated(
    table: Programme, first: int, last: int, months: Sequence[str]
) -> list[tuple[Period, int]]:
    """Each of the table's periods with its first month. With no periods, each year gets a copy.

    An export that holds no calendar year, such as one from July to June, is cut into its own years.
    """
    has_years = any(row.period for row in table.periods)
    for row in table.periods if has_years else ():
        if row.months != 12 or not re.fullmatch(YEAR, row.period):
            raise InputError(
                f"{table.name}: '{row.label}' is not a whole calendar year. Beside an export, give "
                "each area one row for each year, such as 2024."
            )
    crosses = first // 12 < last // 12 and -(-first // 12) * 12 + 11 > last
    is_cut = crosses or (not has_years and (last - first + 1) % 12 == 0)
    if has_years and not is_cut:
        return [(row, 12 * int(row.period)) for row in table.periods]
    starts = range(
        last - 11 - max(last - first - 11, 0) // 12 * 12 if is_cut else first - first % 12,
        last + 1,
        12,
    )
    dated = []
    for area in dict.fromkeys(row.area for row in table.periods):
        own = {int(row.period or 0): row for row in table.periods if row.area == area}
        for start in starts:
            nearest = own[min(own, key=lambda year: abs(year - (start + 6) // 12))]
            name = f"{month_label(start, months)} to {month_label(start + 11, months)}"
            dated.append((replace(nearest, period=name if start % 12 else str(start // 12)), start))
        dated += [
            (row, starts[-1] + 12)
            for year, row in own.items()
            if year == (last + 7) // 12 > (last - 5) // 12
        ]
    return dated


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
    # One large site's report matters more than many small ones.
    by_volume = years["reported"] / years["filled"].where(years["reported"] > 0)
    return years.assign(completeness=by_volume.fillna(years["received"] / years["due"]).fillna(0))


def _uses(years: pd.DataFrame, last: int, fill: bool) -> pd.Series:
    """Label each year as "calibrated" (used to find K), "forecast" or "left out"."""
    has_cases, is_over = years["reported"] > 0, years["start"] + 11 <= last
    usable = has_cases & is_over & (years["completeness"] >= ENOUGH)
    if fill or not usable.any():
        usable = has_cases & (years["completeness"] >= FEWEST)
    is_ahead = years["start"] + 6 > last
    return pd.Series(np.select([usable, is_ahead], ["calibrated", "forecast"], "left out"))


def _periods(
    dated: list[tuple[Period, int]], years: pd.DataFrame, past: Past, fill: bool
) -> list[Period]:
    """The years that are used to calibrate K, followed by a future year for each open area."""
    last, history, coming = past.counts.columns[-1], [], []
    for (period, _), year, use in zip(
        dated, years.itertuples(), _uses(years, last, fill), strict=True
    ):
        # The missing reports may all have been zeros, so the limits reach down to what was sent.
        count = year.filled if fill or year.completeness < ENOUGH else year.reported
        if use == "calibrated":
            history.append(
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
    coming += [replace(period, period=name) for period in latest.values()]
    outlooks, ended = past.outlooks(12), past.counts.index[past.history().ended]
    return history + [
        replace(period, outlook=outlooks.get(period.area))
        for period in coming
        if period.area not in ended
    ]


def _gap_cautions(years: pd.DataFrame, fill: bool) -> list[str]:
    used, cautions = years[years["use"] == "calibrated"], []
    missing = int((used["due"] - used["received"]).sum())
    if missing and (fill or (used["completeness"] >= ENOUGH).any()):
        gain = used["filled"].sum() - used["reported"].sum()
        lead = f"Of the {used['due'].sum():,} monthly reports behind K, {missing:,} are missing."
        cautions.append(
            f"{lead} As you asked, {gain:,.0f} admissions were filled in for them, "
            "from each site's other months."
            if fill
            else advice(
                f"{lead} They count as no admissions, so K is too low if those sites were open. "
                f"Filling the gaps would add about {gain:,.0f} admissions "
                f"({gain / used['reported'].sum():.1%}).",
                ChangeSetting("Fill them", "fill_gaps", True),
            )
        )
    if not fill and len(thin := used[used["completeness"] < ENOUGH]):
        cautions.append(
            f"No year is {ENOUGH:.0%} complete, so the gaps were filled to find K: "
            f"{thin['filled'].sum():,.0f} admissions, of which {thin['reported'].sum():,.0f} were "
            "reported."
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


@takes_settings()
def read_reporting(
    programme: Source, admissions: Source, fill_gaps: bool = False, columns: Choices = None
) -> Reporting:
    """Read a programme table together with a routine export of its monthly admissions.

    A year is used to calibrate K only if it is over, and its reports hold at least 80% of its
    estimated admissions. With ``fill_gaps``, or if no year is so complete, 50% is enough, and the
    missing reports of such a year are estimated.

    Parameters
    ----------
    programme
        A file or a data frame with each area's population, prevalence and coverage.
    admissions
        A file or a data frame with the number of admissions at each site in each month, such as an
        export from DHIS2.
    fill_gaps
        Whether to estimate each missing report from the site's other months. By default a missing
        report counts as no admissions.
    columns
        The headings of any columns that are not recognised, such as ``{"area": "adm2"}``.

    Returns
    -------
    Reporting
        ``programme`` is like the result of :func:`read_programme`, with the export's admissions.
        ``monthly`` has a row for each report that was due. ``years`` has a row for each area and
        year, with the reports ``due`` and ``received``, the admissions ``reported`` and ``filled``,
        and the ``completeness`` as a proportion. ``seasons`` has the proportion of a year's
        admissions that falls in each month.
    """
    returns = read_returns(admissions, columns, elsewhere=headings_of(programme, columns))
    table, cautions = read_figures(programme, columns, returns.headings), list[str]()
    areas = match_areas(returns, [period.area for period in table.periods], table.name, cautions)
    first, last = span_of(returns, areas, cautions)
    dated = _dated(table, first, last, returns.month_names)
    monthly = monthly_reports(returns, areas, dated[0][1] % 12, last, cautions)
    years = _years(dated, monthly)
    years["use"] = _uses(years, last, fill_gaps)
    if not (years["use"] == "calibrated").any():
        raise InputError(
            f"No year of {table.name} has even half of its monthly reports in {returns.name}, which "
            f"runs from {month_label(first, returns.month_names)} to "
            f"{month_label(last, returns.month_names)}. K needs a year of "
            "admissions; give a month when a site was closed a row with 0."
        )
    notes = list(table.notes)
    if spare := monthly["admissions"].sum() - years["reported"].sum():
        notes.append(
            f"{spare:,.0f} admissions fall in years that have no row in {table.name}. They show the "
            "seasons, but give no K."
        )
    monthly = monthly[monthly["month"] <= last]
    pasts = {fill: past_of(monthly, last, fill) for fill in (fill_gaps, True)}
    periods, filled = (_periods(dated, years, pasts[fill], fill) for fill in (fill_gaps, True))
    cautions += [*doubts(monthly, returns.month_names), *_gap_cautions(years, fill_gaps)]
    events, _ = describe_events(pasts[fill_gaps], returns.month_names)
    cautions = [*returns.reading.warnings, *cautions, *events]
    for text in cautions:
        warn(text)
    table = replace(table, periods=periods, notes=notes)
    return Reporting(
        table, returns, monthly, years, seasons_of(pasts[True].counts), filled, cautions
    )
