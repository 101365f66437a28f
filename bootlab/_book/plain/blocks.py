"""Turn MyST into Markdown that any viewer shows. What is ordinary stays as it was typed."""

import re
from collections.abc import Iterator

from markdown_it import MarkdownIt
from markdown_it.token import Token
from mdit_py_plugins.amsmath import amsmath_plugin
from mdit_py_plugins.colon_fence import colon_fence_plugin
from mdit_py_plugins.deflist import deflist_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin
from mdit_py_plugins.myst_blocks import myst_block_plugin

from bootlab._book.plain import inline
from bootlab._book.plain.site import Site

_MYST = MarkdownIt("commonmark").enable("table").disable("inline")
for _plugin in amsmath_plugin, colon_fence_plugin, deflist_plugin, myst_block_plugin:
    _MYST.use(_plugin)
_MYST.use(dollarmath_plugin)

_UNSEEN = {"myst_block_break", "myst_line_comment", "myst_target"}
_MARGIN = re.compile(r"(?:[ \t>]|(?:[-+*:]|\d+[.)])(?= ))*")  # of a list or a quotation
_OPTIONS = re.compile(r"\A(?:---+\n(.*?)^---+$|((?::[\w-]+:(?: [^\n]*)?\n)+))", re.S | re.M)
_CODE = {"code", "code-block", "code-cell", "sourcecode"}
_NOT_MARKDOWN = {"csv-table", "eval-rst", "graphviz", "mermaid", "raw"}
_FRAMES = {"container", "div", "epigraph", "grid", "list-table", "margin", "tab-set", "table"}
_TITLE_ONLY = {"admonition", "card", "grid-item-card", "sidebar", "tab-item", "topic"}
_FOLDED = {"dropdown", "solution", "toggle"}


def convert(text: str, site: Site) -> str:
    lines = re.split(r"\r\n?|\n", text)
    tokens = _MYST.parse(text)
    _mark_definitions(tokens, lines)
    parts, done = [], 0
    for start, end, new in _replacements(tokens, lines, site):
        if start > done:
            parts.append(inline.convert("\n".join(lines[done:start]), site))
        parts += new
        done = end
    parts.append(inline.convert("\n".join(lines[done:]), site))
    return "\n".join(parts).strip("\n")


def folded(title: str, body: str) -> str:
    summary = MarkdownIt("commonmark").renderInline(title)
    return f"<details>\n<summary><b>{summary}</b></summary>\n\n{body}\n\n</details>"


def fenced(code: str, language: str) -> str:
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall(r"`+", code))])
    return f"{fence}{language}\n{code.rstrip()}\n{fence}"


def _margin(line: str) -> str:
    return line[: len(_MARGIN.findall(line)[0])]


def _mark_definitions(tokens: list[Token], lines: list[str]) -> None:
    """A term becomes a bold line, and its definition an item under it."""
    for token in tokens:
        if token.type == "dt_open" and token.map:
            term, margin = lines[token.map[0]], _margin(lines[token.map[0]])
            lines[token.map[0]] = f"{margin}**{term.removeprefix(margin).strip()}**"
        elif token.type == "dd_open" and token.map:
            for number in range(token.map[0], token.map[1]):
                lines[number], changed = re.subn(r"^([ >]*)[:~](?=\s)", r"\1-", lines[number])
                if changed:
                    break


def _replacements(
    tokens: list[Token], lines: list[str], site: Site
) -> Iterator[tuple[int, int, list[str]]]:
    """Each range of lines that is not running text, and the lines to put in its place."""
    for token in tokens:
        if not token.map:
            continue
        start, end = token.map
        first = _margin(lines[start]) if start < len(lines) else ""
        rest = re.sub(r"[^>\t]", " ", first)
        if token.type in _UNSEEN:
            yield start, end, [first.rstrip()]
        elif (new := _block(token, rest, site)) is not None:
            body = [(rest + line).rstrip() for line in new.split("\n")]
            body[0] = first + body[0][len(rest) :]
            # These blocks need no empty line around them in MyST, but their replacements do.
            before = start > 0 and first == rest and lines[start - 1].strip(" >") != ""
            after = end < len(lines) and lines[end].strip(" >") != ""
            yield start, end, [rest.rstrip()] * before + body + [rest.rstrip()] * after
        elif token.type in ("fence", "code_block"):
            yield start, end, lines[start:end]


def _block(token: Token, margin: str, site: Site) -> str | None:
    if token.type in ("math_block", "math_block_label", "amsmath"):
        tex = re.sub(r"\n[ >]*", "\n", token.content) if ">" in margin else token.content
        return _formula(tex, token.info, site)
    if token.type in ("fence", "colon_fence"):
        if head := re.fullmatch(r"\{([^\s{}]+)\}\s*(.*)", token.info.strip()):
            return _directive(head[1], head[2], token.content, site)
        if token.type == "colon_fence":
            return convert(token.content, site)
    return None


def _formula(tex: str, label: str, site: Site) -> str:
    tex = inline.one_line(tex)
    if target := site.label(label):
        tex += rf" \tag{{{target.title.strip('()')}}}"
    return f"$${tex}$$"


def _directive(name: str, argument: str, content: str, site: Site) -> str:
    head = _OPTIONS.match(content)
    options = dict(re.findall(r"^:?([\w-]+): *(.*)", head[0] if head else "", re.MULTILINE))
    content = content[head.end() if head else 0 :].strip("\n")
    label = options.get("label", "")
    if name == "math":
        return _formula(f"{argument}\n{content}", label, site)
    if name in _CODE | _NOT_MARKDOWN:
        caption = inline.convert(options.get("caption", "" if name in _CODE else argument), site)
        return f"{caption}\n\n{fenced(content, argument if name in _CODE else 'text')}".strip()
    body = convert(content, site)
    if name in ("figure", "image"):
        image = inline.convert(f"![{options.get('alt', '')}](<{argument}>)", site)
        return f"{image}\n\n{body}".strip()
    title = inline.convert(argument, site)
    if name in _FRAMES:
        return f"**{title}**\n\n{body}" if title and name != "grid" else body
    target = site.label(label)
    kind = target.title if target else name.rpartition(":")[2].replace("-", " ").capitalize()
    if name not in _TITLE_ONLY | {"dropdown"} or not title:
        title = f"{kind}: {title}" if title else kind
    if name in _FOLDED or {"dropdown", "toggle"} & set(options.get("class", "").split()):
        return folded(title, body)
    return "\n".join(f"> {line}".rstrip() for line in f"**{title}**\n\n{body}".strip().split("\n"))
