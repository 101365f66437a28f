"""The modules and data that a student uploaded beside their notebook."""

import re
from collections.abc import Collection
from pathlib import PurePosixPath

from bootlab.grading._classroom.uploads import Upload
from bootlab.grading._notebooks.code import imported
from bootlab.grading._notebooks.files import GradingError
from bootlab.grading._running.supervisor import Note

MAX_BYTES = 50_000_000
MAX_FILES = 200

_UNSAFE = re.compile(r'[\0-\x1f\\/:*?"<>|]|^\.{0,2}$')


def is_imported(upload: Upload, modules: set[str]) -> bool:
    path = PurePosixPath(upload.own_name)
    return path.suffix == ".py" and any(path.stem in name.split(".") for name in modules)


def is_named(upload: Upload, code: str) -> bool:
    return bool(re.search(rf"""["'/\\]{re.escape(upload.own_name)}["']""", code))


def belongings(
    notebook: Upload, uploads: list[Upload], code: str, given: Collection[str]
) -> tuple[dict[str, bytes], list[Note]]:
    """Their contents, by their paths from the notebook. `given` are the homework's own files."""
    modules, home = imported(code), notebook.parts[:-1]
    others = [upload for upload in uploads if upload is not notebook]
    others.sort(key=lambda upload: upload.parts[: len(home)] == home)  # later ones replace earlier
    places = {_path(upload, home): upload for upload in others}
    for upload in reversed(others):
        if is_imported(upload, modules) and upload.own_name[:-3] in modules:
            places.setdefault((upload.own_name,), upload)  # they may have added to sys.path

    def needed(upload: Upload) -> bool:
        return is_named(upload, code) or is_imported(upload, modules)

    def urgency(path: tuple[str, ...]) -> tuple[bool, bool]:
        return not needed(places[path]), not path[-1].endswith(".py")

    files: dict[str, bytes] = {}
    notes, room = [], MAX_BYTES
    for path in sorted(places, key=urgency):
        name, upload = "/".join(path), places[path]
        if name in given:
            continue
        try:
            _require_safe(path, [*given, *files])
            if len(files) >= MAX_FILES or len(content := upload.read()) > room:
                raise GradingError(
                    f"own files are limited to {MAX_BYTES // 10**6} MB and {MAX_FILES} in number"
                )
        except GradingError as error:
            if needed(upload):
                notes.append(Note("file left out", f"({upload.own_name}: {error})"))
        else:
            files[name], room = content, room - len(content)
    return files, notes


def _path(upload: Upload, home: tuple[str, ...]) -> tuple[str, ...]:
    """Its path from the deepest folder that it shares with the notebook."""
    folders = upload.parts[:-1]
    shared = max(n for n in range(len(home) + 1) if folders[:n] == home[:n])
    return (*folders[shared:], upload.own_name)


def _require_safe(path: tuple[str, ...], taken: list[str]) -> None:
    name = "/".join(path)
    if any(map(_UNSAFE.search, path)) or len(name.encode()) > 200:
        raise GradingError("its name cannot be used on every system")
    if any(f"{name}/".startswith(f"{other}/") or other.startswith(f"{name}/") for other in taken):
        raise GradingError("a folder and a file have the same name")
