"""A Sphinx extension that keeps the book's pages free of the network."""

from typing import Any

from sphinx.application import Sphinx


def _drop_live_code(
    app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any
) -> None:
    """Jupyter Book always adds Thebe, which runs code on a remote server. The book never does."""

    def is_thebe(script: Any) -> bool:
        return "thebe" in f"{script.filename} {script.attributes.get('body')}".lower()

    scripts = context["script_files"]
    scripts[:] = [script for script in scripts if not is_thebe(script)]


def setup(app: Sphinx) -> dict[str, Any]:
    """Register the extension."""
    app.connect("html-page-context", _drop_live_code, priority=900)
    return {"parallel_read_safe": True}
