"""Set a table so that it fits the page. Sphinx's own would run long ones past the margin."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from docutils import nodes

_LINE = 46.0  # the width of the text, in ems of a table's type
_BOX = 3.0  # what a box takes of that
_GAP = 1.1  # between columns
_SHORT = 12  # lines that are never parted by the end of a page


@dataclass
class _Cell:
    entry: nodes.Element | None  # none under an entry that spans rows
    span: int = 1


def latex(table: nodes.table, render: Callable[[nodes.Element], str], boxed: bool) -> str:
    rows = list(table.findall(nodes.row))
    grid = _grid(rows)
    count = max((sum(cell.span for cell in cells) for cells in grid), default=0)
    if not count:
        return ""
    columns = _columns(grid, count)
    widest = [max([_width(entry) for entry in column], default=0) for column in columns]
    room = _LINE - _BOX * boxed - _GAP * (count - 1)
    widths = _share(room, widest, columns) if sum(widest) > room else None
    right = [any("text-right" in entry["classes"] for entry in column) for column in columns]
    if widths:
        kinds = "".join(f"{'LR'[r]}{{{w:.2f}em}}" for r, w in zip(right, widths, strict=True))
    else:
        kinds = "".join("lr"[r] for r in right)

    head, body = [r"\toprule"], list[str]()
    for row, cells in zip(rows, grid, strict=True):
        in_head = isinstance(row.parent, nodes.thead)
        bold = in_head or "heading" in row["classes"]
        line = " & ".join(_cell(cell, render, bold) for cell in cells) + r"\tabularnewline"
        if in_head:
            head.append(line)
        elif bold:
            body.append(r"\midrule" * bool(body) + line + r"\keeprow")
        else:
            body.append(line + r"\addlinespace[3pt]" * bool(widths and row is not rows[-1]))
    head += [r"\midrule"] * (len(head) > 1)

    title = "".join(render(child) for child in table.children if isinstance(child, nodes.title))
    lines = len(rows) if not widths else sum(_height(cells, widths) for cells in grid)
    too_wide = sum(widths or widest) > room + 0.1  # it is shrunk, which needs it in one piece
    if lines > _SHORT and not boxed and not too_wide:
        kind, head = "bootlablongtable", [*head, r"\endhead\bottomrule\endfoot"]
    else:
        kind, body = "bootlabtable", [*body, r"\bottomrule"]
    opening = rf"\begin{{{kind}}}{{{title}}}{{@{{}}{kinds}@{{}}}}"
    return "\n".join(["", opening, *head, *body, rf"\end{{{kind}}}", ""])


def _grid(rows: list[nodes.row]) -> list[list[_Cell]]:
    grid, covered = [], set[tuple[int, int]]()
    for y, row in enumerate(rows):
        cells, x = [], 0
        entries = [entry for entry in row.children if isinstance(entry, nodes.Element)]
        while entries or (y, x) in covered:
            cell = _Cell(None)
            if (y, x) not in covered:
                entry = entries.pop(0)
                cell = _Cell(entry, entry.get("morecols", 0) + 1)
                below = range(y + 1, y + 1 + entry.get("morerows", 0))
                covered |= {(down, x + across) for down in below for across in range(cell.span)}
            cells.append(cell)
            x += cell.span
        grid.append(cells)
    return grid


def _columns(grid: list[list[_Cell]], count: int) -> list[list[nodes.Element]]:
    """The entries that lie in one column alone."""
    columns: list[list[nodes.Element]] = [[] for _ in range(count)]
    for cells in grid:
        x = 0
        for cell in cells:
            if cell.entry is not None and cell.span == 1:
                columns[x].append(cell.entry)
            x += cell.span
    return columns


def _cell(cell: _Cell, render: Callable[[nodes.Element], str], bold: bool) -> str:
    text = "" if cell.entry is None else render(cell.entry)
    text = rf"\bootlabheading{{{text}}}" if bold else text
    return rf"\multicolumn{{{cell.span}}}{{c}}{{{text}}}" if cell.span > 1 else text


def _words(entry: nodes.Element) -> list[float]:
    """A generous guess at the width of each piece that cannot be broken, in ems."""
    row = entry.parent
    bold = isinstance(row.parent, nodes.thead) or "heading" in row["classes"]
    widths: list[float] = []
    for text in entry.findall(nodes.Text):
        if isinstance(text.parent, nodes.math):
            signs = re.sub(r"\\(?:operatorname|text|math\w+|hat|bar)|[{}^_ ]", "", text)
            widths.append(0.68 * len(re.sub(r"\\[A-Za-z]+", "x", signs)))
        elif isinstance(text.parent, nodes.literal):
            widths += [0.53 * len(word) for word in re.findall(r"[^\s.,/]*[\s.,/]?", text)]
        elif not isinstance(text.parent, nodes.raw):
            scale = 1.16 if bold or isinstance(text.parent, nodes.strong) else 1
            widths += [scale * sum(map(_letter, word)) for word in re.findall(r"\S*\s?", text)]
    links = [link for link in entry.findall(nodes.reference) if link.get("page")]
    return widths + [3.7] * len(links)


def _letter(sign: str) -> float:
    if sign in " .,:;'’()fijlrt":
        return 0.41 if sign in "()rt" else 0.33
    return 0.83 if sign in "%mw" or sign.isupper() or not sign.isascii() else 0.53


def _width(entry: nodes.Element) -> float:
    return sum(_words(entry))


def _share(room: float, widest: list[float], columns: list[list[nodes.Element]]) -> list[float]:
    """Give each column its longest word, and then more where that saves the most lines."""
    widths = [
        0.2 + max([1.0, *(w for entry in column for w in _words(entry))]) for column in columns
    ]
    amounts = [sum(_width(entry) for entry in column) for column in columns]
    step = 0.1
    for _ in range(int((room - sum(widths)) / step)):
        needy = [x for x, width in enumerate(widths) if width < widest[x]]
        widths[max(needy, key=lambda x: amounts[x] / widths[x] ** 2, default=0)] += step
    return widths


def _height(cells: list[_Cell], widths: list[float]) -> int:
    pairs = zip(cells, widths, strict=False)
    return 1 + max((int(_width(c.entry) / w) for c, w in pairs if c.entry is not None), default=0)
