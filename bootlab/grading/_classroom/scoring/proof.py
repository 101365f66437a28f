"""Prove a homework by grading its solved and its blank handout, as submissions will be graded."""

import json
import re
from pathlib import Path
from typing import Any

from bootlab.grading._answers.reference import Reference
from bootlab.grading._authoring.handout import notebook_of
from bootlab.grading._authoring.markup import name_of
from bootlab.grading._authoring.master import Master
from bootlab.grading._authoring.solved import solved_cells
from bootlab.grading._classroom.attribution import Submission
from bootlab.grading._classroom.scoring.marker import Marker
from bootlab.grading._classroom.scoring.result import Result
from bootlab.grading._classroom.uploads import Upload
from bootlab.grading._notebooks.files import Cell, GradingError
from bootlab.grading._notebooks.slicing import names_in
from bootlab.grading._running.limits import DEFAULT_MEMORY, DEFAULT_SECONDS, Limits
from bootlab.grading._running.sandbox import launcher

_REMEDIES = {
    "^could not be run": "That is the grader's fault or this machine's, and not the master's.",
    "timed out": "Students get the same time. Lower B, or split the work over several cells.",
    "out of memory": "Students get the same memory. Lower B, or draw one resample at a time.",
    "ModuleNotFoundError|ImportError": "The grader has only installed packages, and the modules "
    "in the master's folder. Install that one, or move it there.",
    "FileNotFoundError|OSError|No such file|OperationalError": "The grader has only the files in "
    "the master's folder that given code or a solution reads, and none that a rubric cell makes. "
    "Put the file there, and write its relative path as one string in a given cell.",
    "URLError|ConnectionError": "The grader has no network, and not your home folder. Save the "
    "data beside the master, and read them from there.",
}
_UNLUCKY = (
    "A right random answer misses its tolerance under one seed in 10,000, and students who keep "
    "this one could too. Change SEED and assign again. If it fails again, the cause is another: "
)
_RUBRIC = (
    "Students and the grader get no rubric cell, so a solution must not rely on what one sets or "
    "changes, nor on a file that the master lists and never opens."
)
_UNSANDBOXED = (
    "Note: it fails in the sandbox, which hides your own files, editable packages and the "
    "network. Grade it with --no-sandbox. In the sandbox: {}"
)


def prove(
    master: Master, reference: Reference, cells: list[Cell], private: list[Path]
) -> list[str]:
    """A report of the proof, or a `GradingError`. No worker sees the `private` paths."""
    limits, start = Limits(DEFAULT_SECONDS, DEFAULT_MEMORY), launcher(private)
    marker = Marker(reference, reference.data(), start, limits)
    solved = solved_cells(master, cells, reference)
    answered = notebook_of(master, cells)  # stamped as the blank is, like any student's
    answered["cells"] = notebook_of(master, solved)["cells"]
    faults, notes = _faults(reference, _graded(marker, answered), solved), []
    if faults and not start.unsafe and "timed out" not in faults[0]:
        marker = Marker(reference, marker.files, launcher(sandbox=False), limits)
        notes = [_UNSANDBOXED.format(faults[0])]
        faults = _faults(reference, _graded(marker, answered), solved)
    if faults:
        raise GradingError(
            "Graded in a clean folder, the master's own solutions do not earn full marks.\n  "
            + "\n  ".join(faults[:3])
            + f"\n{_remedy(master, reference, faults[0])}"
        )
    _require_blank(reference, _graded(marker, notebook_of(master, cells)))
    points = sum(key.points for key in reference.automatic)
    return [
        f"Proved: in a clean folder, the solved handout earns {points:g} of {points:g} automatic "
        "points, and the blank one 0.",
        *notes,
    ]


def _graded(marker: Marker, notebook: dict[str, Any]) -> Result:
    name = f"{marker.reference.homework}.ipynb"
    upload = Upload((name,), (), json.dumps(notebook).encode)
    return marker.mark(Submission("proof", "proof", uploads=[upload]))


def _faults(reference: Reference, result: Result, cells: list[Cell]) -> list[str]:
    """What is wrong with the solved handout, likeliest cause first."""
    faults = []
    for note in result.notes:
        if not note.harmless:
            # The grader's numbers are those of the handout, which the instructor does not have.
            if number := re.match(r"in cell (\d+)", note.where):
                cell, said = cells[int(number[1]) - 1], note.detail.partition("The cell's code")[0]
                faults.append(f"{name_of(cell)}: {note.cause}. {said}".strip())
            else:
                faults.append(f"{note}. {note.detail}".strip())
    for key in reference.questions if result.marks or result.answers else ():
        if not key.by_person and (mark := result.marks[key.name]).result != "right":
            faults.append(f"{key.name}: {' '.join(mark.message.split())}")
        elif key.kind == "written" and not result.answers[key.name]:
            faults.append(f"{key.name}: its written answer was not found.")
        elif key.kind == "plot" and not result.pictures[key.name]:
            faults.append(f"{key.name}: its plot was not drawn.")
    return faults


def _remedy(master: Master, reference: Reference, fault: str) -> str:
    bound = {
        role: {n for s in master.statements if s.role == role for n in names_in(s.node).binds}
        for role in ("given", "solution", "rubric")
    }
    found = (names_in(s.node) for s in master.statements if s.role != "rubric")
    used = {name for names in found for name in names.reads | names.later}
    leaned_on = used & bound["rubric"] - bound["given"] - bound["solution"]
    if "NameError" in fault and leaned_on:
        return (
            f"Only a rubric cell defines `{'`, `'.join(sorted(leaned_on))}`, and students get no "
            "rubric cell. Move that code into a given cell, or into the solution."
        )
    for pattern, remedy in _REMEDIES.items():
        if re.search(pattern, fault):
            return remedy
    random = any(k.n_resamples and fault.startswith(f"{k.name}: ") for k in reference.automatic)
    return _UNLUCKY * (random and "Error" not in fault) + _RUBRIC


def _require_blank(reference: Reference, result: Result) -> None:
    for key in reference.automatic:
        mark = result.marks.get(key.name)
        if mark and (mark.points or mark.result == "right"):
            raise GradingError(
                f"The blank student copy already earns points for {key.name!r}. Put all the code "
                "that gives its answer between the solution markers, and use its name nowhere else."
            )
    for key in reference.by_person:
        if key.kind == "written" and result.answers.get(key.name):
            raise GradingError(
                f"In the blank student copy, {result.answers[key.name][:50]!r} is taken for the "
                f"answer to {key.name!r}. Move that text above the solution, or to its own cell."
            )
    if faulty := [note for note in result.notes if not note.harmless and note.cause != "blank"]:
        raise GradingError(
            f"The blank student copy is not graded cleanly: {faulty[0]}. {faulty[0].detail}\n"
            "Move code that needs an answer into a solution, or put it under "
            "`if answer is not ...:`."
        )
