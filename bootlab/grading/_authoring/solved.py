"""The student copy with the master's solutions put back."""

import ast
from dataclasses import replace

from bootlab.grading._answers.reference import Reference
from bootlab.grading._authoring.handout import WRITE_HERE
from bootlab.grading._authoring.imports import files_imported, imports_in
from bootlab.grading._authoring.markup import RUBRIC, blocks
from bootlab.grading._authoring.master import Master
from bootlab.grading._authoring.statements import parse
from bootlab.grading._notebooks.files import Cell
from bootlab.grading._notebooks.slicing import names_in


def solved_cells(master: Master, cells: list[Cell], reference: Reference) -> list[Cell]:
    imports = _borrowed_imports(master, cells)
    sources = {
        cell.id: "\n".join([*imports, _solved(cell)])
        for cell in master.cells
        if cell.kind == "code" and RUBRIC not in cell.tags and blocks(cell)
    }
    # Not the model answer, which may be empty or repeat the question.
    written = {key.cells[0] for key in reference.questions if key.kind == "written"}
    for cell in cells:
        if cell.id in written:
            sources[cell.id] = cell.source.replace(WRITE_HERE, "This stands for an answer.")
    return [replace(cell, source=sources.get(cell.id, cell.source)) for cell in cells]


def _borrowed_imports(master: Master, cells: list[Cell]) -> list[str]:
    """A rubric's imports of libraries that only solutions use, which students would write too."""
    own = [names_in(s.node) for s in master.statements if s.role != "rubric"]
    given = [names_in(node) for cell in cells if cell.kind == "code" for node in parse(cell).body]
    wanted = {name for names in own for name in names.reads | names.later}
    wanted -= {name for names in own for name in names.binds}
    wanted -= {name for names in given for name in names.reads | names.later}
    return [
        ast.unparse(s.node)
        for s in master.statements
        if isinstance(s.node, ast.Import | ast.ImportFrom)
        and names_in(s.node).binds & wanted
        and not files_imported(master, imports_in([s.node]))
    ]


def _solved(cell: Cell) -> str:
    lines = cell.source.split("\n")
    for block in reversed(blocks(cell)):
        kept = lines[block.first + 1 : block.last] if block.is_solution else [f"{block.indent}pass"]
        lines[block.first : block.last + 1] = kept
    return "\n".join(lines)
