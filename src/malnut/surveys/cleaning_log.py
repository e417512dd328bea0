"""The running account of which columns are used, and of what cleaning does to them."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from malnut.errors import InputError, advice, listing
from malnut.files.dates import is_date, is_day_and_month
from malnut.files.match_columns import Agree, Columns, Conflict, Sense, Strength
from malnut.files.numbers import per_value, read_numbers, to_number
from malnut.files.plain_text import plain
from malnut.files.table import Table
from malnut.files.vocabulary import mentions, words
from malnut.remedies import ChooseColumn
from malnut.surveys.survey_roles import CHILDREN_ONLY, PERSONAL, survey_columns

ROW_SET_ASIDE = "row set aside"
MISSING_CODES = (777, 888, 999, 999.9, 9999, -9, -99, -999)
_LOG_COLUMNS = ["row", "column", "value", "action", "reason"]
_UNITS = "mm|cm|kg|months?|mois|meses"
# Their values can show that a column with an odd heading is the right one. Other roles' cannot.
_KNOWN_BY_THEIR_VALUES = ("muac", "weight", "height", "sex", "oedema", "birth_date")
_DAYS_IN_A_SPREADSHEET = (36_526, 55_000)  # the years 2000 to 2050
_NEARLY_EMPTY = 0.1
_MEASUREMENTS = ("muac", "weight", "height")


def measurements(table: Table, heading: str) -> pd.Series:
    """A column's numbers, with NaN for anything else."""
    return read_numbers(table, heading, "measurement", _UNITS)


def are_readings(first: pd.Series, second: pd.Series) -> bool:
    """Whether two columns are close enough to be measurements of the same people."""
    return not (first - second).abs().median() > 0.4 * first.std()


def is_no_answer(text: str) -> bool:
    """Whether a cell or a label says in words that nothing was measured."""
    return mentions(text, "no_answer", "not_there") and not re.search(
        r"\d\d", text.lstrip("0123456789")
    )


def labelled_missing(table: Table, heading: str) -> list[float]:
    """The codes in a column of measurements whose labels say that they are not measurements."""

    def is_missing(code: float, label: str) -> bool:
        if mentions(label, "no_answer", "not_there"):
            return True
        numbers = [to_number(text) for text in re.findall(r"\d+(?:[.,]\d+)?", label)]
        rest = set(re.findall("[a-z]+", plain(label)))
        repeats_its_code = numbers[:1] == [code] and bool(re.match(r"\d", label))
        if repeats_its_code and len(numbers) == 1:  # "98. Refused", or "12 months"
            return not rest <= words("dressing", "filler") | {"more", "over", "above", "plus"}
        # "Newborn" for 0 and "Under 1 month" are values; "Child under 6 months" for 98 is not.
        return code != 0 and not any(abs(number - code) <= 1 for number in numbers)

    codes = {to_number(code): label for code, label in table.labels.get(heading, {}).items()}
    return [code for code, label in codes.items() if is_missing(code, label)]


@dataclass
class Ledger:
    """Collects notes, warnings and a log entry for each value set aside or converted.

    ``chosen`` holds the roles settled by the user or by the layout, with None for one left out.
    ``faults`` holds, for an index that cannot be analysed, the reason. ``as_measured`` holds
    each index before any value was rounded or set aside.
    """

    table: Table
    chosen: Mapping[str, str | None]
    columns: Columns
    roles: dict[str, str] = field(default_factory=dict)
    twins: dict[str, list[str]] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    codes: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    faults: dict[str, str] = field(default_factory=dict)
    rules: str = "who"
    as_measured: dict[str, pd.Series] = field(default_factory=dict)
    lying_and_standing: pd.DataFrame | None = None  # if length and height have a column each
    _entries: list[pd.DataFrame] = field(default_factory=list)

    @classmethod
    def of(
        cls, table: Table, chosen: Mapping[str, str | None], population: str, rules: str = "who"
    ) -> "Ledger":
        """An account with nothing in it but what the file itself reported."""
        if population == "older":
            chosen = {**chosen, **dict.fromkeys(CHILDREN_ONLY)}
        columns = survey_columns(table, chosen, population)
        notes, warnings = list(table.notes), list(table.warnings)
        return cls(table, chosen, columns, notes=notes, warnings=warnings, rules=rules)

    def candidates(self, role: str) -> list[str]:
        """The columns that could play a role, the strongest first."""
        least = Strength.RESEMBLES if role in _KNOWN_BY_THEIR_VALUES else Strength.NAMED
        found = self.columns.candidates(role, least)
        return [name for name in found if role not in PERSONAL or name not in self.table.inherited]

    def find(
        self, role: str, sense: Sense, agree: Agree | None, among: Sequence[str] | None = None
    ) -> bool:
        """Give a role to the column that suits it best, and say whether there is one."""
        if role in self.chosen:
            found = list(filter(None, [self.chosen[role]]))
        else:
            among = self.candidates(role) if among is None else among
            if role in ("age", "sex", "birth_date"):  # a bare "sex" may be the respondent's
                among = [h for h in among if self._is_the_childs(h, sense)] or among
            among = self._without_nearly_empty(role, sense, among)
            try:
                found = self.columns.choose(role, sense, agree, among)
            except Conflict as conflict:
                if role in _MEASUREMENTS or not self.resembles(next(iter(conflict.values))):
                    raise InputError(conflict.problem + _advice(role, conflict)) from None
                found = []  # left to be named among the columns in doubt
            if not found and role == "sex":  # so that its reader can ask what the two codes mean
                found = [h for h in among if not self.resembles(h) and self._has_two_codes(h)][:1]
        if found:
            self.roles[role], *self.twins[role] = found
            if self.resembles(found[0]) and role in _KNOWN_BY_THEIR_VALUES:
                self.warnings.append(
                    f"'{found[0]}' was taken as the {role.replace('_', ' ')}, by its values and a "
                    "part of its heading. Check that it is."
                )
            self.notes += [self.table.remarks[name] for name in found if name in self.table.remarks]
        return bool(found)

    def _has_two_codes(self, heading: str) -> bool:
        return len(set(self.table.cells[heading].unique()) - {""}) == 2

    def _without_nearly_empty(self, role: str, sense: Sense, among: Sequence[str]) -> Sequence[str]:
        """A column with a few values must not beat a full one, by its heading or by its codes.

        Oedema is an exception, since many teams write only the cases.
        """
        if len(among) < 2 or role not in PERSONAL or role == "oedema":
            return among
        filled = {heading: int((self.table.cells[heading] != "").sum()) for heading in among}
        strength = {heading: self.columns.matches[heading].strength for heading in among}

        def loses(few: str, full: str) -> bool:
            if filled[few] >= _NEARLY_EMPTY * filled[full]:
                return False
            if sense(full) is None:
                return role == "sex" and not self.resembles(full) and self._has_two_codes(full)
            return strength[full] < strength[few]  # equals fill each other's gaps, or conflict

        return [few for few in among if not any(loses(few, full) for full in among)]

    def _is_the_childs(self, heading: str, sense: Sense) -> bool:
        says_so = mentions(self.table.said_of(heading), "children")
        return says_so and not self.resembles(heading) and sense(heading) is not None

    def resembles(self, heading: str) -> bool:
        """Whether a heading only resembles the name of its role."""
        found = self.columns.matches.get(heading)
        return found is not None and found.strength == Strength.RESEMBLES

    def clean(self, role: str, cleaner: Callable[["Ledger"], pd.Series]) -> pd.Series:
        """A role's values. Empty cells are filled from any column that says the same."""
        values = cleaner(self)
        for twin in self.twins[role]:
            gaps = (self.cells(role) == "") & (self.table.cells[twin] != "") & values.isna()
            if gaps.any():
                aside = replace(
                    self, roles={**self.roles, role: twin}, units={}, codes={}, _entries=[]
                )
                values = values.mask(gaps, cleaner(aside))
                self._entries += [entry[gaps[entry["row"]].to_numpy()] for entry in aside._entries]
                self.record(gaps, role, f"taken from '{twin}'", f"'{self.roles[role]}' is empty")
                self._doubt_twin(role, twin)
        return values

    def _doubt_twin(self, role: str, twin: str) -> None:
        """Columns that never meet in a row cannot be seen to agree, so their headings must."""
        heading = self.roles[role]
        meet = (self.cells(role) != "") & (self.table.cells[twin] != "")
        differ = set(plain(heading).split("_")) ^ set(plain(twin).split("_"))
        unknown = differ - words(role, "dressing", "filler", "lying", "standing", "children")
        if not meet.any() and any(not word.isdigit() for word in unknown):
            self.warnings.append(
                advice(
                    f"'{twin}' fills the gaps of '{heading}'. Check that it is not about someone or "
                    "something else.",
                    ChooseColumn("If it is, use one column alone", role, heading),
                )
            )

    @contextmanager
    def needed_only_for(self, index: str | None, *roles: str) -> Iterator[None]:
        """Let a fault in these roles stop the analysis of one index, or of none, and no other."""
        logged = len(self._entries)
        try:
            yield
        except InputError as error:
            del self._entries[logged:]
            for role in roles:
                self.roles.pop(role, None)
            self.faults.setdefault(index or roles[0], error.note)

    def cells(self, role: str) -> pd.Series:
        """The text of the column that plays ``role``."""
        return self.table.cells[self.roles[role]]

    def record(
        self, rows: pd.Series, role: str, action: str, reason: str, shown: pd.Series | None = None
    ) -> None:
        """Log the rows where ``rows`` is true. ``shown`` stands in for a column not in the file."""
        if rows.any():
            values = (self.cells(role) if shown is None else shown)[rows]
            entry = (
                values.index,
                self.roles.get(role, role),
                np.where(values.isna(), "", values.astype(str)),
            )
            fields = zip(_LOG_COLUMNS, (*entry, action, reason), strict=True)
            self._entries.append(pd.DataFrame(dict(fields)))

    def check_readable(
        self, role: str, values: pd.Series, expected: str, needed: pd.Series | None = None
    ) -> None:
        """Log the cells that gave no value. If they are many, the column is misunderstood."""
        heading, name = self.roles[role], role.replace("_", " ")
        cells, errors = self.table.labelled(heading), self.table.errors_in(heading)
        filled = cells != ""
        failed = values.isna() & filled
        if not failed.any():
            return
        texts = [text for text in cells[failed].unique() if is_no_answer(text)]
        unanswered = failed & cells.isin(texts)
        failed &= ~errors & ~unanswered
        if failed.sum() > max(2, filled.sum() / 5) or (failed.any() and values.isna().all()):
            raise self.table.error(
                heading,
                advice(
                    f"'{cells[failed].iloc[0]}' is not {expected}, and nor are "
                    f"{failed.sum() - 1:,} other values. Correct them.",
                    ChooseColumn("Or name another column", role),
                ),
                failed.idxmax(),
            )
        for rows, reason in (
            (failed, f"{name} is not {expected}"),
            (errors, f"{name} is a spreadsheet error"),
            (unanswered, f"{name} was not obtained"),
        ):
            self.record(rows if needed is None else rows & needed, role, "taken as missing", reason)
        if errors.any():
            self.warnings.append(
                f"'{heading}' has spreadsheet errors, such as {cells[errors].iloc[0]}, which were "
                f"taken as missing (row {listing(self.table.file_rows(errors.index[errors]))})."
            )

    def numbers(self, role: str) -> pd.Series:
        """A column of measurements. A code with a label, such as "refused", is no measurement."""
        heading = self.roles[role]
        values = measurements(self.table, heading)
        if role in (*_MEASUREMENTS, "whz"):
            self._refuse_dates(role, values)
        self.check_readable(role, values, "a number")
        return self.without_codes(role, values, labelled_missing(self.table, heading))

    def _refuse_dates(self, role: str, values: pd.Series) -> None:
        """A spreadsheet turns 1.03 into 1 March, but never -1.03, so to drop such cells is a bias."""
        cells = self.cells(role)
        is_serial = values.between(*_DAYS_IN_A_SPREADSHEET) & (role != "weight") & (values % 1 == 0)
        odd = cells[values.isna() | is_serial].unique()
        dates = cells.isin([text for text in odd if is_date(text) or is_day_and_month(text)])
        if dates.sum() > (role != "whz") and values.count() > dates.sum() / 4:
            raise self.table.error(
                self.roles[role],
                f"'{cells[dates].iloc[0]}' is a date, and there are dates in {self.table.where(dates)}. "
                "A spreadsheet may have turned numbers such as 1.03 into dates. Only some values go "
                "that way, so leaving them out would change the prevalence. Type them again, or open "
                "the original file with this column as text.",
                dates.idxmax(),
            )

    def without_codes(self, role: str, values: pd.Series, codes: Sequence[float]) -> pd.Series:
        """The values with their missing-value codes logged and removed."""
        coded = values.isin(codes) & values.notna()
        self.record(coded, role, "taken as missing", f"{role} is a missing-value code")
        return values.mask(coded)

    def describe_codes(self, role: str, values: pd.Series, meanings: Mapping[object, str]) -> None:
        """Note which of the file's codes came out as each meaning."""
        heading = self.roles[role]
        labels = self.table.labels.get(heading, {})
        shown = per_value(
            self.cells(role),
            lambda code: f"{code} '{labels[code]}'" if code in labels else code,
            object,
        )
        found = {name: sorted(shown[values == value].unique()) for value, name in meanings.items()}
        self.codes[role] = "; ".join(
            f"{name}: {listing(codes, most=6)}" for name, codes in found.items() if codes
        )

    def log(self) -> pd.DataFrame:
        """Every entry in row order. A row that is set aside appears once, with the first reason."""
        if not self._entries:
            return pd.DataFrame(columns=_LOG_COLUMNS).astype({"row": int})
        log = pd.concat(self._entries, ignore_index=True)
        whole = log[log["action"] == ROW_SET_ASIDE].drop_duplicates("row")
        parts = log[~log["row"].isin(whole["row"])]
        log = pd.concat([whole, parts]).sort_values("row", kind="stable", ignore_index=True)
        return log.assign(row=self.table.file_rows(log["row"]))


def _advice(role: str, conflict: Conflict) -> str:
    """Choosing one column is right for two readings of a child, and wrong for two children."""
    (heading, first), *others = conflict.values.items()
    if role in _MEASUREMENTS and not all(are_readings(first, other) for _, other in others):
        return (
            " The gaps are too large for readings of one person at one visit. Give each person a "
            "row of their own, and each visit a file of its own."
        )
    fullest = max(conflict.values, key=lambda name: conflict.values[name].count())
    if conflict.values[fullest].count() * 0.95 <= first.count():
        fullest = heading
    return advice("", ChooseColumn("Choose one", role, fullest))
