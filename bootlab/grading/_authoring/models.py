"""What the reference keeps of a solution itself: a model to mark against, or a stand-in."""

import json
import textwrap
from typing import Any

from bootlab.grading._answers.cases import encode
from bootlab.grading._answers.pictures import picture_of
from bootlab.grading._answers.reference import Key
from bootlab.grading._authoring.markup import RUBRIC, blocks
from bootlab.grading._authoring.master import Master
from bootlab.grading._notebooks.files import GradingError

_LARGEST_STAND_IN = 200_000  # characters of JSON


def key_for_a_person(master: Master, name: str) -> Key:
    """The key of a written answer or a plot, which is the last solution above its rubric."""
    question, rubric = master.questions[name], master.declarations(name)[0].cell
    above = master.cells[: master.cells.index(rubric)]
    solved = [cell for cell in above if blocks(cell) and RUBRIC not in cell.tags]
    if question._kind == "written" and (not solved or solved[-1].kind != "markdown"):
        raise GradingError("the last solution above a written question must be in Markdown.")
    if question._kind == "plot" and (not solved or not master.figures.get(solved[-1].id)):
        raise GradingError(
            "the last solution above a plot question must draw a matplotlib figure, and leave it "
            "open."
        )
    cell, lines = solved[-1], solved[-1].source.split("\n")
    parts = ["\n".join(lines[block.first + 1 : block.last]) for block in blocks(cell)]
    return Key(
        name,
        question._kind,
        float(question._points),
        cells=[cell.id],
        model="\n\n".join(map(textwrap.dedent, parts)).strip(),
        picture=picture_of(master.figures[cell.id][-1]) if question._kind == "plot" else "",
    )


def stand_in(solution: Any) -> Any:
    """The solution as a stored value, or None if it has no such form of a modest size."""
    try:
        stored = encode(solution)
    except (GradingError, OSError, TypeError):  # the last two: its source cannot be found
        return None
    return stored if len(json.dumps(stored)) <= _LARGEST_STAND_IN else None
