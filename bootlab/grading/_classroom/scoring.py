"""Mark one student's work: choose the upload, run it, and judge each answer."""

import contextlib
import re
from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Any

from bootlab.grading._answers.comparison import Mark, mark
from bootlab.grading._answers.reference import Key, Reference
from bootlab.grading._answers.self_checks import unpack
from bootlab.grading._answers.values import Outcome
from bootlab.grading._authoring.handout import (
    CHECKS_ID,
    PACKED,
    WRITE_HERE,
    is_untouched,
    stamp,
    written_heading,
)
from bootlab.grading._classroom.attribution import Submission
from bootlab.grading._notebooks.files import Cell, GradingError, parse_notebook
from bootlab.grading._running.limits import Limits
from bootlab.grading._running.sandbox import Launcher
from bootlab.grading._running.supervisor import Execution, Note

_MAX_WRITTEN = 20_000
_MAX_STATUS_NOTES = 6
_SPOILED = " If you did answer, a problem listed above stopped that code from running."
_CHANGED = " The variable is assigned again further down; its value at the check is what counts."


@dataclass
class Result:
    student: str
    notes: list[Note] = field(default_factory=list)
    file: str = ""
    marks: dict[str, Mark] = field(default_factory=dict)  # empty if nothing was run
    answers: dict[str, str] = field(default_factory=dict)  # values, choices and written answers

    @property
    def total(self) -> float:
        return round(sum(mark.points for mark in self.marks.values()), 6)

    def points(self, name: str) -> float:
        return self.marks[name].points if self.marks else 0.0

    @property
    def ok(self) -> bool:
        return all(note.harmless for note in self.notes)

    @property
    def status(self) -> str:
        """`ok`, or what went wrong; then whatever else is worth knowing."""
        notes = [str(note) for note in sorted(self.notes, key=lambda note: note.harmless)]
        if len(notes) > _MAX_STATUS_NOTES:
            notes[_MAX_STATUS_NOTES:] = [f"{len(notes) - _MAX_STATUS_NOTES} more"]
        return "; ".join(["ok"] * self.ok + notes)


@dataclass(frozen=True)
class Marker:
    reference: Reference
    files: dict[str, bytes]
    launcher: Launcher
    limits: Limits

    def mark(self, submission: Submission) -> Result:
        try:
            return self._mark(submission)
        except Exception as error:  # whatever it is, it must not cost the others their grades
            note = Note("could not be run", f"({type(error).__name__}: {str(error)[:400]})")
            return Result(submission.student, [*submission.notes, note])

    def _mark(self, submission: Submission) -> Result:
        result = Result(submission.student, list(submission.notes))
        usable, refused = [], []
        for upload in submission.uploads:
            try:
                notebook, cells = parse_notebook(upload.read())
            except GradingError as error:
                refused.append(Note("not a notebook", f"({upload.name}: {error})"))
                continue
            if other := _other_homework(notebook, cells, self.reference):
                refused.insert(0, Note("wrong homework", f"({upload.name} {other})"))
            else:
                usable.append((upload.name, notebook, cells))
        if not usable:
            result.notes += refused
            return result

        # The latest upload counts, unless it is the untouched handout and another is not.
        result.file, notebook, cells = max(
            reversed(usable), key=lambda upload: not is_untouched(*upload[1:])
        )
        if len(submission.uploads) > 1:
            where = f"({len(submission.uploads)} files; graded {result.file})"
            result.notes.append(Note("several uploads", where, harmless=True))
        result.notes += _differences(notebook, cells, self.reference)
        self._run(cells, result)
        return result

    def _run(self, cells: list[Cell], result: Result) -> None:
        run = Execution(cells, self.reference, self.files, self.launcher, self.limits).run()
        result.notes += run.notes
        faulty = not all(note.harmless for note in run.notes)
        for key in self.reference.questions:
            if key.kind == "written":
                result.answers[key.name] = _written(key, cells, self.reference)
                continue
            found = mark(key, run.outcomes[key.name])
            if key.kind != "function":
                result.answers[key.name] = _shown(run.outcomes[key.name][0])
            if key.name in run.changed:
                result.notes.append(Note("variable reused later", f"({key.name})", harmless=True))
                if found.result not in ("right", "unchecked"):
                    found = replace(found, message=found.message + _CHANGED)
            if found.result == "blank" and faulty:
                found = replace(found, message=found.message + _SPOILED)
            result.marks[key.name] = found
        if all(found.result == "blank" for found in result.marks.values()) and not faulty:
            result.notes.append(Note("blank"))


def _other_homework(notebook: dict[str, Any], cells: list[Cell], reference: Reference) -> str:
    """Why this is not the homework being graded, or nothing if it may be."""
    code = "\n".join(cell.source for cell in cells if cell.kind == "code")
    words = set(re.findall(r"\w+", code))
    present = [key.name in words for key in reference.scored]
    name = stamp(notebook).get("homework")
    with contextlib.suppress(GradingError):
        name = unpack(packed[1]).homework if (packed := PACKED.search(code)) else name
    if isinstance(name, str) and name != reference.homework:
        return f"is {name[:40]}, not {reference.homework}"
    if name is None and present and not any(present):
        return f"has none of the answers of {reference.homework}"
    return ""


def _differences(notebook: dict[str, Any], cells: list[Cell], reference: Reference) -> list[Note]:
    """Ways in which the notebook is not as it was handed out. None of them costs a point."""
    notes, ids = [], Counter(cell.id for cell in cells if cell.id)
    with contextlib.suppress(KeyError, TypeError):
        if (kernel := str(notebook["metadata"]["kernelspec"]["name"])) != "python3":
            notes.append(Note("foreign kernel ignored", f"({kernel[:40]!r})", harmless=True))
    expected = set(reference.cells) - {CHECKS_ID}
    if expected & set(ids) and (gone := expected - set(ids)):
        notes.append(Note("cells deleted", f"({len(gone)})", harmless=True))
    code = Counter(c.source for c in cells if c.kind == "code" and c.source.strip())
    if copies := max(ids.total() - len(ids), code.total() - len(code)):
        notes.append(Note("cells copied", f"({copies})", harmless=True))
    return notes


def _written(key: Key, cells: list[Cell], reference: Reference) -> str:
    """The text of the answer's cell, and of any new cells straight after it."""
    heading = written_heading(key.name)
    known = set(reference.cells) if any(cell.id in key.cells for cell in cells) else None
    parts = []
    for position, cell in enumerate(cells):
        if heading in cell.source or cell.id in key.cells:
            parts.append(cell.source.rpartition(heading)[2])
            for following in cells[position + 1 :] if known else ():
                if following.id in (known or ()) or heading in following.source:
                    break
                parts.append(following.source)
    parts = [part.replace(WRITE_HERE, "").strip() for part in parts]
    text = "\n\n".join(dict.fromkeys(filter(None, parts)))
    return text if len(text) <= _MAX_WRITTEN else text[:_MAX_WRITTEN] + " [cut short]"


def _shown(outcome: Outcome) -> str:
    items = outcome.words or [f"{value:.6g}" for value in outcome.values]
    return ", ".join(items[:6] + ["…"] * (len(items) > 6))
