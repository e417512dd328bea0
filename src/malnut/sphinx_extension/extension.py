"""What the extension adds to Sphinx."""

from collections.abc import Callable
from typing import Any

from docutils import nodes
from docutils.statemachine import StringList
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

from malnut.sphinx_extension.chapter_names import chapter_names_markdown
from malnut.sphinx_extension.reference_pages import commands_markdown, parameters_markdown


def _directive(markdown: Callable[[], str]) -> type[SphinxDirective]:
    class Generated(SphinxDirective):
        def run(self) -> list[nodes.Node]:
            holder = nodes.container()
            self.state.nested_parse(StringList(markdown().splitlines()), 0, holder)
            return holder.children

    return Generated


def _drop_live_code(
    app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any
) -> None:
    """Jupyter Book always adds Thebe, which runs code on a remote server. The book never does."""

    def is_thebe(script: Any) -> bool:
        return "thebe" in f"{script.filename} {script.attributes.get('body')}".lower()

    scripts = context["script_files"]
    scripts[:] = [script for script in scripts if not is_thebe(script)]


def _raw(html: str) -> nodes.raw:
    return nodes.raw("", html, format="html")


def _fold_parameters(app: Sphinx, tree: nodes.document) -> None:
    """Fold a chapter's parameters away, under the command that their first comment gives."""
    for cell in list(tree.findall(nodes.container)):
        if "tag_parameters" not in cell["classes"]:
            continue
        code = next(cell.findall(nodes.literal_block))
        lines = code.astext().splitlines()
        commands = "\n".join(line.removeprefix("# ") for line in lines if line.startswith("#"))
        settings = "\n".join(line for line in lines if not line.startswith("#"))
        code.replace_self(nodes.literal_block(settings, settings, language="python"))
        place = cell.parent.index(cell)
        cell.parent[place : place + 1] = [
            _raw("<details class='run'><summary>Run this chapter on your data</summary>"),
            nodes.literal_block(commands, commands, language="text"),
            nodes.paragraph(
                "", "Change any of these settings with -p NAME VALUE, or edit them in JupyterLab."
            ),
            cell,
            _raw("</details>"),
        ]


def _keep_tags(app: Sphinx, tree: nodes.document) -> None:
    """Sphinx puts an equation of several lines in a "split", where it cannot have its number."""
    for equation in tree.findall(nodes.math_block):
        if r"\tag{" in equation.astext():
            equation[:] = [nodes.Text(rf"\[{equation.astext()}\]")]
            equation["nowrap"] = True


def setup(app: Sphinx) -> dict[str, Any]:
    """Register the extension."""
    app.add_directive("malnut-commands", _directive(commands_markdown))
    app.add_directive("malnut-parameters", _directive(parameters_markdown))
    app.add_directive("malnut-chapter-names", _directive(chapter_names_markdown))
    app.connect("doctree-read", _keep_tags)
    app.connect("doctree-read", _fold_parameters)
    app.connect("html-page-context", _drop_live_code, priority=900)
    return {"parallel_read_safe": True}
