"""Plain copies of the chapters and handouts, for Colab, VS Code and GitHub."""

import json
import posixpath
from collections import Counter
from pathlib import Path
from typing import Any

import nbformat
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.errors import ExtensionError
from sphinx.util import logging

from bootlab._book import outputs
from bootlab._book.plain import buttons, install
from bootlab._book.plain.notebook import copy_of
from bootlab._book.plain.site import ROOT, Site, address

FOLDER = "notebooks"
_APPENDICES = {"book/coverage"}  # notebooks only so that their tables are computed

logger = logging.getLogger(__name__)


def setup(app: Sphinx) -> None:
    app.connect("config-inited", _add_static_files)
    app.connect("html-page-context", _set_buttons, priority=600)
    app.connect("build-finished", _write, priority=400)


def pages(app: Sphinx) -> dict[str, str]:
    """The file name of each chapter's and handout's copy, by docname."""
    others = _APPENDICES | {app.config.root_doc}
    found = [name for name in sorted(app.env.found_docs - others) if outputs.is_notebook(app, name)]
    uses = Counter(posixpath.basename(name).lower() for name in found)

    def stem(docname: str) -> str:
        short = posixpath.basename(docname)
        return short if uses[short.lower()] == 1 else docname.replace("/", "-")

    return {name: f"{stem(name)}.ipynb" for name in found}


def _add_static_files(app: Sphinx, config: Config) -> None:
    config.html_static_path = [*config.html_static_path, str(Path(__file__).with_name("static"))]


def _set_buttons(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    if name := pages(app).get(page):
        buttons.point_at(f"{FOLDER}/{name}", app, context)


def _write(app: Sphinx, error: Exception | None) -> None:
    if error is not None or app.builder.format != "html":
        return
    folder = Path(app.outdir, FOLDER)
    folder.mkdir(exist_ok=True)
    for path in filter(_is_copy, list(folder.glob("*.ipynb"))):
        path.unlink()
    texts = {}
    for docname, name in pages(app).items():
        if (folder / name).exists():
            raise ExtensionError(
                f"The plain copy of {docname} belongs at {folder / name}, where there is another "
                "file. Delete it, and if html_extra_path put it there, rename it at its source."
            )
        copy = copy_of(outputs.executed(app, docname), Site(app, docname))
        texts[name] = nbformat.writes(copy) + "\n"  # type: ignore[no-untyped-call]
        (folder / name).write_bytes(texts[name].replace(ROOT, address(app)).encode())
    buttons.write_scripts(texts, app)
    install.write_listing(Path(app.outdir))
    if buttons.colab_address(app):
        logger.info(f"The Colab buttons need {folder} on the GitHub branch {buttons.BRANCH}.")


def _is_copy(path: Path) -> bool:
    try:
        return "copy" in json.loads(path.read_bytes())["metadata"]["bootlab"]
    except (ValueError, LookupError, TypeError):
        return False
