"""Plain copies of the chapters and handouts, for Colab, VS Code and GitHub."""

import posixpath
from collections import Counter
from pathlib import Path

import nbformat
from sphinx.application import Sphinx

from bootlab._book import outputs
from bootlab._book.plain.notebook import copy_of
from bootlab._book.plain.site import Site

FOLDER = "notebooks"
_APPENDICES = {"book/coverage"}  # notebooks only so that their tables are computed


def setup(app: Sphinx) -> None:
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


def _write(app: Sphinx, error: Exception | None) -> None:
    if error is not None or app.builder.format != "html":
        return
    folder = Path(app.outdir, FOLDER)
    folder.mkdir(exist_ok=True)
    for docname, name in pages(app).items():
        copy = copy_of(outputs.executed(app, docname), Site(app, docname))
        text = nbformat.writes(copy)  # type: ignore[no-untyped-call]
        (folder / name).write_bytes(f"{text}\n".encode())
