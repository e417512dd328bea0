"""Gather the licence of everything in the bundle into one text."""

import json
import re
from collections.abc import Iterable, Iterator
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[1]
_LICENCE_FILE = re.compile(r"(?i)licen[cs]e|copying|notice")
_CODE = {".py", ".pyi", ".js", ".map"}


class Component(NamedTuple):
    """A package, the licence that it declares, and the files of licence that it comes with."""

    name: str
    version: str
    licence: str
    files: list[Path]


def _conda_components(environment: Path) -> Iterator[Component]:
    for path in sorted((environment / "conda-meta").glob("*.json")):
        about = json.loads(path.read_bytes())
        found = Path(about["extracted_package_dir"], "info", "licenses").rglob("*")
        files = sorted(file for file in found if file.is_file())
        yield Component(about["name"], about["version"], about.get("license", ""), files)


def _declared(package: metadata.Distribution) -> str:
    about = package.metadata
    listed = [line for line in about.get_all("Classifier", []) if line.startswith("License ::")]
    named = ", ".join(line.split(" :: ")[-1] for line in listed)
    return about.get("License-Expression") or named or about.get("License", "").split("\n")[0]


def _wheel_components(packages: Path) -> Iterator[Component]:
    for package in sorted(metadata.distributions(path=[str(packages)]), key=lambda p: p.name):
        named = (file for file in package.files or () if _LICENCE_FILE.search(str(file)))
        paths = (packages / file for file in named if file.suffix not in _CODE)
        files = [path for path in paths if path.is_file()]
        yield Component(package.name, package.version, _declared(package), files)


def _section(title: str, files: Iterable[Path]) -> str:
    texts = (file.read_text("utf-8", errors="replace").strip() for file in files)
    return "\n\n".join([f"{'=' * 80}\n{title}\n{'=' * 80}", *dict.fromkeys(texts)])


def all_licences(environment: Path, packages: Path) -> str:
    """A list of every component, then each one's own text. One with no licence at all is refused."""
    components = [*_conda_components(environment), *_wheel_components(packages)]
    if unknown := [each.name for each in components if not (each.licence or each.files)]:
        raise SystemExit(f"These packages state no licence: {', '.join(unknown)}")
    titles = [f"{c.name} {c.version}: {c.licence or 'see its text below'}" for c in components]
    return "\n\n".join(
        [
            "This bundle holds the following, each under its own licence.",
            "\n".join(titles),
            _section(
                "The data in the book and the examples", sorted(ROOT.glob("data/**/README.md"))
            ),
            *(_section(t, c.files) for t, c in zip(titles, components, strict=True) if c.files),
        ]
    )
