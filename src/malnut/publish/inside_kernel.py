"""What a kernel does differently when malnut runs it for a page, and no person is watching it."""

import json

from malnut.errors import InputError, Note

#: A refusal's traceback is replaced by this line and then its notes.
_REFUSAL = "malnut refused"


def prepare() -> None:
    """Keep remedies off the page, and send a refusal's remedies out as data."""
    Note.remedies_on_pages = False
    # IPython asks an exception for this method before it writes a traceback.
    InputError._render_traceback_ = _traceback_of  # type: ignore[attr-defined]


def _traceback_of(error: InputError) -> list[str]:
    return [_REFUSAL, json.dumps([note.to_data() for note in error.notes])]


def refusal_in(traceback: list[str]) -> InputError | None:
    """The refusal that a kernel's traceback stands for, if it stands for one."""
    if traceback[:1] != [_REFUSAL]:
        return None
    return InputError(*map(Note.from_data, json.loads(traceback[1])))
