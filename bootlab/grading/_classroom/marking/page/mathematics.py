"""TeX as a tree of plain MathML. What would not be shown faithfully is refused."""

import re
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element

# Text, or a tag with its attributes and children. The page builds elements from these.
Node = str | tuple[str, dict[str, str], list["Node"]]

_LEAVES = {"mi", "mn", "mo", "mtext", "mspace"}
_GROUPS = {"math", "mrow", "mstyle", "mpadded", "menclose", "msqrt", "mtable", "mtr", "mtd"}
_PAIRS = ("mfrac", "mroot", "msub", "msup", "mover", "munder")
_CHILDREN = dict.fromkeys(_PAIRS, 2) | {"msubsup": 3, "munderover": 3}
_WORDS = {"accent", "columnalign", "display", "displaystyle", "fence", "form", "largeop"}
_WORDS |= {"mathvariant", "movablelimits", "notation", "stretchy"}
_LENGTHS = {"linethickness", "lspace", "maxsize", "minsize", "rspace", "width"}

_MACRO = re.compile(r"\\(def|let|(re)?new(command|environment)|DeclareMathOperator)(?![a-zA-Z])")
_ALIGNED = re.compile(r"\\(begin|end)\{(?:align|aligned|eqnarray|gather|gathered|multline)\*?\}")
_EQUATION = re.compile(r"\\(begin|end)\{equation\*?\}")
_DEEPEST = 40


def mathml(tex: str, *, display: bool) -> Node | None:
    """None if the TeX is at fault, so that it can be shown as typed."""
    if _MACRO.search(tex) or not _is_balanced(tex):  # a few macros can expand without bound
        return None
    tex = re.sub(r"(?<!\\)%", r"\\%", tex)  # "95%" is never meant to start a comment
    tex = _ALIGNED.sub(r"\\\1{align*}", _EQUATION.sub("", tex))
    if "\\\\" in tex and "\\begin" not in tex:  # browsers break lines only in a table
        tex = rf"\begin{{align*}}{tex}\end{{align*}}"
    try:
        return _node(convert_to_element(tex, display="block" if display else "inline"), 0)
    except Exception:  # the converter's errors have no common base
        return None


def _is_balanced(tex: str) -> bool:
    """The converter forgives a stray brace, and guesses what was meant."""
    depth = 0
    for token in re.findall(r"\\.|[{}]", tex):
        depth += {"{": 1, "}": -1}.get(token, 0)
        if depth < 0:
            return False
    return depth == 0


def _node(element: Element, depth: int) -> Node:
    tag, size = element.tag, len(element)
    if depth > _DEEPEST or (tag not in _LEAVES | _GROUPS and _CHILDREN.get(tag) != size):
        raise ValueError(tag)
    attributes = {
        name: value
        for name, value in element.attrib.items()
        if (name in _WORDS and re.fullmatch(r"[a-z-]+", value))
        or (name in _LENGTHS and re.fullmatch(r"[0-3](\.\d+)?(em)?", value))
    }
    children = [_node(child, depth + 1) for child in element]
    if tag in ("mover", "munder") and _text(element[1]) in ("^", "~", "¯", "―", "˙", "¨", "→"):
        attributes["accent" if tag == "mover" else "accentunder"] = "true"
    text = _text(element)
    if text == "*":
        text = "∗"  # the keyboard's star is raised already, and would float above its letter
    return tag, attributes, [text, *children] if text else children


def _text(element: Element) -> str:
    text = re.sub(r"&#x([0-9A-Fa-f]{4,5});", lambda m: chr(int(m[1], 16)), element.text or "")
    text = re.sub(r"\\([%$&#_])", r"\1", text)
    if re.search(r"\\[a-zA-Z]", text) or (element.tag == "mtext" and "{" in text):
        raise ValueError(text)  # an unknown command, or words that were cut at an inner brace
    return text
