"""The marks file and the feedback zip that go back to the course site."""

import io
import zipfile
from dataclasses import dataclass

from bootlab.grading._answers.reference import Reference
from bootlab.grading._classroom.attribution import Submission
from bootlab.grading._classroom.delimited import to_csv
from bootlab.grading._classroom.roster import Roster
from bootlab.grading._classroom.scoring.result import Result


@dataclass(frozen=True)
class Entry:
    submission: Submission
    row: list[str] | None  # of the roster
    result: Result
    page_name: str  # safe and distinct, without a suffix
    page: str  # the feedback, as HTML


def way_back(
    reference: Reference, roster: Roster | None, entries: list[Entry]
) -> tuple[dict[str, bytes], list[str]]:
    """The files of `upload/` by name, and what the instructor should know about them."""
    final = [entry for entry in entries if entry.result.final]
    rows: list[list[str | float]] = [[e.result.student, e.result.total] for e in final]
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for entry in final:
            archive.writestr(f"{entry.page_name}.html", entry.page)
    marks = to_csv([["student", reference.homework], *rows]).encode()
    name = reference.homework
    return {f"{name}-marks.csv": marks, f"{name}-feedback.zip": stream.getvalue()}, []
