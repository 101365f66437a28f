"""Turn the roles, links, footnotes and formulas of running text into ordinary Markdown."""

import re

from bootlab._book.plain.site import Site

# Escapes, code and formulas are matched too, so that nothing inside them is taken for markup.
_MARKUP = re.compile(
    r"""
    \\.
    | (?:\{(?P<role>[\w:+-]+)\})? (?P<ticks>`+)(?!`) (?P<code>.+?) (?<!`)(?P=ticks)(?!`)
    | (?P<formula>\$\$.+?\$\$ | \$(?:\\.|[^$\\])+\$)
    | \[\^(?P<note>[^\]\s]+)\]:?
    | (?P<empty>(?<!!)\[)? \]\( \s* (?P<target><[^>\n]*> | (?:[^\s()]|\([^\s()]*\))+)
    | ^(?P<definition>\ {0,3}\[[^\]\n]+\]:\ +) (?P<defined>\S+)
    | (?P<attribute><(?:img|a)\s[^>]*?(?:src|href)=") (?P<address>[^"]+)
    """,
    re.VERBOSE | re.DOTALL | re.MULTILINE,
)
_TAGS = {"sub": "sub", "subscript": "sub", "sup": "sup", "superscript": "sup", "kbd": "kbd"}
_REFERENCES = {"any", "doc", "download", "eq", "numref", "ref", "term"}
_NAMES = {"attr", "class", "data", "func", "meth", "mod", "obj"}


def convert(text: str, site: Site) -> str:
    paragraphs = re.split(r"(\n[ >]*\n)", text)
    return "".join(_MARKUP.sub(lambda found: _plain(found, site), part) for part in paragraphs)


def one_line(tex: str) -> str:
    """Inside a quotation, viewers would take each further line's `>` for part of the formula."""
    lines = (re.sub(r"(?<!\\)%.*", "", line).strip() for line in tex.splitlines())
    return " ".join(filter(None, lines))


def _plain(found: re.Match[str], site: Site) -> str:
    if found["role"]:
        return _role(found["role"], " ".join(found["code"].split()), site)
    if found["formula"]:
        return re.sub(r"\n[ >]*", " ", found["formula"])
    if found["note"]:
        return f"<sup>{found['note']}</sup>"
    if written := found["target"]:
        target = site.link(written.strip("<>"))
        opening = f"[{target.title}" if found["empty"] else ""
        return f"{opening}]({target.url.replace(' ', '%20')}"
    if written := found["defined"] or found["address"]:
        return (found["definition"] or found["attribute"]) + site.link(written).url
    return found[0]


def _role(name: str, content: str, site: Site) -> str:
    if name == "math":
        return f"${content}$"
    if name in _TAGS:
        return f"<{_TAGS[name]}>{content}</{_TAGS[name]}>"
    if name.startswith("cite"):
        cited = {key.strip(): site.citation(key.strip()) for key in content.split(",")}
        links = "; ".join(f"[{to.title}]({to.url})" if to else key for key, to in cited.items())
        return links if name.startswith("cite:t") else f"({links})"
    kind = name.rpartition(":")[2]
    if kind not in _REFERENCES | _NAMES:
        return f"`{content}`" if name in ("code", "file", "literal", "samp") else content
    titled = re.fullmatch(r"(.+?) *<(.+)>", content)
    words, key = titled.groups() if titled else ("", content.lstrip("~"))
    target = site.link(key) if kind in ("any", "doc", "download") else site.label(key)
    if not words or (target and re.search(r"%s|\{number\}|\{name\}", words)):
        words = f"`{key}`" if kind in _NAMES else target.title if target else key
    return f"[{words}]({target.url})" if target else words
