"""Make the student copy of a master."""

import ast
import hashlib
import re
import textwrap
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from bootlab.grading._answers.reference import Key, Reference
from bootlab.grading._answers.self_checks import pack
from bootlab.grading._authoring.markup import RUBRIC, Block, blocks
from bootlab.grading._authoring.master import Master
from bootlab.grading._authoring.statements import parse
from bootlab.grading._notebooks.files import Cell, digest
from bootlab.grading._notebooks.slicing import names_in

FORMAT = 1
CHECKS_ID, LAST_ID = "bootlab-checks", "bootlab-last"
PACKED = re.compile(r'\bChecks\(\s*"""([A-Za-z0-9+/=\s]*)"""\s*\)')
WRITE_HERE = "*Write here.*"

# Colab shows only the title of a form, and JupyterLab only the first line of a folded cell.
_CHECKS = '''# @title Run this cell as it is. It defines check(), which tests your answers.
from bootlab.grading import Checks

check = Checks("""
{}
""")'''
LAST = """# Before you hand in, save the notebook and run this cell. It runs all your work afresh
# from the top, as the grader will, and says what it earns. Your variables stay as they are.
check.notebook()"""
_NOT_RUN = ("nbval-skip", "skip-execution")  # by nbval, and by nbclient, which builds the book
_LAST_CELL_ADVICE = re.compile(r"its last cell, or (?=`bootlab check )")
_KEPT_METADATA = {"tags", "caption", "alt", "mystnb", "jupyter", "editable", "deletable"}


def written_heading(name: str) -> str:
    return f"**Your answer** (`{name}`)"


def plot_heading(name: str) -> str:
    return f"# Your plot ({name})"


def student_cells(master: Master, keys: list[Key], seconds: float) -> list[Cell]:
    """The cells that students get. The one that holds the self-checks is still empty."""
    answers = {key.name for key in keys if not key.by_person}
    given = [cell for cell in master.cells if RUBRIC not in cell.tags and cell.kind == "code"]
    read, bound = _names([replace(cell, source=_blank(cell, set())) for cell in given])
    first = next((key for key in keys if not key.by_person), None)
    cells = []
    for cell in master.cells:
        here = [key for key in keys if cell.id == key.cells[-1]]
        if RUBRIC in cell.tags:
            if here:
                timed = any(k is first or k.n_resamples or k.kind == "function" for k in here)
                limit = f"# Time limit: {seconds:g} seconds of CPU for each cell and each function."
                source = "\n".join([limit] * timed + [_check_source(here)])
                cells.append(Cell("code", source, cell.id))
        elif cell.kind == "code":
            lines = [
                f"{plot_heading(key.name)}: {_worth(key)}, marked by a person." for key in here
            ]
            lines.append(_blank(cell, answers | (read - bound)))
            cells.append(replace(cell, source="\n".join(lines)))
        else:
            cells.append(replace(cell, source=_blank_text(cell, here)))
        if cell is master.parameters:
            cells.append(Cell("code", "", CHECKS_ID, ("hide-input",)))
    read, _ = _names([cell for cell in cells if cell.kind == "code"])
    return [_excuse_imports(cell, read) if cell.kind == "code" else cell for cell in cells]


def _names(cells: list[Cell]) -> tuple[set[str], set[str]]:
    """The global names that these cells read, and those that they bind."""
    found = [names_in(node) for cell in cells for node in parse(cell).body]
    read = set().union(*(names.reads | names.later for names in found))
    return read, set().union(*(names.binds for names in found))


def _blank(cell: Cell, stubs: set[str]) -> str:
    """The cell with each solution replaced by `name = ...` for the names that others need."""
    lines = cell.source.split("\n")
    for block in reversed(blocks(cell)):
        names = _stubs(lines, block, stubs)
        gap = ["# Your code here", *(f"{name} = ..." for name in names)]
        if block.indent and not names:
            gap.append("...")
        gap = gap if block.is_solution else ["pass"] * bool(block.indent)
        lines[block.first : block.last + 1] = [block.indent + line for line in gap]
    return "\n".join(lines).strip("\n")


def _stubs(lines: list[str], block: Block, stubs: set[str]) -> list[str]:
    try:
        body = ast.parse(textwrap.dedent("\n".join(lines[block.first + 1 : block.last])))
    except SyntaxError:
        return []
    names = names_in(body).binds
    if block.indent:  # inside a function or loop, only the lines that follow can need a name
        before, after = "\n".join(lines[: block.first]), "\n".join(lines[block.last :])
        stubs = set(re.findall(r"\w+", after)) - set(re.findall(r"(\w+)(?=[,)]| =| in )", before))
    text = ast.unparse(body)
    return sorted(names & stubs, key=lambda name: (text.find(name), name))


def _blank_text(cell: Cell, keys: list[Key]) -> str:
    lines = cell.source.split("\n")
    for number, block in reversed(list(enumerate(blocks(cell)))):
        gap = [written_heading(keys[0].name), "", WRITE_HERE] if keys else []
        if keys and keys[0].points and number == 0:  # above the heading, where no answer is sought
            gap = [f"*{_worth(keys[0])}, marked by a person.*", "", *gap]
        lines[block.first : block.last + 1] = gap
    return "\n".join(lines).strip("\n")


def _worth(key: Key) -> str:
    return f"{key.points:g} point{'s' * (key.points != 1)}"


def _check_source(keys: list[Key]) -> str:
    lines = []
    for key in keys:
        notes = [f"{_worth(key)}."]
        if key.n_resamples:
            notes.append(f"Any seed will do, with B = {key.n_resamples:,}.")
        if key.by_hand:
            notes.append("By hand.")
        if key.kind == "function":
            notes.append("Also graded on other inputs.")
        call = f'check("{key.name}", {key.name})'
        lines += [f"# {' '.join(notes)}", call if len(keys) == 1 else f"print({call})"]
    return "\n".join(lines)


def _excuse_imports(cell: Cell, read: set[str]) -> Cell:
    """Keep linters from removing an import that only the student's answers will use."""
    lines = cell.source.split("\n")
    for node in parse(cell).body:
        unused = isinstance(node, ast.Import | ast.ImportFrom) and names_in(node).binds - read
        if unused and "noqa" not in lines[node.lineno - 1]:
            lines[node.lineno - 1] += "  # noqa: F401"
    return replace(cell, source="\n".join(lines))


def lasting(text: str) -> str:
    """Without the mention of the last cell, which is no reason to call earlier copies older."""
    return _LAST_CELL_ADVICE.sub("", text)


def edition_of(cells: list[Cell], keys: list[Key], files: dict[str, bytes]) -> str:
    """A name for what students are given, which is the same on every machine."""
    bands = [band for key in keys for variant in key.public().right for band in variant]
    answers = [f"{round(x, 9) + 0:.4g}" for band in bands for x in band.value]
    # Git may change the ends of lines.
    data = [[n, hashlib.sha256(c.replace(b"\r\n", b"\n")).hexdigest()] for n, c in files.items()]
    return digest([[[cell.id, lasting(cell.source)] for cell in cells], answers, *sorted(data)])


def with_checks(cells: list[Cell], reference: Reference, files: Iterable[str]) -> list[Cell]:
    """Fill in the self-checks, which name only the `files` that students get.

    The last cell comes with them. It is no part of the reference, or of the edition.
    """
    source = _CHECKS.format(pack(replace(reference, files=dict.fromkeys(files, ""))))
    filled = [replace(cell, source=source) if cell.id == CHECKS_ID else cell for cell in cells]
    return [*filled, Cell("code", LAST, LAST_ID, _NOT_RUN)]


def _fingerprint(cells: list[Cell]) -> str:
    return digest([[cell.kind, cell.source] for cell in cells])


def stamp(notebook: dict[str, Any]) -> dict[str, Any]:
    """What `assign` wrote in the notebook's metadata, if that has survived."""
    metadata = notebook.get("metadata")
    found = metadata.get("bootlab") if isinstance(metadata, dict) else None
    return found if isinstance(found, dict) else {}


def is_untouched(notebook: dict[str, Any], cells: list[Cell]) -> bool:
    return stamp(notebook).get("blank") == _fingerprint(cells)


def notebook_of(master: Master, cells: list[Cell]) -> dict[str, Any]:
    originals = dict(zip((c.id for c in master.cells), master.notebook["cells"], strict=True))
    return {
        "cells": [_stored(cell, originals.get(cell.id, {})) for cell in cells],
        "metadata": {
            "bootlab": {"format": FORMAT, "homework": master.name, "blank": _fingerprint(cells)},
            "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
            "language_info": {"name": "python", "pygments_lexer": "ipython3"},
        },
        "nbformat": 4,
        "nbformat_minor": 5,
    }


def _stored(cell: Cell, original: dict[str, Any]) -> dict[str, Any]:
    metadata = {k: v for k, v in original.get("metadata", {}).items() if k in _KEPT_METADATA}
    if RUBRIC in metadata.get("tags", ()):
        metadata = {}
    if cell.id == CHECKS_ID:
        metadata = {"cellView": "form", "jupyter": {"source_hidden": True}}
    if cell.id in (CHECKS_ID, LAST_ID):
        metadata["tags"] = list(cell.tags)
    stored: dict[str, Any] = {"cell_type": cell.kind, "id": cell.id, "metadata": metadata}
    stored["source"] = cell.source.splitlines(keepends=True)
    if cell.kind == "code":
        stored |= {"execution_count": None, "outputs": []}
    pictures = original.get("attachments", {})
    if shown := {k: v for k, v in pictures.items() if f"attachment:{k}" in cell.source}:
        stored["attachments"] = shown
    return stored
