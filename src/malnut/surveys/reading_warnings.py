"""Say what was assumed in reading a survey, and warn if many people were lost."""

import pandas as pd

from malnut.errors import Kind, Note, advice, counted
from malnut.remedies import ChooseColumn
from malnut.surveys.cleaning_log import Ledger
from malnut.surveys.measurements import WHZ_LIMITS
from malnut.surveys.survey import INDICES

LOSS_WORTH_CHECKING = 0.1


def warn_of_rows_outside_the_design(ledger: Ledger, lost: pd.DataFrame, eligible: int) -> None:
    """Warn if many people were set aside for want of a cluster, a stratum or a sampling weight."""
    for role, values in lost.items():
        count = int((~(values > 0) if role == "sampling_weight" else values == "").sum())
        if count > LOSS_WORTH_CHECKING * eligible and count > 2:
            name = role.replace("_", " ")
            text = (
                f"{count:,} of {eligible:,} people have no {name} in '{ledger.roles[role]}', and were "
                "set aside. To keep them, fill it in on their rows."
            )
            lead = "Or keep them, at the cost of ignoring that part of the design,"
            ledger.warnings.append(advice(text, ChooseColumn(lead, role, "")))


def warn_of_losses(ledger: Ledger, data: pd.DataFrame, eligible: int, population: str) -> None:
    """Warn if many of the people who belong in the sample give no usable measurement."""
    swollen = pd.Series(False, data.index)
    if population == "children" and "oedema" in data:
        swollen = data["oedema"] == 1
    for index, values in data.filter(INDICES).items():
        # A child with oedema has no WHZ by rule, and is not lost.
        unmeasured = (
            values.isna()
            if index == "muac"
            else data.filter(["weight", "height"]).isna().any(axis=1)
        )
        lost = eligible - values.count() - int((swollen & values.isna()).sum())
        if lost > LOSS_WORTH_CHECKING * eligible and lost > 2:
            text = (
                f"{lost:,} of {eligible:,} people give no usable {index.upper()}. If they differ "
                "from the rest, the prevalence is biased; check the account of the rows."
            )
            if (swollen & unmeasured).any():
                text += " Children with oedema are counted even without one, which overstates SAM."
            ledger.warnings.append(text)


def note_assumptions(ledger: Ledger, data: pd.DataFrame, population: str) -> None:
    """Note each column that is missing or unusable, and what follows from that."""
    for what, fault in ledger.faults.items():
        problem = fault.removeprefix(ledger.table.name).lstrip(",: ")
        name = what.upper() if what in INDICES else what.capitalize()
        ledger.warnings.append(advice(f"{name} cannot be used: {problem}", *Note(fault).remedies))
    if "cluster" not in data:
        within = " within strata" if "stratum" in data else ""
        text = (
            f"There is no cluster column, so the sample is taken as simple random{within}. "
            "If it was drawn in clusters, the intervals are too narrow."
        )
        ledger.notes.append(Note(text, Kind.CAUTION))
    if population == "children":
        if "oedema" not in data:
            text = advice(
                "There is no oedema column, so no case of oedema is counted.",
                ChooseColumn("If the file has one, name it", "oedema"),
            )
            ledger.notes.append(Note(text, Kind.CAUTION))
        if "weight" in data and "height" not in data:
            ledger.notes.append(
                f"'{ledger.roles['weight']}' is taken as body weight, not a sampling weight."
            )
        if "age" not in data:
            ledger.notes.append("There are no ages, so all are taken as 6 to 59 months old.")
        if ledger.rules == "ena" and "whz" in data:
            _note_ena_rules(ledger, data["whz"])


def _note_ena_rules(ledger: Ledger, whz: pd.Series) -> None:
    ledger.notes.append("WHZ follows ENA's rules: three decimals, and no score set aside.")
    if impossible := int((whz.notna() & ~whz.between(*WHZ_LIMITS)).sum()):
        ledger.warnings.append(
            f"ENA's rules keep {counted(impossible, 'score')} beyond 5, which WHO takes for errors. "
            "Unless SMART flags are used, such scores count in the prevalence, and widen the SD "
            "that PROBIT uses."
        )
