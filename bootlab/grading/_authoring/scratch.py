"""A throwaway copy of a master's folder, so that what the master writes harms nothing."""

import contextlib
import os
import shutil
import tempfile
import weakref
from collections import deque
from collections.abc import Collection
from pathlib import Path

_MAX_ENTRIES = 1000
_MAX_BYTES = 100_000_000
_LEVELS_ABOVE = 4  # a rubric may read ../secret/cases.csv


class Scratch:
    """Small files are copied. The rest are linked, and copied only if they are about to change.

    Files are named by their path within the folder, with forward slashes.
    """

    def __init__(self, original: Path, without: Collection[str] = ()) -> None:
        self.original = original
        self.root = Path(tempfile.mkdtemp(prefix="bootlab-")).resolve()
        weakref.finalize(self, shutil.rmtree, self.root, ignore_errors=True)
        self.copied: set[str] = set()
        self._without = without
        self.folder = self.root
        for step in reversed([original, *original.parents][:-1][:_LEVELS_ABOVE]):
            for entry in _entries(step.parent):
                if entry != step:
                    _link(self.folder / entry.name, entry)
            self.folder /= step.name
            self.folder.mkdir()
        self._fill()

    def _fill(self) -> None:
        waiting, n_entries, n_bytes = deque([self.original]), 0, 0
        while waiting:  # the nearest files first
            source = waiting.popleft()
            entries, place = _entries(source), self.folder / source.relative_to(self.original)
            if source != self.original and (
                source.name.startswith(".") or n_entries + len(entries) > _MAX_ENTRIES
            ):
                _link(place, source)
                continue
            place.mkdir(exist_ok=True)
            n_entries += len(entries)
            for entry in entries:
                name = entry.relative_to(self.original).as_posix()
                if name in self._without or entry.name == "__pycache__" or entry == self.root:
                    continue
                with contextlib.suppress(OSError):  # the master could not read it either
                    if entry.is_dir():
                        waiting.append(entry)
                    elif entry.is_file() and n_bytes + (size := entry.stat().st_size) <= _MAX_BYTES:
                        shutil.copy2(entry, place)
                        self.copied.add(name)
                        n_bytes += size
                    else:
                        _link(place / entry.name, entry)
        for name in self._without:  # it may lie behind a link
            if (self.folder / name).exists():
                self.restore(name)

    def detach(self, path: Path) -> None:
        """Replace each link on the way to `path`, so that writing there stays in the copy."""
        for step in reversed([path, *path.parents]):
            if self.root in step.parents and step.is_symlink():
                target = step.resolve()
                step.unlink()
                if target.is_dir():
                    step.mkdir()
                    for entry in _entries(target):
                        _link(step / entry.name, entry)
                elif target.is_file():
                    shutil.copy2(target, step)

    def had(self, name: str) -> bool:
        """Whether the file was there before the master ran."""
        left_out = any(place.as_posix() in self._without for place in Path(name).parents)
        return not left_out and name not in self._without and os.path.isfile(self.original / name)

    def restore(self, name: str) -> None:
        """Put a file or folder back as it was before the master ran."""
        self.detach(path := self.folder / name)
        if not path.is_dir():
            path.unlink(missing_ok=True)
        elif name in self._without or not (self.original / name).exists():
            shutil.rmtree(path)
        if self.had(name):
            shutil.copy2(self.original / name, path)

    def files(self) -> dict[str, os.stat_result]:
        """Every file that is in the copy itself, and not behind a link."""
        found, waiting = {}, [""]
        while waiting:
            prefix = waiting.pop()
            with contextlib.suppress(OSError), os.scandir(self.folder / prefix) as entries:
                for entry in entries:
                    if entry.is_dir(follow_symlinks=False):
                        waiting.append(f"{prefix}{entry.name}/")
                    elif entry.is_file(follow_symlinks=False):
                        found[prefix + entry.name] = entry.stat()
        return found


def _entries(folder: Path) -> list[Path]:
    try:
        return sorted(folder.iterdir())
    except OSError:
        return []


def _link(place: Path, target: Path) -> None:
    with contextlib.suppress(OSError):  # Windows may forbid links; a master then misses the file
        place.symlink_to(target)
