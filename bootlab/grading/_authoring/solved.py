"""The student copy with the master's solutions put back."""

from dataclasses import replace

from bootlab.grading._answers.reference import Reference
from bootlab.grading._authoring.handout import WRITE_HERE
from bootlab.grading._authoring.markup import RUBRIC, blocks
from bootlab.grading._authoring.master import Master
from bootlab.grading._notebooks.files import Cell


def solved_cells(master: Master, cells: list[Cell], reference: Reference) -> list[Cell]:
    sources = {
        cell.id: _solved(cell)
        for cell in master.cells
        if cell.kind == "code" and RUBRIC not in cell.tags and blocks(cell)
    }
    # Not the model answer, which may be empty or repeat the question.
    written = {key.cells[0] for key in reference.questions if key.kind == "written"}
    for cell in cells:
        if cell.id in written:
            sources[cell.id] = cell.source.replace(WRITE_HERE, "This stands for an answer.")
    return [replace(cell, source=sources.get(cell.id, cell.source)) for cell in cells]


def _solved(cell: Cell) -> str:
    lines = cell.source.split("\n")
    for block in reversed(blocks(cell)):
        kept = lines[block.first + 1 : block.last] if block.is_solution else [f"{block.indent}pass"]
        lines[block.first : block.last + 1] = kept
    return "\n".join(lines)
