"""What a user can do about a refusal or a warning, held as data.

The terminal shows a remedy as an option, Python as an argument, and the form as its own control.
A report shows none, because its reader is not the person who ran it. Each remedy has a ``lead``:
the start of its sentence, such as "If the file has one, name it".
"""

from dataclasses import asdict, dataclass
from typing import Any, TypeAlias, get_args


@dataclass(frozen=True)
class ChooseColumn:
    """Name the column for a role. ``heading`` is None for any column, and "" to leave it out."""

    lead: str
    role: str
    heading: str | None = None

    @property
    def example(self) -> str:
        """The heading to show, with a placeholder if none is suggested."""
        return "NAME" if self.heading is None else self.heading


@dataclass(frozen=True)
class ChooseColumns:
    """Name the columns for several roles at once. Each pair is a role and its likeliest heading."""

    lead: str
    pairs: tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class ChooseSheet:
    """Name one of a workbook's sheets."""

    lead: str
    file: str
    sheets: tuple[str, ...]


@dataclass(frozen=True)
class ChangeSetting:
    """Change a setting. ``value`` is None if the user has to decide it."""

    lead: str
    name: str
    value: str | bool | None = None


Remedy: TypeAlias = ChooseColumn | ChooseColumns | ChooseSheet | ChangeSetting
_BY_NAME = {kind.__name__: kind for kind in get_args(Remedy)}


def to_data(remedy: Remedy) -> dict[str, Any]:
    """A remedy in a form that JSON can carry out of a notebook's kernel."""
    return {"remedy": type(remedy).__name__, **asdict(remedy)}


def _without_lists(value: Any) -> Any:
    return tuple(map(_without_lists, value)) if isinstance(value, list | tuple) else value


def from_data(data: dict[str, Any]) -> Remedy:
    """The remedy that :func:`to_data` described."""
    fields = {name: _without_lists(value) for name, value in data.items()}
    remedy: Remedy = _BY_NAME[str(fields.pop("remedy"))](**fields)
    return remedy


def in_python(remedy: Remedy) -> str:
    """A remedy as a sentence for someone who calls a function or edits a notebook.

    >>> in_python(ChooseColumn("Name it", "muac", "arm"))
    "Name it with columns={'muac': 'arm'}."
    """
    match remedy:
        case ChooseColumn():
            return f"{remedy.lead} with columns={ {remedy.role: remedy.example or None} }."
        case ChooseColumns():
            return f"{remedy.lead} with columns={dict(remedy.pairs)}."
        case ChooseSheet():
            return (
                f'{remedy.lead} after the file\'s name, as in "{remedy.file}#{remedy.sheets[0]}".'
            )
    if remedy.value is None:
        return f"{remedy.lead} with the setting {remedy.name}."
    return f"{remedy.lead} with {remedy.name}={remedy.value!r}."
