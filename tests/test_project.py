"""The project's own files agree with each other."""

import re
import subprocess
import sys
import tomllib
from collections import Counter
from importlib import metadata

import yaml
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name

from malnut.resources import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
DECLARED = [
    Requirement(r) for r in PROJECT["dependencies"] + PROJECT["optional-dependencies"]["dev"]
]
PINS = [Requirement(line) for line in (ROOT / "requirements.txt").read_text("utf-8").splitlines()]
PINS_HERE = {
    pin.name: str(pin.specifier).removeprefix("==")
    for pin in PINS
    if not pin.marker or pin.marker.evaluate()
}


def test_every_dependency_is_pinned_within_its_declared_range():
    for requirement in DECLARED:
        own = [pin for pin in PINS if pin.name == canonicalize_name(requirement.name)]
        versions = [str(pin.specifier).removeprefix("==") for pin in own]
        assert versions and all(version in requirement.specifier for version in versions)


def test_the_installed_versions_are_the_pinned_ones():
    installed = {canonicalize_name(r.name): metadata.version(r.name) for r in DECLARED}
    assert installed == {name: PINS_HERE[name] for name in installed}


def test_conda_installs_the_same_pins_on_the_oldest_supported_python():
    python, _, pip = yaml.safe_load((ROOT / "environment.yml").read_bytes())["dependencies"]
    assert PROJECT["requires-python"].startswith(python.replace("python=", ">="))
    assert pip == {"pip": ["--constraint requirements.txt", "--editable .[dev]"]}
    assert "--constraint requirements.txt --editable" in (ROOT / "Makefile").read_text("utf-8")


def test_one_range_of_python_versions_is_stated_everywhere():
    low, high = map(int, re.fullmatch(r">=3\.(\d+),<3\.(\d+)", PROJECT["requires-python"]).groups())
    listed = [line.split()[-1] for line in PROJECT["classifiers"] if line.startswith("Programming")]
    assert listed == [f"3.{minor}" for minor in range(low, high)]
    for name in ("README.md", "book/your_data.md", "Makefile", ".ci/run"):
        assert f"Python 3.{low} to 3.{high - 1}" in (ROOT / name).read_text("utf-8"), name
    assert f"(3, {low}) <= sys.version_info < (3, {high})" in (ROOT / "Makefile").read_text("utf-8")


def test_the_pins_are_plain_names_and_versions():
    assert all(re.fullmatch(r"==[\w.]+", str(pin.specifier)) and not pin.url for pin in PINS)


def test_no_installed_pin_refuses_the_newest_python():
    """uv, which makes and checks the pins, ignores such an upper limit, but pip obeys it."""
    newest = PROJECT["classifiers"][-1].split()[-1]
    on_every_python = {pin.name for pin in PINS if not pin.marker}
    for about in (package.metadata for package in metadata.distributions()):
        if canonicalize_name(about["Name"]) in on_every_python:
            assert newest in SpecifierSet(about.get("Requires-Python", "")), about["Name"]


def test_importing_the_library_loads_no_plotting_or_jupyter():
    code = "import sys, malnut.cli.estimate_and_check; from malnut import *; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "malnut.prevalence.probit" in loaded.split()
    assert not {"matplotlib", "IPython", "nbformat", "papermill", "sphinx"} & set(loaded.split())


def test_help_loads_no_numerical_library():
    code = "import sys, malnut.cli as c; c.make_parser(with_flags=False); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "malnut.cli" in loaded.split() and "numpy" not in loaded.split()


def test_imports_go_one_way():
    layers = (
        "moved remedies errors arrays resources published files settings surveys prevalence "
        "wording quality burden programmes planning ramop comparison studies teaching evidence "
        "display reports publish form cli sphinx_extension"
    )
    order = layers.split()
    package = ROOT / "src" / "malnut"
    for path in package.rglob("*.py"):
        layer = path.relative_to(package).parts[0].removesuffix(".py")
        if not layer.startswith("__"):
            used = set(re.findall(r"^\s*from malnut\.(\w+)", path.read_text("utf-8"), re.MULTILINE))
            assert used <= set(order[: order.index(layer) + 1]), path


def test_the_version_is_stated_in_one_place():
    assert PROJECT["dynamic"] == ["version"]
    assert "version" not in yaml.safe_load((ROOT / "CITATION.cff").read_bytes())


def test_the_workflow_tries_the_oldest_and_the_newest_python():
    workflow = yaml.safe_load((ROOT / ".github" / "workflows" / "book.yml").read_bytes())
    claimed = [
        line.split()[-1] for line in PROJECT["classifiers"] if line.startswith("Programming")
    ]
    assert workflow["jobs"]["test"]["strategy"]["matrix"]["python"] == [claimed[0], claimed[-1]]


def test_the_workflow_tries_windows_with_the_encoding_that_its_users_have():
    assert "PYTHONUTF8" not in (ROOT / ".github" / "workflows" / "book.yml").read_text("utf-8")


def test_no_two_files_or_classes_of_the_library_share_a_name():
    files = [path for path in (ROOT / "src").rglob("*.py") if path.name != "__init__.py"]
    classes = [
        name for path in files for name in re.findall(r"(?m)^class (\w+)", path.read_text("utf-8"))
    ]
    for names in ([path.name for path in files], classes):
        assert [name for name, count in Counter(names).items() if count > 1] == []
