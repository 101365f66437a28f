"""Read notebooks as people save them, and write files whole."""

import hashlib
import json
import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

_PICTURE = re.compile(r"^image/|plotly|vega|bokehjs_exec|holoviews_exec")


class GradingError(ValueError):
    """Something the user can mend. The command line shows it without a traceback."""


@dataclass(frozen=True)
class Cell:
    kind: str
    source: str
    id: str
    tags: tuple[str, ...] = ()
    shows_picture: bool = False  # among its stored outputs


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise GradingError(f"Cannot read {path}: {error.strerror}.") from error


def parse_json(content: bytes) -> Any:
    """Parse JSON in UTF-8, -16 or -32, with or without a byte-order mark."""
    try:
        return json.loads(content)
    except UnicodeDecodeError:
        # An editor saved it in a code page. Code is ASCII, so only accents can suffer.
        return json.loads(content.decode("cp1252", errors="replace"))


def parse_notebook(content: bytes) -> tuple[dict[str, Any], list[Cell]]:
    """The notebook and its cells. Unlike nbformat, this forgives all that need not stop a run."""
    if not content.strip():
        raise GradingError("the file is empty")
    try:
        notebook = parse_json(content)
    except (ValueError, RecursionError) as error:
        raise GradingError("the file is of another kind, or was cut short") from error
    if not isinstance(notebook, dict) or not isinstance(notebook.get("cells"), list):
        raise GradingError("the file has no cells")
    notebook["cells"] = [cell for cell in notebook["cells"] if isinstance(cell, dict)]
    return notebook, [_cell(cell) for cell in notebook["cells"]]


def read_notebook(path: Path) -> tuple[dict[str, Any], list[Cell]]:
    content = read_bytes(path)
    try:
        return parse_notebook(content)
    except GradingError as error:
        raise GradingError(f"{path} is not a notebook: {error}.") from error


def _cell(cell: dict[str, Any]) -> Cell:
    source, metadata = cell.get("source") or "", cell.get("metadata")
    metadata = metadata if isinstance(metadata, dict) else {}
    text = "".join(map(str, source)) if isinstance(source, list) else str(source)
    tags = metadata.get("tags")
    return Cell(
        kind=str(cell.get("cell_type")),
        source=printable(text).replace("\r\n", "\n").lstrip("\ufeff"),
        id=str(cell.get("id") or metadata.get("id") or ""),  # Colab keeps ids in the metadata
        tags=tuple(map(str, tags)) if isinstance(tags, list) else (),
        shows_picture=_shows_picture(cell.get("outputs")),
    )


def _shows_picture(outputs: Any) -> bool:
    shown = [o.get("data") for o in outputs if isinstance(o, dict)] if type(outputs) is list else []
    return any(_PICTURE.search(kind) for data in shown if isinstance(data, dict) for kind in data)


def printable(text: str) -> str:
    """Replace lone surrogates, which JSON and file names allow and UTF-8 does not."""
    return text.encode("utf-8", errors="replace").decode("utf-8")


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]


def write_whole(path: Path, content: bytes) -> None:
    """Replace a file in one step, so that an interruption leaves the old one."""
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
