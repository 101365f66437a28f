"""Make the plain copy of an executed chapter or handout."""

import hashlib
import json
from collections.abc import Iterator
from itertools import takewhile
from pathlib import Path
from typing import Any
from urllib.parse import quote

import nbformat
from sphinx.util import logging

from bootlab._book import cells
from bootlab._book.execute import Notebook
from bootlab._book.plain import blocks, install, needs, results
from bootlab._book.plain.site import ROOT, Site

FORMAT = 1

logger = logging.getLogger(__name__)


def copy_of(notebook: Notebook, site: Site) -> Notebook:
    """Rewrite the notebook in place, and return it."""
    cells.take_stderr(notebook)
    for number, cell in enumerate(notebook.cells):
        if notebook.nbformat_minor < 5:  # from before cells had ids
            cell.id = f"cell-{number}"
    handout = "homework" in notebook.metadata.get("bootlab", {})
    kept = notebook.cells if handout else [cell for cell in notebook.cells if _belongs(cell)]
    plain = [new for cell in kept for new in _plain(cell, site, handout)]
    first = _cell("code", "install", install.source(ROOT))
    _fold(first)
    notebook.cells = [first, *_note_on_files(kept, site)]
    notebook.cells += plain if handout else _hide_solutions(plain)
    notebook.nbformat_minor = max(notebook.nbformat_minor, 5)
    notebook.metadata.pop("widgets", None)
    edition = _digest([cell.source for cell in notebook.cells])
    notebook.metadata.setdefault("bootlab", {})["copy"] = {"format": FORMAT, "edition": edition}
    return notebook


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:16]


def _code(given: list[Any]) -> list[str]:
    return [cell.source for cell in given if cell.cell_type == "code"]


def _note_on_files(given: list[Any], site: Site) -> Iterator[Any]:
    """Name the files that the code reads. They may be private, so only a link publishes one."""
    names = needs.files(_code(given), Path(site.app.env.doc2path(site.docname)).parent)
    lines = []
    for name in names:
        if target := site.file(name):
            lines.append(f"- `{name}`, [to save from here]({target.url})")
        else:
            lines.append(f"- `{name}`, which your instructor has")
            logger.info(
                f"{site.docname} uses {name}, which its plain copy lacks. "
                f"To publish a file, link to it on the page: [the data]({name})"
            )
    if lines:
        opening = "This notebook uses these files. Put them in its working folder, by these names."
        yield _cell("markdown", "files", "\n".join([opening, "", *lines]))


def _belongs(cell: Any) -> bool:
    """Code that the site leaves out stays, unless it is a guard, since later cells may need it."""
    tags = cells.tags(cell)
    return "guard" not in tags and (cell.cell_type == "code" or "remove-cell" not in tags)


def _plain(cell: Any, site: Site, handout: bool) -> Iterator[Any]:
    yield cell
    if cell.cell_type == "markdown":
        cell.source = blocks.convert(cell.source, site)
        for name, data in cell.pop("attachments", {}).items():  # which Colab does not show
            for written in {name, quote(name)} if (uri := results.data_uri(data)) else ():
                cell.source = cell.source.replace(f"attachment:{written}", uri)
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
            yield _cell("markdown", f"caption-{_digest(cell.id)}", text)


def _fold(cell: Any) -> None:
    cell.metadata.setdefault("jupyter", {})["source_hidden"] = True
    cell.metadata["cellView"] = "form"  # Colab's word for it


def _hide_solutions(given: list[Any]) -> list[Any]:
    """Put each solution into one folded Markdown cell, since GitHub folds no code cell."""
    done: list[Any] = []  # from the end, to know what later code needs
    for cell in reversed(given):
        if head := cells.opening(cell, cells.SOLUTION):
            inside = list(takewhile(lambda later: not cells.opening(later, cells.HEADING), done))
            done = done[len(inside) :]
            parts = [cell.source[head.end() :].strip(), *map(_as_markdown, inside)]
            cell.source = blocks.folded("Solution", "\n\n".join(filter(None, parts)))
            cell.metadata.pop("jp-MarkdownHeadingCollapsed", None)
            if needs.leans_on(_code(done), _code(inside)):
                done[:0] = [_unseen(code) for code in inside if code.cell_type == "code"]
        done.insert(0, cell)
    return done


def _unseen(cell: Any) -> Any:
    cell.outputs = []
    _fold(cell)
    return cell


def _as_markdown(cell: Any) -> str:
    if cell.cell_type != "code":
        return str(cell.source)
    shown = (results.as_markdown(output, cell.metadata.get("alt", "")) for output in cell.outputs)
    return "\n\n".join([blocks.fenced(cell.source, "python"), *shown])


def _cell(kind: str, name: str, source: str) -> Any:
    cell: dict[str, Any] = {"cell_type": kind, "id": f"bootlab-{name}", "metadata": {}}
    if kind == "code":
        cell |= {"execution_count": None, "outputs": []}
    return nbformat.from_dict(cell | {"source": source})  # type: ignore[no-untyped-call]
