"""Run the chapters with papermill and turn them into HTML."""

import sys
from importlib import import_module


def load_nbformat_quickly() -> None:
    """With JupyterLab installed, jsonschema spends two seconds on a grammar that no notebook needs."""
    if "rfc3987_syntax" not in sys.modules:
        sys.modules["rfc3987_syntax"] = None  # type: ignore[assignment]
        try:
            import_module("nbformat")
        finally:
            del sys.modules["rfc3987_syntax"]
