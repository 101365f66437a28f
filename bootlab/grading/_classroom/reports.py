"""The text of every file that `bootlab grade` writes."""

import json
import re
import statistics
import sys
from collections import Counter
from dataclasses import asdict
from typing import Any

import jinja2

from bootlab import __version__
from bootlab.grading._answers.reference import Reference, to_data
from bootlab.grading._authoring.question import ADJUSTMENT, COLUMNS
from bootlab.grading._classroom.delimited import to_csv
from bootlab.grading._classroom.roster import Roster
from bootlab.grading._classroom.scoring.result import Result
from bootlab.grading._classroom.sites.way_back import Entry
from bootlab.grading._notebooks.files import digest

FORMAT = 1

_PAGES = jinja2.Environment(
    loader=jinja2.PackageLoader("bootlab.grading._classroom"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    keep_trailing_newline=True,
)
_PAGES.globals["format"] = FORMAT
_PAGES.filters["number"] = "{:g}".format
_PAGES.filters["sentence"] = lambda note: re.sub(
    r"^(?!input\()\w", lambda m: m[0].upper(), str(note)
)


def page_names(results: list[Result]) -> list[str]:
    """A file name for each student that is safe, and distinct, on any system."""
    names, taken, encoding = [], set(), sys.getfilesystemencoding()
    for result in results:
        text = result.student.encode(encoding, errors="replace").decode(encoding)
        stem = re.sub(r"[^\w.@-]+", "_", text).strip("._-")[:60] or "student"
        if re.fullmatch(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", stem, re.IGNORECASE):
            stem = f"_{stem}"  # Windows keeps these for devices
        name, copy = stem, 1
        while name.casefold() in taken:
            copy += 1
            name = f"{stem}-{copy}"
        taken.add(name.casefold())
        names.append(name)
    return names


def grades(reference: Reference, results: list[Result]) -> str:
    names = [key.name for key in reference.counted]
    adjusted = any(result.adjustment for result in results)
    rows: list[list[str | float]] = [[*COLUMNS, *names, *[ADJUSTMENT] * adjusted]]
    for r in results:
        points: list[str | float] = ["" if n in r.unmarked else r.points(n) for n in names]
        rows.append(
            [r.student, r.total, reference.possible, r.status, *points, *[r.adjustment] * adjusted]
        )
    return to_csv(rows)


def written(reference: Reference, results: list[Result]) -> str:
    names = [key.name for key in reference.questions if key.kind == "written"]
    rows = [[r.student, *(r.answers.get(name, "") for name in names)] for r in results]
    return to_csv([["student", *names], *rows])


def gradebook(reference: Reference, roster: Roster, entries: list[Entry]) -> str:
    """The roster's own columns for who each student is, and then the total."""
    header = roster.header or roster.kinds
    kept = [n for n, kind in enumerate(roster.kinds) if kind or header[n] == "Section"]
    rows: list[list[str | float]] = [[*(header[n] for n in kept), reference.homework]]
    rows += [
        [*(e.row[n] for n in kept), e.result.total if e.result.final else ""]
        for e in entries
        if e.row
    ]
    return to_csv(rows)


def feedback(reference: Reference, result: Result) -> str:
    return _PAGES.get_template("feedback.html").render(reference=reference, result=result)


def overview(reference: Reference, results: list[Result]) -> str:
    totals = [result.total for result in results if result.marks or result.answers]
    text = f"Graded {len(totals)} of {len(results)} student{'s' * (len(results) != 1)}."
    if totals:
        text += (
            f" Out of {reference.possible:g} points, the median is {statistics.median(totals):g}"
            f" and the range {min(totals):g} to {max(totals):g}."
        )
    if waiting := Counter(name for result in results for name in result.unmarked):
        counts = ", ".join(f"{name} ({count})" for name, count in waiting.items())
        text += f" Still unmarked, and not in these totals: {counts}."
    return text


def summary(
    reference: Reference, results: list[Result], alerts: list[str], advice: list[str]
) -> str:
    graded = [result for result in results if result.marks]
    questions = []
    for key in reference.counted:
        if marks := [result.marks[key.name] for result in graded if key.name in result.marks]:
            given = [mark.points for mark in marks if mark.result != "unmarked"]
            mean = statistics.fmean(given) if given else None
            questions.append((key, Counter(mark.result for mark in marks), mean))
    mistakes = Counter((n, m.mistake) for r in graded for n, m in r.marks.items() if m.mistake)
    pages = list(zip(results, page_names(results), strict=True))
    return _PAGES.get_template("summary.html").render(
        reference=reference,
        results=results,
        overview=overview(reference, results),
        alerts=list(filter(None, alerts)),
        advice=advice,
        graded=len(graded),
        questions=questions,
        mistakes=mistakes.most_common(),
        troubled=[page for page in pages if not page[0].ok],
        untroubled=[page for page in pages if page[0].ok],
    )


def record(reference: Reference, results: list[Result], settings: dict[str, Any]) -> str:
    """Everything about the run, for scripts. Its format number also covers the CSV files."""
    students = [
        {
            "student": result.student,
            "file": result.file,
            "feedback": f"feedback/{page}.html",
            "total": result.total,
            "status": result.status,
            "questions": {name: asdict(mark) for name, mark in result.marks.items()},
            "answers": result.answers,
            "unmarked": result.unmarked,
            "adjustment": result.adjustment,
            "comments": result.comments,
        }
        for result, page in zip(results, page_names(results), strict=True)
    ]
    head = {"bootlab_grades": FORMAT, "bootlab": __version__, "homework": reference.homework}
    head |= {"reference": digest(to_data(reference)), "possible": reference.possible}
    return _json(head | settings | {"students": students})


def gradescope(reference: Reference, result: Result) -> str:
    """A `results.json`, as Gradescope's autograder specification describes it."""
    tests = [
        {
            "name": key.name,
            "number": str(number),
            "score": result.points(key.name),
            "max_score": key.points,
            "output": _said(result, key.name),
            # Or a student could find a withheld answer by submitting again and again.
            "visibility": "visible" if key.self_check else "after_published",
        }
        for number, key in enumerate(reference.questions, 1)
        if key in reference.counted and key.name not in result.unmarked
    ]
    details = [f"{note}: {note.detail}" for note in result.notes if note.detail]
    return _json(
        {
            "score": result.total,
            "output": "\n\n".join([f"Status: {result.status}", *details]),
            "output_format": "text",
            "test_output_format": "text",
            "extra_data": {"bootlab_grades": FORMAT},
            "tests": tests,
        }
    )


def _said(result: Result, name: str) -> str:
    message = result.marks[name].message if name in result.marks else result.status
    return f"{message}\n{result.comments.get(name, '')}".strip()


def _json(content: dict[str, Any]) -> str:
    return json.dumps(content, indent=1) + "\n"
