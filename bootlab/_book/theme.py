"""Adjust what the book's theme puts around each page."""

from typing import Any

from sphinx.application import Sphinx


def mend_bibliography_roles(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    """Docutils gives its entries a role that ARIA has withdrawn, and that a list may not hold."""
    if "body" in context:
        context["body"] = context["body"].replace('role="doc-biblioentry"', 'role="listitem"')


def drop_unused_scripts(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    """Leave out Thebe, which is off, and which Jupyter Book loads twice with a console error."""
    if app.config.html_theme_options["launch_buttons"].get("thebe"):
        return
    context["script_files"][:] = [
        script
        for script in context["script_files"]
        if "thebe" not in f"{script.filename} {script.attributes.get('body')}"
    ]
