"""The book on paper: `jupyter-book build --builder pdflatex`, and the site's link to the result."""

from sphinx.application import Sphinx

from bootlab._book.paper import cells, settings, site, structure, typeset, writer


def setup(app: Sphinx) -> None:
    app.connect("config-inited", typeset.require_tex, priority=100)
    app.connect("config-inited", settings.configure, priority=700)
    app.connect("builder-inited", settings.take_over, priority=900)
    app.add_post_transform(cells.Cells)
    app.add_post_transform(structure.Structure)
    app.connect("builder-inited", _set_writer, priority=900)
    app.connect("build-finished", typeset.make_pdf)
    app.connect("env-updated", site.pages_to_rewrite)
    app.connect("html-page-context", site.add_links, priority=950)
    app.connect("build-finished", site.publish)


def _set_writer(app: Sphinx) -> None:
    # The theme styles the site's tables only if it finds no translator, of any builder.
    if app.builder.name == "latex":
        app.set_translator("latex", writer.Writer, override=True)
