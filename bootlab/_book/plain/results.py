"""A cell's outputs as a copy stores them: pictures and text, and never a script."""

import base64
import re
from html import escape
from typing import Any

from bootlab._book.plain.blocks import fenced
from bootlab.live._output import KEY, LiveFigure

_PICTURES = ("image/png", "image/jpeg", "image/svg+xml")
_KEPT = {*_PICTURES, "text/html", "text/latex", "text/markdown", "text/plain"}


def make_still(cell: Any) -> None:
    """Rewrite a code cell's outputs in place. A live figure's title becomes its caption."""
    for output in cell.outputs:
        if "data" not in output:
            continue
        if live := output.metadata.pop(KEY, None):
            output.data, _ = LiveFigure(**live)._repr_mimebundle_()
            cell.metadata.setdefault("alt", live["alt"])
            cell.metadata.setdefault("caption", f"{live['title']}. Run the cell to try it.")
        if "<script" in output.data.get("text/html", "").lower():
            del output.data["text/html"]
        output.data = {kind: value for kind, value in output.data.items() if kind in _KEPT}
        if "execution_count" in output:
            output.execution_count = None
        for kind in set(_PICTURES) & set(output.data) if "alt" in cell.metadata else ():
            output.metadata.setdefault(kind, {})["alt"] = " ".join(cell.metadata.alt.split())
    cell.outputs = [output for output in cell.outputs if output.get("data", True)]
    cell.execution_count = None  # the reader has yet to run it


def has_picture(cell: Any) -> bool:
    return any(kind in output.get("data", {}) for output in cell.outputs for kind in _PICTURES)


def data_uri(data: dict[str, str]) -> str:
    """The picture among these forms of one thing, as an address, or else nothing."""
    for kind, value in data.items():
        if kind.startswith("image/"):
            encoded = base64.b64encode(value.encode()).decode() if "<svg" in value else value
            return f"data:{kind};base64,{''.join(encoded.split())}"
    return ""


def as_markdown(output: Any, alt: str) -> str:
    data = output.get("data", {})
    if uri := data_uri(data):
        return f'<img src="{uri}" alt="{escape(" ".join(alt.split()))}">'
    if "text/html" in data:
        # An empty line would end the HTML, and some viewers would print the style sheet.
        html = re.sub(r"<style.*?</style>", "", data["text/html"], flags=re.DOTALL)
        return "\n".join(line.strip() for line in html.splitlines() if line.strip())
    if written := data.get("text/markdown") or data.get("text/latex"):
        return str(written)
    text = data.get("text/plain") or output.get("text") or "\n".join(output.get("traceback", []))
    return fenced(re.sub(r"\x1b\[[\d;]*m", "", text), "text")
