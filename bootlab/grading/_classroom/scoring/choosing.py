"""Choose which of a student's uploads to grade, and say how it differs from the handout."""

import contextlib
import re
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from bootlab.grading._answers.reference import Reference
from bootlab.grading._answers.self_checks import unpack
from bootlab.grading._authoring.handout import CHECKS_ID, PACKED, is_untouched, stamp
from bootlab.grading._classroom.uploads import Upload
from bootlab.grading._notebooks.files import Cell, GradingError, parse_notebook
from bootlab.grading._running.supervisor import Note


@dataclass(frozen=True)
class Choice:
    notes: list[Note]
    file: str = ""  # empty if nothing can be graded
    cells: list[Cell] = field(default_factory=list)
    files: dict[str, bytes] = field(default_factory=dict)  # the student's own modules and data


def choose(uploads: list[Upload], reference: Reference) -> Choice:
    usable, refused = [], []
    for upload in uploads:
        try:
            notebook, cells = parse_notebook(upload.read())
        except GradingError as error:
            refused.append(Note("not a notebook", f"({upload.name}: {error})"))
            continue
        if other := _other_homework(notebook, cells, reference):
            refused.insert(0, Note("wrong homework", f"({upload.name} {other})"))
        else:
            usable.append((upload.name, notebook, cells))
    if not usable:
        return Choice(refused)

    # The latest upload counts, unless it is the untouched handout and another is not.
    file, notebook, cells = max(reversed(usable), key=lambda upload: not is_untouched(*upload[1:]))
    notes = []
    if len(uploads) > 1:
        where = f"({len(uploads)} files; graded {file})"
        notes.append(Note("several uploads", where, harmless=True))
    return Choice(notes + _differences(notebook, cells, reference), file, cells)


def _other_homework(notebook: dict[str, Any], cells: list[Cell], reference: Reference) -> str:
    """Why this is not the homework being graded, or nothing if it may be."""
    code = "\n".join(cell.source for cell in cells if cell.kind == "code")
    words = set(re.findall(r"\w+", code))
    present = [key.name in words for key in reference.automatic]
    name = stamp(notebook).get("homework")
    with contextlib.suppress(GradingError):
        name = unpack(packed[1]).homework if (packed := PACKED.search(code)) else name
    if isinstance(name, str) and name != reference.homework:
        return f"is {name[:40]}, not {reference.homework}"
    if name is None and present and not any(present):
        return f"has none of the answers of {reference.homework}"
    return ""


def _differences(notebook: dict[str, Any], cells: list[Cell], reference: Reference) -> list[Note]:
    """Ways in which the notebook is not as it was handed out. None of them costs a point."""
    notes, ids = [], Counter(cell.id for cell in cells if cell.id)
    with contextlib.suppress(KeyError, TypeError):
        if (kernel := str(notebook["metadata"]["kernelspec"]["name"])) != "python3":
            notes.append(Note("foreign kernel ignored", f"({kernel[:40]!r})", harmless=True))
    expected = set(reference.cells) - {CHECKS_ID}
    if expected & set(ids) and (gone := expected - set(ids)):
        notes.append(Note("cells deleted", f"({len(gone)})", harmless=True))
    code = Counter(c.source for c in cells if c.kind == "code" and c.source.strip())
    if copies := max(ids.total() - len(ids), code.total() - len(code)):
        notes.append(Note("cells copied", f"({copies})", harmless=True))
    return notes
