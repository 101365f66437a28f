"""The results folder as the marking page reads and changes it."""

import copy
import threading
from dataclasses import dataclass
from pathlib import Path

from bootlab.grading._answers.reference import Key
from bootlab.grading._classroom.marking.lines import RUNS_ON, Unusable, points_in, read_lines
from bootlab.grading._classroom.marking.marks import Marks
from bootlab.grading._classroom.marking.page.anonymity import alias
from bootlab.grading._classroom.marking.people import groups
from bootlab.grading._classroom.marking.records import OWN, Graded, load_graded
from bootlab.grading._classroom.marking.sheet import MARKS, Row
from bootlab.grading._classroom.scoring.result import Result
from bootlab.grading._notebooks.files import GradingError, printable, read_bytes


class Changed(Exception):
    """The folder no longer holds what the page showed."""


@dataclass(frozen=True)
class Given:
    """All that marks.csv says of one answer."""

    points: float | None = None
    comment: str = ""
    stale: bool = False
    unusable: tuple[int, ...] = ()  # the numbers of lines


@dataclass(frozen=True)
class Edit:
    """A change to one answer's mark. What is None is left as it is."""

    points: str | None
    comment: str | None
    known: list[tuple[float | None, str]]  # each state that the page has shown or asked for


class Desk:
    """Hold `lock` while using it from a thread."""

    def __init__(self, out: Path) -> None:
        self.out = out
        self.lock = threading.Lock()
        self.command = ""  # to grade again
        self._kept: tuple[object, Graded] | None = None
        self._marks: tuple[object, Marks] | None = None

    def graded(self) -> Graded:
        """The last run. Its file holds every picture, so it is read only when it has changed."""
        path = self.out / OWN / "class.json"
        stat = path.stat() if path.is_file() else None
        stamp = stat and (stat.st_ino, stat.st_mtime_ns, stat.st_size)
        if self._kept is None or self._kept[0] != stamp:
            self._kept, self._marks = (stamp, self._load()), None
            self.command = self._kept[1].command
        return self._kept[1]

    def _load(self) -> Graded:
        graded = load_graded(self.out)
        if graded is None:
            cause = f"{self.out} holds no results. Name the --out folder of `bootlab grade`, or run"
            if (self.out / "grades.csv").exists():
                cause = f"{self.out} was graded by an earlier bootlab, or has lost {OWN}. First run"
            raise GradingError(f"{cause}: bootlab grade REFERENCE SUBMISSIONS --out {self.out}")
        if not graded.reference.by_person:
            raise GradingError(
                f"{graded.reference.homework} has no written answer or plot to mark. To change a "
                f"mark or add a comment, add a line to {self.out / MARKS} and run: {graded.command}"
            )
        return graded

    def marks(self) -> Marks:
        """The files are read every time, and parsed again if a byte of them has changed."""
        graded, paths = self.graded(), [self.out / MARKS, self.out / OWN / "seen.json"]
        stamp = [path.exists() and read_bytes(path) for path in paths]
        if self._marks is None or self._marks[0] != stamp:
            self._marks = stamp, Marks(self.out, graded.reference, graded.results)
        return self._marks[1]

    def key(self, question: str) -> Key:
        for key in self.graded().reference.by_person:
            if key.name == question:
                return key
        raise Changed("This question is no longer in the results.")

    def result(self, student: str, fingerprint: str) -> Result:
        """The submission that the page knows by this alias and fingerprint."""
        graded = self.graded()
        for result in graded.results:
            if alias(result.student, graded.reference.homework) == student:
                if result.fingerprint != fingerprint:
                    raise Changed("The submission has changed since the page showed it.")
                return result
        raise Changed("This student is no longer in the results.")

    def save(self, key: Key, result: Result, edit: Edit) -> Given:
        marks, answer = self.marks(), (result.student, key.name)
        found = given(marks)
        now = found.get(answer, Given())
        points = now.points if edit.points is None else points_in(edit.points, key.points)
        comment = now.comment if edit.comment is None else _tidy(edit.comment)
        if (now.points, now.comment) == (points, comment):
            if not now.stale and not now.unusable:
                return now
        elif (now.points, now.comment) not in [(p, _tidy(c)) for p, c in edit.known]:
            raise Changed(f"This mark was changed in {MARKS} since the page showed it.")
        if now.unusable:
            where = f"line {now.unusable[0]} of {MARKS}"
            if any(n.number in now.unusable and n.problem == RUNS_ON for n in marks.lines):
                raise Unusable(f"mend {where} first, since {RUNS_ON}")
            if edit.points is None:
                raise Unusable(f"give points too, since those on {where} cannot be used")
        _rehearse(marks, Row(0, *answer, "" if points is None else f"{points:g}", comment, []))
        for student in together(marks, found, key).get(result.student, [result.student]):
            marks, self._marks = self.marks(), None
            marks.give(student, key.name, points, comment)
        saved = given(self.marks()).get(answer)
        if saved is None or saved.unusable:
            raise Unusable(f"mend {MARKS} first, since a line of it takes in those below")
        return saved


def given(marks: Marks) -> dict[tuple[str, str], Given]:
    """By student and question. An unusable line lends its comment, so that a save keeps it."""
    rows = {row.line: row for row in marks.sheet.rows}
    found: dict[tuple[str, str], Given] = {}
    for line in marks.lines:
        if not line.student:
            continue
        old, row = found.get((line.student, line.question), Given()), rows[line.number]
        lent = ", ".join(filter(None, [row.comment, *row.beyond])) * (line.problem != RUNS_ON)
        comments = [old.comment, line.comment or lent]
        found[line.student, line.question] = Given(
            old.points if line.problem or line.points is None else line.points,
            "\n".join(dict.fromkeys(filter(None, comments))),
            old.stale or (not line.is_empty and marks.is_stale(line)),
            old.unusable + (line.number,) * bool(line.problem),
        )
    return found


def together(marks: Marks, found: dict[tuple[str, str], Given], key: Key) -> dict[str, list[str]]:
    """Each student's group, if its members' marks agree. Its answer is then marked once."""
    teams = ([result.student for result in members] for members in groups(marks.results))
    alike = (t for t in teams if len({found.get((s, key.name), Given()) for s in t}) == 1)
    return {student: team for team in alike for student in team}


def _tidy(comment: str) -> str:
    """As it will be read back."""
    return printable(comment).replace("\0", "").replace("\r\n", "\n").strip(" \t\r\n\x1a")


def _rehearse(marks: Marks, row: Row) -> None:
    """Refuse to write a line that could not be used."""
    sheet = copy.copy(marks.sheet)
    sheet.rows = [row]
    for line in read_lines(sheet, marks.reference, [row.student]):
        if line.problem:
            raise Unusable(f"reword the comment, which {MARKS} would take for a slip of typing")
