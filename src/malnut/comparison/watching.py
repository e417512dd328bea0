"""``malnut.watch``: from a file of rounds to the list of areas, in one call."""

from collections.abc import Mapping

import pandas as pd

from malnut.comparison.surveillance import track, watch_list
from malnut.errors import warn
from malnut.files.table import Source
from malnut.settings.conversion import takes_settings
from malnut.surveys.rounds import Rounds, read_rounds


@takes_settings()
def watch(
    rounds: Source | Rounds,
    round_column: str | None = None,
    by: str | None = None,
    *,
    index: str | None = None,
    threshold: float | str = 0.1,
    alarm_at: float | str = 0.95,
    population: str = "children",
    columns: Mapping[str, str | None] | None = None,
    rules: str = "who",
) -> pd.DataFrame:
    """Each area's latest GAM and its alarms, with the most likely to be above the threshold first.

    Parameters
    ----------
    rounds
        A file, a folder or a data frame of repeated small samples.
    round_column, by
        The columns of rounds (numbers, dates or months) and of areas.
    index
        "muac" or "whz"; by default MUAC if it is there.
    threshold
        The GAM that calls for action, as 0.1 or "10%".
    alarm_at
        The probability that raises an alarm.
    population, columns, rules
        As in :func:`read_survey`.

    Returns
    -------
    pandas.DataFrame
        A row for each area: its ``round``, ``n``, the ``counted`` GAM, and an ``estimate`` with its
        limits. ``above``, ``rise`` and ``above_baseline`` are the probabilities of being above the
        threshold, the last round and the baseline; ``is_high``, ``has_risen`` and ``is_unusual``
        are their alarms. ``is_old`` marks an area with no recent round.

    Examples
    --------
    >>> from malnut.teaching import example_path
    >>> watch(example_path("rounds"), "month", "district", threshold="10%")["area"][0]
    'River'
    """
    if not isinstance(rounds, Rounds):
        rounds = read_rounds(
            rounds, round_column, by, population=population, columns=columns, rules=rules
        )
    for text in rounds.cautions:
        warn(f"{rounds.name}: " + text)
    estimates = track(rounds, index or rounds.indices[0], float(threshold))
    return watch_list(estimates, float(alarm_at))
