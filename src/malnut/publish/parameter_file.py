"""Read a file of parameters."""

from pathlib import Path
from typing import Any

import yaml

from malnut.errors import InputError

#: Parameters that pair roles with headings.
COLUMN_PARAMETERS = ("columns", "other_columns")


def read_parameter_file(path: Path) -> dict[str, Any]:
    """The parameters in a YAML file of ``name: value`` lines."""
    try:
        values = yaml.safe_load(path.read_bytes())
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
