"""Markdown with mathematics, as a tree. HTML, links and images stay as they were typed."""

import re

from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode

from bootlab.grading._classroom.marking.page.mathematics import Node, mathml

_PARSER = MarkdownIt("js-default").disable(["link", "image", "autolink", "reference"])
_DEEPEST = 30  # the parser drops what is nested much deeper

_BODY = r"(?:\\.|(?!\n\s*\n)[^$\\]){1,1000}"
_PRICE = r"\d[\d.,]*\ +[a-zA-Z]{2}"  # as in "$5 and $6"
_MATHEMATICS = re.compile(
    rf"""
      (?<!`)(?P<ticks>`+)(?!`).{{1,4000}}?(?P=ticks)             # code, which holds none
    | \$\$(?P<display>.{{1,4000}}?)\$\$
    | \\\\?\[(?P<brackets>.{{1,2000}}?)\\\\?\]
    | (?P<environment>\\begin\{{(?P<name>[a-z]+\*?)\}}.{{0,4000}}?\\end\{{(?P=name)\}})
    | \\\\?\((?P<parentheses>.{{1,1000}}?)\\\\?\)
    | \\.                                                        # such as an escaped dollar
    | (?<!\d)\$(?!\s|{_PRICE}[^$\\^_=]*\$)(?P<tight>{_BODY})(?<!\s)\$(?!\d)
    | (?<!\d)\$(?!{_PRICE})(?=[^$]*[\\^_=]|\ *[a-zA-Z]\ *\$)(?P<spaced>{_BODY})\$(?!\d)
    """,
    re.VERBOSE | re.DOTALL,
)
_BLOCK = ("display", "brackets", "environment")
_INLINE = ("parentheses", "tight", "spaced")


def prose(text: str) -> list[Node]:
    # As in Jupyter, formulas are set aside first, or their stars would be read as emphasis.
    formulas: list[re.Match[str]] = []

    def set_aside(match: re.Match[str]) -> str:
        if not any(match[group] for group in _BLOCK + _INLINE):
            return match[0]
        formulas.append(match)
        return f"\ue000{len(formulas) - 1}\ue001"

    tokens = _PARSER.parse(_MATHEMATICS.sub(set_aside, text))
    levels = (part.level for token in tokens for part in [token, *(token.children or [])])
    if re.search("\ue000|&#(x0*e000|0*57344);", text, re.I) or max(levels, default=0) > _DEEPEST:
        return [("pre", {}, [text])]
    return _nodes(SyntaxTreeNode(tokens), formulas)


def _nodes(node: SyntaxTreeNode, formulas: list[re.Match[str]]) -> list[Node]:
    def pieces() -> list[str | re.Match[str]]:
        parts = re.split("\ue000(\\d+)\ue001", node.content)
        return [formulas[int(part)] if n % 2 else part for n, part in enumerate(parts) if part]

    if node.type == "text":
        return [part if isinstance(part, str) else _formula(part) for part in pieces()]
    if node.type in ("code_inline", "code_block", "fence"):
        typed = "".join(part if isinstance(part, str) else part[0] for part in pieces())
        return [("code" if node.type == "code_inline" else "pre", {}, [typed])]
    if node.type == "softbreak":
        return ["\n"]
    children = [part for child in node.children for part in _nodes(child, formulas)]
    if node.type in ("root", "inline") or node.hidden:
        return children
    if node.type == "heading":  # the page's own outline is not the writer's to change
        return [("p", {}, [("strong", {}, children)])]
    return [(node.tag, {k: str(v) for k, v in node.attrs.items() if k == "start"}, children)]


def _formula(match: re.Match[str]) -> Node:
    group = next(group for group in _BLOCK + _INLINE if match[group])
    return mathml(match[group], display=group in _BLOCK) or ("code", {}, [match[0]])
