"""Show how a file was read, with lists from which to choose its sheet, columns and codes."""

from collections.abc import Iterator, Mapping
from typing import Any

from shiny import ui

from malnut.errors import Note
from malnut.files.file_summary import RoleRead
from malnut.files.named_columns import SURVEY_ROLES
from malnut.form.fields import Field
from malnut.form.messages import alerts
from malnut.form.preview import FIND_IT, NOT_USED, ROLES, Preview
from malnut.form.user_input import Upload
from malnut.remedies import ChooseColumn
from malnut.settings.kinds import ListOf
from malnut.surveys.stated_codes import possible_headings

_USUAL = ("cluster", "age", "sex", "weight", "height", "muac", "oedema")
_ADDED_UP = " + "


def _list(label: str, choices: Mapping[str, str], selected: Any, **attributes: Any) -> Any:
    """A list whose every change is sent at once, by the page's script."""
    chosen = selected if isinstance(selected, list | tuple) else [selected]
    options = (
        ui.tags.option(text, value=value, selected=value in chosen)
        for value, text in choices.items()
    )
    return ui.tags.select(
        *options, aria_label=label, class_="form-select form-select-sm", **attributes
    )


def _suggested(seen: Preview, role: str) -> Iterator[str]:
    """Each name that a remedy suggests with codes or a unit, as in "age (days)"."""
    for note in seen.reading.warnings if seen.reading else seen.refusal:
        for remedy in Note(note).remedies:
            if isinstance(remedy, ChooseColumn) and remedy.role == role and remedy.heading:
                yield remedy.heading


def _heading(seen: Preview, role: RoleRead) -> str:
    """The column of a role, without any codes or unit that follow it."""
    return next((name for name in possible_headings(role.column) if name in seen.cells), "")


def _codes_for_sex(seen: Preview, role: RoleRead) -> Any:
    """A list of the two ways to read a column's two commonest values, or None."""
    if not (heading := _heading(seen, role)):
        return None
    counts = seen.cells[heading].astype(str).value_counts().drop("", errors="ignore")
    if len(codes := sorted(counts.index[:2])) < 2:
        return None
    choices = {heading: role.codes if role.column == heading and role.codes else "(as in the file)"}
    for male, female in (codes, codes[::-1]):
        choices[f"{heading} ({male}=male, {female}=female)"] = f"{male} is male, {female} is female"
    return _list("Codes for sex", choices, role.column, data_choice="role", name="sex")


def _more_admissions(seen: Preview, role: RoleRead) -> Any:
    """A list that adds one more column, or one more indicator, to the admissions."""
    chosen = role.column.split(_ADDED_UP)
    others = [name for name in [*seen.cells, *seen.indicators] if name not in chosen]
    choices = {role.column: "(add another)"} | {_ADDED_UP.join([*chosen, x]): x for x in others}
    return _list("Add to the admissions", choices, role.column, data_choice="role", name=role.role)


def _row(seen: Preview, role: RoleRead, upload: Upload) -> Any:
    is_count = (seen.kind, role.role) == ("admissions", "admissions")
    codes = _codes_for_sex(seen, role) if role.role == "sex" else None
    heading = _heading(seen, role) if codes else role.column
    names = [*filter(None, [heading]), *_suggested(seen, role.role), *seen.cells]
    choices = {FIND_IT: "(find it)", NOT_USED: "(not used)"} | {
        name: name for name in [*names, *(seen.indicators if is_count else ())]
    }
    is_open = not (heading or seen.reading or role.role in upload.columns)
    label = role.role.replace("_", " ")
    select = _list(
        label, choices, FIND_IT if is_open else heading, data_choice="role", name=role.role
    )
    texts = dict.fromkeys(seen.cells.get(_heading(seen, role), ())[:500])
    values = [text[:20] for text in texts if text][:4]
    if is_count and role.column:
        codes = _more_admissions(seen, role)
    unit = codes or f"{role.unit} {role.codes}"
    cells = (ui.div(select, data_role=role.role), unit, ", ".join(values))
    return ui.tags.tr(ui.tags.th(label, scope="row"), *map(ui.tags.td, cells))


def _table(seen: Preview, roles: list[RoleRead], upload: Upload) -> Any:
    head = (ui.tags.th(text) for text in ("Role", "Column", "Unit or codes", "First values"))
    return ui.tags.table(
        ui.tags.thead(ui.tags.tr(*head)),
        ui.tags.tbody(*(_row(seen, role, upload) for role in roles)),
        class_="table table-sm align-middle",
    )


def _column_setting(seen: Preview, field: Field, upload: Upload) -> Any:
    """A list for a setting that names one of the file's columns, or several."""
    several = isinstance(field.setting.kind, ListOf)
    choices = ({} if several else {"": "(none chosen)"}) | {name: name for name in seen.cells}
    chosen = upload.settings.get(field.name, "")
    select = _list(
        field.setting.title,
        choices,
        chosen,
        data_choice="setting",
        name=field.name,
        multiple=several,
    )
    return ui.div(ui.div(field.label), select, data_setting=field.name)


def show(seen: Preview, upload: Upload, fields: Mapping[str, Field]) -> Any:
    """The reading of one upload, in a form that has these ``fields``."""
    parts: list[Any] = [ui.h3(f"How {seen.name} was read", class_="h5")]
    if seen.reading:
        parts += [ui.p(seen.reading.headline), alerts(seen.reading.warnings, fields)]
    else:
        parts.append(alerts(seen.refusal, fields, refused=True))
    lists = []
    if len(seen.sheets) > 1:
        choices = ({} if seen.sheet else {"": "(choose one)"}) | {
            name: name for name in seen.sheets
        }
        sheets = _list("Sheet", choices, seen.sheet, data_choice="sheet", name="sheet")
        lists.append(ui.div(ui.strong("Sheet"), sheets, data_sheets=""))
    if not seen.cells.empty:
        own = (field for field in fields.values() if field.column_of == seen.kind)
        lists += [_column_setting(seen, field, upload) for field in own]
    parts.append(ui.div(*lists, class_="settings mb-2"))
    if not seen.cells.empty and not (seen.reading and not seen.reading.roles):
        is_survey = ROLES[seen.kind] == SURVEY_ROLES
        rare = [
            r for r in seen.roles.values() if is_survey and not r.column and r.role not in _USUAL
        ]
        parts.append(
            _table(seen, [role for role in seen.roles.values() if role not in rare], upload)
        )
        if rare:
            parts.append(
                ui.tags.details(ui.tags.summary("Other roles"), _table(seen, rare, upload))
            )
        if seen.reading:
            whole = ui.pre(seen.reading.as_text(), style="white-space: pre-wrap")
            parts.append(
                ui.tags.details(ui.tags.summary("All that was assumed or set aside"), whole)
            )
    return ui.div(*parts, class_="mb-3", data_file=seen.kind)
