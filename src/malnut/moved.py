"""Keep the old paths of moved modules working, since readers' copies of notebooks import them."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

MOVED = {
    "malnut.burden.areas": "malnut.programmes.area_table",
    "malnut.burden.calendar": "malnut.programmes.row_periods",
    "malnut.burden.figures": "malnut.programmes.figures",
    "malnut.burden.matching": "malnut.files.places",
    "malnut.burden.nigeria": "malnut.evidence.nigeria",
    "malnut.burden.periods": "malnut.programmes.whole_years",
    "malnut.burden.programme": "malnut.programmes.programme_table",
    "malnut.burden.programme_columns": "malnut.programmes.roles",
    "malnut.burden.reporting": "malnut.programmes.completeness",
    "malnut.burden.routine": "malnut.programmes.export",
    "malnut.burden.screening": "malnut.programmes.double_counting",
    "malnut.comparison.rounds": "malnut.surveys.rounds",
    "malnut.examples": "malnut.teaching.examples",
    "malnut.studies.agreement": "malnut.comparison.agreement",
    "malnut.studies.comparables": "malnut.comparison.comparables",
    "malnut.studies.conclusions": "malnut.evidence.conclusions",
    "malnut.studies.demonstrations": "malnut.teaching.demonstrations",
    "malnut.studies.field_trial": "malnut.evidence.field_trial",
    "malnut.studies.incidence": "malnut.teaching.incidence",
    "malnut.studies.public_results": "malnut.evidence.public_results",
    "malnut.studies.rounding_bias": "malnut.evidence.rounding_bias",
    "malnut.studies.scorecard": "malnut.evidence.scorecard",
    "malnut.studies.software": "malnut.evidence.software",
    "malnut.studies.validation": "malnut.evidence.validation",
}

#: Names that a package once exported, and the package that has them now.
RENAMED = {
    "malnut.burden.gather_areas": "malnut.programmes",
    "malnut.burden.read_programme": "malnut.programmes",
    "malnut.burden.read_reporting": "malnut.programmes",
}


def moved_name(package: str, name: str) -> Any:
    """What a package's ``__getattr__`` gives for a name that it no longer holds."""
    path = f"{package}.{name}"
    if path in RENAMED:
        return getattr(import_module(RENAMED[path]), name)
    if path in MOVED:
        return import_module(MOVED[path])
    raise AttributeError(f"module {package!r} has no attribute {name!r}")


class _OldPaths(MetaPathFinder, Loader):
    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])


def keep_old_paths() -> None:
    """Make importing an old path give the module at its new one."""
    sys.meta_path.append(_OldPaths())
