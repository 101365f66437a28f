"""Cut a script that marks no cells into statements, so that an error costs only its own."""

import re

from bootlab.grading._notebooks.code import masked, uncommented

_GOES_ON = re.compile(r"\s|$|(?:else|elif|except|finally)\b")
_QUOTED = re.compile(r"(?s)[rRuU]?(\"\"\"|''')(.*)\1")
_CODE_COMMENT = re.compile(r"# (?:Your code here|Your plot \()|#\s*[\w.\[\]]+(?: = |\()")
_DRAWS = re.compile(r"\b(?:plt|pyplot|sns|fig|axe?s?\d?)[.\[]|\.(?:plot|hist|boxplot)\b")
_ENDS_FIGURE = re.compile(r"\.(?:figure|subplots)\(|\bcheck\(")


def by_statement(text: str) -> list[tuple[str, str]]:
    """Kinds and sources of cells. Comments and strings that stand alone become text."""
    lines, done = text.split("\n"), 0
    pieces: list[tuple[str, str]] = []
    for first, last in _spans(text):
        *apart, attached = re.split(r"\n\s*\n", "\n".join(["", *lines[done:first], ""]))
        pieces += map(_comment, apart)
        source = "\n".join(lines[first:last])
        if (quoted := _QUOTED.fullmatch(source.strip())) and set(masked(source)) <= set('"rRuU '):
            pieces += [_comment(attached), ("markdown", quoted[2])]
        else:
            pieces.append(("code", attached + source))
        done = last
    pieces += map(_comment, re.split(r"\n\s*\n", "\n".join(lines[done:])))
    return _with_whole_figures([(kind, s.strip("\n")) for kind, s in pieces if s.strip()])


def _comment(block: str) -> tuple[str, str]:
    block = block.strip("\n")
    return ("code", block) if _CODE_COMMENT.match(block) else ("markdown", uncommented(block))


def _spans(text: str) -> list[tuple[int, int]]:
    """The lines of each top-level statement, without the comments that follow it."""
    lines, start, number = masked(text).split("\n"), 0, 0
    numbers = []  # where each masked line starts, since a long string is masked into one
    for line in lines:
        numbers.append(number)
        number += text.count("\n", start, start + len(line)) + 1
        start += len(line) + 1
    numbers.append(number)

    spans: list[tuple[int, int]] = []
    position, goes_on = 0, False
    while position < len(lines):
        line, end = lines[position], _closed(lines, position)
        if line.strip():
            first = numbers[position]
            if spans and (goes_on or _GOES_ON.match(line)):
                first = spans.pop()[0]
            spans.append((first, numbers[end]))
            goes_on = line.startswith("@") or lines[end - 1].endswith("\\")
        position = end
    return spans


def _closed(lines: list[str], first: int) -> int:
    """The line after the one that closes this line's brackets. If none does, the next line."""
    depth = 0
    for position in range(first, min(first + 2000, len(lines))):
        depth += sum(map(lines[position].count, "([{")) - sum(map(lines[position].count, ")]}"))
        if depth <= 0:
            return position + 1
    return first + 1


def _with_whole_figures(pieces: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """Join the statements that draw one figure, since a figure ends with its cell."""
    joined: list[tuple[str, str]] = []
    opened = None
    for kind, source in pieces:
        code = masked(source) if kind == "code" else ""
        heading = kind == "markdown" and source.lstrip().startswith(("#", "**"))
        if heading or _ENDS_FIGURE.search(code) or "# Your plot (" in source:
            opened = None
        joined.append((kind, source))
        if _DRAWS.search(code) and not re.match(r"\s*(?:import|from|def)\b|.*rcParams", code):
            opened = len(joined) - 1 if opened is None else opened
            sources = [s if k == "code" else re.sub(r"(?m)^", "# ", s) for k, s in joined[opened:]]
            joined[opened:] = [("code", "\n".join(sources))]
        if ".show(" in code:
            opened = None
    return joined
