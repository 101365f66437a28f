"""Run the blank student copy as a student will: the grader does not show what it warns of."""

import contextlib
import io
import tempfile
import warnings
from pathlib import Path

from bootlab.grading._authoring.isolation import Isolation
from bootlab.grading._authoring.markup import name_of
from bootlab.grading._authoring.scratch import Scratch
from bootlab.grading._authoring.statements import new_namespace, statements_of
from bootlab.grading._notebooks.files import Cell, GradingError, write_whole


def require_clean_run(cells: list[Cell], files: dict[str, bytes]) -> None:
    """Beside the `files` handed out, it must run from top to bottom with no error or warning."""
    with tempfile.TemporaryDirectory(prefix="bootlab-") as folder:
        for name, content in files.items():
            write_whole(Path(folder, name), content)
        _run(cells, Isolation(Scratch(Path(folder))))


def _run(cells: list[Cell], isolation: Isolation) -> None:
    namespace = new_namespace()
    with isolation.running(), contextlib.redirect_stderr(io.StringIO()) as stderr:
        try:
            for statement in statements_of(cells):
                with warnings.catch_warnings(record=True) as caught:
                    if "warns" not in statement.cell.tags:
                        for kind in (RuntimeWarning, UserWarning, FutureWarning):
                            warnings.simplefilter("always", kind)
                    warnings.filterwarnings("ignore", "FigureCanvasAgg is non-interactive")
                    statement.run(namespace)
                if said := stderr.getvalue() or "".join(str(w.message) for w in caught):
                    raise GradingError(f"{name_of(statement.cell)} warns: {said[:200]}")
        except GradingError as error:
            raise GradingError(
                f"The student copy must run before it is answered, and does not. {error}\n"
                "Students get no rubric cell, and no file that a solution writes or that lies "
                "outside the master's folder. Move code that needs an answer into a solution, or "
                "put it under `if answer is not ...:`. Tag a cell `warns` if its warning is meant."
            ) from error
