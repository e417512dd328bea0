"""Read a file of parameters."""

from pathlib import Path
from typing import Any

import yaml

from malnut.errors import InputError


class _Loader(yaml.SafeLoader):
    """Leaves a number with a point as text, since a stock of 5.000 is not five cartons."""


_Loader.add_constructor("tag:yaml.org,2002:float", lambda loader, node: node.value)


def read_parameter_file(path: Path) -> dict[str, Any]:
    """The parameters in a YAML file of ``name: value`` lines."""
    try:
        values = yaml.load(path.read_bytes(), _Loader)
    except OSError as error:
        raise InputError(f"Cannot open {path}: {error.strerror}. Check the file's path.") from None
    except yaml.YAMLError as error:
        raise InputError(
            f"{path} is not valid YAML: {' '.join(str(error).split())}. Write one 'name: value' "
            "a line, with a Windows path in single quotation marks."
        ) from None
    if not isinstance(values or {}, dict):
        raise InputError(
            f"{path} must hold one 'name: value' a line, with a space after the colon."
        )
    return values or {}
