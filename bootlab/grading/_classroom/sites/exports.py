"""Know Canvas's gradebook export and Moodle's grading worksheet by their shape, in any language."""

import re
from dataclasses import dataclass

from bootlab.grading._classroom.names import fold
from bootlab.grading._classroom.spreadsheets import Table

ASSIGNMENT = re.compile(r"(?P<title>.*\S)\s*\((?P<id>\d+)\)")
PARTICIPANT = re.compile(r"(?P<word>\D+?)\s*(?P<id>\d+)")
ANONYMOUS = re.compile(
    r"parti[cz]ip|partecip|teilnehm|deelnem|участник|参加者|مشارك", re.IGNORECASE
)
_TOTAL = re.compile("(Current|Final|Override) (Score|Points|Grade)")


@dataclass(frozen=True)
class Export:
    site: str  # canvas or moodle
    table: Table
    top: int  # the row of headings
    students: list[int]  # their rows
    id: int  # the column of the site's own number for a student
    marks: list[int]  # the columns that take marks
    points: int | None = None  # Canvas's row of points possible

    @property
    def header(self) -> list[str]:
        return self.table.rows[self.top]

    @property
    def ids(self) -> set[str]:
        return {self.table.rows[place][self.id] for place in self.students}


def number(cell: str) -> float | None:
    """A mark, whichever decimal sign it has."""
    cell = re.sub("[,٫]", ".", cell.strip())
    return float(cell) if re.fullmatch(r"-?\d+(\.\d+)?", cell) else None


def recognise(table: Table) -> Export | None:
    tops = range(min(len(table.rows) - 1, 20))
    return next(filter(None, (_canvas(table, n) or _moodle(table, n) for n in tops)), None)


def _canvas(table: Table, top: int) -> Export | None:
    """As lib/gradebook_exporter.rb lays it out: a name, an id, and later "Title (id)" columns."""
    rows, header = table.rows, table.rows[top]
    below = range(top + 1, len(rows))
    for column in range(1, min(len(header) - 1, 3)):  # the name may take two columns
        students = [n for n in below if rows[n][column].isdecimal()]
        if not students or not header[column] or header[column].isdecimal():
            continue
        points = next((n for n in range(top + 1, students[0]) if rows[n][0]), None)
        if points is not None and any(rows[points][1 : column + 1]):
            continue
        marks = [
            n
            for n in range(column + 1, len(header))
            if ASSIGNMENT.fullmatch(header[n]) and not _TOTAL.search(header[n])
        ]
        english = header[: column + 1] in (["Student", "ID"], ["LastName", "FirstName", "ID"])
        if (marks and points is not None) or (english and (marks or "SIS Login ID" in header)):
            return Export("canvas", table, top, students, column, marks, points)
    return None


def _moodle(table: Table, top: int) -> Export | None:
    """As mod/assign/gradingtable.php lays it out: "Participant 7" first, and later the grade."""
    rows, header = table.rows, table.rows[top]
    first = PARTICIPANT.fullmatch(rows[top + 1][0])
    if not first or not header[0] or PARTICIPANT.fullmatch(header[0]):
        return None
    found = {n: PARTICIPANT.fullmatch(rows[n][0]) for n in range(top + 1, len(rows))}
    students = [n for n, match in found.items() if match and match["word"] == first["word"]]

    def follows_grade(column: int) -> bool:
        """The maximum is the same for all, and so is a scale, which has an item on each line."""
        limit, *others = {table.raw[n][column].strip() for n in students}
        grades = [rows[n][column - 1] for n in students]
        if others or number(limit) is None:
            return (
                not others and "\n" in limit and all(g in " ".join(limit.split()) for g in grades)
            )
        return all(not grade or number(grade) is not None for grade in grades)

    marks = [n for n, heading in enumerate(header) if fold(heading) == "grade"]
    marks = marks or [n - 1 for n in range(2, len(header)) if follows_grade(n)][-1:]
    dated = marks and any(re.search("[(（]", heading) for heading in header[marks[0] + 2 :])
    if 2 * len(students) > len(found) and (dated or ANONYMOUS.search(first["word"])):
        return Export("moodle", table, top, students, 0, marks[:1])
    return None
