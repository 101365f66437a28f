"""The marks in a master's cells: solution blocks, the rubric tag and the seed."""

import re
from dataclasses import dataclass

from bootlab.grading._notebooks.files import Cell, GradingError

RUBRIC = "rubric"
SEED_LINE = re.compile(r"^SEED *= *\d[\d_]* *(#.*)?$", re.MULTILINE)

# Generous, because a marker that went unrecognised would hand out the solution.
_MARKER = re.compile(r"([ \t]*)#+ *(BEGIN|END)[ _]+(SOLUTION|HIDDEN TESTS)\b.*", re.IGNORECASE)
_NEAR_MISS = re.compile(r"(?i:#+ *(begin|start|end)\W*sol)|\b(BEGIN|END) +SOLUTION")


@dataclass(frozen=True)
class Block:
    """Lines that the student copy leaves out."""

    first: int  # positions of the two markers among the cell's lines
    last: int
    indent: str
    is_solution: bool  # or else nbgrader's hidden tests


def blocks(cell: Cell) -> list[Block]:
    found, opened, lines = [], None, cell.source.split("\n")
    for position, line in enumerate(lines):
        marker = _MARKER.fullmatch(line)
        if marker is None:
            if _NEAR_MISS.search(line):
                raise GradingError(
                    f"{name_of(cell)} has the line {line.strip()!r}. Write `### BEGIN SOLUTION` "
                    "and `### END SOLUTION`, each on a line of its own."
                )
        elif (marker[2].upper() == "BEGIN") != (opened is None):
            raise GradingError(f"{name_of(cell)} has {line.strip()!r} out of turn.")
        elif opened is None:
            opened = position, max(marker[1], _indent(lines[position + 1 :]), key=len)
        else:
            found.append(Block(opened[0], position, opened[1], marker[3].upper() == "SOLUTION"))
            opened = None
    if opened:
        raise GradingError(f"{name_of(cell)} begins a solution and has no `### END SOLUTION`.")
    return found


def _indent(lines: list[str]) -> str:
    """That of the first line of code, since a marker may stand at the margin inside a function."""
    for line in lines:
        if _MARKER.fullmatch(line):
            break
        if line.strip() and not line.lstrip().startswith("#"):
            return line.removesuffix(line.lstrip())
    return ""


def name_of(cell: Cell) -> str:
    return f"The cell that begins {' '.join(cell.source.split())[:50]!r}"
