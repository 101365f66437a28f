"""`bootlab assign`: turn a master into a student copy and a reference file."""

import base64
import contextlib
import json
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from bootlab.grading._answers.reference import Reference, dumps, to_data
from bootlab.grading._answers.self_checks import unpack
from bootlab.grading._authoring import report
from bootlab.grading._authoring.blank_run import require_clean_run
from bootlab.grading._authoring.calibrate import NeedsCalibration, alike, make_key
from bootlab.grading._authoring.handout import (
    LAST_ID,
    PACKED,
    edition_of,
    is_untouched,
    lasting,
    notebook_of,
    student_cells,
    with_checks,
)
from bootlab.grading._authoring.markup import name_of
from bootlab.grading._authoring.master import Master
from bootlab.grading._authoring.outputs import fresh_master
from bootlab.grading._authoring.packing import Packing, packing_of
from bootlab.grading._authoring.previous import Previous, was_private
from bootlab.grading._classroom.scoring.proof import prove
from bootlab.grading._notebooks.files import Cell, GradingError, read_notebook, write_whole
from bootlab.grading._running.limits import DEFAULT_SECONDS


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
    """Write the files that have changed, and return a report.

    If `self_checks` is None, the set stays as it was last assigned.
    """
    here, usual = Previous.at(*targets(path, out)), Previous.at(*targets(path, None))
    handout, reference_file, stored = here.handout, here.reference_file, here.reference
    here.require_known_format()
    _require_replaceable(handout, path)
    private = was_private(path, here, usual) if self_checks is None else not self_checks
    with _chdir_explained(path):
        master = fresh_master(path)
        reference, cells, packing = _build(master, stored or usual.reference, private, True)
    data = {handout.parent / name: content for name, content in packing.handed_out.items()}
    for copy, content in data.items():
        ours = [content, *(stored.data().values() if stored else ())]
        if copy.exists() and copy.read_bytes() not in ours:
            raise GradingError(f"{copy} is not the master's file of that name. Move or delete it.")
    with _chdir_explained(path):
        require_clean_run([cell for cell in cells if cell.id != LAST_ID], packing.handed_out)
        proof = prove(master, reference, cells, [master.folder, reference_file])

    removed, strays = _leftovers(here, master, packing)
    for copy in removed:
        copy.unlink()
    for copy, content in data.items():
        write_whole(copy, content)
    if reference is not stored:
        write_whole(reference_file, dumps(reference).encode())
    if not _matches(handout, notebook := notebook_of(master, cells)):
        text = json.dumps(notebook, indent=1, sort_keys=True, ensure_ascii=False)
        write_whole(handout, f"{text}\n".encode())

    return [
        *report.questions(reference),
        f"{master.name}: {reference.possible:g} points.",
        *proof,
        *report.privacy(reference, asked=self_checks is not None),
        *report.changes(here, reference),
        *packing.notes,
        *(f"Removed {copy}, which is no longer handed out." for copy in removed),
        *(f"Warning: do not hand out {copy}. It is no part of this set." for copy in strays),
        f"Hand out:      {', '.join(map(str, [handout, *data]))}",
        f"Keep private:  {reference_file}",
    ]


def stale(path: Path, out: Path | None = None, *, self_checks: bool | None = None) -> list[str]:
    """How the generated files differ from what the master gives. Calibrates and proves nothing."""
    here = Previous.at(*targets(path, out))
    handout, reference_file, stored = here.handout, here.reference_file, here.reference
    here.require_known_format()
    with _chdir_explained(path):
        master = fresh_master(path)
    if stored is None:
        return [f"{reference_file} is missing or unreadable."]
    private = was_private(path, here, here) if self_checks is None else not self_checks
    try:
        with _chdir_explained(path):
            reference, cells, packing = _build(master, stored, private, False)
    except NeedsCalibration as error:
        return [f"{reference_file} does not match {path}. {error}"]
    matches = {
        reference_file: reference is stored,
        handout: _matches(handout, notebook_of(master, cells)),
    }
    for name, content in packing.handed_out.items():
        copy = handout.parent / name
        matches[copy] = copy.is_file() and copy.read_bytes() == content
    return [f"{file} does not match {path}." for file, same in matches.items() if not same]


@contextlib.contextmanager
def _chdir_explained(path: Path) -> Iterator[None]:
    """A file that is missed after `os.chdir` is often there, so the error alone misleads."""
    try:
        yield
    except GradingError as error:
        for cell in read_notebook(path)[1] if "FileNotFoundError" in str(error) else ():
            if cell.kind == "code" and re.search(r"(?m)^[^#\n]*\bchdir\(", cell.source):
                raise GradingError(
                    f"{error}\n{name_of(cell)} calls os.chdir. Parts of a master run again "
                    "without that call, and students may lack the folder. Delete it, and name "
                    "each file from the master's folder, as in 'data/times.csv'."
                ) from error
        raise


def _build(
    master: Master, stored: Reference | None, private: bool, may_calibrate: bool
) -> tuple[Reference, list[Cell], Packing]:
    """The reference, which is `stored` itself if that still holds, and what students get."""
    old = {key.name: key for key in stored.questions} if stored else {}
    for question in master.questions.values():
        question._self_check &= not private
    keys = [
        make_key(master, name, old.get(name), may_calibrate=may_calibrate)
        for name in master.questions
    ]
    cells = student_cells(master, keys, DEFAULT_SECONDS)
    packing = packing_of(master, cells, keys)
    reference = Reference(
        homework=master.name,
        questions=keys,
        cells=[cell.id for cell in cells],
        files={name: base64.b64encode(content).decode() for name, content in packing.files.items()},
        texts=[lasting(cell.source) for cell in cells],
        edition=edition_of(cells, keys, packing.handed_out),
        private=private,
    )
    if stored and alike(_lasting(reference), _lasting(stored)):
        reference = stored
    return reference, with_checks(cells, reference, packing.handed_out), packing


def _lasting(reference: Reference) -> dict[str, Any]:
    """Without the plots, whose pixels differ between machines."""
    return to_data(
        replace(reference, questions=[replace(k, picture="") for k in reference.questions])
    )


def _leftovers(here: Previous, master: Master, packing: Packing) -> tuple[list[Path], list[Path]]:
    private = {*packing.withheld, *master.without, *master.access("solution", "rubric").writes}
    ours, others = here.leftovers(set(packing.handed_out), private | master.access("rubric").reads)
    # With --out, a folder of the instructor's own data may be the handout's too.
    used = {(master.folder / name).resolve() for name in {*packing.files, *master.access().reads}}
    return [copy for copy in ours if copy.resolve() not in used], others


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
