"""List the files in a folder or zip. A zip is read in memory and never unpacked."""

import contextlib
import functools
import io
import os
import time
import unicodedata
import zipfile
import zlib
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from bootlab.grading._notebooks.files import GradingError

MAX_ZIP_BYTES = 2_000_000_000
MAX_ZIP_FILES = 20_000
MAX_FILE_BYTES = 50_000_000
MAX_OWN_NOTEBOOKS = 10  # in a student's zip
MAX_OWN_FILES = 200

_LITTER = {"__macosx", "__pycache__", "thumbs.db", "desktop.ini"}
_INSTALLED = {"site-packages", "node_modules"}
_TOO_LARGE = f"the file is larger than {MAX_FILE_BYTES // 10**6} MB"
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError, ValueError)


@dataclass(frozen=True)
class Upload:
    parts: tuple[str, ...]  # its path among the submissions
    modified: tuple[int, ...]
    read: Callable[[], bytes]  # raises GradingError with the reason
    given: str = ""  # the student's name for it, if a course site renamed it

    @property
    def name(self) -> str:
        return self.parts[-1]

    @property
    def own_name(self) -> str:
        return self.given or self.name


@contextlib.contextmanager
def uploads_in(source: Path, leave_out: Collection[Path] = ()) -> Iterator[list[Upload]]:
    """The files of a folder, a zip or one notebook, without what operating systems leave about."""
    if source.is_dir():
        yield list(_in_folder(source, {path.resolve() for path in leave_out}))
    elif not source.exists():
        raise GradingError(f"There is no file or folder {source}.")
    elif source.suffix.lower() != ".zip":
        yield [_on_disk(source, (source.name,), source.resolve().parent)]
    else:
        try:
            archive = zipfile.ZipFile(source)
        except _ZIP_ERRORS as error:
            raise GradingError(f"{source} is not a whole zip file. Download it again.") from error
        with archive:
            entries = archive.infolist()
            if len(entries) > MAX_ZIP_FILES or sum(e.file_size for e in entries) > MAX_ZIP_BYTES:
                raise GradingError(
                    f"{source} is too large: a zip may unpack to {MAX_ZIP_BYTES // 10**9} GB and "
                    f"{MAX_ZIP_FILES:,} files. If you trust it, unpack it and grade the folder."
                )
            yield list(_in_zip(archive))


def unzipped(upload: Upload) -> list[Upload]:
    """The files inside a student's zip of notebooks or scripts, or else the upload itself."""
    if not upload.name.lower().endswith(".zip"):
        return [upload]

    def read(name: str) -> bytes:  # opened again, so that a class's zips are not all kept in memory
        with zipfile.ZipFile(io.BytesIO(upload.read())) as archive:
            return next(inner for inner in _in_zip(archive) if "/".join(inner.parts) == name).read()

    with contextlib.suppress(*_ZIP_ERRORS), zipfile.ZipFile(io.BytesIO(upload.read())) as archive:
        inside = [inner for inner in _in_zip(archive) if not _INSTALLED & set(inner.parts[:-1])]
        suffixes = Counter(Path(inner.name).suffix.lower() for inner in inside)
        if (suffixes[".ipynb"] or suffixes[".py"]) and suffixes[".ipynb"] <= MAX_OWN_NOTEBOOKS:
            # Code comes first, in case a whole home folder was zipped.
            inside.sort(
                key=lambda i: (not i.name.lower().endswith((".ipynb", ".py")), len(i.parts))
            )
            inside = inside[:MAX_OWN_FILES]
            return [replace(i, read=functools.partial(read, "/".join(i.parts))) for i in inside]
    return [upload]


def _is_litter(name: str) -> bool:
    return (name.startswith((".", "~$")) and name not in (".", "..")) or name.lower() in _LITTER


def _clean(name: str) -> str:
    raw = name.encode("utf-8", errors="surrogateescape" if os.name == "posix" else "replace")
    try:
        name = raw.decode("utf-8")  # whatever the locale made of it
    except UnicodeDecodeError:
        name = raw.decode("latin-1")
    return unicodedata.normalize("NFC", name)  # macOS stores accents apart


def _in_folder(root: Path, leave_out: set[Path]) -> Iterator[Upload]:
    def wanted(folder: str, names: list[str]) -> list[str]:
        here = Path(folder).resolve()
        return sorted(n for n in names if not _is_litter(n) and here / n not in leave_out)

    def refuse(error: OSError) -> None:
        raise error

    for folder, folders, names in os.walk(root, onerror=refuse):
        folders[:] = wanted(folder, folders)
        links = [name for name in folders if Path(folder, name).is_symlink()]
        for name in [*wanted(folder, names), *links]:
            path = Path(folder, name)
            yield _on_disk(path, path.relative_to(root).parts, root.resolve())


def _on_disk(path: Path, parts: tuple[str, ...], root: Path) -> Upload:
    def read() -> bytes:
        try:
            if not path.is_file() or not path.resolve().is_relative_to(root):
                raise GradingError("it is a link to something outside the folder")
            if path.stat().st_size > MAX_FILE_BYTES:
                raise GradingError(_TOO_LARGE)
            return path.read_bytes()
        except OSError as error:
            raise GradingError(f"it cannot be read: {error.strerror}") from error

    return Upload(tuple(map(_clean, parts)), time.localtime(path.lstat().st_mtime)[:6], read)


def _in_zip(archive: zipfile.ZipFile) -> Iterator[Upload]:
    def read(entry: zipfile.ZipInfo) -> bytes:
        if entry.file_size > MAX_FILE_BYTES:
            raise GradingError(_TOO_LARGE)
        # With other methods, zipfile cannot bound what a false size would unpack to.
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise GradingError("it is compressed by an unusual method")
        try:
            with archive.open(entry) as stream:
                return stream.read(MAX_FILE_BYTES)
        except _ZIP_ERRORS as error:
            raise GradingError("it is damaged or encrypted in the zip") from error

    for entry in archive.infolist():
        name = entry.filename.replace("\\", "/")
        if not entry.flag_bits & 0x800:  # macOS writes UTF-8 and does not say so
            with contextlib.suppress(UnicodeError):
                name = name.encode("cp437").decode("utf-8")
        parts = tuple(_clean(part) for part in name.split("/") if part not in ("", ".", ".."))
        if parts and not name.endswith("/") and not any(map(_is_litter, parts)):
            yield Upload(parts, entry.date_time, functools.partial(read, entry))
