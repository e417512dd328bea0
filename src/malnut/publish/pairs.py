"""Keep each NAME.ipynb in step with its NAME.py: ``python -m malnut.publish.pairs``."""

from pathlib import Path

import jupytext
import nbformat

from malnut.resources import ROOT

_FOLDED_IN_JUPYTERLAB = {"hide-cell", "hide-input", "remove-input"}
_SOLUTION = {"code_prompt_show": "Show the solution", "code_prompt_hide": "Hide the solution"}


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
            cell.metadata["mystnb"] = _SOLUTION
    return nbformat.writes(nbformat.from_dict(notebook)) + "\n"


def out_of_step(folder: Path) -> list[str]:
    """The chapters whose two files differ, or that lack one of them."""
    names = sorted({path.stem for pattern in ("*.py", "*.ipynb") for path in folder.glob(pattern)})
    pairs = [(folder / f"{name}.py", folder / f"{name}.ipynb") for name in names]
    return [
        script.stem
        for script, notebook in pairs
        if not (script.exists() and notebook.exists())
        or notebook.read_text("utf-8") != notebook_text(script)
    ]


if __name__ == "__main__":
    for path in (ROOT / "notebooks").glob("*.py"):
        path.with_suffix(".ipynb").write_bytes(notebook_text(path).encode())
