"""The names that the chapters take from malnut's packages, for the reference and the promises."""

import ast
import inspect
from importlib import import_module
from typing import Any

from malnut.publish.chapters import all_chapters


def _used(code: str) -> set[str]:
    """What some code imports from a package; of a module, the names in it that the code uses."""
    tree, found = ast.parse(code), set()
    attributes = {
        (node.value.id, node.attr)
        for node in ast.walk(tree)
        if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name)
    }
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and str(node.module).startswith("malnut."):
            for name in (alias.name for alias in node.names):
                path = f"{node.module}.{name}"
                inner = {f"{path}.{attribute}" for owner, attribute in attributes if owner == name}
                found |= inner if inspect.ismodule(lookup(path)) else {path}
    return found


def lookup(path: str) -> Any:
    """The object at a path such as "malnut.display.results.lines"."""
    _, package, *names = path.split(".")
    item = import_module(f"malnut.{package}")
    for name in names:
        item = getattr(item, name)
    return item


def chapter_names() -> list[str]:
    """The full path of each, in order."""
    found: set[str] = set()
    for chapter in all_chapters().values():
        cells = (cell.source for cell in chapter.notebook().cells if cell.cell_type == "code")
        found |= _used("\n".join(cells))
    return sorted(found, key=str.lower)


def names_seen_called() -> list[str]:
    """Those that are called in a cell whose code a reader can see or unfold."""
    found: set[str] = set()
    for chapter in all_chapters().values():
        cells = [cell for cell in chapter.notebook().cells if cell.cell_type == "code"]
        seen = (cell for cell in cells if "remove-input" not in cell.metadata.get("tags", ()))
        nodes = ast.walk(ast.parse("\n".join(cell.source for cell in seen)))
        called = {ast.unparse(n.func).split(".")[-1] for n in nodes if isinstance(n, ast.Call)}
        used = _used("\n".join(cell.source for cell in cells))
        found |= {path for path in used if path.split(".")[-1] in called}
    return sorted(found, key=str.lower)


def arguments(item: Any) -> list[str]:
    """The names of a function's or a class's arguments; none for a constant."""
    return list(inspect.signature(item).parameters) if callable(item) else []


def chapter_names_markdown() -> str:
    """For each package, its names with their arguments and what each is for."""
    lines, last = [], ""
    for path in chapter_names():
        _, package, name = path.split(".", 2)
        if package != last:
            about = inspect.getdoc(import_module(f"malnut.{package}"))
            lines += ["", f"**`malnut.{package}`**. {about}", ""]
        item, last = lookup(path), package
        if callable(item):
            summary = " ".join(str(inspect.getdoc(item)).split("\n\n")[0].split()).replace(
                "``", "`"
            )
            lines.append(f"- `{name}({', '.join(arguments(item))})`: {summary}")
        else:
            lines.append(f"- `{name}`: a constant.")
    return "\n".join(lines)
