"""Read a CSV file as people save it, and write one that a spreadsheet will not execute."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from bootlab.grading._notebooks.files import GradingError

SAVE_AS = "Save it as CSV UTF-8."
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


@dataclass(frozen=True)
class Record:
    """One row, which may take several lines."""

    line: int  # where it starts, counting from 1
    cells: list[str]
    text: str  # as in the file, with its line ending


@dataclass(frozen=True)
class Delimited:
    records: list[Record]  # their texts add up to the whole file
    delimiter: str
    encoding: str
    warning: str  # if the encoding was a guess


def evenness(records: list[Record]) -> int:
    """How many rows have the commonest width, of two cells or more."""
    widths = Counter(len(record.cells) for record in records if len(record.cells) > 1)
    return max(widths.values(), default=0)


def read_delimited(
    content: bytes, path: Path, merit: Callable[[list[Record]], int] = evenness
) -> Delimited:
    """The file, split by whichever separator has the most `merit`, or by commas if none has any."""
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"%PDF")):
        raise GradingError(f"{path} is in a format that bootlab does not read. {SAVE_AS}")
    text, encoding = _decode(content, path)
    hint = re.match(r'"?sep=(.)"?\s*[\r\n]', text)
    try:
        # On a tie the rarer separator wins, as in: Doe, Jane;17
        tried = {d: _split(text, d) for d in (hint[1] if hint else "\t;|,")}
    except csv.Error as error:
        raise GradingError(f"{path} cannot be read as a table: {error}. {SAVE_AS}") from error
    delimiter = max(tried, key=lambda d: merit(tried[d]))
    if not hint and not merit(tried[delimiter]):
        delimiter = ","
    records = tried[delimiter]
    if hint:
        records[0] = Record(1, [], records[0].text)
    warning = f"{path} was read as {encoding}, which is a guess. Accents wrong? {SAVE_AS}"
    return Delimited(records, delimiter, encoding, "" if encoding.startswith("utf") else warning)


def _split(text: str, delimiter: str) -> list[Record]:
    lines = list(io.StringIO(text, newline=""))
    reader, records, done = csv.reader(lines, delimiter=delimiter, skipinitialspace=True), [], 0
    for cells in reader:
        records.append(Record(done + 1, cells, "".join(lines[done : reader.line_num])))
        done = reader.line_num
    return records


def trim(cell: str) -> str:
    """A name or a number, without stray spaces or the guards that keep it as text."""
    cell = " ".join(re.sub("[\ufeff\u200b\x1a]", "", cell).split())
    # People keep the zeros of an id by typing '007, and exporters by writing ="007".
    return re.sub(r"""^(?:="(.*)"|'(\d+))$""", lambda match: match[1] or match[2] or "", cell)


def _decode(content: bytes, path: Path) -> tuple[str, str]:
    """The text, and the name of its encoding."""
    marked = next((name for mark, name in _MARKS.items() if content.startswith(mark)), "")
    if not marked and 10 * content.count(0) > len(content):
        marked = "utf-16-be" if content[::2].count(0) > content[1::2].count(0) else "utf-16-le"
    try:
        return content.decode(marked or "utf-8").replace("\0", ""), marked or "utf-8"
    except UnicodeDecodeError as error:
        if marked not in ("", "utf-8-sig"):
            raise GradingError(f"{path} is not a text file. {SAVE_AS}") from error

    mixed = content.decode("utf-8-sig", errors="replace")
    if marked or len(re.findall(r"[^\x00-\x7f]", mixed)) > 4 * mixed.count("\ufffd"):
        line = mixed.count("\n", 0, mixed.index("\ufffd")) + 1
        raise GradingError(f"{path} is UTF-8 except on line {line}. Type that line again.")

    # Detectors do badly on a short list of names, so first try what Excel writes in the West.
    for encoding in ("cp1252", "mac_roman", "cp850", "cp1250"):
        if _reads_as_names(text := content.decode(encoding, errors="replace")):
            return text, encoding
    from charset_normalizer import from_bytes

    if (best := from_bytes(content).best()) is None:
        raise GradingError(f"The encoding of {path} cannot be told. {SAVE_AS}")
    return str(best), best.encoding


def _reads_as_names(text: str) -> bool:
    """Whether each accent is a letter in a Latin word, and no capital follows a small letter."""
    text = re.sub(r"[…±×°½²·•€£](?![^\W\d])", "", text)  # as in a marker's comments
    for match in re.finditer(r"[^\x00-\x7f’‘“”–—\xa0]+", text):
        before = text[match.start() - 1 : match.start()]
        if not match[0].isalpha() or len(match[0]) > 3 or set(match[0]) & set("ƒªºµ"):
            return False
        if before.islower() and not match[0].islower():
            return False
    return True


def to_csv(rows: Iterable[Sequence[str | float]]) -> str:
    text = csv_lines(rows)
    return text if text.isascii() else "\ufeff" + text  # or Excel takes it for a code page


def csv_lines(rows: Iterable[Sequence[str | float]], delimiter: str = ",") -> str:
    def cell(value: str | float) -> str:
        if not isinstance(value, str):
            return f"{value:g}"
        value = value.replace("\0", "")
        return f"'{value}" if value.lstrip().startswith(tuple("=+-@")) else value

    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter).writerows([cell(v) for v in row] for row in rows)
    return stream.getvalue()


def unguarded(cell: str) -> str:
    """A cell without the apostrophe that keeps it from being a formula."""
    return re.sub(r"^'(?=\s*[=+\-@])", "", cell)
