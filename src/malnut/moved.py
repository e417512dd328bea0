"""Keep the old paths of moved modules working, since readers' copies of notebooks import them."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "malnut.burden.nigeria": "malnut.evidence.nigeria",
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


class _OldPaths(MetaPathFinder, Loader):
    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])


def keep_old_paths() -> None:
    """Make importing an old path give the module at its new one."""
    sys.meta_path.append(_OldPaths())
