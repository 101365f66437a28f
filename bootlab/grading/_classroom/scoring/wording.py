"""Tell a student's own words from the handout's, and from code."""

import difflib
import functools
import itertools
import re
import textwrap

from bootlab.grading._authoring.handout import PACKED
from bootlab.grading._notebooks.code import WORDS, masked, uncommented

_SENTENCE_END = re.compile(r"(?<=[^\d\s][.?!])\s+|\n\s*\n|\n(?=[-*#] )")
_PLACEHOLDER = re.compile(r"[*_]Write here\.?[*_]|(?im:^[*_ ]*write here[*_. ]*$)|\bWrite here\.")
_LABEL = re.compile(r"(?im)\A[#*_\s]*your answer[*_: ]*$|^#+ *(?:BEGIN|END) SOLUTION.*")
_WORTH = re.compile(r"\*[\d.]+ points?, marked by a person\.\*")
_BOILERPLATE = re.compile(
    r"Your code here|Your plot \(|[\d.]+ points?\.|Time limit: |Run this cell as it is|noqa"
)
# A sentence typed straight into a code cell: four bare words, which start no statement.
_SPOKEN = (
    r"(?P<spoken>^(?!(?:for|from|import|if|elif|while|with|assert|del|raise)\b|[\w, ]*=)"
    r"(?:[^\W\d]+(?:['’]\w+)?[,.]? ){4}.*)"
)
_PROSE = re.compile(f"{_SPOKEN}|{WORDS.pattern}", re.MULTILINE)
_SHORTEST_QUOTE = 4  # words; a student may well write a shorter sentence of the handout's


def heading_of(name: str) -> re.Pattern[str]:
    """The heading of a written answer, as handed out or retyped."""
    return re.compile(
        rf"(?i)[#*_ ]{{0,12}}your answer[*_: ]*[(`]+{re.escape(name)}[`)]+(?:\*\*|:)*"
    )


def sentences(text: str) -> list[str]:
    return [" ".join(part.split()) for part in _SENTENCE_END.split(text) if part.strip()]


def length(text: str) -> int:
    """Roughly the number of words, in scripts without spaces too."""
    return len(re.findall(r"[\u2e80-\ud7ff]{1,2}|[\u0e00-\u0eff]{1,5}|[^\W\d_]+", text))


def without_prompts(text: str) -> str:
    text = _LABEL.sub("", _PLACEHOLDER.sub("", _WORTH.sub("", text))).strip()
    return text if re.search(r"\w", text) else ""


def own_words(source: str, original: str, texts: list[str]) -> str:
    """What is left of a cell without its `original` text, or quotations from the other `texts`."""
    lost = []
    for sentence in sentences(original):
        source, found = _pattern(sentence).subn("", source, count=1)
        lost += [sentence] * (not found)
    for sentence in sentences(source) if lost else ():  # retyped, or with a typo mended
        if difflib.get_close_matches(sentence, lost, 1, 0.85):
            source = _pattern(sentence).sub("", source, count=1)
    given = _quotable(tuple(texts))
    kept = []
    for paragraph in re.split(r"\n[ \t]*\n", source):
        for quoted in itertools.takewhile(given.__contains__, sentences(paragraph)):
            paragraph = _pattern(quoted).sub("", paragraph, count=1).lstrip()
        kept += [paragraph] * bool(paragraph.strip())
    return without_prompts("\n\n".join(kept))


@functools.lru_cache(maxsize=4)
def _quotable(texts: tuple[str, ...]) -> set[str]:
    found = {sentence for text in texts for sentence in sentences(text)}
    long = {s for s in found if length(s) >= _SHORTEST_QUOTE or s.startswith("#")}
    return long | {s for text in texts if len(parts := sentences(text)) > 2 for s in parts}


def _pattern(sentence: str) -> re.Pattern[str]:
    words = r"\s+".join(map(re.escape, sentence.split()))
    return re.compile(rf"(?<!\w){words}(?:(?<=\W)|(?!\w))")


def new_lines(source: str, original: str) -> str:
    given = {line.strip() for line in original.split("\n")}
    return "\n".join(line for line in source.split("\n") if line.strip() not in given).strip()


def has_code(source: str) -> bool:
    """Whether there is more than comments, and strings that are shown or only given a name."""
    wrapping = r'(?m)\b(?:print|display|Markdown)\(|\b[rf]"|^\w+ *=(?=[ (]*(?:[rf]?"|$|\.\.\.))'
    return bool(re.search(r"\w", re.sub(wrapping, "", masked(source))))


def prose_in(source: str, original: str) -> str:
    """The comments and sentences that a student put in a code cell."""
    if PACKED.search(source):
        return ""
    only_words, parts = not has_code(source), []
    for found in _PROSE.finditer(source):
        if found["comment"]:
            text = uncommented(found[0])
        else:
            text = textwrap.dedent(found["spoken"] or found["text"] or found["line"] or "").strip()
        if found[0] not in original and not _BOILERPLATE.match(text):
            parts += [text] * (only_words or length(text) >= _SHORTEST_QUOTE)
    return without_prompts("\n".join(parts))
