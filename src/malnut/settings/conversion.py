"""Convert what a user gave by the declarations, and refuse all the bad settings together."""

import functools
import inspect
from collections.abc import Callable, Mapping
from types import NoneType
from typing import Any, ParamSpec, TypeVar, get_args

from malnut.errors import InputError, Note, unknown
from malnut.remedies import ChangeSetting
from malnut.settings.declarations import Setting, settings_of
from malnut.settings.kinds import File, ListOf, SettingKind, Switch, Unusable

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")
_LONGEST_QUOTE = 200


def _means_nothing(value: Any, setting: Setting) -> bool:
    """An empty path is more likely a mistake in a script than a wish for the synthetic example."""
    if not isinstance(value, str):
        return value is None
    text = value.strip().lower()
    return text in ("none", "null") or (not text and not isinstance(setting.kind, File))


def _convert(setting: Setting, value: Any, is_optional: bool) -> Any:
    if is_optional and _means_nothing(value, setting):
        return None
    if value is None and isinstance(setting.kind, Switch | ListOf):
        value = False if isinstance(setting.kind, Switch) else []
    return setting.kind.convert(value)


def converted(
    given: Mapping[str, Any], defaults: Mapping[str, Any], settings: Mapping[str, Setting]
) -> dict[str, Any]:
    """The given settings as the values that they mean.

    Parameters
    ----------
    given
        The user's values, by name.
    defaults
        Every name that may be given, with its default. If that is None, the setting may be empty.
    settings
        The declaration for each name.

    Raises
    ------
    InputError
        With a line for each setting that is unknown or cannot be used.
    """
    values, problems = {}, []
    for name, value in given.items():
        if name not in defaults:
            problems += unknown("parameter", name, defaults).notes
            continue
        setting = settings[name]
        try:
            values[name] = _convert(setting, value, defaults[name] is None)
        except Unusable as advice:
            quote = str(value).strip()[:_LONGEST_QUOTE]
            cause = f"{setting.title} cannot be '{quote}'. {advice} {setting.hint}".strip()
            problems.append(Note(cause, remedies=[ChangeSetting("Change it", name)]))
    if problems:
        raise InputError(*problems)
    return values


def takes_settings(
    chapter: str = "", /, **own: Setting | None
) -> Callable[[Callable[_Arguments, _Result]], Callable[_Arguments, _Result]]:
    """Make a function convert each argument that has the name of a setting.

    Parameters
    ----------
    chapter
        The chapter whose meanings apply, if it has any of its own.
    **own
        The declaration for an argument that means something else here, or None to leave it alone.
    """

    def decorate(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
        signature = inspect.signature(function)
        settings = {name: each for name, each in (settings_of(chapter) | own).items() if each}
        defaults = {
            name: None if NoneType in get_args(parameter.annotation) else parameter.default
            for name, parameter in signature.parameters.items()
            if name in settings
        }

        @functools.wraps(function)
        def converting(*positional: _Arguments.args, **named: _Arguments.kwargs) -> _Result:
            call = signature.bind(*positional, **named)
            given = {name: value for name, value in call.arguments.items() if name in defaults}
            call.arguments.update(converted(given, defaults, settings))
            return function(*call.args, **call.kwargs)

        return converting

    return decorate


def settings_in_words(given: Mapping[str, Any], chapter: str = "") -> dict[str, str]:
    """Each setting that has a value, by its title and as a report shows it."""
    settings = settings_of(chapter)
    words = {}
    for name, value in given.items():
        setting = settings.get(name) or Setting(name, name, SettingKind(), "")
        if not _means_nothing(value, setting):
            is_file = isinstance(setting.kind, File)  # which may be given without its folder
            value = value if is_file else setting.kind.convert(value)
            words[setting.title] = setting.kind.in_words(value)
    return words
