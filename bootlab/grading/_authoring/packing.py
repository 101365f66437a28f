"""Choose the files that travel with a homework: its data, and its own modules."""

import itertools
import os
import re
import sys
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from urllib.parse import unquote

from bootlab.grading._answers.reference import Key
from bootlab.grading._authoring.imports import files_imported, imports_in, modules_in, trees_of
from bootlab.grading._authoring.master import Master
from bootlab.grading._authoring.statements import parse, texts_in
from bootlab.grading._notebooks.files import Cell, GradingError, read_bytes

MAX_DATA_BYTES = 20_000_000

_PICTURE = re.compile(r"""!\[[^]]*\]\(<?([^)>"]+)|<img\b[^>]*\bsrc=["']([^"']+)""")


@dataclass(frozen=True)
class Packing:
    handed_out: dict[str, bytes]
    withheld: dict[str, bytes]  # for the grader alone
    notes: list[str]

    @property
    def files(self) -> dict[str, bytes]:
        return dict(sorted((self.handed_out | self.withheld).items()))


def is_packable(name: str) -> bool:
    return not name.endswith((".ipynb", ".reference.json")) and "__pycache__" not in name


def wanted_files(master: Master) -> set[str]:
    """The instructor's files that given code or a solution reads, or names for students to read."""
    named = {PurePosixPath(text).as_posix() for text in _texts(master) if _is_local(text)}
    wanted = master.access("given", "solution").reads | named
    return {name for name in wanted if is_packable(name) and master.scratch.had(name)}


def packing_of(master: Master, cells: list[Cell], keys: list[Key]) -> Packing:
    """`cells` are the student's, whose code shows what students need."""
    given = [parse(cell) for cell in cells if cell.kind == "code"]
    solved = [s.node for s in master.statements if s.role != "rubric"]
    cases = [[case.args, case.kwargs] for key in keys for case in key.cases]
    examples = [[c.args, c.kwargs] for key in keys for c in key.cases if not c.hidden]
    modules = files_imported(master, imports_in(solved) | modules_in(cases))
    given_modules = files_imported(master, imports_in(given))
    _require_near(master, modules)
    if secret := files_imported(master, modules_in(examples)) - given_modules:
        raise GradingError(
            f"An example needs {min(secret)}, which students do not get. Import it in a cell "
            "that they are given, or define the function in a rubric cell."
        )

    names = wanted_files(master) | modules
    given_texts = {PurePosixPath(text).as_posix() for text in texts_in(given)}
    named = {name for name in names if name in given_texts or Path(name).name in given_texts}
    seen = named | master.access("given").reads - set(master.modules().values()) | given_modules
    # A solution may name its results in a line that did not run, as under `if SAVE:`.
    unread = names - modules - master.access("given", "solution").reads
    names -= unread - seen
    made = _made_for_students(master)
    code = {name for name in names - seen if name.endswith(".py")}
    packages = tuple(n.removesuffix("__init__.py") for n in code if n.endswith("/__init__.py"))
    code |= {name for name in names - seen if name.startswith(packages)}
    hidden = {n for n in names - seen if repr(n) in repr(cases) and repr(n) not in repr(examples)}
    reasons = {
        "Handed out, as data that only a solution reads: {}.": names - seen - code - hidden,
        "Handed out, as a given cell names it, though nothing reads it: {}.": unread & seen,
        "Handed out, as data that a rubric cell makes for a given cell: {}.": made,
        "Handed out, as code that a given cell uses: {}.": {
            name for name in names & seen if name.endswith(".py")
        },
        "Kept for the grader, as only hidden cases name it: {}.": hidden,
        "Kept for the grader, as code that only a solution uses: {}. To hand it out, import it "
        "in a given cell.": code,
        "Left out, as a solution names it and never reads it: {}.": unread - seen,
        "Left out, as the master writes it: {}.": {
            name for name in master.without - made if name.rpartition("/")[0] not in master.without
        },
    }
    withheld = code | hidden
    names |= _pictures(master, cells)
    # Not from the copy, which a solution may have changed.
    handed_out = {name: _content(master.folder, name) for name in sorted(names - withheld)}
    handed_out |= {name: _content(master.scratch.folder, name) for name in sorted(made)}
    handed_out |= _folders(master, "given", handed_out)
    return Packing(
        handed_out,
        {name: _content(master.folder, name) for name in withheld}
        | _folders(master, "solution", [*handed_out, *withheld]),
        [text.format(", ".join(sorted(files))) for text, files in reasons.items() if files],
    )


def _made_for_students(master: Master) -> set[str]:
    """Data for given code that a rubric cell writes above every solution, and so hold no answer."""
    early = list(itertools.takewhile(lambda s: s.role != "solution", master.statements))
    made = {name for s in early if s.role == "rubric" for name in s.access.writes}
    made -= {name for s in master.statements[len(early) :] for name in s.access.writes}
    made -= master.access("given", "solution").writes
    return made & master.access("given").reads & master.scratch.files().keys()


def _pictures(master: Master, cells: list[Cell]) -> set[str]:
    """The image files that the students' text shows, but for any that the master draws."""
    texts = [cell.source for cell in cells if cell.kind == "markdown"]
    links = {unquote("".join(found).strip()) for text in texts for found in _PICTURE.findall(text)}
    names = {PurePosixPath(link).as_posix() for link in links if _is_local(link)}
    return set(filter(master.scratch.had, names - master.access().writes))


def _folders(master: Master, role: str, packed: Collection[str]) -> dict[str, bytes]:
    """An empty file for each folder that this code writes in, and expects to find."""
    writes = master.access(role).writes
    folders = {name.rpartition("/")[0] for name in writes} - master.access("given", role).writes
    return {
        f"{folder}/.keep": b""
        for folder in sorted(folders - {""})
        if (master.folder / folder).is_dir() and not any(n.startswith(f"{folder}/") for n in packed)
    }


def _content(folder: Path, name: str) -> bytes:
    path = folder / name
    if path.stat().st_size > MAX_DATA_BYTES:
        raise GradingError(f"{name} is over {MAX_DATA_BYTES // 10**6} MB. Cut it down.")
    return read_bytes(path)


def _texts(master: Master) -> set[str]:
    return texts_in(s.node for s in master.statements if s.role != "rubric")


def _is_local(text: str) -> bool:
    return not os.path.isabs(text) and ".." not in Path(text).parts


def _require_near(master: Master, modules: set[str]) -> None:
    """Refuse a file elsewhere, which a proof without a sandbox would find on this machine."""
    texts = _texts(master) | texts_in(trees_of(master, modules))
    far = [t for t in texts if not _is_local(t) and os.path.isfile(master.folder / t)]
    access, scratch = master.access("given", "solution"), master.scratch
    starts = [Path(text) for text in texts if os.path.isabs(text) and len(Path(text).parts) > 1]
    words = {part for text in texts for part in Path(text).parts}
    own = {master.folder / name for name in wanted_files(master)}
    for path in filter(os.path.isfile, access.far_reads - access.far_writes):
        if path.is_relative_to(scratch.root):
            far += [os.path.relpath(path, scratch.folder)] * (path.suffix not in (".py", ".pyc"))
        elif (
            path in own or any(map(path.is_relative_to, starts)) or words.issuperset(path.parts[1:])
        ):
            far += [str(path)] * (not _is_installed(path))
    if far:
        raise GradingError(
            f"The master reads {min(far)}, which students and the grader will not have. "
            "Put the file in the master's folder, or below it, and use a relative path."
        )


def _is_installed(path: Path) -> bool:
    places: list[str | Path] = [sys.prefix, sys.base_prefix, Path(__file__).parents[2]]
    return any(map(path.is_relative_to, places))
