"""The marks file and the feedback zip that go back to the course site."""

import io
import zipfile
from collections import Counter

from bootlab.grading._answers.reference import Reference
from bootlab.grading._classroom.delimited import to_csv
from bootlab.grading._classroom.roster import Roster
from bootlab.grading._classroom.sites import canvas, moodle
from bootlab.grading._classroom.sites.entries import Entry, some

__all__ = ["Entry", "way_back"]

_SITES = {"canvas": canvas, "moodle": moodle}


def way_back(
    reference: Reference, roster: Roster | None, entries: list[Entry]
) -> tuple[dict[str, bytes], list[str]]:
    """The files of `upload/` by name, and what the instructor should know about them."""
    homework, export = reference.homework, roster.export if roster else None
    origins = Counter(e.submission.site for e in entries if e.submission.site in _SITES)
    name = origins.most_common(1)[0][0] if origins else export.site if export else ""
    site, export = _SITES.get(name), export if export and export.site == name else None

    final = [entry for entry in entries if entry.result.final]
    ids = export.ids if export else set()
    listed = [e for e in final if export and e.row and e.row[export.id] in ids]
    marks, advice = "", list[str]()
    if site and export:
        marks, advice = site.marks_file(reference, export, listed)
    elif site:
        advice.append(f"For a .csv that {name.title()} takes, give as --roster {site.EXPORT}.")
    sent = {entry.result.student for entry in listed}
    strangers = [e.result.student for e in final if marks and e.result.student not in sent]
    if not marks:
        totals = [(entry.result.student, entry.result.total) for entry in final]
        marks = to_csv([("student", homework), *totals])

    pages, left_out = {}, []
    for entry in final:
        # Canvas's id is always a person's. An unmatched number of Moodle's may be a group's.
        known = entry.row or not roster or site is canvas
        if not site:
            pages[f"{entry.page_name}.html"] = entry.page
        elif known and (path := site.page_path(entry, homework, export)):
            pages[path] = entry.page
        elif entry.result.student not in strangers:
            left_out.append(entry.result.student)
    if left_out:
        advice.append(
            f"{name.title()} cannot take feedback from a zip for {some(left_out)}. "
            "Send their pages from feedback/."
        )
    files = {
        f"{homework}-marks.csv": marks.encode(errors="replace"),
        f"{homework}-feedback.zip": _zipped(pages),
    }
    return files, [*advice, *_held_back(entries, strangers)]


def _held_back(entries: list[Entry], strangers: list[str]) -> list[str]:
    waiting = [e.result for e in entries if e.result.has_grade and not e.result.final]
    unmarked = sum(bool(result.unmarked) for result in waiting)
    counts = {
        "with answers still unmarked": unmarked,
        "with a line to check in marks.csv": len(waiting) - unmarked,
        f"with no row in the site's export ({some(strangers)})": len(strangers),
    }
    reasons = [f"{count} {why}" for why, count in counts.items() if count]
    return [f"Held back from upload/: {'; '.join(reasons)}."] if reasons else []


def _zipped(pages: dict[str, str]) -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for path, page in pages.items():
            archive.writestr(path, page.encode(errors="replace"))
    return stream.getvalue()
