import openpyxl
import pytest

from bootlab.grading._classroom.delimited import to_csv
from bootlab.grading._classroom.spreadsheets import read_table
from bootlab.grading._notebooks.files import GradingError
from tests.grading.helpers import save

ROWS = [["Name", "ID"], ["Müller, José", "007"], ["Zoë O’Neil", "012"]]
TEXT = 'Name,ID\n"Müller, José",007\nZoë O’Neil,012\n'


def read(tmp_path, content):
    return read_table(save(tmp_path / "roster.csv", content))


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
    assert read_table(tmp_path / "roster.xlsx")[0] == ROWS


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
