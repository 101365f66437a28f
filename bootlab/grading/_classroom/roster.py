"""Read the class list, and match submissions to it without ever guessing between two people."""

import re
import unicodedata
from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path

from bootlab.grading._classroom.attribution import Submission, in_order
from bootlab.grading._classroom.spreadsheets import read_table
from bootlab.grading._notebooks.files import GradingError
from bootlab.grading._running.supervisor import Note

# What a column holds, by its heading in lower case with only letters and digits kept.
_HEADINGS = {
    "first": r"(student)?(first|given|fore)(names?)?|vorname|prenom|nombre",
    "last": r"(student)?(last|family|sur)(name)?|nachname|nom(defamille)?|apellidos?",
    "name": r"student|(student|full|sortable|display|preferred)?name|nomcomplet",
    "email": r"(student)?e?mail(address|adresse)?|adressedecourriel|courriel|correo\w*",
    "id": r"(student|user|sis\w*|net|login|canvas\w*|integration|orgdefined|campus|[suw])?id"
    r"(number|no)?|identifi(er|ant)|login|user(name)?|(student|candidate|roll)(number|no)"
    r"|matri[ck]\w*",
}
_NOT_STUDENTS = r"pointspossible|(grand)?total\d*|(class)?average"


def fold(text: str) -> str:
    """Letters and digits alone, without case or accents."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))


@dataclass(frozen=True)
class Roster:
    header: list[str]  # empty if the file has none
    kinds: list[str]  # of each column; empty for one that does not say who a student is
    rows: list[list[str]]
    warning: str

    def _first(self, row: list[str], kind: str) -> str:
        return next((c for c, k in zip(row, self.kinds, strict=True) if k == kind and c), "")

    def name(self, row: list[str]) -> str:
        first, last, name = (self._first(row, kind) for kind in ("first", "last", "name"))
        if first and last:
            return f"{first} {last}"
        return f"{first} {name}".strip() if name else first or last  # German has Vorname and Name

    def label(self, row: list[str]) -> str:
        name, number = self.name(row), self._first(row, "id") or self._first(row, "email")
        return f"{name} ({number})" if name and number else name or number

    def spellings(self, row: list[str]) -> dict[str, str]:
        """The ways in which a file could name this student, by where each comes from."""
        found: dict[str, str] = {}
        for column, (cell, kind) in enumerate(zip(row, self.kinds, strict=True)):
            if kind in ("id", "email") and cell:
                found |= {f"{column}": cell, f"{column}@": cell.partition("@")[0]}
        name = self.name(row)
        surname, comma, given = name.partition(",")
        words = name.split()
        turns = [" ".join(words[n:] + words[:n]) for n in range(1, len(words))]
        found["name"] = name
        found |= {
            f"turn{n}": t for n, t in enumerate([f"{given.strip()} {surname}"] if comma else turns)
        }
        return {source: text for source, text in found.items() if fold(text)}


def read_roster(path: Path) -> Roster:
    rows, warning = read_table(path)
    width = max(map(len, rows), default=0)
    rows = [row + [""] * (width - len(row)) for row in rows]
    kinds = [[_kind(cell) for cell in row] for row in rows[:20]]
    top = max(range(len(kinds)), key=lambda n: sum(map(bool, kinds[n])), default=0)
    if rows and any(kinds[top]):
        header, columns, rows = rows[top], kinds[top], rows[top + 1 :]
    elif width <= 1 or any(re.search(r"\d|@", cell) for cell in rows[0]):
        header, columns = [], [_guess([row[n] for row in rows]) for n in range(width)]
    else:
        raise GradingError(
            f"No column of {path} says who the students are. Head one Name, ID or Email."
        )
    if header and not any(header[1:]) and columns[0] == "name":  # as in: Doe, Jane
        header, columns = header[:1], columns[:1]
        rows = [[", ".join(filter(None, row))] for row in rows]
    if not header and columns.count("name") > 1:
        columns[columns.index("name")] = "first"

    def who(row: list[str]) -> tuple[str, ...]:
        return tuple(cell for cell, kind in zip(row, columns, strict=True) if kind)

    students: dict[object, list[str]] = {}
    for number, row in enumerate(rows):
        identity = fold("".join(who(row)))
        if identity and row != header and not re.fullmatch(_NOT_STUDENTS, identity):
            # A row that repeats an id is one student in two sections; a name alone may be two.
            students.setdefault(who(row) if {"id", "email"} & set(columns) else number, row)
    if not students:
        raise GradingError(f"{path} lists no students.")
    return Roster(header, columns, list(students.values()), warning)


def _kind(heading: str) -> str:
    return next((k for k, pattern in _HEADINGS.items() if re.fullmatch(pattern, fold(heading))), "")


def _guess(column: list[str]) -> str:
    if len(column) > 2 and 2 * len(set(column)) <= len(column):
        return ""
    return "id" if any(re.search(r"\d|@", cell) for cell in column) else "name"


def enrol(
    submissions: list[Submission], roster: Roster, homework: str
) -> list[tuple[Submission, list[str] | None]]:
    """One submission for each row, empty if it is missing, then those that match no row."""
    spellings = [roster.spellings(row) for row in roster.rows]
    index: dict[str, dict[int, str]] = defaultdict(dict)  # spelling → row → where it comes from
    for number, found in enumerate(spellings):
        for source, text in found.items():
            for form in (text, f"~{fold(text)}", f"~~{fold(text).lstrip('0')}"):
                index[form].setdefault(number, source)

    claims: dict[int, list[tuple[int, str, Submission]]] = defaultdict(list)
    strangers = []
    for submission in submissions:
        rank, rows = _look_up(submission, index, roster, homework)
        if len(rows) == 1:
            [(number, source)] = rows.items()
            claims[number].append((rank, source, submission))
        else:
            why = f"(matches {len(rows)} rows)" if rows else ""
            submission.notes.append(Note("not on the roster" if not rows else "unmatched", why))
            strangers.append(submission)

    plain = Counter(source for found in claims.values() for _, source, s in found if not s.site)
    usual = plain.most_common(1)[0][0] if 2 * plain.total() > len(submissions) else ""
    listed: list[tuple[Submission, list[str] | None]] = []
    for number, row in enumerate(roster.rows):
        owner, losers = _settle(claims[number])
        strangers += losers
        if owner is None:
            label = spellings[number].get(usual) or roster.label(row)
            owner = Submission(label, label, notes=[Note("missing")])
        elif owner.site:
            owner.student = roster.label(row)
        listed.append((owner, row))
    listed += [(submission, None) for submission in strangers]
    seen: Counter[str] = Counter()
    for submission, _ in listed:  # namesakes still need rows that can be told apart
        seen[submission.student] += 1
        if seen[submission.student] > 1:
            submission.student += f" {seen[submission.student]}"
    return listed


def _look_up(
    submission: Submission, index: dict[str, dict[int, str]], roster: Roster, homework: str
) -> tuple[int, dict[int, str]]:
    """The rows that match by the surest evidence there is, and the rank of that evidence."""
    if submission.site == "canvas":
        # Another column's number could equal a Canvas id by chance.
        own = [str(n) for n, h in enumerate(roster.header) if re.fullmatch("id|canvas.*", fold(h))]
        rows = index.get(submission.id, {})
        if rows := {n: source for n, source in rows.items() if source in own or not own}:
            return 0, rows
    # Moodle's number belongs to the assignment, and only its grading worksheet has it.
    if submission.site == "moodle" and (rows := index.get(f"~participant{submission.id}", {})):
        return 0, rows
    bare = fold(re.sub(re.escape(homework), "", submission.name, flags=re.IGNORECASE))
    forms = [submission.name, f"~{fold(submission.name)}", f"~{bare}", f"~~{bare.lstrip('0')}"]
    return next(((n, index[f]) for n, f in enumerate(forms, 1) if index.get(f)), (0, {}))


def _settle(
    claims: list[tuple[int, str, Submission]],
) -> tuple[Submission | None, list[Submission]]:
    """Whose row this is, and the submissions that claimed it in vain."""
    if not claims:
        return None, []
    ranks = sorted(rank for rank, _, _ in claims)
    first, *others = [claim[2] for claim in sorted(claims, key=lambda claim: claim[0])]
    # Two ids on a course site are two people, and so may 007 and 7 be.
    if others and (sum(bool(s.site) for s in [first, *others]) > 1 or ranks[-1] == 4):
        losers = others if ranks[0] < ranks[1] else [first, *others]
        for loser in losers:
            loser.notes.append(Note("unmatched", "(another submission matches the same row)"))
        return (first if losers is others else None), losers
    if others:
        first.uploads = in_order([upload for s in [first, *others] for upload in s.uploads])
    return first, []
