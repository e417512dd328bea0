"""A synthetic RAM-OP questionnaire, and a synthetic list of villages to sample from."""

import numpy as np
import pandas as pd
from scipy.special import ndtri

from malnut.arrays import SEED, Array
from malnut.ramop.questionnaire import MEMORY
from malnut.surveys.synthetic import Seed, synthetic_older

# Made-up shares who answer yes. These become likelier with frailty:
_FRAIL = {
    "a1": 0.12,
    "a2": 0.08,
    "a3": 0.08,
    "a4": 0.1,
    "a5": 0.15,
    "a6": 0.03,
    "a7": 0.5,
    "a8": 0.3,
    "h1": 0.45,
    "h4": 0.5,
}
# ... and these with prosperity, which neighbours partly share:
_PROSPEROUS = {"m1": 0.6, "w1": 0.65, "w2": 0.3, "w3": 0.35, "h2": 0.65, "h5": 0.7} | {
    f"f2{letter}": share / 100
    for letter, share in zip(
        "abcdefghijklmnopqrs",
        (15, 70, 92, 25, 8, 40, 45, 50, 30, 3, 15, 20, 10, 10, 45, 2, 2, 45, 75),
        strict=True,
    )
}
_UNRELATED = {"d5": 0.15, "f6": 0.1, "f7": 0.05, "w4": 0.3, "as2": 0.05, "as4": 0.03} | {
    f"m2{letter}": share / 100
    for letter, share in zip("abcdefghi", (55, 15, 6, 15, 4, 4, 8, 25, 3), strict=True)
}


def synthetic_questionnaire(
    clusters: int = 16, cluster_size: int = 12, *, seed: Seed = SEED
) -> pd.DataFrame:
    """Make synthetic answers to every module of the standard RAM-OP questionnaire.

    Parameters
    ----------
    clusters
        The number of primary sampling units (PSUs).
    cluster_size
        The number of older people in each PSU.
    seed
        Fixes the random numbers. Every seed draws a sample from the same made-up population.

    Returns
    -------
    pandas.DataFrame
        A row for each person, with the ``psu`` and a column for each question under its RAM-OP
        code. For example, ``d2`` is age in years and ``as1`` is MUAC in mm. Two extra columns,
        ``diabetes`` and ``household_size``, are not standard questions.
    """
    rng = np.random.default_rng(seed)
    people = synthetic_older(clusters, cluster_size, seed=rng)
    n = len(people)
    frailty = 0.5 * (people["age"].to_numpy() - 70) / 8.5 + 0.87 * rng.standard_normal(n)
    prosperity = 0.5 * rng.standard_normal(clusters)[
        people["cluster"] - 1
    ] + 0.87 * rng.standard_normal(n)

    def level(trait: Array, *shares: float) -> Array:
        """0, or 1 for the top ``shares[0]`` of a noisy copy of the trait, 2 for ``shares[1]``..."""
        return np.digitize(0.65 * trait + 0.76 * rng.standard_normal(n), -ndtri(shares))

    answers = {
        "psu": people["cluster"],
        "d1": 1 + level(frailty, 0.15, 0.04, 0.01),
        "d2": people["age"],
        "d3": 1 + (people["sex"] == "f"),
        "d4": rng.choice(6, n, p=[0.05, 0.4, 0.06, 0.07, 0.41, 0.01]) + 1,
        "f1": 1 + level(prosperity, 0.88, 0.45, 0.08),
        "as1": people["muac"],
        "as3": 1 + (people["oedema"] == "n"),
    }
    answers |= {name: 2 - level(frailty, share) for name, share in _FRAIL.items()}
    answers |= {name: 2 - level(prosperity, share) for name, share in _PROSPEROUS.items()}
    answers |= {name: 2 - (rng.random(n) < share) for name, share in _UNRELATED.items()}
    answers |= {name: level(-prosperity, 0.3, 0.14, 0.06) for name in ("f3", "f4", "f5")}
    answers |= {f"wg{i}": level(frailty, 0.4 / i**0.5, 0.12 / i**0.5, 0.02) for i in range(1, 7)}
    answers |= {f"k6{letter}": 5 - level(frailty, 0.75, 0.45, 0.2, 0.07) for letter in "abcdef"}
    answers |= {name: 1 + level(frailty, 0.2) for name in MEMORY.split()}
    answers |= {f"va2{letter}": 1 + level(frailty, 0.25) for letter in "abcd"}
    answers |= {name: rng.choice([1, 2, 2, 2, 3, 4, 5, 6, 7, 8], n) for name in ("h3", "h6")}
    frame = pd.DataFrame(answers).astype("Int64")
    for first, second, reason in (("h1", "h2", "h3"), ("h4", "h5", "h6")):
        frame[reason] = frame[reason].where((frame[first] == 1) & (frame[second] == 2))
        frame[second] = frame[second].where(frame[first] == 1)
    frame.loc[frame["m1"] == 2, frame.filter(like="m2").columns] = pd.NA
    frame = frame[["psu", *sorted(frame.columns.drop("psu"))]]
    return frame.assign(
        diabetes=2 - level(frailty, 0.1),
        household_size=1 + rng.poisson(3.5, n) * (frame["d5"] == 2),
    )


def synthetic_villages(count: int = 60, *, seed: Seed = SEED) -> pd.DataFrame:
    """Villages in six wards. The few urban ones are much the largest."""
    rng = np.random.default_rng(seed)
    urban = rng.random(count) < 0.15
    return pd.DataFrame(
        {
            "village": [f"Village {number}" for number in range(1, count + 1)],
            "ward": rng.choice(list("ABCDEF"), count),
            "setting": np.where(urban, "urban", "rural"),
            "population": rng.lognormal(np.where(urban, 7.9, 6.7), 0.45).round().astype(int),
        }
    )
