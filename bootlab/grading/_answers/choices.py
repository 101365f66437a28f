"""Read a choice as students type it: "b", "(B)", "a and c", or "b) the words of that option"."""

import re

_LEADING = re.compile(
    r"""\W*(?:(?:answer|option|choice)\W+)?(?P<letter>\w)
    (?:$|\**[).:,;\]]\**(?:\s|$)|[)\]]|\**\s+[-–—:(]|(?P<bare>\**\s+))""",
    re.VERBOSE | re.IGNORECASE,
)
# A further option that opens a clause of its own, and is not merely mentioned.
_FURTHER = re.compile(
    r"(?:[,;\n/]|\bor|\band)\s*\(?(\w)\)|\bor\s+(?:maybe\s+)?(\w)(?=[.?]|$)", re.IGNORECASE
)


def picked(choices: list[str], words: list[str]) -> list[bool] | None:
    """Whether each of the choices was picked, or None if the words are not among them."""
    options = [_plain(choice) for choice in choices]
    found = [_options_in(word, set(options)) for word in words]
    if not found or not all(found):
        return None
    return [any(option in some for some in found) for option in options]


def _plain(word: str) -> str:
    return word.strip(" \t\n().").casefold()


def _options_in(text: str, options: set[str]) -> set[str]:
    if _plain(text) in options:
        return {_plain(text)}
    listed = {_plain(part) for part in re.split(r"[,;&/\s]+", text)} - {"", "and", "or"}
    if listed <= options:
        return listed
    leading = _LEADING.match(text)
    if leading is None or leading["letter"].casefold() not in options:
        return set()
    if leading["bare"] and leading["letter"] in "aAI" and not text[leading.end() :][:1].isupper():
        return set()  # an English word, as in "a larger B"
    further = {"".join(letters).casefold() for letters in _FURTHER.findall(text)}
    return {leading["letter"].casefold()} | (further & options)
