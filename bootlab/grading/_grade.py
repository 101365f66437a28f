"""`bootlab grade`: from a pile of submissions to a gradebook and feedback."""

import shlex
import sys
import tempfile
from pathlib import Path

import joblib

from bootlab.grading._answers.reference import Reference, load
from bootlab.grading._classroom import reports
from bootlab.grading._classroom.attribution import Submission, in_order, submissions
from bootlab.grading._classroom.marking.marks import Marks
from bootlab.grading._classroom.marking.records import OWN, Graded, load_graded, save_graded
from bootlab.grading._classroom.marking.sheet import MARKS, Sheet
from bootlab.grading._classroom.publishing import EARLIER, OUTPUTS, publish
from bootlab.grading._classroom.roster import enrol, read_roster
from bootlab.grading._classroom.runs import run_class
from bootlab.grading._classroom.scoring.marker import Marker
from bootlab.grading._classroom.scoring.result import Result
from bootlab.grading._classroom.sites.way_back import Entry, way_back
from bootlab.grading._classroom.uploads import uploads_in
from bootlab.grading._notebooks.files import GradingError
from bootlab.grading._running.limits import Limits
from bootlab.grading._running.sandbox import launcher

_LISTED = 20
_UNSAFE = (
    "No sandbox ({}). Submissions run with your own rights: they can use the network, and read or "
    "change your files, the reference and each other. {}"
)


def grade(
    reference_file: Path,
    source: Path,
    out: Path,
    *,
    limits: Limits,
    roster_file: Path | None = None,
    jobs: int | None = None,
    gradescope: bool = False,
    sandbox: bool = True,
    command: str = "bootlab grade",
) -> list[str]:
    """Grade everything in `source`, write the results into `out`, and return a report."""
    reference = load(reference_file)
    roster = read_roster(roster_file) if roster_file else None
    if roster and roster.warning:
        print(roster.warning, file=sys.stderr)
    own = [reference_file, *([roster_file] if roster_file else []), out]
    ours = [out / name for name in (*OUTPUTS, MARKS)]
    if roster_file and any(roster_file.resolve().is_relative_to(p.resolve()) for p in ours):
        raise GradingError(f"The results would displace {roster_file}. Name another --out folder.")
    beside = [*ours, out / EARLIER, *(source / name for name in reference.files)]
    known = _known(out, reference)

    with uploads_in(source, own + beside) as uploads:
        if gradescope and source.resolve().name == "submission" and source.is_dir():
            found = [Submission("submission", "submission", uploads=in_order(uploads))]
        elif not (found := submissions(uploads, reference.homework)):
            raise GradingError(f"{source} holds no submissions.")
        labels = [result.student for result in known]
        listed = (
            enrol(found, roster, reference.homework, labels)
            if roster
            else [(s, None) for s in found]
        )
        out.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=out).close()  # find out now, and not after an hour's grading

        start = launcher([*own, source, reference_file.resolve().parent], sandbox=sandbox)
        unsafe = _UNSAFE.format(start.unsafe, start.remedy).strip() if start.unsafe else ""
        print(unsafe or "Sandbox: on.", file=sys.stderr)
        marker = Marker(reference, reference.data(), start, limits)
        jobs = jobs or joblib.cpu_count()
        automatic, n_run = run_class(marker, [s for s, _ in listed], out / OWN / "runs", jobs)

    marks = Marks(out, reference, automatic)  # only now, as people may have gone on marking
    marks.tie(known)
    results = marks.applied()
    problems = [*_gone(known, results), *marks.problems()]
    entries = [
        Entry(submission, row, result, name, reports.feedback(reference, result))
        for (submission, row), result, name in zip(
            listed, results, reports.page_names(results), strict=True
        )
    ]
    upload, advice = way_back(reference, roster, entries)
    settings = {"sandbox": not unsafe, "timeout": limits.seconds, "memory": limits.memory}
    texts = {
        "grades.csv": reports.grades(reference, results),
        "grades.json": reports.record(reference, results, settings),
        "summary.html": reports.summary(reference, results, [unsafe, *problems], advice),
        **{f"feedback/{entry.page_name}.html": entry.page for entry in entries},
    }
    for entry in entries if gradescope else ():
        folder = "" if len(entries) == 1 else f"gradescope/{entry.page_name}/"
        texts[f"{folder}results.json"] = reports.gradescope(reference, entry.result)
    if any(key.kind == "written" for key in reference.questions):
        texts["written.csv"] = reports.written(reference, results)
    if roster:
        texts["gradebook.csv"] = reports.gradebook(reference, roster, entries)
    files = {name: text.encode(errors="replace") for name, text in texts.items()}
    earlier = publish(files | {f"upload/{name}": content for name, content in upload.items()}, out)
    try:
        marks.keep(known)
    except PermissionError:
        problems.append(f"{MARKS} got no rows for the new answers. Is it open? Type them in.")
    save_graded(out, Graded(reference, automatic, command))

    return [
        f"Ran {n_run} submission{'s' * (n_run != 1)}." + " The rest are unchanged." * bool(known),
        *_report(reference, results, out),
        *advice,
        *([f"The results that were there before are now in {earlier}."] if earlier else []),
        *filter(None, [marks.sheet.warning, *_first(problems)]),
    ]


def _known(out: Path, reference: Reference) -> list[Result]:
    """The results of the last run. What would stop this one at its end is found now."""
    sheet, graded = Sheet(out / MARKS), load_graded(out)
    if graded is None:
        return []
    if graded.reference.homework != reference.homework and sheet.has_marks:
        raise GradingError(
            f"{sheet.path} holds marks for {graded.reference.homework}. Give "
            f"{reference.homework} an --out folder of its own."
        )
    return graded.results


def _gone(known: list[Result], results: list[Result]) -> list[str]:
    """A warning if students of the last run have no submission in this one."""
    present = [result for result in results if result.fingerprint]
    names, prints = {r.student for r in present}, {r.fingerprint for r in present}
    gone = [
        r.student for r in known if r.student not in names and r.fingerprint not in {"", *prints}
    ]
    if not gone:
        return []
    return [
        f"The last run had {len(gone)} submission{'s' * (len(gone) > 1)} that this one lacks, such "
        f"as that of {gone[0]}. Grade the whole class each time; only what is new will run."
    ]


def _first(lines: list[str]) -> list[str]:
    rest = len(lines) - _LISTED
    return lines[:_LISTED] + [f"  and {rest} more, in the summary"] * (rest > 0)


def _report(reference: Reference, results: list[Result], out: Path) -> list[str]:
    troubled = [f"  {r.student}: {r.status}" for r in results if not r.ok]
    waiting = any(result.unmarked for result in results)
    return [
        reports.overview(reference, results),
        *(["To look at:", *_first(troubled)] if troubled else []),
        f"Grades:    {out / 'grades.csv'}",
        f"Summary:   {out / 'summary.html'}",
        f"Feedback:  {out / 'feedback'}",
        f"Marks:     {out / MARKS}"
        + f", or run: {shlex.join(['bootlab', 'mark', str(out)])}" * waiting,
        f"Upload:    {out / 'upload'}",
    ]
