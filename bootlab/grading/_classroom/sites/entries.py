"""What goes back for one student, and what both sites need done to a column of marks."""

import csv
import io
from collections import defaultdict
from dataclasses import dataclass

from bootlab.grading._classroom.attribution import Submission
from bootlab.grading._classroom.scoring.result import Result
from bootlab.grading._classroom.sites.exports import Export, number


@dataclass(frozen=True)
class Entry:
    submission: Submission
    row: list[str] | None  # of the roster
    result: Result
    page_name: str  # safe and distinct, without a suffix
    page: str  # the feedback, as HTML


def some(names: list[str], most: int = 5) -> str:
    return ", ".join(names[:most]) + f" and {len(names) - most} more" * (len(names) > most)


def scaling(possible: float, limit: str, site: str) -> tuple[float, list[str]]:
    """What turns a total into a mark out of the site's own maximum, and a line that says so."""
    maximum = number(limit)
    if maximum is None or round(maximum - possible, 2) == 0:
        return 1, []
    if not maximum or not possible:
        return 1, [f"{site} has this out of {maximum:g}, not {possible:g}. Marks are not scaled."]
    return maximum / possible, [
        f"{site} has this out of {maximum:g}, not {possible:g}, so the marks are scaled. To keep "
        "the points, change the maximum there and export again."
    ]


def as_cell(mark: float, like: str) -> str:
    """To the two decimals that the sites show, with the export's decimal sign."""
    text = f"{round(mark, 2) + 0.0:.2f}".rstrip("0").rstrip(".")
    return text.replace(".", ",") if "," in like else text


def filled(
    export: Export, column: int, marks: list[tuple[Entry, str]]
) -> tuple[list[list[str]], list[str]]:
    """The export's rows with the marks in its empty cells, and who has something else there."""
    rows, places = [list(row) for row in export.table.raw], defaultdict(list)
    for place in export.students:
        places[export.table.rows[place][export.id]].append(place)
    differing, excused = {}, {}
    for entry, mark in marks:
        for place in places[entry.row[export.id]] if entry.row else ():
            cell, student = export.table.rows[place][column], entry.result.student
            theirs, ours = number(cell), number(mark)
            if not cell:
                rows[place][column] = mark
            elif cell.upper() in ("EX", "N/A"):
                excused[student] = f"{student} has {cell}"
            elif theirs is None or ours is None or round(theirs - ours, 2):
                differing[student] = f"{student} has {cell}, not {mark}"
    advice = [f"Left as they are: {'; '.join(excused.values())}."] * bool(excused)
    if differing:
        advice.append(
            f"Marks already on the site are kept: {'; '.join(differing.values())}. To send the new "
            "mark, empty that cell in the --roster file and grade again."
        )
    return rows, advice


def verbatim(rows: list[list[str]], delimiter: str = ",") -> str:
    """CSV with no guard against formulas, which an importer would take for part of the cell."""
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter).writerows(rows)
    text = stream.getvalue()
    return text if text.isascii() else "\ufeff" + text  # both importers pass over it
