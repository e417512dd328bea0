"""The quantities of an order: each area's cartons, the request, and when to order again."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from malnut.burden.caseload_distribution import Area
from malnut.burden.safety_margin import TOTAL, needs_of
from malnut.burden.track_record import track_record
from malnut.programmes.order_inputs import OrderInputs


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
        months = months or self.months
        areas = self.areas if months == self.months else self.evidence.areas(months)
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
