"""The flags of the commands that read a file. Those for settings come from their declarations."""

from argparse import Namespace
from collections.abc import Callable, Sequence
from typing import Any

from malnut.arrays import SEED
from malnut.cli.remedy_text import flag_of
from malnut.files.named_columns import SURVEY_ROLES, TABLE_ROLES
from malnut.prevalence.estimate import DEFAULT_METHODS
from malnut.prevalence.registry import METHODS
from malnut.settings.conversion import converted
from malnut.settings.declarations import ANY_INDEX, SETTINGS
from malnut.settings.kinds import Choice, Column, File, ListOf, Switch

_FORMATS = ("table", "csv", "json")
_SETTINGS = SETTINGS | {"index": ANY_INDEX}
_DEFAULTS = {
    **dict.fromkeys(["index", "by", "psu_population"]),
    **{"population": "children", "rules": "who", "seed": SEED},
    **{"thresholds": [], "rounding": False, "smart_flags": False},
}


def _add_setting(add: Callable[..., object], name: str) -> None:
    setting, default = _SETTINGS[name], _DEFAULTS[name]
    kind, about = setting.kind, setting.help
    options: dict[str, Any] = {"metavar": {File: "FILE", Column: "COLUMN"}.get(type(kind), "N")}
    if isinstance(kind, Switch):
        options = {"action": "store_true"}
    elif isinstance(kind, ListOf):
        options, about = {"action": "append", "metavar": "P"}, f"{about}; may be repeated"
    elif isinstance(kind, Choice):
        options = {"metavar": "|".join(kind.labels)}
    if default:
        about += f" (default: {default})"
    elif setting.when_empty:
        about += f"; the default {setting.when_empty}"
    add(flag_of(name), dest=name, default=default, help=about, **options)


def convert_flags(arguments: Namespace) -> None:
    """Replace the text given for each setting by its value, or refuse all the bad ones together."""
    given = {name: value for name, value in vars(arguments).items() if name in _DEFAULTS}
    vars(arguments).update(converted(given, _DEFAULTS, _SETTINGS))


def _add_reading_flags(add: Callable[..., object], roles: Sequence[str] = SURVEY_ROLES) -> None:
    _add_setting(add, "population")
    add(
        "--column",
        action="append",
        default=[],
        metavar="ROLE=NAME",
        help=f"name the column for a role: {', '.join(roles)}; may be repeated",
    )
    _add_setting(add, "psu_population")
    _add_setting(add, "rules")


def of_estimate(add: Callable[..., object]) -> None:
    """Add the arguments of ``malnut estimate``."""
    add("file", metavar="FILE", help="the survey")
    _add_setting(add, "index")
    add(
        "--method",
        action="append",
        metavar="M",
        help=f"{', '.join(METHODS)}; may be repeated (default: {', '.join(DEFAULT_METHODS)})",
    )
    _add_setting(add, "by")
    _add_reading_flags(add)
    add(
        "--sd",
        action="append",
        default=[],
        metavar="SD",
        help="for probit-fixed-sd and bayes: a region, a number or an earlier survey; may be repeated",
    )
    for name in ("thresholds", "rounding", "smart_flags", "seed"):
        _add_setting(add, name)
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
