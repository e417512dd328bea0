"""Make an order from a user's files and settings: ``malnut.order`` and ``plan_order``."""

import inspect
import warnings
from types import SimpleNamespace
from typing import Any

import pandas as pd

from malnut.arrays import SEED
from malnut.burden.safety_margin import SACHETS_IN_A_CARTON
from malnut.errors import InputError, MalnutWarning, advice, warn
from malnut.files.named_columns import Choices
from malnut.files.table import Source
from malnut.programmes.order_quantities import Order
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
