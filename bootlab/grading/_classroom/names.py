"""Compare names in any script, however a file system or a course site has spelt them."""

import functools
import re
import unicodedata

_PLAIN = str.maketrans("øłđðħıё", "olddhiе")
_GROUP = re.compile(
    r"(?<![a-z])(team|group|gr[ou]e?p+[aeoy]?(?![a-z])|gruppe|[eé]quip[eo](?![a-z]))"
    r"|team$|групп|команд|ομάδα|グループ|チーム|小组|小組|그룹|مجموعة|فريق|קבוצ|समूह|กลุ่ม|nhóm",
    re.IGNORECASE,
)


def _in_word(character: str) -> bool:
    return character.isalnum() or unicodedata.category(character).startswith("M")


def letters(text: str) -> str:
    """Letters, their marks and digits alone, without case."""
    return "".join(filter(_in_word, unicodedata.normalize("NFKC", text).casefold()))


@functools.lru_cache(maxsize=2**16)
def fold(text: str) -> str:
    """As `letters`, without the accents that people leave out.

    Other marks stay, since Devanagari and Thai vowels and Japanese dakuten make another name.
    """
    kept = []
    for character in letters(text).translate(_PLAIN):
        script = unicodedata.name(character, "").partition(" ")[0]
        if character.isdecimal():
            kept.append(str(int(character)))
        elif script in ("LATIN", "GREEK", "ARABIC", "HEBREW", "COMBINING", "VARIATION"):
            kept += filter(str.isalnum, unicodedata.normalize("NFKD", character))
        else:
            kept.append(character)
    return "".join(kept)


def words(text: str) -> list[str]:
    return "".join(c if _in_word(c) else " " for c in unicodedata.normalize("NFKC", text)).split()


def accents_clash(one: str, other: str) -> bool:
    """Whether two names put different accents on one letter, as Hùng and Hưng do."""
    one, other = letters(one), letters(other)
    return len(one) == len(other) and any(
        a != b and all("LATIN" in unicodedata.name(c, "") and not c.isascii() for c in (a, b))
        for a, b in zip(one, other, strict=True)
    )


def says_group(text: str) -> bool:
    return bool(_GROUP.search(text))
