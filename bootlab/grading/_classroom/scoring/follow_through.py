"""Give a question its points if it went wrong only by building on an earlier wrong answer."""

import ast
import contextlib
from collections import defaultdict
from collections.abc import Callable, Collection

from bootlab.grading._answers.comparison import Mark, mark
from bootlab.grading._answers.reference import Reference
from bootlab.grading._notebooks.code import without_magics
from bootlab.grading._notebooks.files import Cell
from bootlab.grading._notebooks.slicing import names_in, needed
from bootlab.grading._running.supervisor import Execution


def follow_through(
    marks: dict[str, Mark],
    cells: list[Cell],
    reference: Reference,
    run_with: Callable[[Collection[str]], Execution],
) -> dict[str, Mark]:
    """Better marks, found by running the notebook again with right answers in place of wrong ones.

    A question never gets its own stand-in, nor that of a later question or of a blank one.
    """
    statements = _statements(cells)
    waiting: dict[tuple[str, ...], list[str]] = defaultdict(list)
    slipped: list[str] = []
    for key in reference.automatic:
        if marks[key.name].result in ("right", "unchecked"):
            continue
        # A blank is tried too, since an earlier function that raises leaves its variable unset.
        used = [names_in(statements[n]).binds for n in needed(statements, {key.name})]
        if causes := tuple(name for name in slipped if any(name in bound for bound in used)):
            waiting[causes].append(key.name)
        if key.stand_in is not None and marks[key.name].result != "blank":
            slipped.append(key.name)

    better = {}
    for causes, names in waiting.items():
        outcomes = run_with(causes).outcomes
        for name in names:
            if mark(reference[name], outcomes[name]).result == "right":
                message = (
                    f"Full credit. Your result is off only because it builds on "
                    f"{' and '.join(causes)}. With that mended, your code is right."
                )
                better[name] = Mark("right", message, reference[name].points)
    return better


def _statements(cells: list[Cell]) -> list[ast.stmt]:
    found = []
    for cell in cells:
        if cell.kind == "code":
            with contextlib.suppress(SyntaxError, ValueError, RecursionError):
                found += ast.parse(without_magics(cell.source)).body
    return found
