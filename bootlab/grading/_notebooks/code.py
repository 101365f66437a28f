"""What can be read from code without parsing it, as a student's may not parse."""

import re

# A comment or a string, whichever starts first.
WORDS = re.compile(
    r"(?P<comment>#.*)"
    r"|(?P<long>\"\"\"|''')(?P<text>(?:\\[\s\S]|[^\\])*?)(?P=long)(?:[\"'](?=\n))?"
    r"|(?P<short>[\"'])(?P<line>(?:\\.|[^\\\n])*?)(?P=short)"
)
_IMPORT = re.compile(
    r"(?:^|[;:])[ \t]*(?:from +([\w.]+) +import +(\([^)]*|.*)|import +([\w., ]+))", re.MULTILINE
)
_MAGIC = re.compile(r"^([ \t]*)(?:%%?time\b *|[%!].*)", re.MULTILINE)


def masked(source: str) -> str:
    """The code at the same length, with spaces for its comments and quotes for its strings."""
    return WORDS.sub(lambda found: (" " if found["comment"] else '"') * len(found[0]), source)


def without_magics(source: str) -> str:
    """The code without its magics and shell commands, but with what `%time` runs."""
    return _MAGIC.sub(r"\1", source)


def uncommented(source: str) -> str:
    return re.sub(r"(?m)^[ \t]*# ?", "", source)


def strings_in(source: str) -> list[str]:
    return [text for found in WORDS.finditer(source) if (text := found["text"] or found["line"])]


def imported(source: str) -> set[str]:
    """The dotted names that may be modules which this code imports, or runs with %run."""
    names = set(re.findall(r"(?m)^[ \t]*%run +(?:-\w+ +)*(?:\./)?(\w+)", source))
    for package, members, modules in _IMPORT.findall(masked(source)):
        first_words = re.findall(r"(?:^|,)[\s(]*([\w.]+)", members or modules)
        names |= {f"{package}.{word}".strip(".") for word in first_words} | {package.strip(".")}
    return names - {""}
