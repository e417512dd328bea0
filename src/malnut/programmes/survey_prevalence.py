"""Take each area's prevalence from a survey, and warn of choices or faults that affect it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from malnut.burden.figures_with_limits import Interval
from malnut.errors import InputError, advice, listing
from malnut.files.places import name_key, unmatched
from malnut.prevalence.estimate import estimate
from malnut.quality.advice import doubted_indices, needs_age_weighting
from malnut.quality.plausibility_checks import plausibility
from malnut.remedies import ChangeSetting
from malnut.surveys.groups import area_column, pooling_cautions
from malnut.surveys.survey import Survey
from malnut.wording import index_name, percent


@dataclass(frozen=True)
class SurveyFigures:
    """A survey, and the cases in it that the programme would admit."""

    survey: Survey
    index: str
    indicator: str
    smart_flags: bool

    def counted(self, by: str | None = None) -> dict[str, Interval]:
        """The counted prevalence in each group, or in the whole survey under the name ""."""
        flags = self.smart_flags and self.index != "muac"
        table = estimate(self.survey, index=self.index, method="classic", by=by, smart_flags=flags)
        table = table[table["indicator"] == self.indicator]
        names = table.iloc[:, 0].astype(str) if by else [""]
        limits = table[["estimate", "lower", "upper"]].to_numpy().tolist()
        return {
            name: Interval(*[row[0]] * 3 if math.isnan(row[1]) else row)
            for name, row in zip(names, limits, strict=True)
        }

    def _whole(self, **changes: Any) -> float:
        return replace(self, **changes).counted()[""].estimate

    def _notes(self) -> Iterator[str]:
        survey, name = self.survey, self.indicator.upper()
        yield f"The prevalence is {name} by {index_name(self.index)}, counted in {survey.name}."
        if len(survey.indices) == 2 and self.index != "either":
            yield advice(
                f"In the whole survey the prevalence is {percent(self._whole())}, and by MUAC or "
                f"WHZ it is {percent(self._whole(index='either'))}.",
                ChangeSetting("If the programme admits on both, say so", "index", "either"),
            )
        if self.smart_flags and self.index == "muac":
            yield "SMART flags are on WHZ, so they change nothing by MUAC."

    def _cautions(self) -> Iterator[str]:
        survey, name, checks = self.survey, self.indicator.upper(), plausibility(self.survey)
        if self.index != "muac":
            kept, flagged = self._whole(smart_flags=False), self._whole(smart_flags=True)
            if kept != flagged:
                used = "second" if self.smart_flags else "first"
                yield advice(
                    f"{name} is {percent(kept, 2)} with every child, and {percent(flagged, 2)} without "
                    f"those that SMART flags. The {used} was used. K must have been calibrated on "
                    "the same rule.",
                    ChangeSetting("Use the other", "smart_flags", not self.smart_flags),
                )
        if self.index in doubted_indices(survey, checks):
            yield (
                f"The survey fails its quality checks for {index_name(self.index)}. Read its "
                "survey report before you order."
            )
        if self.index != "whz" and needs_age_weighting(checks):
            yield advice(
                f"The survey's share of children under two is far from the usual, which moves {name} "
                f"by MUAC. The survey report gives an age-weighted {name}.",
                ChangeSetting("You can give that in place of the survey", "prevalence"),
            )
        if survey.population != "children":
            yield "The survey is of older people. K and the supplies are for children."

    def add_to(
        self, rows: dict[str, dict[str, Any]], by: str | None, notes: list[str], cautions: list[str]
    ) -> str:
        """Add each area's prevalence to ``rows``, or the whole survey's if it has no areas.

        Returns a warning that names the areas missing from the survey, or "" if there are none.
        """
        survey, column = self.survey, by or area_column(self.survey)
        notes += self._notes()
        cautions += self._cautions()
        if not column or "" in rows:
            if column:
                cautions += pooling_cautions(survey, column)
                notes.append(
                    advice(
                        f"A result for each '{column}' needs their populations.",
                        ChangeSetting("Give a table of them", "areas"),
                    )
                )
            elif len(rows) > 1:
                cautions.append(
                    f"The survey names no areas, so its {self.indicator.upper()} stands for them all."
                )
            whole = self.counted()[""]
            if math.isnan(whole.estimate):
                raise InputError(f"{survey.name} has no usable {index_name(self.index)}.")
            for row in rows.values():
                row |= {"prevalence": whole, "prevalence_survey": ""}
            return ""
        found = {name: each for name, each in self.counted(column).items() if each.estimate >= 0}
        keyed = {name_key(name): each for name, each in found.items()}
        if len(keyed) < len(found):
            raise InputError(
                f"'{column}' in {survey.name} spells one area in two ways. Correct it."
            )
        if spare := unmatched(found, rows):
            cautions.append(f"The table has no row for {spare}, so the total leaves them out.")
        for name, row in rows.items():
            if name_key(name) in keyed:
                row |= {"prevalence": keyed[name_key(name)], "prevalence_survey": name}
        absent = unmatched(rows, found)
        return absent and advice(
            f"'{column}' in {survey.name} has no rows for {absent}. It has {listing(found, most=20)}. "
            "Spell each area alike in both files.",
            ChangeSetting("If another column holds the areas, name it", "by"),
        )
