"""marks.csv as a file. It is the instructor's, so a change keeps every other line as it is."""

import csv
import functools
import io
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from bootlab.grading._classroom.delimited import (
    Delimited,
    Record,
    csv_lines,
    read_delimited,
    trim,
    unguarded,
)
from bootlab.grading._notebooks.files import GradingError, read_bytes, write_whole

MARKS = "marks.csv"
COLUMNS = ("student", "question", "points", "comment")

_SYNONYMS = {"mark": "points", "score": "points", "comments": "comment", "feedback": "comment"}


@dataclass(frozen=True)
class Row:
    line: int
    student: str
    question: str
    points: str
    comment: str
    beyond: list[str]  # cells to the right of the last heading


Entry = tuple[str, str, float | None, str]  # in the order of COLUMNS


class Sheet:
    """The file as it is now. A missing or empty one has headings and no rows."""

    def __init__(self, path: Path) -> None:
        self.path = path
        content = read_bytes(path) if path.exists() else b""
        if not content.strip(b"\xef\xbb\xbf \r\n"):
            content = csv_lines([COLUMNS]).encode()
        self._file = _quotes_closed(read_delimited(content, path, _has_headings))
        self.warning = self._file.warning
        records = self._file.records
        top = next((record for record in records if _has_headings([record])), None)
        if top is None:
            raise GradingError(
                f"{path} has no row of headings. Make its first line: {','.join(COLUMNS)}"
            )
        self._headings = _headings(top)
        if twice := [name for name in COLUMNS if self._headings.count(name) > 1]:
            raise GradingError(f"{path} has two columns headed {twice[0]}. Rename one.")
        if "comment" not in self._headings:
            self._headings.append("comment")
        # Rows above the headings are read too, since sorting a sheet can put them there.
        self.rows = [
            self._row(record)
            for record in records
            if not _has_headings([record])
            and sum(bool(trim(cell)) for cell in record.cells) > (record.line < top.line)
        ]

    @property
    def has_marks(self) -> bool:
        return any(row.points or row.comment for row in self.rows)

    def _row(self, record: Record) -> Row:
        cells = dict(zip(self._headings, record.cells, strict=False))
        student, question, points = (unguarded(trim(cells.get(c, ""))) for c in COLUMNS[:3])
        comment = unguarded(cells.get("comment", "").replace("\r\n", "\n").strip(" \t\r\n\x1a"))
        beyond = [cell.strip() for cell in record.cells[len(self._headings) :] if trim(cell)]
        return Row(record.line, student, question, points, comment, beyond)

    def write(self, entries: Sequence[Entry], replacing: Collection[int] = ()) -> None:
        """Put entries in place of the rows that start on the given lines, or else at the end."""
        old = [record for record in self._file.records if record.line in replacing]
        added = "".join(self._text(entry, old[-1].cells if old else []) for entry in entries)
        texts = [
            record.text if record not in old else added * (record is old[-1])
            for record in self._file.records
        ]
        if not old:
            texts.append("\r\n" * (not texts[-1].endswith(("\n", "\r"))) + added)
        write_whole(self.path, _encode("".join(texts), self._file.encoding))

    def _text(self, entry: Entry, old: list[str]) -> str:
        student, question, points, comment = entry
        number: str | float = "" if points is None else points
        if points and points > 0 and self._file.delimiter == ";":
            number = f"{points:g}".replace(".", ",")  # or that spreadsheet reads 2.5 as a date
        ours = dict(zip(COLUMNS, [student, question, number, comment], strict=True))
        others = [*old, *[""] * len(self._headings)]
        row: list[str | float] = [ours.get(h, others[n]) for n, h in enumerate(self._headings)]
        return csv_lines([row], self._file.delimiter)


def _quotes_closed(file: Delimited) -> Delimited:
    """End a stray quotation mark at the end of its line, or it would take in the rows below."""
    records = []
    for record in file.records:
        lines = list(io.StringIO(record.text, newline=""))
        read = functools.partial(csv.reader, delimiter=file.delimiter, skipinitialspace=True)
        try:
            list(read(lines, strict=True))
            records.append(record)
        except csv.Error:
            records += [Record(n, next(read([t])), t) for n, t in enumerate(lines, record.line)]
    return replace(file, records=records)


def _headings(record: Record) -> list[str]:
    names = [trim(cell).casefold() for cell in record.cells]
    names = [_SYNONYMS[n] if _SYNONYMS.get(n, n) not in names else n for n in names]
    while names and not names[-1]:
        names.pop()
    return names


def _has_headings(records: list[Record]) -> bool:
    return any(set(COLUMNS[:3]) <= set(_headings(record)) for record in records)


def _encode(text: str, encoding: str) -> bytes:
    if encoding == "utf-8" and not text.isascii():
        encoding = "utf-8-sig"  # or Excel takes it for a code page
    try:
        return text.encode(encoding)
    except UnicodeEncodeError:
        return text.encode("utf-8-sig", errors="replace")
