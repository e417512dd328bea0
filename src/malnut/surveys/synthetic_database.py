"""Synthetic stand-ins for the private databases of Dale et al. and Frison et al.

They are matched to the papers' descriptions of their data, never to their results. What the
papers do not describe, the shapes of the distributions, follows the public surveys.
``INPUTS`` lists all that is fitted or assumed.
"""

from dataclasses import dataclass
from functools import cache, partial

import numpy as np
import pandas as pd
from scipy.special import ndtri

from malnut.arrays import SEED
from malnut.errors import unknown
from malnut.published import published
from malnut.settings.conversion import takes_settings
from malnut.settings.declarations import SETTINGS
from malnut.surveys.collection import Member, Surveys
from malnut.surveys.measurements import MUAC_LIMITS_MM, WHZ_LIMITS
from malnut.surveys.read_survey import read_survey
from malnut.surveys.survey import Survey
from malnut.surveys.synthetic import Shape, synthetic_children
from malnut.surveys.whz import weight_for_height_z

#: Mean SD of children's MUAC in mm, from Frison et al. (2017).
REGIONAL_SD = {
    "East Africa": 12.3,
    "West Africa": 12.8,
    "Central and South Africa": 13.0,
    "Caribbean": 12.8,
    "Asia": 12.0,
}

#: How much the SD varies between surveys, in mm, which the paper does not print. This is the SD
#: of the MUAC SDs of the twelve public surveys that have answers from R; a test recomputes it.
SD_BETWEEN_SURVEYS = 1.6

# Frison names these classes without their sizes, so the shares are made up.
_CLASSES = {
    "region": dict(zip(REGIONAL_SD, (0.5, 0.17, 0.18, 0.04, 0.11), strict=True)),
    "livelihood": {"Agriculture": 0.4, "Agro-Pastoral": 0.25, "Other": 0.2, "Pastoral": 0.15},
    "residence": {"Rural": 0.6, "Displaced": 0.17, "Other": 0.13, "Urban": 0.1},
}
_MOST_KEPT = 1000
_EXHAUSTIVE_SHARE = 55 / 852
# The normal scores of the least, the quartiles and the greatest of several hundred surveys.
_QUANTILES = np.array([-3.1, -0.674, 0, 0.674, 3.1])

_OEDEMA_SHARE, _EVEN_TAPES, _HEAPING, _WHZ_SD = 0.08, 0.11, 0.13, 1.1
_ICC_SHAPE, _ICC_SCALE = 1.6, 0.045

_FROM_PUBLIC = "Modelled on the public surveys"
#: Each fitted or assumed input, its value, and where that comes from.
INPUTS = (
    (
        "GAM",
        "Range and quartiles",
        "Fitted to Dale's Table 1, or to Frison's range and mean with Dale's spread",
    ),
    (
        "Oedema",
        f"Typically {_OEDEMA_SHARE:.0%} of GAM, favouring thin children",
        "Fitted, to fill the SAM of Dale's Table 1 that the curves' tails do not",
    ),
    ("Mean SD of MUAC", "By region", "Printed by Frison"),
    (
        "Spread of the SD of MUAC",
        f"{SD_BETWEEN_SURVEYS} mm within each region",
        "Assumed: the spread of twelve public surveys, across regions",
    ),
    ("Heaping", f"On average {_HEAPING:.0%} of arms rounded to 5 mm", _FROM_PUBLIC),
    ("Tapes read to 2 mm", f"{_EVEN_TAPES:.0%} of surveys", _FROM_PUBLIC),
    ("Skewness and kurtosis", "Slight skew either way, and heavy tails", _FROM_PUBLIC),
    ("SD of WHZ", f"About {_WHZ_SD}", _FROM_PUBLIC),
    ("Intra-cluster correlation", f"On average {_ICC_SHAPE * _ICC_SCALE:.2f}", _FROM_PUBLIC),
    (
        "Clusters",
        "25 to 36, mostly 30",
        "Assumed, with sizes to match the papers' totals of children",
    ),
    ("Sizes of the regions", f"{_CLASSES['region']['East Africa']:.0%} in East Africa", "Made up"),
    ("Livelihood, residence and date", "No effect", "Made up, and not varied"),
    (
        "Links between MUAC, WHZ and age",
        "Positive",
        "Assumed, and not varied: a study takes one index at a time",
    ),
)


@dataclass(frozen=True)
class Inputs:
    """Changes to the inputs. ``sd_spread`` (mm) and ``whz_sd`` are values; other numbers multiply."""

    sd_spread: float = SD_BETWEEN_SURVEYS
    whz_sd: float = _WHZ_SD
    prevalence: float = 1
    oedema: float = 1
    heaping: float = 1
    even_tapes: bool = True
    shape: float = 1
    clustering: float = 1
    clusters: int = 1
    equal_regions: bool = False


@dataclass(frozen=True)
class _Description:
    cluster_size: int
    muac_gam: tuple[float, ...]
    gam_counts_oedema: bool


def _dale_gam(index: str) -> tuple[float, ...]:
    table = published("dale_database").set_index(["index", "indicator", "statistic"])["percent"]
    names = ["minimum", "lower quartile", "median", "upper quartile", "maximum"]
    return tuple(table.sort_index()[index, "gam"][names] / 100)


@cache
def _descriptions() -> dict[str, _Description]:
    # Frison prints a range of 1 to 47.7% and a mean of 9.9%. The quartiles have Dale's spread,
    # scaled to give that mean.
    return {
        "frison": _Description(26, (0.01, 0.056, 0.085, 0.126, 0.477), gam_counts_oedema=False),
        "dale": _Description(27, _dale_gam("muac"), gam_counts_oedema=True),
    }


_whz_gam = cache(partial(_dale_gam, "whz"))


def _placed(shape: Shape, cut_off: float, share: float) -> Shape:
    """The same shape, moved so that ``share`` of it lies below the cut-off."""
    mean = cut_off - float(shape.at(ndtri(share)))
    return Shape(mean, shape.sd, shape.skewness, shape.kurtosis)


def _covariates(position: int, seed: int, inputs: Inputs) -> dict[str, str]:
    rng, classes = np.random.default_rng([seed, position, 0]), dict(_CLASSES)
    if inputs.equal_regions:
        classes["region"] = dict.fromkeys(REGIONAL_SD, 1 / len(REGIONAL_SD))
    drawn = {
        name: str(rng.choice(list(odds), p=list(odds.values()))) for name, odds in classes.items()
    }
    exhaustive = round((position + 1) * _EXHAUSTIVE_SHARE) > round(position * _EXHAUSTIVE_SHARE)
    return drawn | {
        "date": str(rng.integers(1997, 2014)),
        "design": "simple" if exhaustive else "cluster",
    }


def _rows(
    position: int, seed: int, like: str, covariates: dict[str, str], inputs: Inputs
) -> pd.DataFrame:
    rng, described = np.random.default_rng([seed, position, 1]), _descriptions()[like]
    for_muac, other = rng.standard_normal(2)
    muac_gam, whz_gam = (
        inputs.prevalence * np.exp(np.interp(score, _QUANTILES, np.log(quantiles)))
        for score, quantiles in (
            (for_muac, described.muac_gam),
            (0.6 * for_muac + 0.8 * other, _whz_gam()),
        )
    )
    # Oedema supplies the part of Dale's SAM that the tails of the measurements do not.
    oedema = min(muac_gam, whz_gam) * min(
        0.6, inputs.oedema * rng.lognormal(np.log(_OEDEMA_SHARE), 0.9)
    )
    if rng.random() < _EVEN_TAPES:
        step, heaping = 2 if inputs.even_tapes else 1, 0.0
    else:
        step, heaping = 1, min(0.7, inputs.heaping * rng.exponential(_HEAPING))
    sd = REGIONAL_SD[covariates["region"]] + inputs.sd_spread * np.clip(
        rng.standard_normal(), -3, 3
    )
    skews = inputs.shape * np.clip(rng.normal([0, -0.13], [0.25, 0.22]), -0.7, 0.7)
    muac = Shape(0, sd, skews[0], inputs.shape * rng.gamma(1.2, 0.3))
    whz = Shape(
        0,
        np.clip(rng.normal(inputs.whz_sd, 0.11), 0.8, 1.5),
        skews[1],
        inputs.shape * rng.gamma(3, 0.23),
    )
    frame = synthetic_children(
        inputs.clusters * int(rng.choice([25, 30, 32, 36], p=[0.1, 0.7, 0.1, 0.1])),
        described.cluster_size + int(rng.integers(-7, 8)),
        # About a quarter of the children with oedema are below the cut-off anyway.
        muac=_placed(
            muac,
            125 if step == 2 else 124.5 - 2 * heaping,
            muac_gam - 0.75 * oedema * described.gam_counts_oedema,
        ),
        whz=_placed(whz, -2, whz_gam - 0.75 * oedema),
        icc=min(0.35, inputs.clustering * rng.gamma(_ICC_SHAPE, _ICC_SCALE)),
        tape_step=step,
        heaping=heaping,
        oedema=oedema,
        seed=rng,
    )
    return frame if covariates["design"] == "cluster" else frame.drop(columns="cluster")


def _data(rows: pd.DataFrame) -> pd.DataFrame:
    """What ``read_survey`` would keep of these rows for a study, without parsing any text."""
    whz = weight_for_height_z(rows["sex"], rows["weight"], rows["height"], rows["age"])
    muac, oedema = rows["muac"].to_numpy(), (rows["oedema"] == "y").to_numpy()
    low, high = MUAC_LIMITS_MM["children"]
    columns = {
        "muac": np.where((low <= muac) & (muac <= high), muac, np.nan),
        "whz": np.where((np.abs(whz) <= WHZ_LIMITS[1]) & ~oedema, whz, np.nan),
        "oedema": oedema.astype(float),
    }
    return pd.DataFrame(columns | ({"cluster": rows["cluster"]} if "cluster" in rows else {}))


def _member(position: int, seed: int, like: str, inputs: Inputs) -> Member:
    name, covariates = f"synthetic {position + 1}", _covariates(position, seed, inputs)
    rows = partial(_rows, position, seed, like, covariates, inputs)

    def load() -> Survey:
        return read_survey(rows()).part(name, slice(None))

    def load_data() -> pd.DataFrame:
        return _data(rows())

    # A chapter reads its database several times. A huge one is remade, to spare the memory.
    return Member(name, covariates, load, cache(load_data) if position < _MOST_KEPT else load_data)


def varied_surveys(count: int, like: str, inputs: Inputs, seed: int = SEED) -> Surveys:
    """The synthetic database with other inputs, from the same random numbers."""
    members = [_member(at, seed, like, inputs) for at in range(count)]
    return Surveys(members, synthetic=True, recipe=repr((count, like, inputs, seed)))


@takes_settings(count=SETTINGS["survey_count"])
def synthetic_surveys(count: int, *, seed: int = SEED, like: str = "frison") -> Surveys:
    """A synthetic database of surveys of children, each made when it is needed.

    Parameters
    ----------
    count
        How many. Frison had 852 and Dale 560. A longer database starts with the same surveys.
    seed
        Fixes the random numbers.
    like
        "frison" or "dale": whose printed description of MUAC prevalence to match. WHZ follows
        Dale's description, and the regions' SDs Frison's, in both.

    Returns
    -------
    Surveys
        The surveys, with the covariates of each.

    Notes
    -----
    A region sets the SD of MUAC. Livelihood, residence and date affect nothing.

    Examples
    --------
    >>> surveys = synthetic_surveys(20)
    >>> surveys, list(surveys.covariates)
    (<20 synthetic surveys, 0 excluded>, ['region', 'livelihood', 'residence', 'date', 'design'])
    """
    if like not in _descriptions():
        raise unknown("database", like, _descriptions())
    return varied_surveys(count, like, Inputs(), seed)
