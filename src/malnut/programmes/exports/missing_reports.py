"""Find which monthly reports are missing from each site, and estimate their admissions."""

import numpy as np
import pandas as pd

from malnut.burden.admissions_forecast import Past
from malnut.burden.seasons import seasons_by_area
from malnut.errors import InputError, advice, listing
from malnut.files.months import month_label
from malnut.files.places import joined, name_key
from malnut.programmes.exports.read_export import Returns
from malnut.remedies import ChangeSetting

#: With less than this share of its volume reported, a month or a year says too little.
FEWEST = 0.5
#: Older admissions carry too little weight to matter.
_MONTHS_REMEMBERED = 72
#: Up to this many months without a row, at either end of a site's rows, are missing reports.
_NEAR = 3
#: A count that averages this much is zero by chance in under 1% of months.
_SELDOM_ZERO = 5


def span_of(returns: Returns, areas: pd.Series, cautions: list[str]) -> tuple[int, int]:
    """Find the first and the last month of the export.

    Months at the end with almost no admissions are ignored, and so is a last month that comes long
    after the others, because its date is probably wrong.
    """
    rows = returns.rows[areas.notna()].dropna(subset="admissions")
    totals = rows.groupby("month")["admissions"].sum()
    if not totals.sum() > 0:
        raise InputError(f"{returns.name} has no admissions for the areas that were asked for.")
    if len(totals) > 3 and not (np.diff(totals.index) % 3).any():
        raise InputError(
            advice(
                f"{returns.name} has a count for every third month only.",
                ChangeSetting(
                    "If those are quarters, write them like 2024Q1, and give it", "programme"
                ),
            )
        )
    usual = totals[totals > 0].tail(12).median()
    *before, last = totals.index[(totals > 0.05 * usual) | (usual < 20)]
    if len(before) > _NEAR and last - before[-1] > _NEAR:
        last = before[-1]
    if len(later := totals[totals.index > last]):
        named = listing(month_label(month, returns.month_names) for month in later.index)
        cautions.append(
            f"Next to nothing is reported, or the date is astray, for {named} ({later.sum():,.0f} "
            "admissions in all), so the "
            f"export is taken to end in {month_label(last, returns.month_names)}."
        )
    return int(totals.index.min()), int(last)


def _senders(returns: Returns) -> pd.Series:
    """Name the reporting unit of each row, which is usually its site.

    A part of a site's report (one sex, for example) that is sent in most months but not all becomes
    a unit of its own, so that its gaps count as missing reports. This does not apply to a part with
    small counts, because an export may omit rows that are zero.
    """
    sites, parts = joined(returns.places), returns.rows["part"]
    counts = returns.rows["admissions"]
    months = returns.rows["month"].where(counts.notna())
    share = months.groupby([sites, parts]).transform("nunique") / months.groupby(sites).transform(
        "nunique"
    )
    is_large = counts.groupby([sites, parts]).transform("mean") >= _SELDOM_ZERO
    return sites.mask(is_large & share.between(0.5, 1, "left"), sites + " (" + parts + ")")


def _omitted_zeros(monthly: pd.DataFrame, counts: pd.Series, end: int) -> pd.Series:
    """Mark the months in which a very small site has no row, if the export never gives a zero.

    DHIS2 leaves zeros out by default. A row with an empty count is still a missing report.
    """
    has_a_row = pd.MultiIndex.from_frame(monthly[["site", "month"]]).isin(counts.index)
    is_small = monthly["site"].map(counts.groupby("site").mean()) < _SELDOM_ZERO
    is_within = monthly["month"].between(counts.index.get_level_values("month").min(), end)
    return is_small & is_within & ~has_a_row & (counts != 0).all()


def _reports_due(
    returns: Returns, areas: pd.Series, first_month: int, end: int, cautions: list[str]
) -> pd.DataFrame:
    """A row for each month in which a site was open, with its admissions if it reported.

    A site is open from its first row to its last, and to the ends of those years, or the export's
    ``end``, if they are near. In a month when a whole area would be shut,
    all that year's sites are taken as open.
    """
    names = _senders(returns)
    rows = returns.rows.assign(
        area=areas, site=areas + "|" + names.map({s: name_key(s) for s in names.unique()})
    )
    rows = rows[rows["month"] <= end]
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
        is_open |= (months > last) & (last >= end - first_month - _NEAR)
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
    if (omitted := _omitted_zeros(monthly, counts, end - first_month)).any():
        monthly.loc[omitted, "admissions"] = 0
        small = listing(map(repr, spelt[monthly["site"][omitted].unique()]))
        cautions.append(
            "The export has no zeros, so it probably leaves them out. Months without a row are taken "
            f"as zero for these small sites: {small}."
        )
    return monthly.assign(month=monthly["month"] + first_month, name=monthly["site"].map(spelt))


def _stand_ins(monthly: pd.DataFrame, seasons: pd.DataFrame, first_month: int) -> pd.Series:
    """Estimate each missing report: the site's level in that year times the month's proportion.

    If a site sent no report in a year, its level in the other years is used.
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


def monthly_reports(
    returns: Returns, areas: pd.Series, first_month: int, last: int, cautions: list[str]
) -> pd.DataFrame:
    """A row for each report that was due, with an estimate in ``stand_in`` if it is missing.

    ``first_month`` is the month in which each reporting year starts, with 0 for January.
    """
    monthly = _reports_due(returns, areas, first_month, last, cautions)
    return monthly.assign(stand_in=_stand_ins(monthly, seasons_by_area(monthly), first_month))


def past_of(monthly: pd.DataFrame, last: int, fill: bool) -> Past:
    """Add up each area's admissions by month, up to the month ``last``.

    With ``fill``, the estimates for missing reports are included. Without it, a month is unknown if
    under half of its estimated admissions were reported.
    """
    by_month = monthly.groupby(["area", "month"], sort=False)
    reported = by_month["admissions"].sum(min_count=1)
    filled = reported + by_month["stand_in"].sum()
    counts = filled if fill else reported.mask(reported.clip(lower=0) < FEWEST * filled)
    counts = counts.unstack(sort=False)
    first = max(counts.dropna(axis=1, how="all").columns.min(), last + 1 - _MONTHS_REMEMBERED)
    return Past(counts.reindex(columns=range(int(first), last + 1)))
