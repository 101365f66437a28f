"""Run the class's submissions, except those whose result is known from an earlier run."""

import contextlib
import hashlib
import json
import operator
import sys
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import asdict, replace
from importlib import metadata
from pathlib import Path

from tqdm import tqdm

import bootlab
from bootlab.grading._answers.reference import to_data
from bootlab.grading._classroom.attribution import Submission
from bootlab.grading._classroom.scoring.marker import Marker
from bootlab.grading._classroom.scoring.result import Result, result_from_data
from bootlab.grading._notebooks.files import GradingError, digest, write_whole


def run_class(
    marker: Marker, found: list[Submission], folder: Path, jobs: int
) -> tuple[list[Result], int]:
    """Each submission's result, and how many were run. Each is kept in `folder` as it ends."""
    setting, limits = _setting(marker), [marker.limits.seconds, marker.limits.memory]
    paths = [folder / f"{setting}-{_name(submission)}.json" for submission in found]
    distinct = dict(zip(paths, found, strict=True))  # the members of a group share one
    known = {path: result for path in distinct if (result := _recall(path, limits))}

    def run(path: Path) -> None:
        known[path] = marker.mark(replace(distinct[path], notes=[]))
        if known[path].repeatable:
            stored = {"limits": limits, "result": asdict(known[path])}
            write_whole(path, json.dumps(stored).encode())

    new = [path for path in distinct if path not in known]
    with ThreadPoolExecutor(jobs) as pool:  # each thread only waits for a process
        try:
            done = as_completed([pool.submit(run, path) for path in new])
            pause = 0.1 if sys.stderr.isatty() else 10  # a log needs fewer lines than a terminal
            bar = tqdm(
                done, "Grading", len(new), unit="student", mininterval=pause, disable=not new
            )
            for future in bar:
                future.result()
        except BaseException:
            marker.limits.cancelled.set()
            pool.shutdown(cancel_futures=True)
            raise
    for path in set(folder.glob("*.json")) - set(folder.glob(f"{setting}-*")):
        path.unlink()
    results = [
        replace(known[path], student=s.student, notes=[*s.notes, *known[path].notes])
        for path, s in zip(paths, found, strict=True)
    ]
    return results, sum(bool(distinct[path].uploads) for path in new)


def _setting(marker: Marker) -> str:
    """Everything besides the submission and the limits that could change its result."""
    code = hashlib.sha256()
    for path in sorted(Path(bootlab.__file__).parent.rglob("*.py")):
        code.update(path.read_bytes())
    packages = sorted({f"{d.metadata['Name']} {d.version}" for d in metadata.distributions()})
    unsafe = marker.launcher is None or bool(marker.launcher.unsafe)
    return digest([to_data(marker.reference), unsafe, sys.version, packages, code.hexdigest()])


def _name(submission: Submission) -> str:
    contents = []
    for upload in submission.uploads:
        try:
            contents.append([upload.parts, hashlib.sha256(upload.read()).hexdigest()])
        except GradingError as error:
            contents.append([upload.parts, str(error)])
    times = sorted({upload.modified for upload in submission.uploads})
    return digest([contents, [times.index(upload.modified) for upload in submission.uploads]])


def _recall(path: Path, limits: list[float]) -> Result | None:
    """An earlier result. Under higher limits, only those that had a fault need to run again."""
    with contextlib.suppress(OSError, ValueError, KeyError, TypeError):
        stored = json.loads(path.read_bytes())
        result, before = result_from_data(stored["result"]), stored["limits"]
        if before == limits or (result.ok and all(map(operator.le, before, limits))):
            return result
    return None
