"""Publish the PDF with the site, and link to it, but only while it says what the site says."""

import hashlib
import json
import shutil
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util import logging

from bootlab._book.plain import site as plain

logger = logging.getLogger(__name__)

NAME = "bootlab.pdf"


def address(app: Sphinx) -> str | None:
    """The root of the site. Paper has no use for a relative one."""
    return None if (root := plain.address(app)) == plain.UNKNOWN else root


def withdraw(app: Sphinx) -> None:
    for old in _shelf(app).glob("*.pdf"):
        old.unlink()


def offer(app: Sphinx) -> None:
    """Keep the new PDF for the site, under the digest of what it was made from."""
    root, name, *_ = app.config.latex_documents[0]
    if root == app.config.root_doc and len(app.config.latex_documents) == 1:
        _shelf(app).mkdir(exist_ok=True)
        shutil.copyfile(Path(app.outdir, name).with_suffix(".pdf"), _current(app))
        logger.info("The next build of the site will link to the PDF.")


def pages_to_rewrite(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """All of them, if the link has to come or go."""
    if app.builder.format != "html":
        return []
    current = _current(app)
    app.config.html_context["bootlab_pdf"] = current if current.exists() else None
    changed = current.exists() != Path(app.outdir, NAME).exists()
    return sorted(env.found_docs) if changed else []


def add_links(app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any) -> None:
    if not app.config.html_context.get("bootlab_pdf"):
        return
    url = context["pathto"](NAME, 1)
    for group in context.get("header_buttons", []):
        if group.get("label") == "download-buttons":
            link = {"type": "link", "url": url, "icon": "fas fa-book", "label": "download-book"}
            group["buttons"].append(link | {"text": "Whole book", "tooltip": "The book as a PDF"})
    if page == app.config.root_doc:
        line = f'<p><a class="reference" href="{url}">The whole book as a PDF, to print</a></p>'
        context["body"] = context["body"].replace("</h1>", f"</h1>\n{line}", 1)


def publish(app: Sphinx, error: Exception | None) -> None:
    if error or app.builder.format != "html":
        return
    if pdf := app.config.html_context.get("bootlab_pdf"):
        shutil.copyfile(pdf, Path(app.outdir, NAME))
        return
    Path(app.outdir, NAME).unlink(missing_ok=True)
    if any(_shelf(app).glob("*.pdf")):
        logger.info(
            "The book has changed since its PDF was made, so the site leaves the PDF out. "
            "To renew it, run `make pdf`, or build with `--builder pdflatex` and then without."
        )


def _shelf(app: Sphinx) -> Path:
    return Path(app.outdir).parent / ".pdf"


def _current(app: Sphinx) -> Path:
    config, env = app.config, app.env
    settings = [config.bootlab_library, config.html_title, config.author]
    settings += [address(app), env.toctree_includes]
    digest = hashlib.sha256(json.dumps(settings, sort_keys=True).encode())
    pages = [env.doc2path(name) for name in sorted(env.found_docs)]
    for name in [*pages, *sorted(env.images), *(config.bibtex_bibfiles or [])]:
        if (path := Path(app.srcdir, name)).is_file():
            digest.update(path.read_bytes())
    return _shelf(app) / f"{digest.hexdigest()[:24]}.pdf"
