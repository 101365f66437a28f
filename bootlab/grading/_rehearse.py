"""`bootlab check`: run a student's notebook as the grader will, against its own self-checks."""

import contextlib
import sys
import textwrap
from pathlib import Path

from bootlab.grading._answers.reference import Reference, load
from bootlab.grading._answers.self_checks import describe, unpack
from bootlab.grading._authoring.handout import PACKED
from bootlab.grading._classroom.attribution import Submission
from bootlab.grading._classroom.scoring.attempts import code_of
from bootlab.grading._classroom.scoring.candidates import read_cells
from bootlab.grading._classroom.scoring.copies import as_handed_out
from bootlab.grading._classroom.scoring.editions import packed_in
from bootlab.grading._classroom.scoring.marker import Marker
from bootlab.grading._classroom.uploads import Upload
from bootlab.grading._notebooks import front_ends
from bootlab.grading._notebooks.beside import files_used
from bootlab.grading._notebooks.files import Cell, GradingError, read_bytes, read_notebook
from bootlab.grading._notebooks.scripts import is_script
from bootlab.grading._running.limits import DEFAULT_MEMORY, DEFAULT_SECONDS, Limits
from bootlab.grading._running.sandbox import launcher


def rehearse(path: Path, limits: Limits) -> tuple[list[str], bool]:
    """A report, and whether everything that can be checked is right."""
    return _report(path, read_bytes(path), limits)


def rehearse_open(path: Path | None, homework: str) -> None:
    """Print the same report from inside a notebook, or else why there is none."""

    def is_copy(file: Path) -> bool:
        with contextlib.suppress(GradingError):
            return any(packed.homework == homework for packed in packed_in(read_notebook(file)[1]))
        return False

    try:
        path, content = front_ends.open_notebook(path, homework, is_copy)
        lines, _ = _report(path, content, Limits(DEFAULT_SECONDS, DEFAULT_MEMORY))
        print(_wrapped("\n".join(lines)))
    except GradingError as error:
        print(error, file=sys.stderr)


def _wrapped(text: str) -> str:
    """Jupyter would break a long hint in the middle of a word."""
    wrapper = textwrap.TextWrapper(100, subsequent_indent="    ", break_on_hyphens=False)
    return "\n".join(map(wrapper.fill, text.split("\n")))


def _report(path: Path, content: bytes, limits: Limits) -> tuple[list[str], bool]:
    cells = as_handed_out(_cells(path, content), [])
    reference = _self_checks(path, cells)
    own = [name for name in files_used(code_of(cells), path) if name not in reference.files]
    if lost := [name for name in reference.files if not (path.parent / name).is_file()]:
        raise GradingError(
            f"This homework came with {', '.join(lost)}. Put each beside {path.name} under that "
            "very name, folder and all, as the grader will have it, and check again."
        )
    files = {name: read_bytes(path.parent / name) for name in [*own, *reference.files]}
    submission = Submission(
        path.stem, path.stem, uploads=[Upload((path.name,), (), lambda: content)]
    )
    start = None if front_ends.DRIVE else launcher()  # a browser can start no process
    result = Marker(reference, files, start, limits).mark(submission)

    # That note is a marker's doubt. A student knows whether they wrote an answer.
    notes = [note for note in result.notes if note.cause != "written answer not found"]
    lines = []
    for note in notes:
        lines += [f"{'Note' if note.harmless else 'Problem'}: {note}"]
        lines += textwrap.indent(note.detail, "    ").splitlines()
    if own:
        lines.append(
            f"Note: your code uses {', '.join(own)}, which the grader does not have. Hand "
            f"{'them' if own[1:] else 'it'} in too, in one zip with {path.name}."
        )
    for key in reference.questions if result.answers or result.marks else ():
        if not key.by_person:
            lines.append(describe(key.name, result.marks[key.name]))
        elif any(note.where == f"({key.name})" for note in notes):
            lines.append(f"… {key.name}: See the problem above.")
        elif result.answers[key.name] or result.pictures[key.name]:
            lines.append(f"• {key.name}: Answered. Your instructor will look at it.")
        else:
            wanted = "a plot" if key.kind == "plot" else "a written answer"
            lines.append(f"… {key.name}: Not answered. It asks for {wanted}, and none was found.")

    checked = sum(key.points for key in reference.automatic if key.self_check)
    lines.append(f"\n{result.total:g} of the {checked:g} points that can be checked here.")
    if withheld := sum(key.points for key in reference.automatic if not key.self_check):
        lines.append(f"Another {withheld:g} will be marked only by the grader.")
    if by_person := sum(key.points for key in reference.by_person):
        lines.append(f"Another {by_person:g} will be marked by a person.")
    if any(key.kind == "function" for key in reference.automatic):
        lines.append("The grader also runs your functions on other inputs.")
    passed = all(m.result in ("right", "unchecked", "unmarked") for m in result.marks.values())
    return lines, passed and bool(result.marks or result.answers)


def _cells(path: Path, content: bytes) -> list[Cell]:
    try:
        return read_cells(content, path.name)[1]
    except GradingError as error:
        raise GradingError(
            f"{path} is not a notebook: {error}. Check the file that ends in .ipynb."
        ) from error


def _self_checks(path: Path, cells: list[Cell]) -> Reference:
    for cell in cells:
        if packed := PACKED.search(cell.source):
            return unpack(packed[1])
    if is_script(path.name) and (handout := path.with_suffix(".ipynb")).is_file():
        return _self_checks(handout, _cells(handout, read_bytes(handout)))
    if (beside := path.with_suffix(".reference.json")).exists():  # so this is a master
        return load(beside).public()
    raise GradingError(
        f"{path} has no self-checks. If you deleted the cell that defines check(), copy it from a "
        "fresh handout."
    )
