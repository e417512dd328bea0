"""The files of data in a folder, or in a zip file that stands for one."""

import os
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath

from malnut.errors import InputError
from malnut.files import limits, repeats
from malnut.files.open_file import companions, is_litter, zipped_files
from malnut.files.table import Source


def files_in(folder: Path) -> list[Path]:
    """A folder's files of data, without the system's own files and EpiData's labels."""
    files = [
        file for file in sorted(folder.iterdir()) if file.is_file() and not is_litter(file.name)
    ]
    labels = {
        other for file in files if file.suffix.lower() == ".rec" for other in companions(file)
    }
    return [file for file in files if file not in labels]


def _is_one_survey(archive: zipfile.ZipFile, names: list[str]) -> bool:
    """Whether a zip file holds one CSV file, or ODK's export of one form and its repeat groups."""
    texts = [name for name in names if name.lower().endswith(".csv")]
    for name in texts:
        with archive.open(name) as file:
            headings = file.readline(100_000).decode(errors="replace").strip().replace('"', "")
        if repeats.is_repeat(headings.split(",")):
            return True
    return len(texts) == len(names) == 1


def _unpack(path: Path, folder: Path) -> bool:
    """Put each file of a zip file of surveys in a folder, and say whether it was such a zip file."""
    try:
        with zipfile.ZipFile(path) as archive:
            names = zipped_files(archive)
            limits.check_bytes(
                path.name, sum(entry.file_size for entry in archive.infolist()), " once unpacked"
            )
            if not names or _is_one_survey(archive, names):
                return False
            parts = [PurePosixPath(name.replace("\\", "/")).parts for name in names]
            are_distinct = len({each[-1].casefold() for each in parts}) == len(parts)
            for name, own in zip(names, parts, strict=True):
                # Joined into one name, a member's path cannot lead out of the folder.
                flat = own[-1] if are_distinct else " ".join(own)
                with (folder / flat.replace(":", " ").lstrip("./ ")).open("xb") as file:
                    file.write(archive.read(name))
    except (zipfile.BadZipFile, RuntimeError, OSError) as error:
        raise InputError(f"{path.name} cannot be unpacked ({error}). Unzip it by hand.") from None
    return True


@contextmanager
def several_files(source: Source) -> Iterator[list[Path] | None]:
    """The files of a folder or of a zip file of surveys; None if the source is a single table."""
    path = Path(source).expanduser() if isinstance(source, str | os.PathLike) else None
    if path and path.is_dir():
        yield files_in(path)
    elif path and path.is_file() and path.suffix.lower() == ".zip":
        with tempfile.TemporaryDirectory() as folder:
            yield files_in(Path(folder)) if _unpack(path, Path(folder)) else None
    else:
        yield None
