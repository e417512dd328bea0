"""Fit and test the forecast of admissions on the public programmes of Sudan and Kenya."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from itertools import product, starmap
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from malnut.arrays import Array
from malnut.burden.admissions_forecast import FEW, T_VARIANCE, Past, Tuning
from malnut.burden.admissions_level import Fading
from malnut.burden.caseload_equation import DEFAULT_K
from malnut.burden.safety_margin import TOTAL, needs_of
from malnut.burden.track_record import areas_ahead, cost, scores, track_record
from malnut.errors import InputError
from malnut.files.months import month_count
from malnut.files.numbers import to_number
from malnut.files.places import joined
from malnut.files.public_data import data_folder
from malnut.programmes.exports.read_export import read_returns
from malnut.resources import DATA

#: Each programme's country and file, and the names of its large and small areas.
PROGRAMMES = {
    ("Sudan", "sam"): ("sudan-admissions.csv", "states", "localities"),
    ("Kenya", "sam"): ("kenya-admissions.xlsx", "counties", "sub-counties"),
    ("Kenya", "mam"): ("kenya-admissions.xlsx", "counties", "sub-counties"),
}
_FADINGS = list(starmap(Fading, product((0.9, 0.95, 0.98), (0.7, 0.8, 0.9), (0.3, 0.5, 0.7))))
_SPREADS = list(product((0.1, 0.15, 0.2), (0.15, 0.2, 0.25), (0, 0.15, 0.3)))
#: In fitting the forecast, one child too few counts this many times as much as one too many.
_TOO_FEW = 1.5
_QUANTILES = np.array([0.025, 0.9, 0.975])
_MONTHS = (12, 6)
#: The year of Kenya's drought.
DROUGHT = 2017


def programme_path(country: str) -> Path:
    """Return the path of a file of real monthly SAM admissions that comes with the library.

    Parameters
    ----------
    country
        "sudan" or "kenya".

    Returns
    -------
    pathlib.Path
        A CSV file with the number of ``admissions`` in each state or county and ``month``.
    """
    return DATA / "programmes" / f"{country.lower()}.csv"


def monthly_admissions(country: str) -> pd.DataFrame:
    """A country's SAM admissions, with a row for each area and a column for each month."""
    rows = pd.read_csv(programme_path(country))
    return rows.pivot(index=rows.columns[0], columns="month", values="admissions")


def past_of_country(country: str) -> Past:
    """A country's monthly SAM admissions as a ``Past``, ready to forecast from."""
    return Past(monthly_admissions(country).rename(columns=lambda month: int(month_count(month))))


def _original(name: str) -> Path:
    if not (path := data_folder().resolve().parent / "programmes" / name).exists():
        raise InputError(f"{path} is needed. data/programmes/README.md says where it is published.")
    return path


@cache
def _panels() -> dict[tuple[str, str, str], pd.DataFrame]:
    """The monthly totals of each programme's large areas, and of its small ones."""
    found = {}
    for (country, care), (name, *levels) in PROGRAMMES.items():
        returns = read_returns(_original(name), care=care)
        for level, headings in zip(levels, (returns.area, returns.places.columns), strict=True):
            names = joined(returns.places[list(headings)])
            counts = returns.rows.groupby([names, "month"])["admissions"].sum(min_count=1).unstack()
            found[country, care, level] = counts.sort_index(axis=1)
    return found


def _trials(past: Past, months: int) -> list[tuple[int, Array]]:
    """Each start with the admissions that followed."""
    return [
        (start, past.values[:, start : start + months].sum(axis=1))
        for start in past.starts()
        if start + months <= past.counts.shape[1]
    ]


def _level_loss(past: Past) -> float:
    """The error over 1, 3, 6 and 12 months, each as a share of the admissions."""
    loss = 0.0
    for months in (1, 3, *_MONTHS):
        pairs = np.hstack(
            [
                (past.path(start, months).sum(axis=1), actual)
                for start, actual in _trials(past, months)
            ]
        )
        forecast, actual = pairs[:, np.isfinite(pairs).all(axis=0)]
        loss += np.maximum(forecast - actual, _TOO_FEW * (actual - forecast)).sum() / actual.sum()
    return loss


def _spread_scores(past: Past) -> Array:
    """The share of orders that fell short, and the quantile loss of the limits and the order."""
    scores, actuals, limits = ndtri(_QUANTILES), [], []
    for months in _MONTHS:
        for start, totals in _trials(past, months):
            actual = dict(zip(past.counts.index, totals, strict=True))
            for area, outlook in past.outlooks(months, start).items():
                if np.isfinite(actual[area]):
                    actuals.append([max(actual[area], 0)])
                    limits.append(outlook.at(scores))
    misses = np.log((np.array(actuals) + FEW) / (np.array(limits) + FEW))
    return np.array([np.mean(misses[:, 1] > 0), np.mean(misses * (_QUANTILES - (misses < 0)))])


def _total_misses(past: Past) -> float:
    """The mean square of the misses in the programme's yearly total, on the log scale."""
    pairs = (
        np.array([actual, past.path(start, 12).sum(axis=1)]) for start, actual in _trials(past, 12)
    )
    sums = np.array([pair[:, np.isfinite(pair).all(axis=0)].sum(axis=1) for pair in pairs])
    return float(np.mean(np.log(sums[:, 0] / sums[:, 1]) ** 2))


@cache
def fit(*countries: str) -> Tuning:
    """The constants on a coarse grid that suit these countries best, each counting equally.

    The spread is the best of those whose order was enough at least nine times in ten.
    """
    pasts = [
        [Past(counts) for key, counts in _panels().items() if key[0] == name] for name in countries
    ]

    def mean(measure: Callable[[Past], Any], tuning: Tuning) -> Any:
        # A copy of a past shares the levels already calculated.
        each = [[measure(replace(past, tuning=tuning)) for past in own] for own in pasts]
        return np.mean([np.mean(own, axis=0) for own in each], axis=0)

    def rank(tuning: Tuning) -> tuple[float, float]:
        short, loss = mean(_spread_scores, tuning)
        return max(short, 0.1), loss

    level = min(map(Tuning, _FADINGS), key=partial(mean, _level_loss))
    best = min((Tuning(level.fading, *spread) for spread in _SPREADS), key=rank)
    shared = mean(_total_misses, best)
    return best._replace(shared=round(float(np.sqrt(shared / T_VARIANCE)), 2))


def against_simple_rules(record: pd.DataFrame) -> dict[str, float]:
    """Compare the orders in a back-test with last year's admissions plus 20%, and plus 50%.

    ``cost_plus_20`` is the cost of the orders, divided by that of the first rule. The other two
    scores are the proportions of each rule's orders that covered the admissions.
    """
    admitted, last_year = record["admitted"], record["last_year"]
    return {
        "cost_plus_20": cost(record["order"], admitted) / cost(1.2 * last_year, admitted),
        "plus_20_enough": (1.2 * last_year >= admitted).mean(),
        "plus_50_enough": (1.5 * last_year >= admitted).mean(),
    }


def left_out() -> pd.DataFrame:
    """Each programme's scores, with the constants fitted to the other country alone.

    The forecasts that start in the year of the drought, and the others, are also scored apart.
    """
    rows = []
    for ((country, care, level), counts), months in product(_panels().items(), _MONTHS):
        tuning = fit("Sudan" if country == "Kenya" else "Kenya")
        record = track_record(Past(counts, tuning=tuning), months)
        totals = scores(record[record["area"] == TOTAL])
        areas = record[record["area"] != TOTAL]
        in_drought = (areas["start"] // 12 == DROUGHT) & (country == "Kenya")
        parts = {"drought": areas[in_drought], "ordinary": areas[~in_drought]}
        rows.append(
            {"country": country, "indicator": care, "areas": level, "months": months}
            | scores(areas)
            | {f"total_{name}": totals[name] for name in ("forecasts", "enough", "covered")}
            | {
                f"{part}_{name}": scores(rows)[name]
                for part, rows in parts.items()
                for name in ("error", "enough", "cost")
            }
            | against_simple_rules(areas)
        )
    return pd.DataFrame(rows)


def four_forecasts(
    country: str, *, under_five: float, prevalence: float, coverage: float
) -> pd.DataFrame:
    """Compare four forecasts of 12 months' SAM admissions with what a real programme admitted.

    The three proportions are assumed to be the same in every area and year. They therefore cancel
    out of the forecast with a calibrated K, which is the geometric mean of the area's earlier
    years.

    Parameters
    ----------
    country
        "sudan" or "kenya".
    under_five
        The proportion of the population that is under five.
    prevalence
        The prevalence of SAM, as a proportion.
    coverage
        The proportion of cases that the programme reaches.

    Returns
    -------
    pandas.DataFrame
        A row for each ``area`` and ``start`` (the first month forecast, counted in months from year
        0). ``admitted`` is the actual number of children. The four forecasts, also in children, are
        ``default_k`` (K = 1.6), ``calibrated_k``, ``last_year`` (the previous 12 months'
        admissions) and ``caseload`` (this library's forecast). ``default_k`` needs a census, so it
        is NaN for Sudan.
    """
    past = past_of_country(country)
    record = track_record(past, 12).query("area != @TOTAL")
    census = pd.read_csv(DATA / "programmes" / "kenya_population.csv", index_col="county")
    children = under_five * record["area"].map(census["population"])

    def calibrated(area: str, start: int) -> float:
        before = past.counts.loc[area, : start - 1].to_numpy()
        years = before[len(before) % 12 :].reshape(-1, 12).sum(axis=1)
        return float(np.exp(np.nanmean(np.log(years))))

    return record.assign(
        default_k=coverage * children * prevalence * (1 + DEFAULT_K),
        calibrated_k=list(map(calibrated, record["area"], record["start"])),
    )


def reordering(country: str, year: int, every: int) -> pd.DataFrame:
    """A year's cartons for all the areas, if stock is topped up to a new order ``every`` few months.

    Deliveries come at once, stock moves freely, and a child who finds none is not treated later.
    """
    past, rows, stock = past_of_country(country), [], 0.0
    for month in range(12 * year, 12 * year + 12):
        expected = delivered = 0.0
        if month % every == 0:
            needs = needs_of(areas_ahead(past, every, past.counts.columns.get_loc(month)), 1, 0.9)
            expected, delivered = needs["caseload"], max(needs["order"] - stock, 0)
        admitted = past.counts[month].sum()
        short, stock = max(admitted - stock - delivered, 0), max(stock + delivered - admitted, 0)
        rows.append((month, expected, admitted, delivered, short, stock))
    return pd.DataFrame(
        rows, columns=["month", "expected", "admitted", "delivered", "short", "left"]
    )


def early_warnings(country: str) -> pd.DataFrame:
    """Whether each past year's order fell short, and whether its points for ordering again warned.

    There is a row for each area and start. ``warned`` is true if the admissions passed the order's
    share of the first three months, or of the first six.
    """
    past, rows = past_of_country(country), []
    for row in track_record(past, 12).query("area != @TOTAL").itertuples():
        area, start = past.counts.index.get_loc(row.area), past.counts.columns.get_loc(row.start)
        points = past.path(start, 12)[area].cumsum() * row.order / row.caseload
        passed = past.values[area, start : start + 12].cumsum() > points
        rows.append((row.area, row.start, row.admitted > row.order, passed[2] or passed[5]))
    return pd.DataFrame(rows, columns=["area", "start", "short", "warned"])


def rewrite_totals() -> None:
    """Write the totals in data/programmes from the published files."""
    for country, level, heading in (("Sudan", "states", "state"), ("Kenya", "counties", "county")):
        counts = _panels()[country, "sam", level].rename(
            columns=lambda m: f"{m // 12}-{m % 12 + 1:02}"
        )
        rows = counts.stack().dropna().astype(int).rename_axis([heading, "month"])
        rows.rename("admissions").to_csv(programme_path(country), lineterminator="\n")
    census = pd.read_excel(_original("kenya-population.xlsx"), "pop", dtype=str, engine="calamine")
    totals = census["population"].map(to_number).groupby(census["adm1"].rename("county")).sum()
    totals.astype(int).to_csv(DATA / "programmes" / "kenya_population.csv", lineterminator="\n")
