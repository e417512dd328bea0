"""Score a RAM-OP questionnaire: one row of indicators for each person."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from malnut.arrays import Array
from malnut.errors import InputError, counted, listing, warn
from malnut.files.numbers import per_value, read_numbers, to_number
from malnut.files.open_file import read_table
from malnut.files.plain_text import plain
from malnut.files.table import Source, Table
from malnut.ramop.questionnaire import CODES, MEMORY, MODULES, SHIFTED_CODES, SKIPPABLE
from malnut.ramop.rules import Rule, value
from malnut.settings.conversion import takes_settings
from malnut.surveys.cleaning_log import MISSING_CODES, Ledger
from malnut.surveys.codes import YES_NO_WORDS, word
from malnut.surveys.people import clean_older
from malnut.surveys.survey_roles import RAMOP_HEADINGS, role_of

OWN_MODULE = "Your own indicators"
QUESTIONS = frozenset().union(*(rule.questions for rows in MODULES.values() for *_, rule in rows))


@dataclass
class Scored:
    """Each person's indicators, what each one is, and what the scoring had to assume."""

    values: pd.DataFrame
    catalogue: pd.DataFrame
    notes: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)


def _code(text: str) -> float:
    return 2 - YES_NO_WORDS[word(text)] if word(text) in YES_NO_WORDS else to_number(text)


def _read_codes(table: Table, heading: str) -> pd.Series:
    """A question's codes, with "yes" as 1 and "no" as 2. Other text is refused."""
    cells = table.cells[heading]
    codes = per_value(cells, _code)
    if {0, 1} <= {
        YES_NO_WORDS.get(word(label)) for label in table.labels.get(heading, {}).values()
    }:
        codes = per_value(table.labelled(heading), _code).fillna(codes)  # labels outrank 0 and 1
    if (failed := codes.isna() & (cells != "")).sum() > max(2, len(cells) / 20):
        problem = f"'{cells[failed].iloc[0]}' is not a code. Enter the questionnaire's numbers."
        raise table.error(heading, problem, failed.idxmax())
    return codes


def _answers(table: Table, people: pd.DataFrame) -> dict[str, Array]:
    """The answers to each question that the table has, with the cleaned measurements in place."""
    answers = {
        code: people[role].to_numpy(float)
        for role, code in RAMOP_HEADINGS.items()
        if role in people
    }
    for heading in table.cells:
        question = question_of(heading)
        if question and question not in RAMOP_HEADINGS.values():
            if question in answers:
                raise table.error(heading, f"a second column for {question}. Remove one.")
            codes = _read_codes(table, heading)[people.index]
            if question not in CODES and (codes == 0).any() and not (codes == 2).any():
                if question.startswith("a") and question[1] in "123456":
                    problem = "0 is not a code here, and would count as needing help."
                    raise table.error(
                        heading, f"{problem} Use 1 (yes) and 2 (no).", (codes == 0).idxmax()
                    )
                codes = codes.replace(0, 2)
            answers[question] = codes.to_numpy()
    for questions, stray, lacking in SHIFTED_CODES:
        given = [answers[question] for question in questions.split() if question in answers]
        if np.isin(given, stray).any() and not np.isin(given, lacking).any():
            valid = CODES[questions.split()[0]]
            raise InputError(
                f"{table.name}: the answers to {questions} include {stray} and never {lacking}, so "
                f"they seem to be coded differently. Recode them from {valid[0]}, as in the manual."
            )
    return answers


def question_of(heading: str) -> str | None:
    """The standard question that a heading names, with or without a group's prefix."""
    name = plain(heading.replace("-", "/").replace(".", "/").split("/")[-1])
    return name if name in QUESTIONS else None


def _own(table: Table, rows: pd.Index, name: str, is_share: bool, notes: list[str]) -> Array:
    heading = table.column(name)
    if is_share:
        codes = _read_codes(table, heading)[rows]
        if (codes == 0).any() and (codes == 2).any():
            raise table.error(heading, "holds both 0 and 2, so it is not a yes or no question.")
        values = codes.map({1: 1.0, 2: 0.0, 0: 0.0})
    else:
        values = read_numbers(table, heading, "factor")[rows]
        stray = values.isin([88, 99]) & (values[~values.isin([88, 99])].max() < 50)
        values = values.mask(values.isin(MISSING_CODES) | stray)
    if values.count() < (table.cells[heading][rows] != "").sum() / 2:
        raise table.error(heading, f"most values are not {'yes or no' if is_share else 'numbers'}.")
    if values.isna().any():
        lacking = values.index[values.isna()]
        notes.append(
            f"{heading}: left out {counted(len(lacking), 'row')} with no valid answer "
            f"({listing(lacking)})."
        )
    return values.to_numpy(float)


def _review(answers: dict[str, Array], asked: set[str], rows: pd.Index, scored: Scored) -> None:
    """Count the answers that the manual's rules score by default."""
    invalid = {
        question: ~np.isin(codes, CODES.get(question, (1, 2)))
        & ~(np.isnan(codes) & (question in SKIPPABLE))
        for question, codes in answers.items()
        if question in asked and question not in RAMOP_HEADINGS.values()
    }
    if total := sum(int(wrong.sum()) for wrong in invalid.values()):
        affected = rows[np.any(list(invalid.values()), axis=0)]
        scored.notes.append(
            f"{counted(total, 'answer')} empty or outside the codes, in {counted(len(affected), 'row')} "
            f"({listing(affected)}). As in the manual, they count as no or zero. In the modules on "
            "daily living, dementia and vision, they count as a difficulty. A module that is "
            "wholly blank is left out for that person."
        )
    if many := [question for question, wrong in invalid.items() if wrong.mean() > 0.1]:
        scored.cautions.append(
            f"Over a tenth of the answers to {listing(many)} are empty or outside the codes. They "
            "are scored by default, so the indicators that use them may be seriously wrong."
        )
    if set(MEMORY.split()) <= asked:
        memory = np.array([answers[question] for question in MEMORY.split()])
        correct, unasked = (memory == 1).sum(axis=0), (memory == 8).sum(axis=0)
        if unasked.any():
            scored.notes.append(
                f"Dementia: 'not asked' is scored as wrong, as in the manual. That affects "
                f"{counted(int((unasked > 0).sum()), 'person', 'people')}, and decides the result "
                f"for {int(((correct <= 4) & (correct + unasked > 4)).sum())}."
            )


def _leave_out_the_unasked(answers: dict[str, Array], asked: set[str], scored: Scored) -> None:
    """Someone with a whole module blank was not asked it, and is not scored as failing it."""
    for module, rows in MODULES.items():
        questions = asked.intersection(frozenset().union(*(rule.questions for *_, rule in rows)))
        blank = np.isnan([answers[question] for question in questions]).all(axis=0)
        if len(questions) > 1 and blank.any():
            scored.values.loc[blank, [name for name, *_ in rows]] = np.nan
            people = scored.values.index[blank]
            scored.notes.append(
                f"{module}: left out {counted(len(people), 'row')} with no answer at all "
                f"({listing(people)})."
            )


def score_table(
    table: Table, people: pd.DataFrame, yes_no: Sequence[str] = (), numeric: Sequence[str] = ()
) -> Scored:
    """Score the rows of ``table`` that are in ``people``, which holds their cleaned measurements."""
    answers = _answers(table, people)
    asked = {question for question, codes in answers.items() if not np.isnan(codes).all()}
    asked |= {
        question
        for question, earlier in SKIPPABLE.items()
        if question in answers and earlier in asked
    }
    scored = Scored(pd.DataFrame(), pd.DataFrame())
    _review(answers, asked, people.index, scored)

    entries: list[tuple[str, str, str, Rule]] = [
        (module, *row) for module, rows in MODULES.items() for row in rows
    ]
    for names, is_share in ((yes_no, True), (numeric, False)):
        for name in [names] if isinstance(names, str) else names:
            if any(name == entry[1] for entry in entries):
                raise InputError(
                    f"There is already an indicator named '{name}'. Rename the column."
                )
            answers[f"own {name}"] = _own(table, people.index, name, is_share, scored.notes)
            asked.add(f"own {name}")
            entries.append((OWN_MODULE, name, name, value(f"own {name}", is_share=is_share)))

    nothing = np.full(len(people), np.nan)
    scored.values = pd.DataFrame(
        {
            name: rule.compute(answers) if rule.questions <= asked else nothing
            for _, name, _, rule in entries
        },
        people.index,
    )
    _leave_out_the_unasked(answers, asked, scored)
    scored.catalogue = pd.DataFrame(
        [
            (
                module,
                name,
                label,
                "proportion" if rule.is_share else "mean",
                " ".join(sorted(rule.questions - asked)),
            )
            for module, name, label, rule in entries
        ],
        columns=["module", "indicator", "label", "kind", "lacks"],
    )
    return scored


@takes_settings()
def ramop_indicators(
    questionnaire_frame: Source, *, yes_no: Sequence[str] = (), numeric: Sequence[str] = ()
) -> pd.DataFrame:
    """The indicators of the standard RAM-OP questionnaire, with a row for each person.

    Parameters
    ----------
    questionnaire_frame
        A data frame or a file, with the questionnaire's own column names and codes.
    yes_no, numeric
        Further columns to take as indicators. In these an invalid answer is left out, as is
        a missing-value code such as 999, or 99 far above every other answer.

    Returns
    -------
    pandas.DataFrame
        1 and 0 for yes and no. NaN means that the question does not apply to that person, or that
        it was not collected. ``attrs["notes"]`` counts the answers that were scored by default.

    Examples
    --------
    >>> people = ramop_indicators(pd.DataFrame({"f3": [0, 3], "f4": [1, 3], "f5": [0, 2]}))
    >>> people[["hunger_severe", "k6_score"]]
       hunger_severe  k6_score
    0            0.0       NaN
    1            1.0       NaN
    """
    table = read_table(questionnaire_frame, lambda text: bool(question_of(text) or role_of(text)))
    ledger = Ledger.of(table, {}, "older")
    people = clean_older(ledger)
    for fault in ledger.faults.values():  # every column is an indicator here
        raise InputError(fault)
    scored = score_table(table, people, yes_no, numeric)
    if (scored.catalogue["lacks"] != "").all():
        raise InputError(
            f"{table.name} has none of the questionnaire's columns, such as d2, f1 or as1. It has "
            f"{listing(table.cells.columns)}."
        )
    for caution in [*ledger.warnings, *scored.cautions]:
        warn(caution)
    values = scored.values
    if isinstance(questionnaire_frame, pd.DataFrame):
        values = values.reindex(range(1, len(questionnaire_frame) + 1)).set_axis(
            questionnaire_frame.index
        )
    changes = ledger.log().groupby(["action", "reason"])["row"]
    values.attrs["notes"] = [
        *ledger.notes,
        *(f"{action}, {reason}: rows {listing(rows)}." for (action, reason), rows in changes),
        *scored.notes,
    ]
    return values
