"""Find and clean the coded columns: sex, oedema and measuring position."""

from functools import partial
from itertools import permutations

import pandas as pd

from malnut.errors import InputError, Kind, Note, advice, counted, listing
from malnut.files.match_columns import Strength, same_within
from malnut.files.table import Table
from malnut.files.vocabulary import mentions
from malnut.remedies import ChooseColumn
from malnut.surveys import codes
from malnut.surveys.cleaning_log import Ledger, is_no_answer

_SAME = same_within(0)
OEDEMA_WORTH_CHECKING = 0.05
_STRAY_SHARE = 0.05
_FOLLOWS_THE_PROTOCOL = 0.85


def _if_mostly_read(table: Table, heading: str, values: pd.Series) -> pd.Series | None:
    return values if values.count() > (table.cells[heading] != "").sum() / 2 else None


def _sex_sense(table: Table, heading: str) -> pd.Series | None:
    try:
        return _if_mostly_read(table, heading, codes.read_sex(table, heading))
    except InputError:
        return None


def _sex(ledger: Ledger) -> pd.Series:
    table, heading = ledger.table, ledger.roles["sex"]
    sex = codes.read_sex(table, heading)
    counts = table.labelled(heading)[ledger.cells("sex") != ""].astype(str).value_counts()
    is_two_codes = len(counts) > 1 and counts.iloc[:2].sum() > 0.95 * counts.sum()
    if is_two_codes and sex.count() < 0.8 * counts.sum():
        first, second = (
            ledger.cells("sex")[table.labelled(heading) == x].iloc[0] for x in counts.index[:2]
        )
        problem = f"'{first}' and '{second}' are not known as a code for male or female."
        raise table.error(heading, advice(problem, *codes.either_way(heading, first, second)))
    ledger.check_readable("sex", sex, "a code for male or female")
    ledger.describe_codes("sex", sex, {1: "male", 2: "female"})
    words = codes.words_of(table, heading)
    if words.isin(["1", "2"]).any():
        ledger.notes.append("Sex: read 1 as male, 2 as female.")
        sets_whz = ledger.chosen.get("height", ledger.candidates("height"))
        if table.kind == "EpiData" and sets_whz:
            cause = (
                f"Nothing says what the codes in '{heading}' mean, so 1 is taken as male. EpiData "
                "keeps that in a .chk file with the same name. If you have one, give both files."
            )
            ledger.warnings.append(advice(cause, *codes.either_way(heading, "1", "2")))
    if (sex[words == "m"] == 2).any():
        ledger.notes.append("Sex: read M as female (mujer or mulher), as it stands beside H or V.")
    for value, name in ((1, "male"), (2, "female")):
        counts = words[sex == value].value_counts()
        if len(counts) < 2:
            continue
        text = f"the different codes {listing(map(repr, counts.index))} all come out as {name}"
        if sex.nunique() == 1 and len(sex) > 10:
            raise table.error(heading, f"{text}, and none as the other sex. Recode it as m and f.")
        if counts.iloc[1:].sum() > _STRAY_SHARE * sex.count():
            ledger.warnings.append(f"In '{heading}' {text}. Check that they mean the same.")
        else:
            ledger.notes.append(f"In '{heading}' {text}.")
    return sex


def clean_sex(ledger: Ledger) -> pd.Series | None:
    """1 for male and 2 for female, if the survey has a column for it."""
    if not ledger.find("sex", partial(_sex_sense, ledger.table), _SAME):
        return None
    return ledger.clean("sex", _sex)


def oedema_sense(table: Table, heading: str) -> pd.Series | None:
    """A column's answers, if they are yes or no, and few are yes."""
    answers = codes.read_yes_no(codes.words_of(table, heading))
    return _if_mostly_read(table, heading, answers) if answers.sum() <= len(answers) / 2 else None


def _answers(ledger: Ledger, role: str) -> pd.Series:
    """Yes and no. Anything that might hide a case is refused."""
    table, heading = ledger.table, ledger.roles[role]
    if (errors := table.errors_in(heading)).any():
        problem = (
            f"{ledger.cells(role)[errors].iloc[0]} is a spreadsheet error, and may hide a case."
        )
        raise table.error(heading, f"{problem} Mend the formula, or write y or n.", errors.idxmax())
    words = codes.words_of(table, heading)
    counts = words.value_counts()
    # Where most are 2, it can only be "no". Where most are 0, it could be a grade.
    if "0" in counts and "2" in counts and counts["2"] <= 2 * counts["0"]:
        rows = table.file_rows([(words == code).idxmax() for code in "02"])
        raise table.error(
            heading,
            "oedema is coded with both 0 and 2, so 2 could mean 'no' or a grade of oedema. "
            f"The first 0 is in row {rows[0]} and the first 2 in row {rows[1]}. Recode it as y and n.",
        )
    if "0" in counts and "3" in counts and "2" not in counts:
        problem = "beside 0, the code 3 may be the worst grade of oedema. Recode it as y and n."
        raise table.error(heading, problem, (words == "3").idxmax())
    answers = codes.read_yes_no(words)
    unclear = [
        code
        for code in words[answers.isna()].unique()
        if code
        and not (code.lstrip("-").isdigit() or is_no_answer(code) or code.startswith("not_"))
    ]
    if unclear:
        problem = f"'{unclear[0]}' may mean a severe case. Write y or n."
        raise table.error(heading, problem, (words == unclear[0]).idxmax())
    ledger.check_readable(role, answers, "a code for yes or no")
    ledger.describe_codes(role, answers, {1: "yes", 0: "no"})
    if role == "oedema" and (digits := sorted(set(counts.index) & {"0", "1", "2"})):
        meanings = ", ".join(f"{code} as {'yes' if code == '1' else 'no'}" for code in digits)
        ledger.notes.append(f"Oedema: read {meanings}.")
    return answers


def _confirmed(ledger: Ledger, oedema: pd.Series, checks: list[str]) -> pd.Series:
    """Oedema, counted only where a second check found it too."""
    role = "oedema_confirmed"
    if not ledger.find(role, partial(oedema_sense, ledger.table), _SAME, checks):
        return oedema
    confirmed, heading = _answers(ledger, role), ledger.roles[role]
    ledger.notes.append(f"Oedema counts only where '{heading}' confirms it.")
    overturned, unchecked = (oedema == 1) & (confirmed == 0), (oedema == 1) & confirmed.isna()
    ledger.record(overturned, "oedema", "counted as no oedema", "the second check found none")
    ledger.record(unchecked, "oedema", "counted as no oedema", "no second check is recorded")
    for rows, text in (
        (unchecked, "Oedema was reported but has no second check"),
        ((oedema != 1) & (confirmed == 1), f"'{heading}' says yes but no oedema was reported"),
    ):
        if rows.any():
            numbers = listing(ledger.table.file_rows(rows.index[rows]))
            ledger.warnings.append(
                f"{text} in {counted(int(rows.sum()), 'row')} ({numbers}). They are not counted as "
                "oedema; correct any that had it."
            )
    return oedema.mask(overturned | unchecked, 0)


def clean_oedema(ledger: Ledger) -> pd.Series | None:
    """1 for oedema and 0 for none, if the survey has a column for it."""
    table, found = ledger.table, ledger.candidates("oedema")
    checks = [heading for heading in found if mentions(table.said_of(heading), "confirmed")]
    first = [heading for heading in found if heading not in checks]
    if not ledger.chosen.get("oedema") and not any(
        oedema_sense(table, h) is not None for h in first
    ):
        exact = [h for h in first if ledger.columns.matches[h].strength == Strength.EXACT]
        first, checks = exact or found, []
    if not ledger.find("oedema", partial(oedema_sense, table), _SAME, first):
        return None
    oedema = ledger.clean("oedema", partial(_answers, role="oedema"))
    cases = int((oedema == 1).sum())
    is_mostly_answered = oedema.count() > len(oedema) / 4  # else "no" was left empty
    if cases > len(oedema) / 2 or (is_mostly_answered and cases > (oedema == 0).sum() > 0):
        raise table.error(
            ledger.roles["oedema"],
            f"read with 1 or 'y' as yes, {cases:,} of {oedema.count():,} people would have "
            "oedema, so the coding is probably the other way round. Recode it as y and n.",
        )
    oedema = _confirmed(ledger, oedema, checks)
    ledger.record(oedema.isna(), "oedema", "counted as no oedema", "no answer on oedema")
    if (share := (oedema == 1).mean()) > OEDEMA_WORTH_CHECKING:
        text = (
            f"{share:.1%} of the sample is recorded with oedema, which is rare even in a famine. "
            "Check the coding and how it was assessed."
        )
        ledger.warnings.append(Note(text, Kind.MUCH_OEDEMA))
    return oedema


def _position_sense(table: Table, heading: str) -> pd.Series | None:
    return _if_mostly_read(table, heading, codes.read_position(table, heading))


def _in_words(ledger: Ledger) -> bool:
    """Give the role to a column that says "lying" and "standing", whatever its heading."""
    table = ledger.table
    if "measured" in ledger.chosen:
        return False
    for heading in (name for name in table.cells if name not in table.inherited):
        if len(table.cells[heading].cat.categories) > 8:
            continue
        said = {
            table.labels.get(heading, {}).get(x, x) for x in table.cells[heading].cat.categories
        }
        if any(len(x) > 1 and mentions(x, "lying") for x in said):
            standing = _position_sense(table, heading)
            if standing is not None and standing.nunique() == 2:
                ledger.roles["measured"], ledger.twins["measured"] = heading, []
                ledger.notes.append(
                    f"'{heading}' was taken as the measuring position, by its words."
                )
                return True
    return False


def _by_the_protocol(ledger: Ledger, words: pd.Series, data: pd.DataFrame) -> dict[str, float]:
    """Children under two are measured lying, which shows what two bare codes mean."""
    should_stand = data["height"] >= 87
    if "age" in data:
        should_stand = should_stand.where(data["age"].isna(), data["age"] >= 24)
    young, old = words[~should_stand[words.index]], words[should_stand[words.index]]
    if len(young) >= 5 and len(old) >= 5:
        lying, standing = young.mode()[0], old.mode()[0]
        shares = (young == lying).mean(), (old == standing).mean()
        if lying != standing and min(shares) >= _FOLLOWS_THE_PROTOCOL:
            ledger.notes.append(
                f"Position: read {lying} as lying and {standing} as standing, since nearly all "
                f"children under two have {lying} and nearly all others {standing}."
            )
            return {lying: 0, standing: 1}
    heading = ledger.roles["measured"]
    raise ledger.table.error(
        heading,
        advice(
            f"the codes {listing(sorted(words.unique()))} could each mean lying or standing.",
            *(
                ChooseColumn(
                    f"If {one} is lying, say so",
                    "measured",
                    f"{heading} ({one}=lying, {other}=standing)",
                )
                for one, other in permutations(words.value_counts().index[:2], 2)
            ),
            ChooseColumn("If the column is about something else, leave it out", "measured", ""),
        ),
    )


def clean_position(ledger: Ledger, data: pd.DataFrame) -> pd.Series | None:
    """ "l" for a child measured lying and "h" for one measured standing."""
    table = ledger.table
    if not (ledger.find("measured", partial(_position_sense, table), _SAME) or _in_words(ledger)):
        return None
    heading = ledger.roles["measured"]
    standing, words = codes.read_position(table, heading), codes.words_of(table, heading)
    given = words[(words != "") & data["height"].notna()]
    if standing.isna().all() and 0 < len(given) <= _STRAY_SHARE * len(words):
        ledger.record(words != "", "measured", "taken as missing", "position is not l or h")
        return None
    if standing.isna().all() and len(given):
        has_two_codes = given.value_counts().head(2).sum() >= 0.95 * len(given)
        if not has_two_codes and "measured" not in ledger.chosen:
            del ledger.roles["measured"]  # a position in the household, or on a map
            return None
        standing = words.map(_by_the_protocol(ledger, given, data)).astype(float)
    ledger.check_readable("measured", standing, "l (lying) or h (standing)")
    ledger.describe_codes("measured", standing, {0: "lying", 1: "standing"})
    return standing.map({0: "l", 1: "h"})
