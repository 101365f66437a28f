"""The Sphinx extension that `_config.yml` names."""

import json
from typing import Any

from sphinx.application import Sphinx
from sphinx.util import logging

from bootlab import __version__
from bootlab._book import (
    browser,
    cells,
    docstrings,
    folds,
    links,
    outputs,
    paper,
    plain,
    repository,
    search,
    theme,
    wheels,
)

logger = logging.getLogger(__name__)


def setup(app: Sphinx) -> dict[str, Any]:
    app.add_config_value("bootlab_cache", "", "")
    app.add_config_value("bootlab_execution", "cache", "env")
    app.add_config_value("bootlab_library", "", "env")  # a new value has every page read again
    app.add_config_value("bootlab_other_host", False, "")
    app.connect("config-inited", outputs.take_over_execution)
    app.connect("env-before-read-docs", outputs.run_notebooks)
    app.connect("source-read", _rewrite_notebook)
    app.connect("config-inited", repository.enable_buttons)
    app.connect("html-page-context", repository.use_plain_icon, priority=900)
    app.connect("html-page-context", theme.drop_unused_scripts, priority=900)
    app.connect("html-page-context", theme.mend_bibliography_roles)
    app.setup_extension("sphinx.ext.autodoc")
    app.connect("autodoc-process-docstring", docstrings.adjust, priority=900)
    app.add_search_language(search.SearchWith632)
    app.add_transform(folds.OptionalSections)
    app.add_post_transform(links.Citations)
    app.add_post_transform(links.ApiNames)
    app.connect("build-finished", links.forward_moved_listings)
    app.connect("build-finished", wheels.publish, priority=100)
    plain.setup(app)
    paper.setup(app)
    browser.setup(app)
    return {"version": __version__, "parallel_read_safe": True}


def _rewrite_notebook(app: Sphinx, docname: str, source: list[str]) -> None:
    if outputs.is_notebook(app, docname):
        notebook = outputs.executed(app, docname)
        for text in cells.take_stderr(notebook):
            logger.warning("a cell wrote to stderr:\n%s", text, location=docname)
        cells.for_site(notebook, page=docname.rpartition("/")[2])
        source[0] = json.dumps(notebook)
