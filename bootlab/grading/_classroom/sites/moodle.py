"""What Moodle takes back: mod/assign/feedback/offline/ and feedback/file/importziplib.php."""

import re

from bootlab.grading._answers.reference import Reference
from bootlab.grading._classroom.attribution import GROUP_UNKNOWN
from bootlab.grading._classroom.names import fold, words
from bootlab.grading._classroom.sites.entries import Entry, as_cell, filled, scaling, some, verbatim
from bootlab.grading._classroom.sites.exports import Export, number

EXPORT = "the grading worksheet, without which a group's feedback can reach the wrong student"
# The zip makes a grade record, and Moodle skips a row that is older than its record.
STEPS = (
    "In Moodle, upload the .csv as the grading worksheet first, then the .zip as feedback files."
)


def page_path(entry: Entry, homework: str, export: Export | None) -> str:
    """Moodle takes the number after the first underscore for a participant's."""
    submission, name = entry.submission, entry.submission.name
    own = submission.site == "moodle" and not submission.shared
    if own and GROUP_UNKNOWN not in submission.notes:
        participant = submission.id
    else:
        participant = _participant(entry, export) if export and entry.row else ""
    if not participant:
        return ""
    name = " ".join(words(name))[:60] or "Participant"
    return f"{name}_{participant}_assignsubmission_file_/{'-'.join(words(homework))}-feedback.html"


def _participant(entry: Entry, export: Export) -> str:
    return re.sub(r"\D", "", fold(entry.row[export.id])) if entry.row else ""


def marks_file(reference: Reference, export: Export, final: list[Entry]) -> tuple[str, list[str]]:
    """The worksheet with its grades filled in, or nothing if it cannot take them."""
    again = "Download this assignment's grading worksheet, give it as --roster, and grade again."
    if not export.marks:
        return "", [f"The .csv is not for Moodle: the roster has no column of grades. {again}"]
    own = [e for e in final if e.submission.site == "moodle" and not e.submission.shared]
    if any(entry.submission.id not in ("", _participant(entry, export)) for entry in own):
        return "", [f"The .csv is not for Moodle: the roster numbers students otherwise. {again}"]

    [column] = export.marks
    limit = "".join(export.table.raw[export.students[0]][column + 1 : column + 2]).strip()
    marks, advice = (_on_scale if "\n" in limit else _in_points)(reference.possible, limit, final)
    rows, kept = filled(export, column, marks)
    changed = [n for n in export.students if rows[n] != export.table.raw[n]]
    dated = [n for n, heading in enumerate(export.header) if re.search("[(（]", heading)][-1:]
    if any(re.search(r"\d", rows[place][n]) for place in changed for n in dated if n > column):
        advice.append(
            "Some of these students were graded before. If Moodle skips them, upload again and "
            "allow updating records that have been modified more recently."
        )
    # Commas, whatever a spreadsheet has made of them, since older versions read nothing else.
    return verbatim([rows[n] for n in (export.top, *export.students)]), [STEPS, *advice, *kept]


def _in_points(
    possible: float, limit: str, final: list[Entry]
) -> tuple[list[tuple[Entry, str]], list[str]]:
    factor, advice = scaling(possible, limit, "Moodle")
    maximum, marks, beyond = number(limit) or float("inf"), [], []
    for entry in final:
        mark = round(entry.result.total * factor, 2)
        marks.append((entry, as_cell(min(max(mark, 0), maximum), limit)))
        if not 0 <= mark <= maximum:
            beyond.append(f"{entry.result.student} ({mark:g})")
    if beyond:
        advice.append(f"Moodle takes only 0 to {limit}, so these get the nearer: {some(beyond)}.")
    return marks, advice


def _on_scale(
    possible: float, limit: str, final: list[Entry]
) -> tuple[list[tuple[Entry, str]], list[str]]:
    """A scale takes only its own items, so a total can go back only if it is one of them."""
    items = {number(item): item.strip("\r") for item in limit.split("\n")}
    items = items if None not in items and max(filter(None, items), default=0) == possible else {}
    marks = [(entry, items[entry.result.total]) for entry in final if entry.result.total in items]
    if len(marks) == len(final):
        return marks, []
    return marks, [
        f"Moodle grades this on a scale, which has no place for {len(final) - len(marks)} of the "
        "totals. Fill those in, or grade it by points there and download the worksheet again."
    ]
