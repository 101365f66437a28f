"""marks.csv against a class of made-up results. tests/grading/test_term.py uses real ones."""

import pytest

from bootlab.grading._answers.comparison import Mark
from bootlab.grading._answers.reference import Key, Reference
from bootlab.grading._classroom.marking.marks import Marks
from bootlab.grading._classroom.scoring.result import Result
from bootlab.grading._notebooks.files import GradingError
from tests.grading.helpers import save

REFERENCE = Reference("quiz", [Key("se", "value", 2), Key("why", "written", 3)])
JOSE = "Müller, José (12)"
HEAD = "student,question,points,comment\n"
TEXT = HEAD + f'"{JOSE}",why,2.5,"Good, but long…"\n007,se,1,\n007,adjustment,-0.5,Late\n'


def results(fingerprint="first"):
    marks = {"se": Mark("wrong", "Not right."), "why": Mark("unmarked", "")}
    names = [JOSE, "007", "=sum", "ann", "Ann"]
    return [Result(name, fingerprint=fingerprint, marks=dict(marks)) for name in names]


def read(folder, content=None):
    if content is not None:
        save(folder / "marks.csv", content.encode() if isinstance(content, str) else content)
    return Marks(folder, REFERENCE, results())


def totals(marks):
    return {result.student: result.total for result in marks.applied() if result.total}


SAVED = {
    **{name: TEXT.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "cp1252", "mac_roman")},
    "Excel in German": f"sep=;\r\n{HEAD.replace(',', ';')}{JOSE};why;2,5;Good, but long…\r\n"
    "7;se;1,00;\r\n7;adjustment;-0,5;Late\r\n;;;\r\n",
    "tabs": f"student\tquestion\tpoints\tcomment\r{JOSE}\twhy\t2.5\tGood, but long…\r"
    "7.0\tse\t1\r'007\tadjustment\t−.5\tLate",
    "number formats": TEXT.replace("2.5", "2.50E+00").replace("-0.5", "(0.50)"),
    "typed": f'{HEAD}\n"müller,  josé (12)", Why, 2.5, Good, but long…\n007,se,+1\n\n'
    "007,ADJUSTMENT,'-0.5,Late",
    "rearranged": "Marks for the quiz,,,,\n,,,,\nComments,Marker,Points,Question,Student\n"
    f'"Good, but long…",TA,2.5,why,"{JOSE}"\n,TA,1,se,"=""007"""\nLate,,-0.5,adjustment,007\n',
    "sorted with its headings": "007,se,1,\n007,adjustment,-0.5,Late\n"
    f'"{JOSE}",why,2.5,"Good, but long…"\n{HEAD}',
    "two markers' files joined": TEXT + "\ufeff" + HEAD + "007,se,1,\n007,why,,\n",
}


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_it_is_read_however_it_was_saved_and_a_new_mark_keeps_the_rest(tmp_path, content):
    marks = read(tmp_path, content)
    assert (marks.problems(), totals(marks)) == ([], {JOSE: 2.5, "007": 0.5})
    assert marks.applied()[0].comments == {"why": "Good, but long…"}

    before = (tmp_path / "marks.csv").read_bytes().removeprefix(b"\xef\xbb\xbf")
    marks.give("=sum", "why", 1.5, '-1 for "never"; see\nthe notes')
    assert before in (tmp_path / "marks.csv").read_bytes()
    again = read(tmp_path)
    assert totals(again) == {JOSE: 2.5, "007": 0.5, "=sum": 1.5}
    assert again.applied()[2].comments == {"why": '-1 for "never"; see\nthe notes'}
    assert all(cell[:1] != "=" for cell in (tmp_path / "marks.csv").read_text("latin-1").split())


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("bob,why,1,", "no student 'bob'"),
        ("José,why,1,", f"is it '{JOSE}'?"),
        (",why,1,", "no student ''"),
        ("ANN,why,1,", "could be 'ann' or 'Ann'"),
        ("ann,wy,1,", "no question 'wy' (is it 'why'?)"),
        ("ann,why,two,", "'two' is not a number"),
        ("ann,why,02-May,", "'02-May' is not a number"),
        ("ann,why,2/3,", "'2/3' is not a number"),
        ("ann,adjustment,-10%,", "'-10%' is not a number"),
        ("ann,adjustment,nan,", "'nan' is not a number"),
        ("ann,why,30,", "not between 0 and this question's 3 points"),
        ("ann,se,-1,", "use the question adjustment"),
        ("ann,why,2,5,Good", "may be 2,5"),
        ("ann;why;2;", "no student 'ann;why;2;'"),
        ('ann,why,2,"Good\nAnn,why,3,Best"', "take in the lines below"),
        ("007,se,2,", "line 4 gives this answer other points"),
    ],
)
def test_a_line_that_cannot_be_used_is_named_and_the_rest_count(tmp_path, line, said):
    marks = read(tmp_path, TEXT.replace(HEAD, f"{HEAD}{line}\n"))
    (problem,) = marks.problems()
    assert problem.startswith("marks.csv, line 2 is not used: ")
    assert said in problem
    assert totals(marks) == {JOSE: 2.5, "007": 0.5}


def test_a_student_with_an_unusable_line_is_flagged_and_held_back(tmp_path):
    ann = read(tmp_path, HEAD + "ann,why,3,\nann,se,x,\n").applied()[3]
    assert (ann.status, ann.final) == ("mark not used (marks.csv, line 3)", False)


def test_a_stray_quotation_mark_spoils_no_other_line(tmp_path):
    read(tmp_path, TEXT.replace(HEAD, HEAD + 'ann,why,1,"Good\n')).give("Ann", "why", 2, "")
    assert totals(read(tmp_path)) == {"ann": 1, JOSE: 2.5, "007": 0.5, "Ann": 2}


def test_a_comment_alone_changes_no_points_and_adjustments_add_up(tmp_path):
    lines = "ann,why,,Come and see me\nann,adjustment,2,Bonus\nann,adjustment,-0.5,Late\n"
    ann = read(tmp_path, HEAD + lines).applied()[3]
    assert (ann.total, ann.unmarked) == (1.5, ["why"])
    assert ann.comments == {"why": "Come and see me", "adjustment": "Bonus\nLate"}


def test_marking_again_replaces_the_line_and_keeps_its_other_columns(tmp_path):
    text = "student,question,points,comment,marker\nann,why,1,Hm,TA 2\n007,why,2,,TA 1\n"
    read(tmp_path, text).give("ann", "why", 3, "")
    assert (tmp_path / "marks.csv").read_text() == text.replace("1,Hm", "3,")


def test_a_comment_beyond_the_code_page_turns_the_file_into_utf8(tmp_path):
    read(tmp_path, TEXT.encode("cp1252")).give("ann", "why", 1, "θ̂ ≠ θ")
    assert (tmp_path / "marks.csv").read_text("utf-8-sig") == TEXT + "ann,why,1,θ̂ ≠ θ\n"


def test_a_mark_stays_in_doubt_until_it_is_given_again(tmp_path):
    read(tmp_path).give("ann", "why", 2, "")
    for _ in range(2):
        marks = Marks(tmp_path, REFERENCE, results("second"))
        marks.tie(results("second"))
        marks.keep(results("second"))
        ann = marks.applied()[3]
        assert (ann.total, ann.status) == (2, "submission changed since marking (why)")
    marks.give("ann", "why", 2, "")
    assert Marks(tmp_path, REFERENCE, results("second")).applied()[3].status == "ok"


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"PK\x03\x04", "Save it as CSV"),
        ("ann,why,2,\n", "no row of headings"),
        ("student,question,points,points\n", "two columns headed points"),
    ],
)
def test_a_file_that_cannot_be_read_is_refused(tmp_path, content, said):
    with pytest.raises(GradingError, match=said):
        read(tmp_path, content)


def test_a_file_that_has_lost_its_marks_is_pointed_out(tmp_path):
    read(tmp_path).give("ann", "why", 2, "")
    assert "no marks, and once had" in read(tmp_path, "").problems()[0]


def test_marks_saved_as_a_workbook_are_pointed_out(tmp_path):
    save(tmp_path / "marks.xlsx", b"PK")
    assert "marks.xlsx is not read" in read(tmp_path, HEAD).problems()[0]
