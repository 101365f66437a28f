"""Find the answers that a person marks: written ones, and plots."""

from dataclasses import dataclass, field

from bootlab.grading._answers.reference import Key, Reference
from bootlab.grading._authoring.handout import WRITE_HERE, plot_heading, written_heading
from bootlab.grading._notebooks.files import Cell
from bootlab.grading._running.supervisor import Note

_MAX_WRITTEN = 20_000


@dataclass(frozen=True)
class Found:
    text: str = ""
    pictures: list[str] = field(default_factory=list)
    work: str = ""  # the code behind it
    notes: list[Note] = field(default_factory=list)


def find(key: Key, cells: list[Cell], reference: Reference, drawn: dict[int, list[str]]) -> Found:
    """`drawn` holds the pictures of the run, by the number of their cell."""
    if key.kind == "written":
        return Found(_written(key, cells, reference))
    heading = plot_heading(key.name)
    own = {n: c for n, c in enumerate(cells, 1) if c.id in key.cells or heading in c.source}
    pictures = [picture for number in own for picture in drawn.get(number, [])]
    return Found(pictures=pictures, work="\n\n".join(cell.source for cell in own.values()))


def _written(key: Key, cells: list[Cell], reference: Reference) -> str:
    """The text of the answer's cell, and of any new cells straight after it."""
    heading = written_heading(key.name)
    known = set(reference.cells) if any(cell.id in key.cells for cell in cells) else None
    parts = []
    for position, cell in enumerate(cells):
        if heading in cell.source or cell.id in key.cells:
            parts.append(cell.source.rpartition(heading)[2])
            for following in cells[position + 1 :] if known else ():
                if following.id in (known or ()) or heading in following.source:
                    break
                parts.append(following.source)
    parts = [part.replace(WRITE_HERE, "").strip() for part in parts]
    text = "\n\n".join(dict.fromkeys(filter(None, parts)))
    return text if len(text) <= _MAX_WRITTEN else text[:_MAX_WRITTEN] + " [cut short]"
