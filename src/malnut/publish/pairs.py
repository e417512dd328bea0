"""Keep each NAME.ipynb in step with its NAME.py: ``python -m malnut.publish.pairs``."""

import ast
import re
from pathlib import Path

import jupytext
import nbformat

from malnut.publish.entries import references_page
from malnut.resources import ROOT
from malnut.settings.declarations import settings_of
from malnut.settings.parameter_cells import comment_for

_PARAMETER_CELL = re.compile(r'# %% tags=\["parameters"\]\n(?:.+\n)+')
_PARAMETER = re.compile(r"^(?P<name>\w+) = (?P<default>.+?)(?:  # .*)?$", re.MULTILINE)
_FOLDED_IN_JUPYTERLAB = {"hide-cell", "hide-input", "remove-input"}
#: A cell that draws its own figure describes it in such a comment, which becomes the alt text.
_FIGURE = re.compile(r"^# Figure: (.+)$", re.MULTILINE)


def _prompts(what: str) -> dict[str, str]:
    return {"code_prompt_show": f"Show the {what}", "code_prompt_hide": f"Hide the {what}"}


def with_declared_comments(script: Path) -> str:
    """A chapter's script, with each parameter's comment written from its declaration."""
    settings = settings_of(script.stem)

    def commented(line: re.Match[str]) -> str:
        comment = comment_for(settings[line["name"]], ast.literal_eval(line["default"]))
        return f"{line['name']} = {line['default']}  # {comment}"

    text = script.read_text("utf-8")
    return _PARAMETER_CELL.sub(lambda cell: _PARAMETER.sub(commented, cell[0]), text)


def notebook_text(script: Path) -> str:
    """The notebook that a percent-format script stands for, without outputs or random cell ids."""
    notebook = jupytext.read(script, fmt="py:percent")
    notebook.metadata = {"kernelspec": notebook.metadata["kernelspec"]}
    notebook.metadata["language_info"] = {"name": "python", "file_extension": ".py"}
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
        cell.metadata = {"tags": cell.metadata["tags"]} if "tags" in cell.metadata else {}
        tags = set(cell.metadata.get("tags", ()))
        if tags & _FOLDED_IN_JUPYTERLAB:
            cell.metadata["jupyter"] = {"source_hidden": True}
        if "hide-cell" in tags:
            cell.metadata["mystnb"] = _prompts("solution")
        elif "hide-input" in tags and "start_chapter(" in cell.source:
            cell.metadata["mystnb"] = _prompts("imports")
        if alt := _FIGURE.search(cell.source):
            cell.metadata.setdefault("mystnb", {})["image"] = {"alt": alt[1]}
    return nbformat.writes(nbformat.from_dict(notebook)) + "\n"


def out_of_step(folder: Path) -> list[str]:
    """The chapters whose two files differ, or that lack one of them."""
    names = sorted({path.stem for pattern in ("*.py", "*.ipynb") for path in folder.glob(pattern)})
    pairs = [(folder / f"{name}.py", folder / f"{name}.ipynb") for name in names]
    return [
        script.stem
        for script, notebook in pairs
        if not (script.exists() and notebook.exists())
        or script.read_text("utf-8") != with_declared_comments(script)
        or notebook.read_text("utf-8") != notebook_text(script)
    ]


if __name__ == "__main__":
    for path in (ROOT / "notebooks").glob("*.py"):
        path.write_bytes(with_declared_comments(path).encode())
        path.with_suffix(".ipynb").write_bytes(notebook_text(path).encode())
    (ROOT / "book" / "references.md").write_bytes(references_page().encode())
