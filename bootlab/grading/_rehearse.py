"""`bootlab check`: run a student's notebook as the grader will, against its own self-checks."""

import textwrap
from pathlib import Path

from bootlab.grading._answers.reference import Reference, load
from bootlab.grading._answers.self_checks import describe, unpack
from bootlab.grading._authoring.handout import PACKED
from bootlab.grading._classroom.attribution import Submission
from bootlab.grading._classroom.scoring.marker import Marker
from bootlab.grading._classroom.uploads import uploads_in
from bootlab.grading._notebooks.files import GradingError, read_bytes, read_notebook
from bootlab.grading._running.limits import Limits
from bootlab.grading._running.sandbox import launcher


def rehearse(path: Path, limits: Limits) -> tuple[list[str], bool]:
    """A report, and whether everything that can be checked is right."""
    reference = _self_checks(path)
    files = {name: read_bytes(path.parent / name) for name in reference.files}
    with uploads_in(path) as uploads:
        submission = Submission(path.stem, path.stem, uploads=uploads)
        result = Marker(reference, files, launcher(), limits).mark(submission)

    lines = []
    for note in result.notes:
        lines += [f"{'Note' if note.harmless else 'Problem'}: {note}"]
        lines += textwrap.indent(note.detail, "    ").splitlines()
    for key in reference.questions if result.answers or result.marks else ():
        if not key.by_person:
            lines.append(describe(key.name, result.marks[key.name]))
        elif result.answers[key.name] or result.pictures[key.name]:
            lines.append(f"• {key.name}: Answered. Your instructor will look at it.")
        else:
            wanted = "a plot" if key.kind == "plot" else "a written answer"
            lines.append(f"… {key.name}: Not answered. It asks for {wanted}.")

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


def _self_checks(path: Path) -> Reference:
    for cell in read_notebook(path)[1]:
        if packed := PACKED.search(cell.source):
            return unpack(packed[1])
    if (beside := path.with_suffix(".reference.json")).exists():  # so this is a master
        return load(beside).public()
    raise GradingError(
        f"{path} has no self-checks. If you deleted the cell that defines check(), copy it from a "
        "fresh handout."
    )
