"""Undo what the site's plain copy does to a handout, so that none of it passes for an answer.

A copy gains a few cells, and its links and boxes are rewritten. Ids and metadata may be lost on
the way through an editor, so the text alone must be enough.
"""

import re
from dataclasses import replace

from bootlab.grading._authoring.handout import LAST, lasting
from bootlab.grading._notebooks.files import Cell

ADDED = "bootlab-added"  # the tag of an emptied cell, which stays so that the rest keep numbers

_INSTALL = re.compile(
    r"(?m)^(?:# ?@title .*\n)?def _install_bootlab\(.*\n(?:[ \t].*\n|\n)*_install_bootlab\(.*"
)
_LAST = re.compile("(?m)" + "|".join(rf"^{re.escape(line)} *$" for line in LAST.split("\n")))
_NOTICE = re.compile(
    r"\AThis notebook uses these files\. .*\n(?:\n- .*)+"
    r'|\A<a href="https://colab\.research\.google\.com/.*colab-badge\.svg.*</a>'  # Colab adds it
)
_CAPTION = re.compile(r"\A\*\*Figure\.\*\* .*(?:\n.+)*")

_LINK = re.compile(
    r"!?\[[^\[\]]*\]\((?:[^()]|\([^()]*\))*\)|<(?:img|a)\s[^>]*>|^\[[^\]^]+\]: +\S+"
    r"|\{(?:cite[:\w]*|any|doc|download|eq|(?:prf:|num)?ref|term)\}`[^`]*`"
    r"|^[ >]*[`:]{3,}\{(?:figure|image)\}.*",
    re.MULTILINE,
)
_BOX = re.compile(
    r"^[ >]*(?:[`:]{3,}.*|:[\w-]+:(?: .*)?|%.*|\(\S+\)=|<summary>.*)$|^[ >]*> \*\*.*\*\*$"
    r"|</?\w+>|\{[\w:]+\}(?=`)|\\tag\{[^}]*\}|(?<=\$\$) \(\S+\)$",
    re.MULTILINE,
)
_PARAGRAPH = re.compile(r".+(?:\n.+)*(?:\n\n[ >]*</details>)*")


def as_handed_out(cells: list[Cell], texts: list[str]) -> list[Cell]:
    """The same cells, with the student's own work untouched. `texts` are the handout's."""
    prompts = [text.partition("**Your answer** (`")[0].rstrip() for text in texts]
    given = {_gist(prompt): prompt for prompt in prompts}
    ids_kept = any(cell.id.startswith("bootlab-") for cell in cells)
    is_copy = any(_INSTALL.search(cell.source) for cell in cells)
    restored = []
    for number, cell in enumerate(cells):
        if cell.kind == "code":
            restored.append(_without(cell, _INSTALL, _LAST))
            continue
        under_code = number > 0 and cells[number - 1].kind == "code"
        if cell.id.startswith("bootlab-caption") or (is_copy and under_code and not ids_kept):
            rest = _without(cell, _CAPTION)
            # The handout may have a caption of its own in the same form.
            cell = cell if _gist(cell.source) in given else rest
        cell = _without(cell, _NOTICE)
        restored.append(replace(cell, source=_as_given(lasting(cell.source), given)))
    return restored


def _without(cell: Cell, *additions: re.Pattern[str]) -> Cell:
    source = cell.source
    for addition in additions:
        source = addition.sub("", source)
    if source == cell.source:
        return cell
    if not source.strip():
        return replace(cell, source="", tags=(ADDED,))
    return replace(cell, source=source.strip("\n"))


def _as_given(source: str, given: dict[tuple[str, ...], str]) -> str:
    """If it opens with one of the `given` texts in other markup, put that text back."""
    words: tuple[str, ...] = ()
    restored, longest = source, max(map(len, given), default=0)
    for paragraph in _PARAGRAPH.finditer(source):
        more = _gist(paragraph[0])
        words += more
        if len(words) > longest:
            break
        if more and (text := given.get(words)):
            restored = source if source.startswith(text) else text + source[paragraph.end() :]
    return restored


def _gist(text: str) -> tuple[str, ...]:
    """Its words, with a sign for each run of links, and without the frames of boxes."""
    words: list[str] = []
    for paragraph in _PARAGRAPH.findall(text):
        plain = re.sub(r"@[@\W]*", "@ ", _BOX.sub("", _LINK.sub("@", paragraph)))
        words += re.findall(r"\w+|@", plain)
    return tuple(words)
