"""Spell out the characters that an output's encoding lacks, as a pipe's does on Windows."""

import codecs
import io
import re
import unicodedata

_SIGNS = {
    "✓": "[right]",
    "✗": "[wrong]",
    "…": "...",
    "•": "*",
    "×": "x",
    "−": "-",
    "–": "-",
    "√": "sqrt",
    "±": "+/-",
    "≈": "~",
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "→": "->",
    "∞": "inf",
    "\N{COMBINING CIRCUMFLEX ACCENT}": "-hat",
    "\N{COMBINING MACRON}": "-bar",
    "\N{COMBINING OVERLINE}": "-bar",
    "\N{COMBINING TILDE}": "-tilde",
}


def spell_out(*streams: object) -> None:
    """Make these streams write words or escapes where they would write a question mark."""
    codecs.register_error("bootlab.spell", _handle)
    for stream in streams:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="bootlab.spell")


def _handle(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return _spelt(error.object[error.start]), error.start + 1


def _spelt(character: str) -> str:
    name = unicodedata.name(character, "").replace("LAMDA", "LAMBDA")
    if greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", name):
        return greek[2].lower() if greek[1] == "SMALL" else greek[2].title()
    if name.startswith(("SUBSCRIPT", "SUPERSCRIPT")) and character.isdigit():
        return f"{'_' if name.startswith('SUB') else '^'}{unicodedata.digit(character)}"
    return _SIGNS.get(character, character.encode("ascii", "backslashreplace").decode())
