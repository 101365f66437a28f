"""Put "Run in your browser" under the title of each chapter and handout."""

from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import quote

from sphinx.application import Sphinx

from bootlab._book import plain
from bootlab._book.browser.runtime import FIRST_VISIT_MEGABYTES

APP = "lite/notebooks/index.html"
_BUTTON = (
    '<p class="run-in-browser"><a href="{address}"><strong>Run in your browser</strong> '
    "<span>Nothing to install. The first visit downloads about {size} MB.</span></a></p>"
)


def add_style(app: Sphinx) -> None:
    app.config.html_static_path.append(str(Path(__file__).with_name("run-in-browser.css")))
    app.add_css_file("run-in-browser.css")


def add(app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any) -> None:
    if doctree is not None and (name := plain.pages(app).get(page)):
        address = context["pathto"](APP, resource=True)
        button = _BUTTON.format(
            address=escape(f"{address}?path={quote(name)}"), size=FIRST_VISIT_MEGABYTES
        )
        context["body"] = context["body"].replace("</h1>", f"</h1>{button}", 1)
