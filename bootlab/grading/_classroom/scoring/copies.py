"""Set aside what a copy of a handout has gained, which is none of the student's work."""

from dataclasses import replace

from bootlab.grading._authoring.handout import LAST, lasting
from bootlab.grading._notebooks.files import Cell

ADDED = "bootlab-added"  # the tag of an emptied cell, which stays so that the rest keep numbers


def as_handed_out(cells: list[Cell]) -> list[Cell]:
    return [_restored(cell) for cell in cells]


def _restored(cell: Cell) -> Cell:
    if cell.kind != "code":
        return replace(cell, source=lasting(cell.source))
    lines = cell.source.split("\n")
    kept = [line for line in lines if line.rstrip() not in LAST.split("\n")]
    if kept == lines:
        return cell
    source = "\n".join(kept).strip("\n")
    return replace(cell, source=source, tags=cell.tags if source.strip() else (ADDED,))
