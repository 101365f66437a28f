"""`bootlab assign`: turn a master into a student copy and a reference file."""

import ast
import base64
import contextlib
import json
from dataclasses import replace
from pathlib import Path
from typing import Any

from bootlab.grading._answers.reference import Key, Reference, dumps, load, to_data
from bootlab.grading._answers.self_checks import unpack
from bootlab.grading._authoring.calibrate import NeedsCalibration, alike, make_key
from bootlab.grading._authoring.handout import (
    PACKED,
    edition_of,
    is_untouched,
    notebook_of,
    require_clean_run,
    student_cells,
    with_checks,
)
from bootlab.grading._authoring.markup import RUBRIC
from bootlab.grading._authoring.master import Master
from bootlab.grading._authoring.variety import unvaried
from bootlab.grading._notebooks.files import Cell, GradingError, read_notebook, write_whole
from bootlab.grading._running.limits import DEFAULT_SECONDS

MAX_DATA_BYTES = 20_000_000


def targets(master: Path, out: Path | None) -> tuple[Path, Path]:
    """Where the student copy and the reference file go."""
    name, reference = f"{master.stem}.ipynb", f"{master.stem}.reference.json"
    if out is not None:
        return out / name, out / reference
    folder = master.parent if master.parent.name not in ("", "..") else master.resolve().parent
    in_course = folder.name == "instructor" and (folder.parent / "book").is_dir()
    handouts = folder.parent / "book" / "homework" if in_course else folder / "student"
    return handouts / name, folder / reference


def assign(path: Path, out: Path | None = None, *, self_checks: bool | None = None) -> list[str]:
    """Write the files that have changed, and return a report."""
    handout, reference_file = targets(path, out)
    self_checks = self_checks is not False
    _require_replaceable(handout, path)
    master = Master(path)
    stored = _stored(reference_file)
    reference, cells = _build(master, stored or _stored(targets(path, None)[1]), self_checks, True)
    require_clean_run(master, cells)
    notebook = notebook_of(master, cells)
    data = {handout.parent / name: content for name, content in reference.data().items()}
    for copy, content in data.items():
        ours = [content, *(stored.data().values() if stored else ())]
        if copy.exists() and copy.read_bytes() not in ours:
            raise GradingError(f"{copy} is not the master's file of that name. Move or delete it.")
    for copy, content in data.items():
        write_whole(copy, content)
    if reference is not stored:
        write_whole(reference_file, dumps(reference).encode())
    if not _matches(handout, notebook):
        text = json.dumps(notebook, indent=1, sort_keys=True, ensure_ascii=False)
        write_whole(handout, f"{text}\n".encode())

    width = max(len(key.name) for key in reference.questions)
    return [
        *(f"  {key.name:{width}}  {_summary(key)}" for key in reference.questions),
        *(
            f"Note: the examples of {key.name} all share {', '.join(same)}, and its hidden cases "
            "do not. Add an example that differs, or a function can pass its self-check and fail."
            for key in reference.questions
            if (same := unvaried(key))
        ),
        f"{master.name}: {reference.possible:g} points.",
        f"Hand out:      {', '.join(map(str, [handout, *data]))}",
        f"Keep private:  {reference_file}",
    ]


def stale(path: Path, out: Path | None = None, *, self_checks: bool | None = None) -> list[str]:
    """How the generated files differ from what the master gives. Calibrates nothing."""
    handout, reference_file = targets(path, out)
    self_checks = self_checks is not False
    master, stored = Master(path), _stored(reference_file)
    if stored is None:
        return [f"{reference_file} is missing or unreadable."]
    try:
        reference, cells = _build(master, stored, self_checks, False)
    except NeedsCalibration as error:
        return [f"{reference_file} does not match {path}. {error}"]
    matches = {
        reference_file: reference is stored,
        handout: _matches(handout, notebook_of(master, cells)),
    }
    for name, content in reference.data().items():
        copy = handout.parent / name
        matches[copy] = copy.is_file() and copy.read_bytes() == content
    return [f"{file} does not match {path}." for file, same in matches.items() if not same]


def _stored(path: Path) -> Reference | None:
    with contextlib.suppress(GradingError):
        return load(path)
    return None


def _build(
    master: Master, stored: Reference | None, self_checks: bool, may_calibrate: bool
) -> tuple[Reference, list[Cell]]:
    """The reference, which is `stored` itself if that still holds, and the student's cells."""
    old = {key.name: key for key in stored.questions} if stored else {}
    for question in master.questions.values():
        question._self_check &= self_checks
    keys = [
        make_key(master, name, old.get(name), may_calibrate=may_calibrate)
        for name in master.questions
    ]
    cells = student_cells(master, keys, DEFAULT_SECONDS)
    reference = Reference(
        homework=master.name,
        questions=keys,
        cells=[cell.id for cell in cells],
        files=_data_files(master),
        texts=[cell.source for cell in cells],
        edition=edition_of(cells, keys),
        private=not self_checks,
    )
    if stored and alike(_lasting(reference), _lasting(stored)):
        reference = stored
    return reference, with_checks(cells, reference)


def _lasting(reference: Reference) -> dict[str, Any]:
    """Without the plots, whose pixels differ between machines."""
    return to_data(
        replace(reference, questions=[replace(k, picture="") for k in reference.questions])
    )


def _data_files(master: Master) -> dict[str, str]:
    """The files beside the master that its code names, which submissions will need too."""
    files = {}
    for statement in master.statements:
        for node in ast.walk(statement.node) if RUBRIC not in statement.cell.tags else ():
            if not (isinstance(node, ast.Constant) and isinstance(node.value, str)):
                continue
            try:
                path = master.folder / node.value
                if not path.is_file() or path.suffix == ".ipynb":
                    continue
            except (OSError, ValueError):  # most text is no path
                continue
            if Path(node.value).is_absolute() or ".." in Path(node.value).parts:
                raise GradingError(
                    f"The master reads {node.value}, which students and the grader will not have. "
                    "Put the file in the master's folder, or below it, and use a relative path."
                )
            if path.stat().st_size > MAX_DATA_BYTES:
                raise GradingError(
                    f"{node.value} is over {MAX_DATA_BYTES // 10**6} MB. Cut it down."
                )
            files[Path(node.value).as_posix()] = base64.b64encode(path.read_bytes()).decode()
    return files


def _require_replaceable(handout: Path, master: Path) -> None:
    if not handout.exists():
        return
    if handout.samefile(master):
        raise GradingError(f"The student copy would replace {master}. Name another --out folder.")
    with contextlib.suppress(GradingError):
        if is_untouched(*read_notebook(handout)):
            return
    raise GradingError(
        f"{handout} is not a blank student copy, so it may hold someone's work. Move or delete "
        "it, or name another --out folder."
    )


def _matches(path: Path, notebook: dict[str, Any]) -> bool:
    def content(stored: dict[str, Any]) -> Any:
        # Builds of zlib pack the same data differently, so compare what the text stands for.
        cells = [dict(cell) for cell in stored["cells"]]
        for cell in cells:
            if packed := PACKED.search(source := "".join(cell["source"])):
                cell["source"] = source.replace(packed[1], ""), unpack(packed[1])
        return cells, stored["metadata"] | {"bootlab": stored["metadata"]["bootlab"] | {"blank": 0}}

    try:
        return bool(content(read_notebook(path)[0]) == content(notebook))
    except (GradingError, KeyError, TypeError):
        return False


def _summary(key: Key) -> str:
    if key.by_person:
        return f"{key.points:g} pt, {key.kind}, marked by a person" if key.points else "not scored"
    parts = [f"{key.points:g} pt", key.kind]
    if key.n_resamples:
        band = key.right[0][0]
        parts.append(f"B = {key.n_resamples:,}")
        if key.kind == "value" and len(band.value) <= 2:
            ends = zip(band.low, band.high, strict=True)
            parts.append("accepts " + " and ".join(f"{a:.4g} to {b:.4g}" for a, b in ends))
    if hidden := sum(case.hidden for case in key.cases):
        parts.append(f"{hidden} hidden case{'s' * (hidden > 1)}")
    parts.append(f"{len(key.mistakes)} named mistake{'s' * (len(key.mistakes) != 1)}")
    return ", ".join(parts + ["no self-check"] * (not key.self_check))
