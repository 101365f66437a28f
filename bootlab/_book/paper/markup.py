"""Read the HTML in outputs and pages, which Sphinx would leave out of a PDF."""

import re
from collections.abc import Iterator

from bs4 import BeautifulSoup, Tag
from bs4.element import NavigableString
from docutils import nodes

_STYLES = {"i": nodes.emphasis, "em": nodes.emphasis, "b": nodes.strong, "code": nodes.literal}
_STYLES |= {"strong": nodes.strong, "sub": nodes.subscript, "sup": nodes.superscript}


def parse(html: str) -> BeautifulSoup:
    soup = BeautifulSoup(html, "html.parser")
    for unseen in soup.select("style, script"):
        unseen.decompose()
    return soup


def blocks(parent: Tag) -> Iterator[nodes.Element]:
    """Tables as tables, and all else as paragraphs."""
    if not parent.find(["table", "p", "div", "li"]):
        if parent.get_text().strip():
            yield nodes.paragraph("", "", *_inline(parent))
        return
    for child in parent.children:
        if isinstance(child, Tag):
            yield from [_table(child)] if child.name == "table" else blocks(child)
        elif type(child) is NavigableString and child.strip():
            yield nodes.paragraph("", child.strip())


def line_break() -> nodes.raw:
    return nodes.raw("", r"\leavevmode\newline ", format="latex")


def _inline(parent: Tag) -> Iterator[nodes.Node]:
    for child in parent.children:
        if type(child) is NavigableString:  # and so not a comment
            yield nodes.Text(re.sub(r"\s+", " ", child))
        elif isinstance(child, Tag) and child.name == "br":
            yield line_break()
        elif isinstance(child, Tag):
            yield _STYLES.get(child.name, nodes.inline)("", "", *_inline(child))


def _table(source: Tag) -> nodes.table:
    head, body = nodes.thead(), nodes.tbody()
    for line in source.select("tr"):
        cells = line.select("th, td")
        headings = all(cell.name == "th" for cell in cells)
        row = nodes.row(classes=["heading"] if headings else [])
        for position, cell in enumerate(cells):
            entry = nodes.entry("", nodes.paragraph("", "", *_inline(cell)))
            entry["morecols"] = int(str(cell.get("colspan", "1"))) - 1
            entry["morerows"] = int(str(cell.get("rowspan", "1"))) - 1
            if position and cell.name == "td":
                entry["classes"].append("text-right")
            row += entry
        (head if line.find_parent("thead") else body).append(row)
    table = nodes.table(classes=["output"])
    if source.caption:
        table += nodes.title("", "", *_inline(source.caption))
    table += nodes.tgroup("", head, body)
    return table
