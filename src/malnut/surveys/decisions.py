"""When a survey is refused, say at once all that the user must decide, with the candidates."""

from collections.abc import Callable, Collection, Mapping
from contextlib import suppress

import pandas as pd

from malnut.errors import InputError, Note, advice, listing
from malnut.files.labels import read_labels
from malnut.files.table import Table
from malnut.remedies import ChooseColumn, ChooseColumns
from malnut.surveys import ages, codes, guess_role_from_values, measurements, units
from malnut.surveys.cleaning_log import Ledger

#: Reading can go on without these, so a fault in one need not hide the faults of the others.
_CAN_BE_LEFT_OUT = ("cluster", "stratum", "sampling_weight", "age", "birth_date", "oedema")
_FEWEST_ROWS = 10
_NAMES = {"muac": "MUAC", "birth_date": "date of birth", "survey_date": "date of the survey"}


def _role_at_fault(ledger: Ledger, note: Note) -> str | None:
    by_column = (
        r for r, name in ledger.roles.items() if note.column in (name, *ledger.twins.get(r, ()))
    )
    by_remedy = (remedy.role for remedy in note.remedies if isinstance(remedy, ChooseColumn))
    return next(by_column, None) or next(by_remedy, None)


def further_problems(
    error: InputError,
    ledger: Ledger,
    read_without: Callable[[list[str]], tuple[Ledger, Note | None]],
) -> tuple[list[Note], Ledger]:
    """A refusal's problems and those that lie behind them, and the reading that got furthest.

    ``read_without`` reads the file again with some roles left out, and gives any new refusal.
    """
    problems, left_out, latest = list(error.notes), list[str](), error.note
    while (role := _role_at_fault(ledger, latest)) in _CAN_BE_LEFT_OUT and role not in left_out:
        left_out.append(str(role))
        ledger, refusal = read_without(left_out)
        if refusal is None or _role_at_fault(ledger, refusal) not in _CAN_BE_LEFT_OUT:
            break  # any other refusal may come from what was left out
        problems.append(latest := refusal)
    return list(dict.fromkeys([*problems, *map(Note, ledger.faults.values())])), ledger


def _varies_by(values: pd.Series) -> float:
    """The interquartile range as a share of the median: about 0.12 for MUAC, and 0.3 for weight."""
    low, middle, high = values[values > 0].quantile([0.25, 0.5, 0.75])
    return float((high - low) / middle)


def _sizes(table: Table, heading: str) -> dict[str, pd.Series]:
    """Each measurement of young children that a column's values could be."""
    found = {}
    muac = measurements.muac_sense(table, "children", heading)
    if muac is not None and units.typical(muac) < 175 and 0.04 < _varies_by(muac) < 0.2:
        found["muac"] = muac
    height = measurements.size_sense(table, "height", heading)
    if height is not None and 60 < units.typical(height) < 110 and _varies_by(height) < 0.35:
        found["height"] = height
    weight = units.usable(table, heading)
    if weight is not None and 6 < units.typical(weight) < 18 and 0.18 < _varies_by(weight) < 0.6:
        found |= {"weight": weight} if (weight.dropna() % 1 > 0).any() else {}
    return found


def _date_role(table: Table, heading: str) -> str | None:
    """Births are spread over years, and fieldwork over weeks."""
    if (
        units.usable(table, heading) is not None
        or (days := ages.date_sense(table, heading)) is None
    ):
        return None
    return "birth_date" if days.quantile(0.9) - days.quantile(0.1) > 600 else "survey_date"


def _as_sex(table: Table, heading: str) -> str | None:
    """How to name a column of two balanced codes: with their meanings to fill in, if they need any."""
    if table.cells[heading].nunique() > 4:
        return None
    labels = read_labels(table, heading)
    shares = labels[labels != ""].value_counts(normalize=True)
    if len(shares) < 2 or shares.iloc[1] < 0.3 or shares.iloc[:2].sum() < 0.95:
        return None
    with suppress(InputError):
        if codes.read_sex(table, heading).nunique() == 2:
            return heading
    if codes.read_yes_no(codes.words_of(table, heading)).notna().mean() > 0.9 and "1" not in shares:
        return None
    return f"{heading} ({', '.join(f'{code}=?' for code in sorted(shares.index[:2]))})"


def candidates_by_values(ledger: Ledger) -> dict[str, list[str]]:
    """For each role that has no usable column, the columns whose values could play it."""
    table = ledger.table
    if len(table.cells) < _FEWEST_ROWS or table.origin is not None:
        return {}
    taken = {*ledger.roles.values(), *filter(None, ledger.chosen.values())}
    found: dict[str, list[str]] = {}
    body = pd.DataFrame(index=table.cells.index)
    for heading in table.unused(()):
        for role, values in _sizes(table, heading).items():
            if ledger.roles.get(role) == heading or heading not in taken:
                found.setdefault(role, []).append(heading)
                body[role] = body.get(role, values)
    measured = {heading for headings in found.values() for heading in headings}
    for heading in table.unused(taken | measured):
        if date_role := _date_role(table, heading):
            found.setdefault(date_role, []).append(heading)
        elif name := _as_sex(table, heading):
            found.setdefault("sex", []).append(name)
        else:
            for role in ("age", "cluster"):
                if guess_role_from_values.looks_like(role, ledger, body, heading):
                    found.setdefault(role, []).append(heading)
    if "birth_date" not in found and not ledger.chosen.get("birth_date"):
        found.pop("survey_date", None)

    def is_open(role: str) -> bool:
        by_heading = ledger.candidates(role) and role not in (*ledger.faults, "muac", "sex")
        return not (role in ledger.roles or role in ledger.chosen or by_heading)

    return {role: names for role, names in found.items() if is_open(role)}


def what_to_decide(candidates: Mapping[str, list[str]]) -> Note:
    """The candidates for each role, with one remedy that names them all."""
    lists = "; ".join(
        f"{_NAMES.get(role, role)}: {listing(map(repr, names), most=6)}"
        for role, names in candidates.items()
    )
    pairs = tuple(
        (role, names[0] if len(names) == 1 else "NAME") for role, names in candidates.items()
    )
    lead = "Check each, put the right one for any NAME and male or female for any ?, and name them"
    if not any(name == "NAME" or "=?" in name for _, name in pairs):
        lead = "Check each, and name them"
    return advice(
        f"By their values, these columns could be used. {lists}.", ChooseColumns(lead, pairs)
    )


def without_remedies_for(roles: Collection[str], note: Note) -> Note:
    """A note without its remedies that ask for one of these roles and suggest no column."""
    kept = [
        remedy
        for remedy in note.remedies
        if not (
            isinstance(remedy, ChooseColumn) and remedy.role in roles and remedy.heading is None
        )
    ]
    return Note(str(note), note.kind, note.column, kept)
