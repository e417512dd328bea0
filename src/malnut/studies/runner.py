"""What the studies share: the samples of a database, seeds, workers and error summaries."""

import os
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from malnut.arrays import Array
from malnut.errors import InputError, listing, whole_number
from malnut.prevalence.sample import Sample
from malnut.surveys.collection import FEWEST_CHILDREN, Member, Surveys, gather
from malnut.surveys.read_many_surveys import read_surveys
from malnut.surveys.survey import Survey

Database: TypeAlias = Surveys | Iterable[Survey] | str | os.PathLike[str] | pd.DataFrame

#: The columns that :func:`summarise_errors` fills.
ERROR_COLUMNS = ("replicates", "truth", "bias", "error_sd", "mse", "mse_sd")
_WORTH_STARTING_WORKERS = 24


def as_collection(surveys: Database) -> Surveys:
    """A study's ``surveys`` argument as a collection of eligible surveys."""
    if isinstance(surveys, Surveys):
        return surveys
    if isinstance(surveys, str | os.PathLike | pd.DataFrame):
        return read_surveys(surveys)
    items = [surveys] if isinstance(surveys, Survey) else list(surveys)
    if not all(isinstance(item, Survey) for item in items):
        raise InputError(
            "surveys must come from read_survey(), read_surveys() or synthetic_surveys()."
        )
    return gather((item, {}) for item in items)


def samples_of(
    surveys: Surveys, indices: Sequence[str], excluded: dict[str, str]
) -> Iterator[tuple[Member, str, Sample]]:
    """Each survey's sample for each index, one at a time. Those lacking one go in ``excluded``."""
    for member in surveys._members:
        data = member.load_data()
        lacking = []
        for index in indices:
            if index not in data or data[index].count() < FEWEST_CHILDREN:
                lacking.append(f"fewer than {FEWEST_CHILDREN} children with {index.upper()}")
            elif data[index].nunique() < 5:
                lacking.append(f"{index.upper()} takes fewer than 5 values")
            else:
                yield member, index, Sample.from_data(data, index)
        if lacking:
            excluded[member.name] = "; ".join(lacking)


def stream(seed: int, *keys: object) -> np.random.Generator:
    """Random numbers that depend only on the seed and on what they are for, never on the worker."""
    return np.random.default_rng([seed, *(zlib.crc32(str(key).encode()) for key in keys)])


@cache
def _thread_pools() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


@cache
def _keep_memory() -> None:
    """Once so large a block has been freed, glibc stops handing smaller ones back to the system."""
    np.empty(30 * 2**20, np.uint8)


def _on_one_thread(work: Callable[..., Array], key: Any, *arguments: Any) -> tuple[Any, Array]:
    _keep_memory()
    # Threads would compete with the other workers, and could change the order of a sum.
    with _thread_pools().limit(limits=1):
        return key, work(*arguments)


def run(
    work: Callable[..., Array],
    tasks: Iterable[tuple[Any, ...]],
    total: int,
    workers: int | None,
    progress: bool | None,
) -> dict[Any, Array]:
    """Each task is a key and the arguments for ``work``. Results keep the tasks' order."""
    from joblib import Parallel, delayed
    from tqdm import tqdm

    if workers is None:
        workers = -1 if total >= _WORTH_STARTING_WORKERS else 1
    results = Parallel(workers, return_as="generator")(
        delayed(_on_one_thread)(work, *task) for task in tasks
    )
    hidden = None if progress is None else not progress
    return dict(tqdm(results, total=total, unit="survey", disable=hidden, leave=False))


def summarise_errors(estimates: Array, truth: Array) -> Array:
    """``ERROR_COLUMNS`` along a new last axis, from estimates with replicates on the last axis."""
    errors = estimates - truth[..., None]
    known = ~np.isnan(errors)
    count = known.sum(axis=-1)
    errors = np.where(known, errors, 0)
    squares = errors * errors
    with np.errstate(divide="ignore", invalid="ignore"):
        bias, mse, fourth = (
            part.sum(axis=-1) / count for part in (errors, squares, squares * squares)
        )
        spreads = np.sqrt(np.maximum([mse - bias**2, fourth - mse**2], 0) * count / (count - 1))
    return np.stack(
        [count, np.broadcast_to(truth, bias.shape), bias, spreads[0], mse, spreads[1]], -1
    )


def checked_sizes(sample_sizes: Iterable[int], least: int) -> list[int]:
    """Distinct sample sizes in ascending order."""
    sizes = sorted({whole_number("A sample size", n, least) for n in sample_sizes})
    if not sizes:
        raise InputError("Give at least one sample size.")
    return sizes


def tabulate(
    results: dict[tuple[str, str], Array],
    cells: Callable[[str], pd.DataFrame],
    columns: Sequence[str],
    surveys: Surveys,
    excluded: dict[str, str],
) -> pd.DataFrame:
    """One table from the results for each survey and index. ``cells`` labels an index's rows."""
    excluded = {**surveys.excluded, **excluded}
    if not results:
        raise InputError(f"No survey can be used: {listing(set(excluded.values()), most=3)}.")
    names, indices = zip(*results, strict=True)
    labels = {index: cells(index) for index in set(indices)}
    lengths = [len(labels[index]) for index in indices]
    table = pd.DataFrame(
        np.concatenate([r.reshape(-1, len(columns)) for r in results.values()]), columns=columns
    )
    described = pd.concat(labels.values(), keys=labels)
    described = described.astype(dict.fromkeys(["method", "indicator"], "category"))
    rows = {index: np.flatnonzero(described.index.get_level_values(0) == index) for index in labels}
    described = described.iloc[np.concatenate([rows[index] for index in indices])].reset_index(
        drop=True
    )
    keys = {
        "survey": pd.Categorical(names, list(dict.fromkeys(names))).repeat(lengths),
        "index": pd.Categorical(indices).repeat(lengths),
    }
    table = pd.concat([pd.DataFrame(keys), described, table.astype({"replicates": int})], axis=1)
    table.attrs = {"excluded": excluded, "synthetic": surveys.synthetic}
    return table
