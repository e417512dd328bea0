"""Run a study only once in a build, though several chapters show it."""

import hashlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd

from malnut.surveys.collection import Surveys

#: Names a folder that lasts for one build of the book. The build makes it, for its own user alone.
SHARED_FOLDER = "MALNUT_BUILD_FOLDER"


def once_a_build(
    study: Callable[..., pd.DataFrame], surveys: Surveys, **settings: Any
) -> pd.DataFrame:
    """Run a simulation study, or reuse its result if this build of the book has already run it.

    Outside a build of the book, and for surveys that are not synthetic, the study is always run.

    Parameters
    ----------
    study
        The function that runs the study, such as ``dale_study`` or ``frison_study``.
    surveys
        The surveys to run it on.
    **settings
        The study's other arguments.

    Returns
    -------
    pandas.DataFrame
        The table that ``study(surveys, **settings)`` returns.
    """
    folder = os.environ.get(SHARED_FOLDER)
    if not folder or not surveys.recipe:
        return study(surveys, **settings)
    key = repr((study.__name__, surveys.recipe, sorted(settings.items())))
    path = Path(folder, hashlib.sha256(key.encode()).hexdigest())
    if path.exists():
        return pd.read_pickle(path)
    table = study(surveys, **settings)
    table.to_pickle(partial := path.with_suffix(f".{os.getpid()}"))
    partial.replace(path)
    return table
