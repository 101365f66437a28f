"""Bring the lines of marks.csv to bear on the class's results."""

from collections.abc import Iterable
from copy import deepcopy
from dataclasses import dataclass, replace
from pathlib import Path

from bootlab.grading._answers.comparison import Mark
from bootlab.grading._answers.reference import Reference
from bootlab.grading._classroom.marking.lines import RUNS_ON, Line, read_lines
from bootlab.grading._classroom.marking.people import groups, likely_meant, same_id
from bootlab.grading._classroom.marking.records import load_seen, save_seen
from bootlab.grading._classroom.marking.sheet import MARKS, Sheet
from bootlab.grading._classroom.scoring.result import Result
from bootlab.grading._running.supervisor import Note

_OTHER_FORMATS = (".xlsx", ".xls", ".ods", ".numbers", ".txt", ".tsv")


@dataclass
class Marks:
    """marks.csv as it is now, read against a class. Make a new one after each change."""

    out: Path
    reference: Reference
    results: list[Result]  # before any line

    def __post_init__(self) -> None:
        self.sheet = Sheet(self.out / MARKS)
        self._now = {result.student: result.fingerprint for result in self.results}
        self._seen = load_seen(self.out)
        self.lines = self._read()

    def _read(self) -> list[Line]:
        """A line under a former label is still theirs who has the same id and submission."""
        labels, renamed = {row.student for row in self.sheet.rows}, {}
        former = labels - self._now.keys()
        for line in read_lines(self.sheet, self.reference, labels) if former else ():
            if line.student in former and (marked := self._seen.get(line.identity)):
                heirs = [
                    student
                    for student, now in self._now.items()
                    if same_id(line.student, student)
                    and marked in (now, self._seen.get(replace(line, student=student).identity))
                ]
                if len(heirs) == 1:
                    renamed[line.student] = heirs[0]
        return read_lines(self.sheet, self.reference, self._now, renamed)

    def tie(self, earlier: Iterable[Result]) -> None:
        """Note what each new line was written for: the submission that was last graded, if any."""
        shown = self._now | {r.student: r.fingerprint for r in earlier if r.fingerprint}
        self._tie(read_lines(self.sheet, self.reference, shown), shown)  # under the old labels
        self.lines = self._read()
        self._tie(self.lines, shown)

    def _tie(self, lines: list[Line], shown: dict[str, str]) -> None:
        for line in lines:
            if line.student and not line.is_empty:
                self._seen.setdefault(line.identity, shown[line.student])

    def is_stale(self, line: Line) -> bool:
        now = self._now[line.student]
        return self._seen.get(line.identity, now) != now

    def problems(self) -> list[str]:
        found = [
            f"{MARKS}, line {n.number} is not used: {n.problem}." for n in self.lines if n.problem
        ]
        if self._seen and not self.sheet.has_marks:
            found.append(f"{MARKS} has no marks, and once had. Older copies are in earlier/.")
        strays = [path for s in _OTHER_FORMATS if (path := self.sheet.path.with_suffix(s)).exists()]
        return found + [f"{path} is not read. Save it as {MARKS}." for path in strays]

    def applied(self) -> list[Result]:
        """The results with every usable line in them."""
        results = {result.student: deepcopy(result) for result in self.results}
        typed = {row.line: row.student for row in self.sheet.rows}
        for line in self.lines:
            if line.problem:
                meant = (
                    [line.student] if line.student else likely_meant(typed[line.number], results)
                )
                for student in meant:
                    _doubt(
                        results[student], Note("mark not used", f"({MARKS}, line {line.number})")
                    )
            if line.problem or line.is_empty:
                continue
            result = results[line.student]
            if self.is_stale(line):
                _doubt(result, Note("submission changed since marking", f"({line.question})"))
            self._apply(line, result)
        for members in groups(list(results.values())):
            self._compare(members)
        return list(results.values())

    def _compare(self, members: list[Result]) -> None:
        """An appeal or a second look is easily entered for one member alone."""
        for key in self.reference.questions:
            if len({r.points(key.name) for r in members if key.name not in r.unmarked}) > 1:
                for result in members:
                    result.notes.append(Note("group marked unevenly", f"({key.name})"))

    def _apply(self, line: Line, result: Result) -> None:
        comments = [result.comments.get(line.question), line.comment]
        if line.comment:
            result.comments[line.question] = "\n".join(dict.fromkeys(filter(None, comments)))
        if line.points is None:
            return
        key = next((key for key in self.reference.questions if key.name == line.question), None)
        if key is None:
            result.adjustment = round(result.adjustment + line.points, 6)
        elif key.by_person:
            result.marks[key.name] = Mark("marked", "", line.points)
        else:
            result.marks[key.name] = Mark("marked", "Your instructor set this mark.", line.points)

    def keep(self, known: Iterable[Result]) -> None:
        """Save the ties, and add an empty row for each answer of a student who is new."""
        listed = {(line.student, line.question) for line in self.lines}
        if self.sheet.path.exists():
            listed |= {(result.student, name) for result in known for name in result.unmarked}
        rows = [
            (result.student, key.name, None, "")
            for key in self.reference.by_person
            for result in self.results
            if key.name in result.unmarked and (result.student, key.name) not in listed
        ]
        save_seen(self.out, self._seen)
        if rows or not self.sheet.path.exists():
            self.sheet.write(rows)

    def give(self, student: str, question: str, points: float | None, comment: str) -> None:
        """Save a person's mark for the present submission, in place of any that it had."""
        same = [line for line in self.lines if (line.student, line.question) == (student, question)]
        old = [
            line.number for line in same if line.problem != RUNS_ON
        ]  # that one holds others' too
        self.sheet.write([(student, question, points, comment)], old)
        for line in read_lines(Sheet(self.sheet.path), self.reference, self._now):
            if (line.student, line.question) == (student, question):
                self._seen[line.identity] = self._now[student]
        save_seen(self.out, self._seen)


def _doubt(result: Result, note: Note) -> None:
    result.doubted = True
    if note not in result.notes:
        result.notes.append(note)
