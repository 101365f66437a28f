"""`bootlab grade`: from a pile of submissions to a gradebook and feedback."""

import os
import shutil
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor, as_completed
from datetime import datetime
from pathlib import Path

import joblib
from tqdm import tqdm

from bootlab.grading._answers.reference import load
from bootlab.grading._classroom import reports
from bootlab.grading._classroom.attribution import Submission, in_order, submissions
from bootlab.grading._classroom.roster import enrol, read_roster
from bootlab.grading._classroom.scoring.marker import Marker
from bootlab.grading._classroom.scoring.result import Result
from bootlab.grading._classroom.uploads import uploads_in
from bootlab.grading._notebooks.files import GradingError
from bootlab.grading._running.limits import Limits
from bootlab.grading._running.sandbox import launcher

EARLIER = "earlier"
_OUTPUTS = (
    "feedback",
    "gradescope",
    "summary.html",
    "written.csv",
    "gradebook.csv",
    "results.json",
    "grades.json",
    "grades.csv",
)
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
) -> list[str]:
    """Grade everything in `source`, write the results into `out`, and return a report."""
    reference = load(reference_file)
    roster = read_roster(roster_file) if roster_file else None
    if roster and roster.warning:
        print(roster.warning, file=sys.stderr)
    own = [reference_file, *([roster_file] if roster_file else []), out]
    if roster_file and roster_file.resolve() in [(out / name).resolve() for name in _OUTPUTS]:
        raise GradingError(f"The results would displace {roster_file}. Name another --out folder.")
    beside = [*(out / n for n in (*_OUTPUTS, EARLIER)), *(source / n for n in reference.files)]

    with uploads_in(source, own + beside) as uploads:
        if gradescope and source.resolve().name == "submission" and source.is_dir():
            found = [Submission("submission", "submission", uploads=in_order(uploads))]
        elif not (found := submissions(uploads, reference.homework)):
            raise GradingError(f"{source} holds no submissions.")
        listed = enrol(found, roster, reference.homework) if roster else [(s, None) for s in found]
        out.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=out).close()  # find out now, and not after an hour's grading

        start = launcher([*own, source, reference_file.resolve().parent], sandbox=sandbox)
        unsafe = _UNSAFE.format(start.unsafe, start.remedy).strip() if start.unsafe else ""
        print(unsafe or "Sandbox: on.", file=sys.stderr)
        marker = Marker(reference, reference.data(), start, limits)
        results = _mark_all(marker, [s for s, _ in listed], jobs or joblib.cpu_count())

    names = reports.page_names(results)
    settings = {"sandbox": not unsafe, "timeout": limits.seconds, "memory": limits.memory}
    files = {
        "grades.csv": reports.grades(reference, results),
        "grades.json": reports.record(reference, results, settings),
        "summary.html": reports.summary(reference, results, unsafe),
    }
    for name, result in zip(names, results, strict=True):
        files[f"feedback/{name}.html"] = reports.feedback(reference, result)
        if gradescope:
            path = "results.json" if len(results) == 1 else f"gradescope/{name}/results.json"
            files[path] = reports.gradescope(reference, result)
    if len(reference.automatic) < len(reference.questions):
        files["written.csv"] = reports.written(reference, results)
    if roster:
        pairs = zip(listed, results, strict=True)
        totals: list[float | str] = [r.total if s.uploads else "" for (s, row), r in pairs if row]
        files["gradebook.csv"] = reports.gradebook(reference, roster, totals)
    earlier = _publish(files, out)

    troubled = [f"  {r.student}: {r.status}" for r in results if not r.ok]
    if len(troubled) > _LISTED:
        troubled[_LISTED:] = [f"  and {len(troubled) - _LISTED} more, in the summary"]
    return [
        reports.overview(reference, results),
        *(["To look at:", *troubled] if troubled else []),
        f"Grades:    {out / 'grades.csv'}",
        f"Summary:   {out / 'summary.html'}",
        f"Feedback:  {out / 'feedback'}",
        *([f"The results that were there before are now in {earlier}."] if earlier else []),
    ]


def _mark_all(marker: Marker, found: list[Submission], jobs: int) -> list[Result]:
    with ThreadPoolExecutor(jobs) as pool:  # each thread only waits for a process
        try:
            futures = [pool.submit(marker.mark, submission) for submission in found]
            pause = 0.1 if sys.stderr.isatty() else 10  # a log needs fewer lines than a terminal
            done = as_completed(futures)
            for future in tqdm(done, "Grading", len(found), unit="student", mininterval=pause):
                future.result()
        except BaseException:
            marker.limits.cancelled.set()
            pool.shutdown(cancel_futures=True)
            raise
    return [future.result() for future in futures]


def _publish(files: dict[str, str], out: Path) -> Path | None:
    """Put the files in `out`, once all are written. Return where their forerunners went."""
    staging = out / f".partial-{os.getpid()}"
    try:
        for name, text in files.items():
            (staging / name).parent.mkdir(parents=True, exist_ok=True)
            (staging / name).write_text(text, encoding="utf-8", errors="replace", newline="")
        earlier = None
        # grades.csv goes first: if Excel holds it open, that is known before anything has moved.
        if old := [out / name for name in reversed(_OUTPUTS) if os.path.lexists(out / name)]:
            when = datetime.fromtimestamp(old[0].lstat().st_mtime).strftime("%Y-%m-%d_%H-%M-%S")
            places = (out / EARLIER / (f"{when}_{n}" if n > 1 else when) for n in range(1, 10**6))
            earlier = next(place for place in places if not place.exists())
            earlier.mkdir(parents=True)
            for path in old:
                path.rename(earlier / path.name)
    except PermissionError as error:
        raise GradingError(
            f"{error.filename} cannot be moved or written; is it open? The new results, as far "
            f"as they go, are in {staging}."
        ) from error
    except BaseException:
        shutil.rmtree(staging, ignore_errors=True)
        raise
    for name in _OUTPUTS:
        if (staging / name).exists():
            (staging / name).rename(out / name)
    shutil.rmtree(staging)
    return earlier
