"""See which files a master reads and writes, and keep its writing within the scratch copy.

Python announces what it opens to audit hooks. What C code does shows in the files' times.
"""

import contextlib
import functools
import os
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from bootlab.grading._authoring.scratch import Scratch
from bootlab.grading._notebooks.files import GradingError

_CHANGING = {"os.remove", "os.truncate", "os.mkdir"}
_EVENTS = {"open", "os.rename", "sqlite3.connect", "socket.getaddrinfo", *_CHANGING}
_UNREAD = 10**9  # an access time, in nanoseconds, that any reading will move

_watches: list["Watch"] = []


@dataclass
class Access:
    """What some code did with files."""

    reads: set[str] = field(default_factory=set)
    writes: set[str] = field(default_factory=set)
    emptied: set[str] = field(default_factory=set)  # opened to be written from the start
    far_reads: set[Path] = field(default_factory=set)  # outside the master's folder
    far_writes: set[Path] = field(default_factory=set)

    def __add__(self, other: "Access") -> "Access":
        return Access(**{name: paths | vars(other)[name] for name, paths in vars(self).items()})


class Watch:
    def __init__(self, scratch: Scratch, *, offline: bool = False) -> None:
        self._scratch, self._offline = scratch, offline
        self._access = Access()
        self._busy = False  # with files of its own
        self._stamps: dict[str, tuple[int, int]] = {}
        self.catch_up()

    @contextlib.contextmanager
    def guarding(self) -> Iterator[None]:
        _install()
        _watches.append(self)
        try:
            yield
        finally:
            _watches.pop()

    @contextlib.contextmanager
    def recording(self, access: Access) -> Iterator[None]:
        """Add to `access` what the code inside does. Call this inside `guarding()`."""
        self._access = access
        try:
            yield
        finally:
            self._access = Access()
            self._survey(access)

    def restore(self, names: set[str]) -> None:
        """Put files back as they were, which is none of the master's doing."""
        self._busy = True
        try:
            for name in sorted(names, reverse=True):
                self._scratch.restore(name)
        finally:
            self._busy = False
        if names:
            self.catch_up()

    def catch_up(self) -> None:
        """Keep what has happened so far out of the next recording."""
        self._survey(Access())

    def _survey(self, access: Access) -> None:
        files, before = self._scratch.files(), self._stamps
        self._stamps = {name: (stat.st_mtime_ns, stat.st_size) for name, stat in files.items()}
        access.writes |= {name for name, _ in before.items() ^ self._stamps.items()}
        # Elsewhere, an indexer or a virus scanner would seem to be the master reading.
        for name, stat in files.items() if sys.platform == "linux" else ():
            if stat.st_atime_ns != _UNREAD:
                with contextlib.suppress(OSError):
                    os.utime(self._scratch.folder / name, ns=(_UNREAD, stat.st_mtime_ns))
                    access.reads |= {name} & before.keys()

    def hear(self, event: str, args: tuple[Any, ...]) -> None:
        if self._busy:
            return
        self._busy = True
        try:
            if event == "open":
                mode = args[2] & (os.O_WRONLY | os.O_RDWR)
                name = self._see(args[0], reads=mode != os.O_WRONLY, may_write=bool(mode))
                if name and args[2] & os.O_TRUNC:
                    self._access.emptied.add(name)
            elif event == "sqlite3.connect":
                name = os.fsdecode(args[0])
                if name.startswith("file:"):
                    name = unquote(name.removeprefix("file:").partition("?")[0])
                self._see(name, reads=True, may_write=True)
            elif event == "os.rename":
                self._see(args[0], reads=True, may_write=True)
                self._see(args[1], reads=False, may_write=True)
            elif event in _CHANGING:
                self._see(args[0], reads=False, may_write=True)
            elif self._offline:
                raise OSError("this trial run has no network")
        finally:
            self._busy = False

    def _see(self, given: Any, *, reads: bool, may_write: bool) -> str:
        """Note a file, and return its name if it is in the master's folder."""
        if isinstance(given, int):  # a descriptor, which was seen when it was opened
            return ""
        path, scratch = Path(os.path.abspath(os.fsdecode(given))), self._scratch
        if may_write:
            scratch.detach(path)
        if path.is_relative_to(scratch.folder):
            name = path.relative_to(scratch.folder).as_posix()
            (self._access.reads if reads else self._access.writes).add(name)
            return name
        (self._access.far_reads if reads else self._access.far_writes).add(path)
        if may_write and not reads and (real := path.resolve()).is_relative_to(scratch.original):
            name = real.relative_to(scratch.original).as_posix()
            if name in scratch.copied:
                raise GradingError(
                    f"The master would change your file {path}, which it names by its full "
                    f"path. Write {name!r} instead, so that it works on a copy."
                )
        return ""


@functools.cache
def _install() -> None:
    """A hook cannot be taken away, so there is one, which is idle unless a master is running."""

    def hook(event: str, args: tuple[Any, ...]) -> None:
        if _watches and event in _EVENTS:
            _watches[-1].hear(event, args)

    sys.addaudithook(hook)
