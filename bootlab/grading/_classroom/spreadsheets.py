"""Read the tables in a CSV file or a workbook."""

import contextlib
import io
import re
import warnings
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bootlab.grading._classroom.delimited import SAVE_AS, read_delimited, trim
from bootlab.grading._notebooks.files import GradingError, read_bytes

# XML parsers raise kinds of SyntaxError.
_BROKEN = (KeyError, OSError, ValueError, SyntaxError, zipfile.BadZipFile, zlib.error)


@dataclass(frozen=True)
class Table:
    """The rows that hold anything, all of one width."""

    raw: list[list[str]]  # as in the file
    rows: list[list[str]]  # trimmed
    title: str  # of a workbook's sheet
    delimiter: str
    warning: str  # if the encoding was a guess


def read_tables(path: Path) -> list[Table]:
    """A CSV file's one table, or a workbook's sheets, without the hidden ones if others show."""
    content = read_bytes(path)
    if content.startswith(b"PK\x03\x04"):
        return _workbook(content, path)
    file = read_delimited(content, path)
    rows = [record.cells for record in file.records]
    if any(cell.count("\n") > 2 and cell.count(",") > 2 for row in rows for cell in row[:3]):
        raise GradingError(f"{path} has a quotation mark that is never closed. {SAVE_AS}")
    return [_table(rows, "", file.delimiter, file.warning)]


def _table(rows: list[list[str]], title: str, delimiter: str = ",", warning: str = "") -> Table:
    rows = [row for row in rows if any(map(trim, row))]
    width = max(map(len, rows), default=0)
    raw = [row + [""] * (width - len(row)) for row in rows]
    # pandas writes a column of ids with a gap in it as 101.0
    trimmed = [[re.sub(r"^(\d+)\.0$", r"\1", trim(cell)) for cell in row] for row in raw]
    return Table(raw, trimmed, title, delimiter, warning)


def _workbook(content: bytes, path: Path) -> list[Table]:
    import openpyxl

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            # Read-only mode makes no cell that the file does not hold.
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            with contextlib.closing(book):
                sheets = [(sheet.sheet_state, _sheet(sheet)) for sheet in book.worksheets]
    except _BROKEN as error:
        raise GradingError(f"{path} is not an Excel workbook. {SAVE_AS}") from error
    shown = [table for state, table in sheets if state == "visible" and table.rows]
    return shown or [table for _, table in sheets]


def _sheet(sheet: Any) -> Table:
    sheet.reset_dimensions()  # or every row is padded out to the farthest formatted cell
    rows = [
        {n: _text(cell) for n, cell in enumerate(row) if cell.value is not None}
        for row in sheet.rows
        if row
    ]
    columns = sorted({n for row in rows for n in row})
    return _table([[row.get(n, "") for n in columns] for row in rows if row], sheet.title)


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, int | float) and value == int(value):
        zeros = re.fullmatch("0+", cell.number_format or "")  # 123 shown as 00123
        return str(int(value)).zfill(len(zeros[0]) if zeros else 0)
    return str(value)
