"""Read a table of students, from a CSV file or a workbook."""

import io
import re
import warnings
import zipfile
from pathlib import Path
from typing import Any

from bootlab.grading._classroom.delimited import SAVE_AS, read_delimited, trim
from bootlab.grading._notebooks.files import GradingError, read_bytes


def read_table(path: Path) -> tuple[list[list[str]], str]:
    """The rows that hold anything, as trimmed text, and a warning if the encoding was a guess."""
    content, warning = read_bytes(path), ""
    if content.startswith(b"PK\x03\x04"):
        rows = _workbook(content, path)
    else:
        table = read_delimited(content, path)
        rows, warning = [record.cells for record in table.records], table.warning
        if any(cell.count("\n") > 2 and cell.count(",") > 2 for row in rows for cell in row[:3]):
            raise GradingError(f"{path} has a quotation mark that is never closed. {SAVE_AS}")
    rows = [[trim(cell) for cell in row] for row in rows]
    return [row for row in rows if any(row)], warning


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
        raise GradingError(f"{path} is not an Excel workbook. {SAVE_AS}") from error
