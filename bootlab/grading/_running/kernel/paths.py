"""Make paths from the student's own machine work, by leading those that fail to the work folder.

This grants nothing: the second try is made with the worker's own rights, in its own folder.
"""

import builtins
import contextlib
import errno
import functools
import io
import itertools
import os
import re
import shutil
import site
import sys
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

from bootlab.grading._notebooks import front_ends
from bootlab.grading._running.kernel.patches import Patches

_PERSONAL = re.compile(
    r"[A-Za-z]:|~|\.\.|\\\\|/(?:content|drive|gdrive|Users|Volumes|home|kaggle|media|mnt)\b"
)
_COPY_NUMBER = re.compile(r" ?\(\d+\)(?=\.\w+$)")  # as a browser names a second download


def _parts(path: str) -> list[str]:
    return re.split(r"[\\/]+", _COPY_NUMBER.sub("", path).casefold())


def _in_drive(path: Any) -> bool:
    """A check in the browser could reach the student's files, which the grader will not have."""
    drive = front_ends.DRIVE
    return bool(drive and isinstance(path, str | Path) and Path(path).is_relative_to(drive))


class Paths:
    def __init__(self, files: list[str], events: list[str]) -> None:
        self.work, self.files, self._events = Path.cwd(), files, events
        self._home = Path.home()
        self._saved: dict[str, Path] = {}
        system = (*site.getsitepackages(), str(Path(os.__file__).parent), "/proc", "/sys")
        self._system = tuple(folder + os.sep for folder in system)

    def install(self, patches: Patches) -> None:
        # After the standard library, and before installed packages, as in Jupyter.
        packages = [n for n, folder in enumerate(sys.path) if folder.endswith("-packages")]
        place = min(packages, default=len(sys.path))
        patches.set(sys, "path", [*sys.path[:place], "", str(self.work), *sys.path[place:]])
        patches.set(sys, "dont_write_bytecode", True)  # a module may be written twice in a second

        patches.set(io, "open", self._retry(io.open, self._to_open))
        patches.set(builtins, "open", io.open)
        numpy_files: Any = import_module("numpy.lib._datasource")  # it keeps the original `open`
        patches.set(numpy_files, "open", self._retry(numpy_files.open, self._to_read))
        patches.set(import_module("pandas.io.common"), "check_parent_directory", lambda path: None)
        for name, redirect in {
            "stat": self._to_read,
            "chdir": self._to_enter,
            "listdir": self._to_list,
            "scandir": self._to_list,
            "mkdir": self._to_make,
        }.items():
            patches.set(os, name, self._retry(getattr(os, name), redirect))
        copy = shutil.copyfile

        def copy_in(src: Any, dst: Any, **options: Any) -> Any:
            with contextlib.suppress(shutil.SameFileError):  # from Drive to where it already is
                copy(src, dst, **options)
            return dst

        patches.set(shutil, "copyfile", copy_in)

    def _retry(self, function: Any, redirect: Callable[..., Path | None]) -> Any:
        @functools.wraps(function)
        def retrying(*args: Any, **kwargs: Any) -> Any:
            path = args[0] if args else None
            try:
                if _in_drive(path):
                    raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), str(path))
                return function(*args, **kwargs)
            except OSError as error:
                if isinstance(error, FileExistsError) or not isinstance(path, str | os.PathLike):
                    raise
                path = os.fsdecode(path)
                if path.startswith(self._system) or kwargs.get("dir_fd") is not None:
                    raise
                mode = args[1] if len(args) > 1 else kwargs.get("mode", "r")
                if (other := redirect(path, mode)) is None:
                    raise
            self._events.append("path")
            return function(str(other), *args[1:], **kwargs)

        return retrying

    def find(self, path: str) -> Path | None:
        """The file of the same name whose folders agree best with those of `path`."""
        wanted = _parts(path)[::-1]

        def agreement(name: str) -> tuple[int, bool]:
            alike = map(str.__eq__, wanted, _parts(name)[::-1])
            return sum(itertools.takewhile(bool, alike)), path.endswith(Path(name).name)

        # Libraries look for files such as __init__.py in many places, and expect to miss.
        best = max(self.files, key=agreement, default="")
        found = best and agreement(best)[0] and not wanted[0].startswith(("__", "."))
        return self.work / best if found else None

    def _to_read(self, path: str, mode: Any) -> Path | None:
        if path in self._saved:
            return self._saved[path]
        if found := self.find(path):
            return found if os.access(found, os.F_OK) else None
        # In Colab, /content/x.csv is the x.csv that the notebook itself has written.
        own = self.work / re.split(r"[\\/]", path)[-1]
        return own if self._personal(path) and own.suffix and os.access(own, os.F_OK) else None

    def _to_open(self, path: str, mode: Any) -> Path | None:
        if os.access(path, os.F_OK) and not _in_drive(path):
            return None
        if "r" in mode:
            return self._to_read(path, mode)
        name = re.split(r"[\\/]", path)[-1]
        if name in ("", ".", ".."):
            return None
        if path not in self._saved:
            taken = os.access(self.work / name, os.F_OK)  # the course's data must survive
            self._saved[path] = self.work / (f"{len(self._saved)}-{name}" if taken else name)
        return self._saved[path]

    def _personal(self, path: str) -> bool:
        if Path(path).is_relative_to(self._home):
            return not any(
                part.startswith(".") for part in Path(path).relative_to(self._home).parts
            )
        return bool(_PERSONAL.match(path)) and not Path(path).is_relative_to(self.work)

    def _to_enter(self, path: str, mode: Any) -> Path:
        return self.work

    def _to_list(self, path: str, mode: Any) -> Path | None:
        return self.work if self._personal(path) else None

    def _to_make(self, path: str, mode: Any) -> Path | None:
        """A folder that nothing uses, since what is saved in `path` goes to the work folder."""
        return self._home / f".{os.urandom(8).hex()}" if self._personal(path) else None
