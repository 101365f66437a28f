"""Read the class list."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from bootlab.grading._classroom.names import fold
from bootlab.grading._classroom.roster import columns
from bootlab.grading._classroom.sites.exports import Export, recognise
from bootlab.grading._classroom.spreadsheets import Table, read_tables
from bootlab.grading._notebooks.files import GradingError

_NOT_STUDENTS = r"pointspossible|(grand)?total\d*|(class)?average"
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "Ä": "Ae", "Ö": "Oe", "Ü": "Ue"})


@dataclass(frozen=True)
class Roster:
    header: list[str]  # empty if the file has none
    kinds: list[str]  # of each column; empty for one that does not say who a student is
    rows: list[list[str]]
    warning: str
    clues: list[str]  # the kinds, with guesses for other columns that are good enough to match by
    export: Export | None = None  # if the file is a course site's own

    def label(self, row: list[str]) -> str:
        name = _name(row, self.kinds)
        number = _first(row, self.kinds, "id") or _first(row, self.kinds, "email")
        return f"{name} ({number})" if name and number else name or number

    def name(self, row: list[str]) -> str:
        return _name(row, self.clues)

    def spellings(self, row: list[str]) -> dict[str, str]:
        """The ways in which a file could name this student, by where each comes from."""
        found: dict[str, str] = {}
        for column, (cell, kind) in enumerate(zip(row, self.clues, strict=True)):
            if kind in ("id", "email") and cell:
                found |= {f"{column}": cell, f"{column}@": cell.partition("@")[0]}
        name = self.name(row)
        surname, comma, given = name.partition(",")
        words = name.split()
        turns = [" ".join(words[n:] + words[:n]) for n in range(1, len(words))]
        names = {"name": name} | {
            f"turn{n}": t for n, t in enumerate([f"{given.strip()} {surname}"] if comma else turns)
        }
        found |= names | {f"{source}ue": text.translate(_UMLAUTS) for source, text in names.items()}
        return {source: text for source, text in found.items() if fold(text)}


def _first(row: list[str], kinds: list[str], kind: str) -> str:
    return next((cell for cell, k in zip(row, kinds, strict=True) if k == kind and cell), "")


def _name(row: list[str], kinds: list[str]) -> str:
    first, last, name = (_first(row, kinds, kind) for kind in columns.NAMES)
    if first and last:
        return f"{first} {last}"
    return f"{first} {name}".strip() if name else first or last  # German has Vorname and Name


def read_roster(path: Path) -> Roster:
    """The class in a CSV file, or on the sheets of a workbook that look most like one."""
    tables = read_tables(path)
    sheets = {table.title: roster for table in tables if (roster := _roster(table))}
    if not sheets and any(table.rows for table in tables):
        raise GradingError(
            f"No column of {path} says who the students are. Head one Name, ID or Email."
        )
    best = max(sheets.values(), key=_weight, default=None)
    if best is None or not best.rows:
        raise GradingError(f"{path} lists no students.")
    if sum(bool(roster.header and roster.rows) for roster in sheets.values()) < 2:
        return best

    # Sheets with the same headings are the sections of one class.
    alike = [
        t for t, r in sheets.items() if r is best or (r.header == best.header and not r.export)
    ]
    rows: list[list[str]] = []
    for title in alike:
        seen = {_who(row, best.kinds) for row in rows}
        rows += [row for row in sheets[title].rows if _who(row, best.kinds) not in seen]
    warning = (
        f"The class was read from {' and '.join(map(repr, alike))} in {path}. If that is wrong, "
        "save the right sheet as a file of its own."
    )
    return replace(best, rows=rows, warning=warning)


def _weight(roster: Roster) -> int:
    """Headings, and names beside ids, count for more than a cover sheet's many lines."""
    signs = bool(roster.header) + (sum(map(bool, roster.clues)) > 1 and bool(roster.header))
    return len(roster.rows) * (1, 10, 100)[signs]


def _who(row: list[str], kinds: list[str]) -> tuple[str, ...]:
    return tuple(cell for cell, kind in zip(row, kinds, strict=True) if kind)


def _roster(table: Table) -> Roster | None:
    """Nothing if no column says who the students are."""
    rows, export = table.rows, recognise(table)
    if export:
        header, kinds = export.header, columns.of_export(export)
        end = export.marks[0] if export.marks else len(header)
        below = (rows[n] for n in range(export.top + 1, len(rows)) if n != export.points)
        rows = [row for row in below if row != header]
        guesses = columns.with_guesses(header, kinds, rows)
        clues = [
            k or (guesses[n] if n < end and guesses[n] != "name" else "")
            for n, k in enumerate(kinds)
        ]
    elif (top := columns.header_row(rows)) is not None:
        header, rows = rows[top], [row for row in rows[top + 1 :] if row != rows[top]]
        if not any(header[1:]) and columns.kind(header[0]) == "name":  # as in: Doe, Jane
            header, rows = header[:1], [[", ".join(filter(None, row))] for row in rows]
        kinds = [columns.kind(heading) for heading in header]
        clues = columns.with_guesses(header, kinds, rows)
        kinds = kinds if any(kinds) else clues
    elif rows and (len(rows[0]) == 1 or any(map(columns.looks_like_id, rows[0]))):
        header, kinds = [], [columns.guess_unheaded(list(c)) for c in zip(*rows, strict=True)]
        if kinds.count("name") > 1:
            kinds[kinds.index("name")] = "first"
        clues = kinds
    else:
        return None
    if not any(kinds):
        return None

    students: dict[object, list[str]] = {}
    for number, row in enumerate(rows):
        identity = fold("".join(_who(row, kinds)))
        if identity and not re.fullmatch(_NOT_STUDENTS, identity):
            # A row that repeats an id is one student in two sections; a name alone may be two.
            has_id = _first(row, kinds, "id") or _first(row, kinds, "email")
            students.setdefault(_who(row, kinds) if has_id else number, row)
    return Roster(header, kinds, list(students.values()), table.warning, clues, export)
