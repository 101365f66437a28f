"""Find a roster's row of headings, and what each column says about who a student is."""

import re

from bootlab.grading._classroom.names import fold, says_group
from bootlab.grading._classroom.sites.exports import Export

NAMES = ("first", "last", "name")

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
# In a list of names alone, only such a word can tell the headings from the first student.
_NAME_ELSEWHERE = (
    r"nome(completo)?|nombrecompleto|vollstandigername|(voor|achter)?naam|cognome|sobrenome|namn"
    r"|navn|imie|nazwisko|adsoyad|hovaten|hoten|nama|фио|имя|фамилия|ονομα|氏名|名前|姓名|姓|名|이름"
    r"|성명|الاسم(الكامل)?|שם|नाम|ชื่อ"
)
_SOMEONE_ELSE = "tutor|teacher|instructor|marker|advis[eo]r|supervisor|partner|parent|comment|note"


def kind(heading: str) -> str:
    return next((k for k, pattern in _HEADINGS.items() if re.fullmatch(pattern, fold(heading))), "")


def looks_like_id(cell: str) -> bool:
    return bool(re.search(r"\d|@", cell))


def header_row(rows: list[list[str]]) -> int | None:
    """The row with the most known headings, or else the words above a column of ids."""
    known = [sum(bool(kind(cell)) for cell in row) for row in rows[:20]]
    top = known.index(max(known)) if any(known) else None
    shaped = next((n for n in range(len(known)) if _heads_columns(rows, n)), None)
    if top is None or shaped is None:
        return shaped if top is None else top
    # "Student" may be a title, or someone's role.
    is_title = top < shaped and sum(map(bool, rows[top])) == 1
    is_student = top > shaped and known[top] == 1 and any(map(looks_like_id, rows[top]))
    return shaped if is_title or is_student else top


def _heads_columns(rows: list[list[str]], top: int) -> bool:
    if any(sum(map(bool, row)) >= sum(map(bool, rows[top])) for row in rows[:top]):
        return False  # what lies above is too full for a title
    if any(re.fullmatch(_NAME_ELSEWHERE, fold(cell)) for cell in rows[top]):
        return True
    for heading, *cells in zip(*rows[top:], strict=True):
        if cells and heading and not looks_like_id(heading) and looks_like_id(cells[0]):
            may_be_login = re.fullmatch("[a-z._-]+", heading) and re.search(
                "^[a-z]+\\d+$", cells[0]
            )
            if not may_be_login and 5 * sum(map(looks_like_id, cells)) >= 4 * len(cells):
                return True
    return False


def guess_unheaded(column: list[str]) -> str:
    if len(column) > 2 and 2 * len(set(column)) <= len(column):
        return ""
    return "id" if any(map(looks_like_id, column)) else "name"


def with_guesses(header: list[str], kinds: list[str], rows: list[list[str]]) -> list[str]:
    """The kinds, and what their cells suggest for the columns whose headings say nothing."""
    guesses = [
        known or _guess(heading, [row[n] for row in rows if row[n]], len(rows))
        for n, (heading, known) in enumerate(zip(header, kinds, strict=True))
    ]
    spare = [n for n, guess in enumerate(guesses) if guess == "name" and not kinds[n]]
    named = "name" in kinds or {"first", "last"} <= set(kinds)
    chosen: dict[int, str] = {}
    if spare and not named:
        column = spare[0]
        whole = 2 * sum(" " in row[column] for row in rows) > len(rows)
        if {"first", "last"} & set(kinds):
            chosen = {column: "last" if "first" in kinds else "first"}
        elif column + 1 in spare and not whole:
            chosen = {column: "first", column + 1: "last"}
        else:
            chosen = {column: "name"}
    return [chosen.get(n, "") if n in spare else guess for n, guess in enumerate(guesses)]


def _guess(heading: str, cells: list[str], count: int) -> str:
    if 2 * len(cells) <= count or says_group(heading) or re.search(_SOMEONE_ELSE, fold(heading)):
        return ""
    if 2 * len(set(cells)) > len(cells):
        if all(re.fullmatch(r"\S+@\S+", cell) for cell in cells):
            return "email"
        # A login or a long number, and not a mark or a date.
        if all(
            re.fullmatch(r"#?([a-z][a-z._-]+|[A-Za-z][\w.-]*\d\w*|\d{3,}\w*)", c) for c in cells
        ):
            return "id"
    if re.fullmatch(_NAME_ELSEWHERE, fold(heading)):
        return "name"
    varied = len(set(cells)) ** 2 >= len(cells)  # surnames repeat, but less than sections do
    return "name" if varied and not any(looks_like_id(c) or not fold(c) for c in cells) else ""


def of_export(export: Export) -> list[str]:
    """The kinds of a site's columns, which are in a known order whatever they are called."""
    rows = [export.table.rows[n] for n in export.students]
    end = export.marks[0] if export.marks else len(export.header)
    kinds = [kind(heading) if n < end else "" for n, heading in enumerate(export.header)]
    if export.site == "canvas":
        kinds[: export.id] = ["name"] if export.id == 1 else ["last", "first"]
    elif end > 2 and not re.match("stat|estado|статус|состояние", fold(export.header[1])):
        # Anonymous marking leaves out the names, and the status, which repeats, comes next.
        varied = 2 * len({row[1] for row in rows}) >= len(rows)
        kinds[1] = "name" if kinds[1] or varied else ""
    kinds[export.id] = "id"
    return kinds
