"""The order: how many cartons to ask for, and for whom."""

import inspect
import math
import warnings
from dataclasses import dataclass
from functools import cached_property
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from malnut.arrays import SEED
from malnut.burden.caseload_distribution import Area
from malnut.burden.safety_margin import SACHETS_IN_A_CARTON, TOTAL, needs_of
from malnut.burden.track_record import track_record
from malnut.errors import InputError, MalnutWarning, advice, warn
from malnut.files.named_columns import Choices
from malnut.files.table import Source
from malnut.programmes.order_inputs import OrderInputs
from malnut.programmes.read_order_inputs import read_order_inputs
from malnut.programmes.survey_prevalence import SurveyFigures
from malnut.remedies import ChangeSetting
from malnut.settings.conversion import converted
from malnut.settings.declarations import settings_of
from malnut.surveys.read_survey import read_survey
from malnut.surveys.survey import Survey

#: The usual product for each indicator, and the sachets that one admission takes.
PRODUCTS = {"sam": ("RUTF", 150), "mam": ("RUSF", 90)}
_LONGEST_PERIOD = 36


@dataclass(frozen=True)
class Order:
    """An order for supplies: its data (``evidence``), its settings and its results.

    ``stock`` is in cartons, and is None if it was not given.
    """

    evidence: OrderInputs
    months: float
    assurance: float
    product: str
    sachets_per_child: float
    sachets_per_carton: float
    stock: float | None
    losses: float
    lead_time: float
    seed: int

    def __repr__(self) -> str:
        return (
            f"A request for {self.request:,.0f} cartons of {self.product}, for {self.months:g} "
            "months."
        )

    @property
    def cartons_each(self) -> float:
        """The cartons for one admission."""
        return self.sachets_per_child / self.sachets_per_carton

    @cached_property
    def areas(self) -> list[Area]:
        """Each area's caseload."""
        return self.evidence.areas(self.months)

    def _needs(self, areas: list[Area]) -> dict[str, float]:
        return needs_of(areas, self.cartons_each, self.assurance, self.seed)

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each area, and one for them all."""
        last, rows = self.evidence.last_12_months, []
        for area in (area for area in self.areas if area.figures.area):
            name = area.figures.area
            rows.append(
                {"area": name, "basis": area.basis, "last_12_months": last.get(name, math.nan)}
                | self._needs([area])
            )
        bases = "; ".join(dict.fromkeys(area.basis for area in self.areas if area.expected >= 0))
        total = pd.Series(last, dtype=float).sum(min_count=1)
        rows.append(
            {"area": TOTAL, "basis": bases, "last_12_months": total} | self._needs(self.areas)
        )
        return pd.DataFrame(rows)

    def by_month(self, months: float | None = None) -> pd.DataFrame:
        """The admissions expected in each area and month of the period, or of the next ``months``.

        An area without past admissions is taken to admit its existing cases in the first month.
        """
        areas = self.evidence.areas(months) if months else self.areas
        months = months or self.months
        rows, parts = {}, np.minimum(months - np.arange(math.ceil(months)), 1)
        for area in (area for area in areas if area.expected >= 0):
            backlog = area.figures.enrolled * (np.arange(len(parts)) == 0)
            evenly = backlog + (area.expected - backlog.sum()) * parts / months
            rows[area.figures.area or TOTAL] = area.outlook.by_month if area.outlook else evenly
        return pd.DataFrame(rows).T

    def enough_until(self, months: float) -> float:
        """The cartons that suffice for all the areas over the first months."""
        return self._needs(self.evidence.areas(months))["order"]

    def _share_after_delivery(self) -> float:
        """The share of the cartons for the lead time and the period that is used after delivery.

        A programme with no past finds its existing cases whenever it starts.
        """
        waiting, whole = (
            self.evidence.areas(months) for months in (self.lead_time, self.lead_time + self.months)
        )
        after = [
            both.expected - before.expected if both.outlook else period.expected
            for before, period, both in zip(waiting, self.areas, whole, strict=True)
        ]
        return float(np.nansum(after) / (np.nansum([area.expected for area in whole]) or 1))

    def _with_losses(self, cartons: float) -> int:
        return math.ceil(cartons / (1 - self.losses) - 1e-9)

    @cached_property
    def steps(self) -> dict[str, float]:
        """The cartons that add up to the request: "order", "lead_time", "losses", "stock", "gap".

        The last two are negative. The gap is what the stock lacks before the delivery. Children who
        find an empty store do not wait for months, so the delivery cannot make that up.
        """
        order, stock = float(self.table["order"].iloc[-1]), self.stock or 0
        used, gap = order, 0.0
        if self.lead_time:
            used = max(self.enough_until(self.months + self.lead_time), order)
            after = self._with_losses(used * self._share_after_delivery())
            gap = max(self._with_losses(used) - after - stock, 0)
        return {
            "order": order,
            "lead_time": used - order,
            "losses": self._with_losses(used) - used,
            "stock": -stock,
            "gap": -gap,
        }

    @cached_property
    def reorder_points(self) -> dict[int, float]:
        """The admissions, after three and six months, that use the order faster than it allows."""
        total = self.table.iloc[-1]
        if not total["caseload"] < total["caseload_upper"] or not total["caseload"]:
            return {}
        margin = total["order"] / self.cartons_each / total["caseload"]
        so_far = self.by_month().sum().cumsum()
        return {months: margin * so_far[months - 1] for months in (3, 6) if months < self.months}

    @cached_property
    def track_record(self) -> pd.DataFrame:
        """How the same order would have done from earlier dates; empty if it cannot be tested."""
        if not (past := self.evidence.past):
            return pd.DataFrame()
        months = math.ceil(self.months)
        return track_record(past, months, self.assurance, self.seed, unfinished=True)

    @property
    def request(self) -> float:
        """The cartons to ask for."""
        return max(math.ceil(sum(self.steps.values())), 0)

    @cached_property
    def gap_warning(self) -> str:
        """A warning that the stock may run out before the delivery; empty if it should last."""
        needed = self._with_losses(self.enough_until(self.lead_time)) if self.lead_time else 0
        if needed <= (self.stock or 0):
            return ""
        cause = (
            f"No stock was given, and you may need {needed:,} cartons before the delivery."
            if self.stock is None
            else f"The stock may run out before the delivery. You have {self.stock:,.0f} cartons, and "
            f"may need {needed - self.stock:,.0f} more."
        )
        return f"{cause} This request does not fill that gap, so borrow stock or get a faster delivery."

    @cached_property
    def cautions(self) -> list[str]:
        """Warnings that the order may be wrong, or that stock may run out before it arrives."""
        return list(dict.fromkeys(filter(None, [self.gap_warning, *self.evidence.cautions])))


def plan_order(admissions: Source | None = None, **options: Any) -> Order:
    """Read the inputs, and return an Order with its table, monthly forecast and cautions.

    Parameters
    ----------
    admissions
        A routine export of monthly admissions.
    **options
        The other arguments of :func:`malnut.order`.

    Returns
    -------
    Order
        Its ``table`` is what :func:`malnut.order` returns, and its ``request`` is in cartons.
    """
    call = inspect.signature(order).bind(admissions, **options)
    call.apply_defaults()
    defaults = {name: each.default for name, each in call.signature.parameters.items()}
    given = SimpleNamespace(**converted(call.arguments, defaults, settings_of("order")))
    indicator, months = given.indicator, given.months
    if months + given.lead_time > _LONGEST_PERIOD:
        cause = f"The period and the lead time together may be {_LONGEST_PERIOD} months at most."
        raise InputError(advice(cause, ChangeSetting("Shorten the period", "months")))
    product, sachets = PRODUCTS[indicator]
    terms = (
        months,
        given.assurance,
        given.product or product,
        given.sachets_per_child or sachets,
        given.sachets_per_carton,
        given.stock,
        given.losses,
        given.lead_time,
        given.seed,
    )
    survey, figures = given.survey, None
    if survey is not None:
        survey = (
            survey if isinstance(survey, Survey) else read_survey(survey, columns=given.columns)
        )
        figures = SurveyFigures(
            survey, given.index or survey.indices[0], indicator, given.smart_flags
        )
    settings = {
        "population": given.population_size,
        "prevalence": given.prevalence,
        "coverage": given.coverage,
        "k": given.k,
    }
    evidence = read_order_inputs(
        admissions,
        given.programme,
        given.areas,
        figures,
        settings,
        indicator=indicator,
        months=months,
        by=given.by,
        columns=given.columns,
        fill_gaps=given.fill_gaps,
    )
    evidence.checks += survey.warnings if survey is not None else ()
    plan = Order(evidence, *terms)
    if given.sachets_per_child is None and plan.product != PRODUCTS["sam"][0]:
        evidence.cautions.append(
            advice(
                f"Each child is taken to need {sachets} sachets of {plan.product}, and a carton to "
                f"hold {plan.sachets_per_carton:g}. Check both against your protocol.",
                ChangeSetting("Give your own ration", "sachets_per_child"),
                ChangeSetting("Give your own pack size", "sachets_per_carton"),
            )
        )
    return plan


def order(
    admissions: Source | None = None,
    *,
    programme: Source | None = None,
    areas: Source | None = None,
    survey: Survey | Source | None = None,
    prevalence: Any = None,
    population_size: Any = None,
    coverage: Any = None,
    k: Any = None,
    months: float = 12,
    assurance: float | str = 0.9,
    columns: Choices = None,
    indicator: str = "sam",
    product: str | None = None,
    sachets_per_child: float | None = None,
    sachets_per_carton: float = SACHETS_IN_A_CARTON,
    stock: float | None = None,
    losses: float | str = 0,
    lead_time: float = 0,
    fill_gaps: bool = False,
    index: str | None = None,
    by: str | None = None,
    smart_flags: bool = False,
    seed: int = SEED,
) -> pd.DataFrame:
    """The cartons of treatment to order for each area, on the best evidence that it has.

    An area with past admissions is forecast from them, and the forecast is adjusted for any change
    in its population, prevalence or coverage. An area without them uses Bulti's equation, with the
    K that you give, or else the other areas' K, or else a published K.

    Parameters
    ----------
    admissions
        A routine export of monthly admissions. It is enough by itself. The period starts in the
        month after it ends.
    programme
        A table of each area's past years: any of admissions, population, prevalence and coverage.
        A row for the year to come holds new figures.
    areas
        A table of each area's present population, prevalence, coverage or K. With either table,
        the order is for the areas that it lists.
    survey
        A survey or its file, from which to count the prevalence.
    prevalence, population_size, coverage, k
        Present figures for every area, such as ``"2% (1.2; 3.1)"``. K is for a year.
    months
        The period to order for.
    assurance
        The probability of having enough.
    columns
        Headings for any table's roles, such as ``{"area": "adm2"}``.
    indicator
        "sam" or "mam".
    product, sachets_per_child, sachets_per_carton
        By default 150 sachets of RUTF for SAM, or 90 of RUSF for MAM, in cartons of 150.
    stock, losses, lead_time
        The cartons in hand or on their way, the share that is lost, and the months that a delivery
        takes. The request must last for ``months`` after it arrives. It includes nothing for
        children who find an empty store before then.
    fill_gaps
        Estimate the export's missing reports, for sites that were open.
    index, by, smart_flags
        For the survey, as in :func:`estimate`.
    seed
        For the draws behind the total.

    Returns
    -------
    pandas.DataFrame
        A row for each area, then "All areas", with ``area``, ``basis``, ``last_12_months``,
        ``caseload``, its 95% limits ``caseload_lower`` and ``caseload_upper``, and ``order``, in
        cartons before stock. The total's order supposes that stock can move between areas. With
        stock, losses or a lead time, the last row also has the ``request``.

    Warns
    -----
    MalnutWarning
        Of every assumption that could make the order wrong.

    Examples
    --------
    >>> months = pd.period_range("2021-01", "2024-12", freq="M").astype(str)
    >>> export = pd.DataFrame({"district": "Bay", "month": months, "admissions": 250})
    >>> order(export)[["area", "last_12_months", "caseload"]].round()
            area  last_12_months  caseload
    0        Bay          3000.0    3000.0
    1  All areas          3000.0    3000.0
    """
    arguments = dict(locals())
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", MalnutWarning)  # each is given once, below
        plan = plan_order(**arguments)
    found = plan.evidence
    read = [f"{reading.name}: " + text for reading in found.readings for text in reading.warnings]
    for text in [*plan.cautions, *read, *found.checks]:
        warn(text)
    table = plan.table
    if plan.stock is not None or plan.losses or plan.lead_time:
        table.loc[table.index[-1], "request"] = plan.request
    return table
