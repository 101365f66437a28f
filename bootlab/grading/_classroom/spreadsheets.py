"""Read a table as people save it, and write one that a spreadsheet will not execute."""

import codecs
import csv
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from bootlab.grading._notebooks.files import GradingError, read_bytes

_SAVE_AS = "Save it as CSV UTF-8 or .xlsx."
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def read_table(path: Path) -> tuple[list[list[str]], str]:
    """The rows that hold anything, as trimmed text, and a warning if the encoding was a guess."""
    content, warning = read_bytes(path), ""
    if content.startswith(b"PK\x03\x04"):
        rows = _workbook(content, path)
    elif content.startswith((b"\xd0\xcf\x11\xe0", b"%PDF")):
        raise GradingError(f"{path} is in a format that bootlab does not read. {_SAVE_AS}")
    else:
        text, guess = _decode(content, path)
        rows = _delimited(text, path)
        if guess:
            warning = f"{path} was read as {guess}, which is a guess. Names wrong? {_SAVE_AS}"
    rows = [[_trim(cell) for cell in row] for row in rows]
    return [row for row in rows if any(row)], warning


def _trim(cell: str) -> str:
    cell = " ".join(re.sub("[\ufeff\u200b\x1a]", "", cell).split())
    # People keep the zeros of an id by typing '007, and exporters by writing ="007".
    return re.sub(r"""^(?:="(.*)"|'(\d+))$""", lambda match: match[1] or match[2] or "", cell)


def _workbook(content: bytes, path: Path) -> list[list[str]]:
    import openpyxl

    def text(cell: Any) -> str:
        value = cell.value
        if isinstance(value, int | float) and value == int(value):
            zeros = re.fullmatch("0+", cell.number_format or "")  # 123 shown as 00123
            return str(int(value)).zfill(len(zeros[0]) if zeros else 0)
        return "" if value is None else str(value)

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            book = openpyxl.load_workbook(io.BytesIO(content), data_only=True)
        sheets = ([[text(cell) for cell in row] for row in sheet.rows] for sheet in book.worksheets)
        return next((rows for rows in sheets if any(map(any, rows))), [])
    except (KeyError, OSError, ValueError, zipfile.BadZipFile) as error:
        raise GradingError(f"{path} is not an Excel workbook. {_SAVE_AS}") from error


def _decode(content: bytes, path: Path) -> tuple[str, str]:
    """The text, and the name of its encoding if that had to be guessed."""
    marked = next((name for mark, name in _MARKS.items() if content.startswith(mark)), "")
    if not marked and 10 * content.count(0) > len(content):
        marked = "utf-16-be" if content[::2].count(0) > content[1::2].count(0) else "utf-16-le"
    try:
        return content.decode(marked or "utf-8-sig").replace("\0", ""), ""
    except UnicodeDecodeError as error:
        if marked:
            raise GradingError(f"{path} is not a text file. {_SAVE_AS}") from error

    mixed = content.decode("utf-8-sig", errors="replace")
    if len(re.findall(r"[^\x00-\x7f]", mixed)) > 4 * mixed.count("\ufffd"):
        line = mixed.count("\n", 0, mixed.index("\ufffd")) + 1
        raise GradingError(f"{path} is UTF-8 except on line {line}. Type that line again.")

    # Detectors do badly on a short list of names, so first try what Excel writes in the West.
    for encoding in ("cp1252", "mac_roman", "cp850", "cp1250"):
        if _reads_as_names(text := content.decode(encoding, errors="replace")):
            return text, encoding
    from charset_normalizer import from_bytes

    if (best := from_bytes(content).best()) is None:
        raise GradingError(f"The encoding of {path} cannot be told. {_SAVE_AS}")
    return str(best), best.encoding


def _reads_as_names(text: str) -> bool:
    """Whether each accent is a letter in a Latin word, and no capital follows a small letter."""
    for match in re.finditer(r"[^\x00-\x7f’‘“”–—\xa0]+", text):
        before = text[match.start() - 1 : match.start()]
        if not match[0].isalpha() or len(match[0]) > 3 or set(match[0]) & set("ƒªºµ"):
            return False
        if before.islower() and not match[0].islower():
            return False
    return True


def _delimited(text: str, path: Path) -> list[list[str]]:
    hint = re.match(r'"?sep=(.)"?\s*[\r\n]', text)
    body = text[hint.end() :] if hint else text

    def split(delimiter: str) -> list[list[str]]:
        lines = io.StringIO(body, newline="")
        return list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))

    def evenness(rows: list[list[str]]) -> int:
        widths = Counter(len(row) for row in rows if len(row) > 1)
        return max(widths.values(), default=0)

    try:
        # On a tie the rarer separator wins, as in: Doe, Jane;17
        rows = max(map(split, hint[1] if hint else "\t;|,"), key=evenness)
    except csv.Error as error:
        raise GradingError(f"{path} cannot be read as a table: {error}. {_SAVE_AS}") from error
    if any(cell.count("\n") > 2 and cell.count(",") > 2 for row in rows for cell in row[:3]):
        raise GradingError(f"{path} has a quotation mark that is never closed. {_SAVE_AS}")
    return rows if evenness(rows) else split(",")


def to_csv(rows: Iterable[Sequence[str | float]]) -> str:
    def cell(value: str | float) -> str:
        if not isinstance(value, str):
            return f"{value:g}"
        value = value.replace("\0", "")
        return f"'{value}" if value.lstrip().startswith(tuple("=+-@")) else value

    stream = io.StringIO()
    csv.writer(stream).writerows([cell(value) for value in row] for row in rows)
    text = stream.getvalue()
    return text if text.isascii() else "\ufeff" + text  # or Excel takes it for a code page
