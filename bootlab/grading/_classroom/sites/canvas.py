"""What Canvas takes back: lib/gradebook_importer.rb, and the re-upload of submissions."""

import re

from bootlab.grading._answers.reference import Reference
from bootlab.grading._classroom.names import fold, words
from bootlab.grading._classroom.sites.entries import Entry, as_cell, filled, scaling, some, verbatim
from bootlab.grading._classroom.sites.exports import ASSIGNMENT, Export, number

EXPORT = "the gradebook export (Grades, Export)"
STEPS = "In Canvas, use Import in Grades for the .csv and Re-Upload Submissions for the .zip."

_WHO = ("SIS User ID", "SIS Login ID", "Integration ID", "Root Account")
_NUMBERS = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
_HOMEWORK = r"\b(home ?work( assignment)?|h w|hwk|(problem|p) ?set|ps)\b"


def page_path(entry: Entry, homework: str, export: Export | None) -> str:
    """Canvas takes the first two numbers in the name for a student and one of their files."""
    submission = entry.submission
    if submission.site != "canvas" or not submission.attachment:
        return ""
    row = entry.row or []
    if submission.shared and submission.id not in (row[export.id :][:1] if export else row):
        return ""  # the numbers are another member's
    name = "".join(words(submission.name))
    name = f"{name}_" if name and not name.isdecimal() else ""
    return (
        f"{name}{submission.id}_{submission.attachment}_{'-'.join(words(homework))}-feedback.html"
    )


def marks_file(reference: Reference, export: Export, final: list[Entry]) -> tuple[str, list[str]]:
    """Who each student is and one assignment's column, or nothing if that cannot be told."""
    header, homework = export.header, reference.homework
    column = _column(reference, export, final)
    if column is None:
        titles = some([header[n] for n in export.marks])
        return "", [
            f"The .csv is not for Canvas: no column of the export is plainly {homework}'s"
            + f" among {titles}" * bool(titles)
            + f'. Head the right one "{homework} (its number)" in the --roster file, or publish '
            "the assignment and export again. Then grade again."
        ]
    limit = _limit(export, column)
    factor, scaled = scaling(reference.possible, limit, "Canvas")
    marks = [(entry, as_cell(entry.result.total * factor, limit)) for entry in final]
    rows, kept = filled(export, column, marks)

    # The importer wants these headings in English, and Section just before the assignments.
    more = [heading for heading in _WHO if heading in header and "SIS Login ID" in header]
    lines = [["Student", "ID", *more, "Section", header[column]]]
    if export.points is not None:
        lines.append(["    Points Possible", "", *[""] * len(more), "", limit])
    for place in export.students:
        row = export.table.rows[place]
        cells = dict(zip(header, row, strict=True))
        who = [", ".join(row[: export.id]), row[export.id]]
        who += [cells.get(heading, "") for heading in (*more, "Section")]
        # Canvas goes by the id, so a name may be kept from being taken for a formula.
        lines.append([*(re.sub("^(?=[=+@-])", "'", c) for c in who), rows[place][column]])
    text = verbatim(lines, ";" if export.table.delimiter == ";" else ",")
    return text, [f"{STEPS} The marks go to {header[column]}.", *scaled, *kept]


def _limit(export: Export, column: int) -> str:
    return "" if export.points is None else export.table.rows[export.points][column]


def _terms(title: str) -> list[str]:
    """A title's words and numbers, such that "Homework One" and "hw01" agree."""
    text = re.sub(r"(\d+)", r" \1 ", " ".join(map(fold, words(title))))
    terms = re.sub(_HOMEWORK, "hw", text).split()
    terms = [str(_NUMBERS.index(term) + 1) if term in _NUMBERS else term for term in terms]
    return [str(int(term)) if term.isdecimal() else term for term in terms]


def _column(reference: Reference, export: Export, final: list[Entry]) -> int | None:
    """The assignment's column, by the surest sign that any column shows."""
    ours = _terms(reference.homework)
    titles = {n: _terms(ASSIGNMENT.sub(r"\g<title>", export.header[n])) for n in export.marks}
    numbers = set(filter(str.isdecimal, ours))

    def worth_the_same(column: int) -> bool:
        return number(_limit(export, column)) == reference.possible

    def numbered_otherwise(column: int) -> bool:
        theirs = set(filter(str.isdecimal, titles[column]))
        return bool(numbers and theirs and not numbers & theirs)

    def marked_otherwise(column: int) -> bool:
        marks = [(number(e.row[column]), e.result.total) for e in final if e.row]
        agree = [theirs == round(total, 2) for theirs, total in marks if theirs is not None]
        return 2 * sum(agree) < len(agree)

    same = [n for n, terms in titles.items() if terms == ours]
    within = [n for n, terms in titles.items() if f" {' '.join(ours)} " in f" {' '.join(terms)} "]
    if named := same or within:
        likely = [n for n in named if worth_the_same(n) and not marked_otherwise(n)]
        found = named if len(named) == 1 else likely
    elif len(titles) == 1:  # unless it is Homework 2, in an export from before Homework 3 was set
        found = [n for n in titles if not (numbered_otherwise(n) and ours[0] in titles[n])]
    else:
        found = [n for n in titles if worth_the_same(n) and not numbered_otherwise(n)]
        found = [n for n in found if len(found) == 1 and not marked_otherwise(n)]
    return found[0] if len(found) == 1 else None
