"""The flags of the commands that read a file."""

from collections.abc import Callable, Sequence

from malnut.arrays import SEED
from malnut.files.named_columns import SURVEY_ROLES, TABLE_ROLES
from malnut.prevalence.cases import EITHER
from malnut.prevalence.estimate import DEFAULT_METHODS
from malnut.prevalence.registry import METHODS
from malnut.surveys.survey import INDICES, POPULATIONS, RULES

_FORMATS = ("table", "csv", "json")


def _add_reading_flags(add: Callable[..., object], roles: Sequence[str] = SURVEY_ROLES) -> None:
    add(
        "--population",
        choices=POPULATIONS,
        default="children",
        help="who was measured (default: children)",
    )
    add(
        "--column",
        action="append",
        default=[],
        metavar="ROLE=NAME",
        help=f"name the column for a role: {', '.join(roles)}; may be repeated",
    )
    add("--psu-population", metavar="FILE", help="a table of psu and pop, to weight the clusters")
    add(
        "--rules",
        type=str.lower,
        choices=RULES,
        default="who",
        help="for WHZ: ena keeps three decimals and every score, as ENA does (default: who)",
    )


def of_estimate(add: Callable[..., object]) -> None:
    """Add the arguments of ``malnut estimate``."""
    add("file", metavar="FILE", help="the survey")
    add(
        "--index",
        type=str.lower,
        choices=(*INDICES, EITHER),
        help="default: muac, or whz if there is no MUAC",
    )
    add(
        "--method",
        action="append",
        metavar="M",
        help=f"{', '.join(METHODS)}; may be repeated (default: {', '.join(DEFAULT_METHODS)})",
    )
    add("--by", metavar="COLUMN", help="estimate each group of this column on its own")
    _add_reading_flags(add)
    add(
        "--sd",
        action="append",
        default=[],
        metavar="SD",
        help="for probit-fixed-sd and bayes: a region, a number or an earlier survey; may be repeated",
    )
    add(
        "--threshold",
        type=float,
        action="append",
        default=[],
        metavar="P",
        help="add the probability of exceeding this proportion; may be repeated",
    )
    add("--rounding", action="store_true", help="correct the PROBIT methods for rounding")
    add("--smart-flags", action="store_true", help="set aside WHZ more than 3 from the mean")
    add("--seed", type=int, default=SEED, metavar="N", help=f"for the bootstrap (default: {SEED})")
    add(
        "--format",
        choices=_FORMATS,
        default="table",
        help="table shows percentages; csv and json hold proportions (default: table)",
    )


def of_check(add: Callable[..., object]) -> None:
    """Add the arguments of ``malnut check``."""
    add(
        "file",
        metavar="FILE",
        help="a survey, programme table, routine export, or list of areas or villages",
    )
    _add_reading_flags(add, (*SURVEY_ROLES, *TABLE_ROLES))
    add("--format", choices=_FORMATS, default="table", help="default: table")
