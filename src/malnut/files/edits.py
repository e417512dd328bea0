"""Tell which outputs a user has edited since they were written, so that a rerun keeps them."""

import hashlib
import json
from collections.abc import Iterable
from datetime import datetime
from itertools import count
from pathlib import Path

# A memory stick records a file's time to the nearest two seconds.
_CLOCK_STEP_SECONDS = 2


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def digests_path(record: Path) -> Path:
    """Where a run's digests are stored, beside the list of the files that it wrote."""
    return record.with_suffix(".digests")


def digests(folder: Path, names: Iterable[str]) -> str:
    """The text to store at :func:`digests_path` for these files."""
    return json.dumps({name: _digest(folder / name) for name in names})


def edited_files(folder: Path, names: Iterable[str], record: Path) -> list[str]:
    """Those of the files that are not as they were when ``record`` listed them.

    Versions before 0.3 stored no digests. A file of theirs counts as edited if it was saved later
    than the list.
    """
    try:
        stored = json.loads(digests_path(record).read_bytes())
    except (OSError, ValueError):
        stored = {}

    def is_edited(name: str) -> bool:
        if name in stored:
            return bool(_digest(folder / name) != stored[name])
        return (folder / name).stat().st_mtime > record.stat().st_mtime + _CLOCK_STEP_SECONDS

    return sorted(filter(is_edited, names))


def name_for_keeping(path: Path) -> Path:
    """A free name beside an edited file, such as ``order (edited 2026-03-01).docx``."""
    day = datetime.fromtimestamp(path.stat().st_mtime).date()
    labels = (f"{day}, {number}" if number > 1 else str(day) for number in count(1))
    paths = (path.with_stem(f"{path.stem} (edited {label})") for label in labels)
    return next(path for path in paths if not path.exists())
