"""`bootlab init`: write a copy of the course to work in."""

import os
import shlex
import subprocess
import sys
from pathlib import Path

PACKED = "course_files"

# Named one kind at a time, so that nothing else that lies in a checkout is handed out.
_PATTERNS = (
    "_config.yml",
    "_toc.yml",
    "book/index.ipynb",
    "book/coverage.ipynb",
    "book/[0-9][0-9]-*.ipynb",
    "book/homework/hw[0-9].ipynb",
    "book/*.md",
    "book/LICENSE.txt",
    "book/references.bib",
    "book/_static/[!.]*.*",
    "docs/teaching.md",
    "docs/submissions.md",
    "docs/writing-homework.md",
)


def files(root: Path) -> list[Path]:
    """The course's files, relative to the folder that holds `_config.yml`."""
    return sorted(path.relative_to(root) for pattern in _PATTERNS for path in root.glob(pattern))


def source() -> Path:
    """The course as it was packed into the wheel, or else the checkout."""
    packed = Path(__file__).with_name(PACKED)
    return packed if packed.is_dir() else Path(__file__).parents[2]


def init(directory: Path) -> int:
    """Write the files that `directory` lacks, say what was done, and return an exit code."""
    names = files(source())
    if not names:
        print("This installation of bootlab holds no course. Install it again.", file=sys.stderr)
        return 1

    written, kept = 0, []
    for name in names:
        content, target = (source() / name).read_bytes(), directory / name
        try:
            if _create(target, content):
                written += 1
            elif not target.is_file() or target.read_bytes() != content:
                kept.append(name)
        except OSError as error:
            print(
                f"Could not write {target}: {error.strerror}. No existing file was changed. "
                "Name a folder that you can write to.",
                file=sys.stderr,
            )
            return 1

    print(f"Wrote {written} of the course's {len(names)} files to {directory}.")
    if unchanged := len(names) - written - len(kept):
        print(f"Already there and up to date: {unchanged}.")
    if kept:
        print("Kept your version of these. For a fresh copy, rename yours and run this again.")
        print(*(f"  {name}" for name in kept), sep="\n")
    print(f"\nOpen the chapters:  jupyter lab {_quoted(directory / 'book')}")
    print(f"Build the site:     jupyter-book build {_quoted(directory)}")
    return 0


def _create(path: Path, content: bytes) -> bool:
    """Write a new file, whole or not at all. Return False if the name is taken."""
    path.parent.mkdir(parents=True, exist_ok=True)
    if os.path.lexists(path):
        return False
    stream = path.open("xb")
    try:
        with stream:
            stream.write(content)
    except BaseException:
        path.unlink()  # a later run would take half a file for the student's own
        raise
    return True


def _quoted(path: Path) -> str:
    return subprocess.list2cmdline([path]) if os.name == "nt" else shlex.quote(str(path))
