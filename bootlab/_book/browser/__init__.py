"""The JupyterLite app under `lite/`, and the button that leads to it."""

from sphinx.application import Sphinx

from bootlab._book.browser import build, button, runtime


def setup(app: Sphinx) -> None:
    app.add_config_value("bootlab_browser", True, "html")
    app.add_config_value("bootlab_pyodide", "", "")
    app.connect("builder-inited", _prepare)


def _prepare(app: Sphinx) -> None:
    if app.builder.name == "html" and app.config.bootlab_browser:
        runtime.source(app.config.bootlab_pyodide, app.srcdir)  # refused before the long work
        build.check_installed()
        button.add_style(app)
        app.connect("html-page-context", button.add)
        app.connect("build-finished", build.write_app, priority=600)
