"""Download the public surveys, each from a pinned commit and checked against its SHA-256."""

import hashlib
import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

import pandas as pd

from malnut.errors import InputError, unknown
from malnut.files.table import Source
from malnut.resources import DATA

ORIGIN = "https://raw.githubusercontent.com"


def manifest() -> pd.DataFrame:
    """Each public file's origin, checksum, licence and description, indexed by file name."""
    return pd.read_csv(DATA / "public_surveys.csv", index_col="file", keep_default_na=False)


def data_folder() -> Path:
    """Where the public surveys are kept: ``MALNUT_DATA``, or else the user's cache."""
    import pooch

    return Path(os.environ.get("MALNUT_DATA") or pooch.os_cache("malnut")).expanduser()


def is_present(name: str) -> bool:
    """Whether the folder holds this public file, byte for byte."""
    path = data_folder() / name
    return (
        path.is_file()
        and hashlib.sha256(path.read_bytes()).hexdigest() == manifest().loc[name, "sha256"]
    )


def by_name(source: Source) -> Source:
    """The fetched file that a bare name such as "kabul" stands for. A file of that name comes first."""
    if (
        not isinstance(source, str)
        or not re.fullmatch(r"[a-z-]+", source)
        or os.path.lexists(source)
    ):
        return source
    files = [file for file in manifest().index if Path(file).stem == source]
    for file in filter(is_present, files):
        return data_folder() / file
    if files:
        raise InputError(
            f"The public survey {source} is not on this computer. Run: malnut fetch {source}"
        )
    return source


def fetch(names: Iterable[str] = ()) -> Iterator[Path]:
    """The path of each named file (all, if none is named), downloading those that are absent.

    A name may leave out its ending: "addis-ramop" means that survey in all its formats.
    """
    files = manifest()
    wanted: list[str] = []
    for name in names or files.index:
        matches = [file for file in files.index if name in (file, Path(file).stem)]
        if not matches:
            raise unknown("public survey", name, files.index)
        wanted += matches
    for name in dict.fromkeys(wanted):
        if not is_present(name):
            _download(name, files.loc[name])
        yield data_folder() / name


def _download(name: str, entry: pd.Series) -> None:
    import pooch

    folder = data_folder()
    if (folder / name).exists():
        raise InputError(
            f"{folder / name} differs from the published file, and will not be overwritten. "
            "Move it away, then fetch again."
        )
    url = "/".join([ORIGIN, entry["github_repository"], entry["commit"], entry["path"]])
    pooch.get_logger().setLevel("WARNING")
    try:
        pooch.retrieve(url, f"sha256:{entry['sha256']}", fname=name, path=folder)
    except (ValueError, OSError) as error:
        if type(error) is ValueError:  # a malformed proxy address raises one of its subclasses
            raise InputError(
                f"The download of {name} does not match its checksum and was discarded. Try again, "
                "on another network if it happens twice."
            ) from None
        raise InputError(
            f"Could not fetch {name} into {folder} ({type(error).__name__}). Check the network, any "
            "proxy set in HTTPS_PROXY, and that the folder can be written to; or save "
            f"{url} there by hand."
        ) from None
