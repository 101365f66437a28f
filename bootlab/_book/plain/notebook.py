"""Make the plain copy of an executed chapter or handout."""

import hashlib
import json
from collections.abc import Iterator
from typing import Any

import nbformat

from bootlab._book import cells, wheels
from bootlab._book.execute import Notebook
from bootlab._book.plain import blocks, install, results
from bootlab._book.plain.site import Site, address

FORMAT = 1


def copy_of(notebook: Notebook, site: Site) -> Notebook:
    """Rewrite the notebook in place, and return it."""
    cells.take_stderr(notebook)
    for number, cell in enumerate(notebook.cells):
        if notebook.nbformat_minor < 5:  # from before cells had ids
            cell.id = f"cell-{number}"
    handout = "homework" in notebook.metadata.get("bootlab", {})
    kept = notebook.cells if handout else [cell for cell in notebook.cells if _belongs(cell)]
    plain = [new for cell in kept for new in _plain(cell, site, handout)]
    first = _cell("code", "install", install.source(address(site.app) + wheels.BOOTLAB))
    _fold(first)
    notebook.cells = [first, *(plain if handout else _hide_solutions(plain))]
    notebook.nbformat_minor = max(notebook.nbformat_minor, 5)
    notebook.metadata.pop("widgets", None)
    sources = json.dumps([cell.source for cell in notebook.cells])
    edition = hashlib.sha256(sources.encode()).hexdigest()[:16]
    notebook.metadata.setdefault("bootlab", {})["copy"] = {"format": FORMAT, "edition": edition}
    return notebook


def _belongs(cell: Any) -> bool:
    """Code that the site leaves out stays, unless it is a guard, since later cells may need it."""
    tags = cells.tags(cell)
    return "guard" not in tags and (cell.cell_type == "code" or "remove-cell" not in tags)


def _plain(cell: Any, site: Site, handout: bool) -> Iterator[Any]:
    yield cell
    if cell.cell_type == "markdown":
        cell.source = blocks.convert(cell.source, site)
    elif cell.cell_type == "code":
        results.make_still(cell)
        tags = cells.tags(cell)
        if tags & {"remove-cell", "remove-output"} or (handout and not results.has_picture(cell)):
            cell.outputs = []
        if tags & {"hide-cell", "hide-input", "remove-cell", "remove-input"}:
            _fold(cell)
        # In a cell of its own, since running the code again replaces its outputs.
        if caption := cell.metadata.get("caption"):
            text = blocks.convert(f"**Figure.** {caption}", site)
            yield _cell("markdown", f"caption-{cell.id}"[:56], text)


def _fold(cell: Any) -> None:
    cell.metadata.setdefault("jupyter", {})["source_hidden"] = True
    cell.metadata["cellView"] = "form"  # Colab's word for it


def _hide_solutions(given: list[Any]) -> Iterator[Any]:
    """Put each solution into one folded Markdown cell, since GitHub folds no code cell."""
    start = 0
    while start < len(given):
        cell, end = given[start], start + 1
        yield cell
        if head := cells.opening(cell, cells.SOLUTION):
            while end < len(given) and not cells.opening(given[end], cells.HEADING):
                end += 1
            inside = given[start + 1 : end]
            parts = [cell.source[head.end() :].strip(), *map(_as_markdown, inside)]
            cell.source = blocks.folded("Solution", "\n\n".join(filter(None, parts)))
            cell.metadata.pop("jp-MarkdownHeadingCollapsed", None)
        start = end


def _as_markdown(cell: Any) -> str:
    if cell.cell_type != "code":
        return str(cell.source)
    return "\n\n".join(
        [blocks.fenced(cell.source, "python"), *map(results.as_markdown, cell.outputs)]
    )


def _cell(kind: str, name: str, source: str) -> Any:
    cell: dict[str, Any] = {"cell_type": kind, "id": f"bootlab-{name}", "metadata": {}}
    if kind == "code":
        cell |= {"execution_count": None, "outputs": []}
    return nbformat.from_dict(cell | {"source": source})  # type: ignore[no-untyped-call]
