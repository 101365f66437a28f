"""The files that a student finds in the app: the plain copies, and what their pages link to."""

import json
import posixpath
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.util import logging

from bootlab._book import plain
from bootlab._book.plain import needs

logger = logging.getLogger(__name__)

_KERNELSPEC = {"display_name": "Python (Pyodide)", "language": "python", "name": "python"}


def fill(app: Sphinx, drive: Path) -> dict[str, dict[str, str]]:
    """Write them all. Return each notebook's page and edition, by its file name."""
    drive.mkdir()
    found = {}
    for page, name in plain.pages(app).items():
        notebook = json.loads(Path(app.outdir, plain.FOLDER, name).read_bytes())
        _adapt(notebook, _add_linked_files(app, page, drive), Path(app.srcdir, page).parent)
        (drive / name).write_text(json.dumps(notebook), encoding="utf-8")
        edition = notebook["metadata"]["bootlab"]["copy"]["edition"]
        found[name] = {"page": f"{page}.html", "edition": edition}
    return found


def _add_linked_files(app: Sphinx, page: str, drive: Path) -> set[str]:
    """Only a link makes a file public. Return the names of those that are now in place."""
    placed = set()
    for file, (pages, _) in app.env.dlfiles.items():
        name = posixpath.relpath(file, posixpath.dirname(page) or ".")
        if page not in pages or name.startswith(".") or name in plain.pages(app).values():
            continue
        content, target = Path(app.srcdir, file).read_bytes(), drive / name
        if target.exists() and target.read_bytes() != content:
            logger.warning(
                f"Another page links to a different {name}, and the browser app keeps all files in "
                "one folder. Rename one of them.",
                location=page,
            )
            continue
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_bytes(content)
        placed.add(name)
    return placed


def _adapt(notebook: dict[str, Any], placed: set[str], folder: Path) -> None:
    """Give a plain copy the app's kernel, and take out what asks for things that are there."""
    cells = [cell for cell in notebook["cells"] if cell["id"] != "bootlab-install"]
    code = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    if placed >= set(map(posixpath.normpath, needs.files(code, folder))):
        cells = [cell for cell in cells if cell["id"] != "bootlab-files"]
    notebook["cells"], notebook["metadata"]["kernelspec"] = cells, _KERNELSPEC
