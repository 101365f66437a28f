import openpyxl
import pytest

from bootlab.grading._classroom.delimited import to_csv
from bootlab.grading._classroom.roster import read_roster
from bootlab.grading._classroom.spreadsheets import read_tables
from bootlab.grading._notebooks.files import GradingError
from tests.grading.helpers import save

ROWS = [["Name", "ID"], ["Müller, José", "007"], ["Zoë O’Neil", "012"]]
TEXT = 'Name,ID\n"Müller, José",007\nZoë O’Neil,012\n'


def read(tmp_path, content):
    [table] = read_tables(save(tmp_path / "roster.csv", content))
    return table.rows, table.warning


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "mac_roman"]
)
def test_encodings(tmp_path, encoding):
    rows, warning = read(tmp_path, TEXT.encode(encoding))
    assert rows == ROWS
    assert (encoding in warning) == (not encoding.startswith("utf"))


@pytest.mark.parametrize(
    "text",
    [
        "Name;ID\r\nMüller, José;007\r\n;\r\nZoë O’Neil;012",
        "Name\tID\rMüller, José\t007\rZoë O’Neil\t012\r",
        "sep=|\nName|ID\nMüller, José|007\nZoë O’Neil|012\n",
        '\n Name , ID\n"Müller,\xa0José", ="007"\nZoë O’Neil ,\'012\n\n',
    ],
)
def test_separators_spaces_and_guarded_zeros(tmp_path, text):
    assert read(tmp_path, text.encode())[0] == ROWS


def test_a_workbook_keeps_the_zeros_that_it_shows(tmp_path):
    book = openpyxl.Workbook()
    for row in [ROWS[0], ROWS[1], [], [ROWS[2][0], 12.0]]:
        book.active.append(row)
    book.active["B4"].number_format = "000"
    book.save(tmp_path / "roster.xlsx")
    assert read_tables(tmp_path / "roster.xlsx")[0].rows == ROWS


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title == "old" else "visible"
        for row in rows:
            sheet.append(row)
    book.save(path)
    return book


@pytest.mark.parametrize(
    "sheets",
    [
        {"cover": [["Exported from the registry"]] * 9},
        {"cover": [["Name", "Dr Quill"], ["Course", "Statistics"], ["Room", "B"], ["Term", "1"]]},
        {"staff": [["Name", "Email"], ["Dr Quill", "q@example.edu"]]},
        {"old": [ROWS[0], *[[f"Gone {n}", n] for n in range(9)]]},
    ],
)
def test_the_sheet_with_the_students_is_found(tmp_path, sheets):
    workbook(tmp_path / "roster.xlsx", **sheets, students=ROWS)
    assert read_roster(tmp_path / "roster.xlsx").rows == ROWS[1:]


def test_sheets_with_the_same_headings_are_one_class(tmp_path):
    workbook(tmp_path / "roster.xlsx", monday=ROWS[:2], friday=[ROWS[0], ROWS[2]], all=ROWS)
    roster = read_roster(tmp_path / "roster.xlsx")
    assert roster.rows == ROWS[1:]
    assert "'monday' and 'friday'" in roster.warning


def test_far_off_and_merged_cells_make_no_others(tmp_path, monkeypatch):
    book = workbook(tmp_path / "roster.xlsx", students=[["Statistics"], *ROWS])
    book["students"]["XFD1048576"].font = openpyxl.styles.Font(bold=True)
    book["students"].merged_cells.add("A1:XFD1")
    book.save(tmp_path / "roster.xlsx")
    for made in (openpyxl.cell.Cell, openpyxl.cell.MergedCell):
        monkeypatch.setattr(made, "__init__", None)  # billions of them would fill the sheet
    assert read_roster(tmp_path / "roster.xlsx").rows == ROWS[1:]


@pytest.mark.parametrize(
    "content", [b"\xd0\xcf\x11\xe0old Excel", b"PK\x03\x04cut", b'Name,ID\n"Ann,1\nBob,2\nCy,3\n']
)
def test_what_cannot_be_read_says_how_to_save_it(tmp_path, content):
    with pytest.raises(GradingError, match="Save it as"):
        read(tmp_path, content)


def test_one_line_in_another_encoding_is_pointed_out(tmp_path):
    with pytest.raises(GradingError, match="UTF-8 except on line 4"):
        read(tmp_path, TEXT.encode() + "Renée,5\nÅsa,6".encode().replace(b"\xc3\xa9", b"\xe9"))


def test_text_cannot_become_a_formula():
    assert to_csv([["=1+1", " @x", "-a", "+b", "007", 1.5]]) == "'=1+1,' @x,'-a,'+b,007,1.5\r\n"
    assert to_csv([["é"]]) == "\ufeffé\r\n"
