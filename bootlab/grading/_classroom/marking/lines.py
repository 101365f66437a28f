"""What each line of marks.csv means, or why it cannot be used."""

import difflib
import re
import unicodedata
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace

from bootlab.grading._answers.reference import Reference
from bootlab.grading._authoring.question import ADJUSTMENT
from bootlab.grading._classroom.marking.sheet import Row, Sheet
from bootlab.grading._notebooks.files import digest

RUNS_ON = "its quotation marks take in the lines below"

_NUMBER = re.compile(r"[+-]? ?(\d+([.,]\d*)?|[.,]\d+)(E[+-]0\d)?")


@dataclass(frozen=True)
class Line:
    number: int
    student: str  # as in grades.csv; empty if it names nobody
    question: str
    points: float | None
    comment: str
    problem: str = ""  # why it is not used

    @property
    def is_empty(self) -> bool:
        return self.points is None and not self.comment and not self.problem

    @property
    def identity(self) -> str:
        """The same for as long as the line says the same, wherever it is moved."""
        return digest([self.student, self.question, self.points, self.comment])


class Unusable(Exception):
    pass


def read_lines(
    sheet: Sheet,
    reference: Reference,
    students: Collection[str],
    renamed: Mapping[str, str] | None = None,
) -> list[Line]:
    most = {key.name: key.points for key in reference.questions}
    who, which = _finder(students, "student"), _finder([*most, ADJUSTMENT], "question")
    lines = []
    for row in sheet.rows:
        line = Line(row.line, "", "", None, "")
        try:
            line = replace(line, student=who((renamed or {}).get(row.student, row.student)))
            line = replace(line, question=which(row.question))
            comment, points = _comment(row, most), points_in(row.points, most.get(line.question))
            line = replace(line, points=points, comment=comment)
        except Unusable as error:
            # A row that grade made, for a student who has since gone, says nothing.
            if not (row.points or row.comment or row.beyond) and row.question in most:
                continue
            line = replace(line, problem=str(error))
        lines.append(line)
    return _without_rivals(lines, most)


def points_in(text: str, most: float | None) -> float | None:
    """The points in a cell, of a question worth `most`, or of an adjustment."""
    plain = re.sub("[−–]", "-", unicodedata.normalize("NFKC", text).strip())
    plain = re.sub(r"^\((.*)\)$", r"-\1", plain)  # the accounting format
    if not plain:
        return None
    if not _NUMBER.fullmatch(plain):
        raise Unusable(f"{text[:40]!r} is not a number of points, such as 2 or 1.5")
    points = float(plain.replace(",", ".").replace(" ", "")) + 0
    if most is not None and not 0 <= points <= most:
        raise Unusable(
            f"{text} is not between 0 and this question's {most:g} points. For a bonus or a "
            f"penalty, use the question {ADJUSTMENT}"
        )
    return points


def _comment(row: Row, questions: Collection[str]) -> str:
    names = "|".join(map(re.escape, [*questions, ADJUSTMENT]))
    if re.search(rf"[\r\n].*[,;\t|]({names})[,;\t|]", row.comment):
        raise Unusable(RUNS_ON)
    if row.points.lstrip("+-").isdecimal() and re.fullmatch("5|25|75", row.comment):
        raise Unusable(f"the points may be {row.points},{row.comment}. Write a decimal point")
    return ", ".join(filter(None, [row.comment, *row.beyond]))  # typed with no quotation marks


def _finder(names: Collection[str], what: str) -> Callable[[str], str]:
    """Finds a name in spite of what spreadsheets do to it, unless two would then be alike."""

    def loose(name: str) -> str:
        name = " ".join(unicodedata.normalize("NFKC", name).casefold().split()).replace("’", "'")
        return re.sub(r"^0*(\d+)(\.0+)?$", r"\1", name)

    index: dict[str, list[str]] = {}
    for name in dict.fromkeys(names):
        index.setdefault(loose(name), []).append(name)

    def find(text: str) -> str:
        found = index.get(loose(text), [])
        if text in found or len(found) == 1:
            return text if text in found else found[0]
        if found:
            raise Unusable(f"{text!r} could be {' or '.join(map(repr, found))}")
        near = [name for name in names if text and loose(text) in loose(name)][:2]
        near = near or difflib.get_close_matches(text, names, 1)
        guess = f" (is it {' or '.join(map(repr, near))}?)" if near else ""
        raise Unusable(f"grades.csv has no {what} {text[:80]!r}{guess}")

    return find


def _without_rivals(lines: list[Line], questions: Collection[str]) -> list[Line]:
    """Of two marks for one answer, the lower line counts. Adjustments add up, but once each."""
    first = {(n.student, n.question, n.points, n.comment): n for n in reversed(lines)}
    last = {(n.student, n.question): n for n in lines if n.points is not None}
    for position, line in enumerate(lines):
        winner = last.get((line.student, line.question), line)
        if line.question in questions and line.points not in (None, winner.points):
            problem = f"line {winner.number} gives this answer other points. Delete one of them"
            lines[position] = replace(line, problem=problem)
        twin = first[line.student, line.question, line.points, line.comment]
        if line.question == ADJUSTMENT and line.points and twin is not line:
            problem = f"it repeats line {twin.number}. Delete it, or give it another comment"
            lines[position] = replace(line, problem=problem)
    return lines
