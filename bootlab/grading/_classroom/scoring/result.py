"""What one student earned, and what happened to their submission."""

from dataclasses import dataclass, field, replace
from typing import Any

from bootlab.grading._answers.comparison import Mark
from bootlab.grading._running.supervisor import Note

_MAX_STATUS_NOTES = 6


@dataclass
class Result:
    student: str
    notes: list[Note] = field(default_factory=list)
    file: str = ""
    fingerprint: str = ""  # of what was handed in; empty if nothing was
    marks: dict[str, Mark] = field(default_factory=dict)  # by question
    answers: dict[str, str] = field(default_factory=dict)  # values, choices and written answers
    pictures: dict[str, list[str]] = field(default_factory=dict)  # PNGs in base64
    work: dict[str, str] = field(default_factory=dict)  # the code behind a plot or written answer
    repeatable: bool = True  # false if the grader's machine may be to blame, so that it runs again
    # The rest comes from marks.csv.
    comments: dict[str, str] = field(default_factory=dict)
    adjustment: float = 0.0
    doubted: bool = False  # one of their lines cannot be used, or may be out of date

    @property
    def total(self) -> float:
        return round(sum(mark.points for mark in self.marks.values()) + self.adjustment, 6)

    def points(self, name: str) -> float:
        return self.marks[name].points if name in self.marks else 0.0

    @property
    def unmarked(self) -> list[str]:
        return [name for name, mark in self.marks.items() if mark.result == "unmarked"]

    @property
    def has_grade(self) -> bool:
        """Whether there is anything to report: a submission, or points from a person."""
        return bool(self.fingerprint or self.marks or self.adjustment)

    @property
    def final(self) -> bool:
        """Whether the total can go to the course site."""
        return self.has_grade and not self.unmarked and not self.doubted

    @property
    def ok(self) -> bool:
        return all(note.harmless for note in self.notes)

    @property
    def status(self) -> str:
        """`ok`, or what went wrong; then whatever else is worth knowing."""
        notes = [str(note) for note in sorted(self.notes, key=lambda note: note.harmless)]
        if len(notes) > _MAX_STATUS_NOTES:
            notes[_MAX_STATUS_NOTES:] = [f"{len(notes) - _MAX_STATUS_NOTES} more"]
        waiting = [f"unmarked ({', '.join(self.unmarked)})"] if self.unmarked else []
        return "; ".join(["ok"] * self.ok + notes + waiting)


def result_from_data(data: dict[str, Any]) -> Result:
    """The reverse of `dataclasses.asdict`."""
    notes = [Note(**note) for note in data["notes"]]
    marks = {name: Mark(**mark) for name, mark in data["marks"].items()}
    return replace(Result(**data), notes=notes, marks=marks)
