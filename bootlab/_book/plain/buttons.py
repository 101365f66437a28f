"""Point a page's download button at its copy, and give it a button for Colab."""

import json
import shutil
from pathlib import Path
from typing import Any
from urllib.parse import quote

from sphinx.application import Sphinx

from bootlab._book import repository
from bootlab._book.plain import site

BRANCH = "bootlab-notebooks"  # where .github/push-notebooks puts the copies


def point_at(copy: str, app: Sphinx, context: dict[str, Any]) -> None:
    """`copy` is a path from the root of the site."""
    header = context.get("header_buttons", [])
    for button in [button for group in header for button in group.get("buttons", [])]:
        if button.get("label") == "download-source-button":
            # The theme has no place for an attribute, and some hosts would show a page of JSON.
            button["url"] = f'{context["pathto"](quote(copy), 1)}" download="'
            button["tooltip"] = "Download a notebook for Colab, VS Code or Jupyter"
    app.add_js_file("bootlab-download.js", loading_method="defer")
    if address := colab_address(app):
        colab = {
            "type": "link",
            "text": "Colab",
            "tooltip": "Launch on Colab",
            "icon": "_static/images/logo_colab.png",
            "url": address + quote(copy),
        }
        for group in header:
            if group.get("label") == "launch-buttons":
                group["buttons"].insert(0, colab)


def write_scripts(copies: dict[str, str], app: Sphinx) -> None:
    """Write each copy, by its name, as the script that bootlab-download.js loads.

    Unless the course has stated its address, the text is cut wherever that belongs.
    """
    folder = Path(app.outdir, "_static", "copies")
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    for name, text in copies.items():
        pieces = text.split(site.ROOT)
        if app.config.html_baseurl:
            pieces = [site.address(app).join(pieces)]
        event = f'new CustomEvent("copy-loaded", {{ detail: {json.dumps(pieces)} }})'
        script = f"document.currentScript.dispatchEvent({event});\n"
        (folder / f"{name}.js").write_bytes(script.encode())


def colab_address(app: Sphinx) -> str | None:
    """Colab opens only what is on GitHub. A course that set its own Colab button keeps it."""
    found = repository.on_github(app.config)
    if not found or app.config.html_theme_options.get("launch_buttons", {}).get("colab_url"):
        return None
    return f"https://colab.research.google.com/github/{'/'.join(found)}/blob/{BRANCH}/"
