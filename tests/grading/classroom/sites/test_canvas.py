import pytest

from tests.grading.classroom.sites.importers import canvas_comments, canvas_marks, pages

EXPORT = """\
Student,ID,SIS User ID,SIS Login ID,Section,Note,Homework 1 (55),Homework 10 (56),Final Score (2026)
,,,,,,Manual Posting,,
    Points Possible,,,,,,20.00,20.00,(read only)
"Li, Ann",101,0071,ali,A,,,3.00,15.00
"Ng, Bo",102,0072,bng,A,ill,EX,,
"Müller, Cy",103,0073,cm,B,,12.00,,60.00
"Oru, Di",104,0074,do,B,,,,
"Vale, Ed",105,0075,ev,B,,9.00,,45.00
"""
FILES = {
    "liann_101_901_hw1.ipynb": 2,
    "liann_101_907_hw1-1.ipynb": 17.5,
    "ngbo_LATE_102_902_hw_1_2.ipynb": 4,
    "müllercy_103_903_hw1.ipynb": 15,
    "orudi_104_904_hw1.ipynb": None,
}
ATTACHMENTS = {101: {907}, 102: {902}, 103: {903}, 104: {904}}
ANN = {"liann_101_907_a.ipynb": 17.5}


def test_only_the_empty_cells_of_its_own_column_are_filled(send):
    marks, feedback, advice = send(EXPORT, FILES)
    assert canvas_marks(marks, {55, 56}) == (
        {55: {101: 17.5, 102: "EX", 103: 12, 104: "", 105: 9}},
        {55: 20},
    )
    assert canvas_comments(feedback, ATTACHMENTS) == {
        101: "Li, Ann (101)",
        102: "Ng, Bo (102)",
        103: "Müller, Cy (103)",
    }
    assert "Müller, Cy (103) has 12.00, not 15. To send the new mark, empty that cell" in advice
    assert "Ng, Bo (102) has EX" in advice
    assert "1 with answers still unmarked" in advice


@pytest.mark.parametrize(
    "text",
    [
        "\ufeffStudent;ID;Section;HW 01 (55)\n Points Possible;;;20,00\nLi, Ann;101;A;",
        "LastName,FirstName,ID,Section,hw1 (55)\nPoints Possible,,,,20\nLi,Ann,101,é,",
        'Étudiant,Identifiant,Classe,Devoir 1 (55)\nPoints possibles,,,"20,00"\nAnn Li,101,A,',
        "学生,番号,セクション,課題 (55)\n配点,,,20\nAnn Li,101,A,",
        "Student,ID,Homework One (55)\nPoints Possible,,20\nAnn Li,101,",
    ],
)
def test_any_export_goes_back_in_the_form_that_the_importer_needs(send, text):
    assert canvas_marks(send(text, ANN)[0], {55}) == ({55: {101: 17.5}}, {55: 20})


def export(*columns):
    """Assignments numbered from 1, each as its title, its points and Ann's mark."""
    titles = ",".join(f"{column[0]} ({n})" for n, column in enumerate(columns, 1))
    points, marks = (",".join(str(column[n]) for column in columns) for n in (1, 2))
    return f"Student,ID,Section,{titles}\nPoints Possible,,,{points}\nAnn Li,101,A,{marks}\n"


@pytest.mark.parametrize(
    "columns",
    [
        [("Homework 11", 20, ""), ("Homework 1: The bootstrap", 20, "")],
        [("Homework 1 corrections", 20, ""), ("Homework #1", 20, "")],
        [("HW1 written", 5, ""), ("HW1 notebook", 20, "")],
        [("Midterm", 50, ""), ("Standard errors", 20, "")],
        [("Übung 2", 20, ""), ("Übung 1", 20, "")],
    ],
)
def test_the_column_is_found(send, columns):
    assert canvas_marks(send(export(*columns), ANN)[0], {1, 2})[0] == {2: {101: 17.5}}


@pytest.mark.parametrize(
    "columns",
    [
        [("Means", 20, ""), ("Medians", 20, "")],
        [("Homework 2", 20, "")],
        [("Midterm", 20, 11), ("Essay", 10, "")],
        [("Homework 1", 20, ""), ("Homework 1", 20, "")],
        [("HW1 warm-up", 20, 7), ("HW1 bootstrap", 40, "")],
    ],
)
def test_the_column_is_never_guessed(send, columns):
    marks, _, advice = send(export(*columns), ANN)
    with pytest.raises(ValueError, match="Invalid header"):
        canvas_marks(marks, {1, 2})
    assert 'Head the right one "hw1 (its number)"' in advice


def test_other_points_possible_scale_the_marks_and_stay_as_they_are(send):
    marks, _, advice = send(export(("hw1", 100, "")), ANN)
    assert canvas_marks(marks, {1}) == ({1: {101: 87.5}}, {1: 100})
    assert "out of 100, not 20, so the marks are scaled" in advice


def test_a_name_is_not_a_formula(send):
    marks = send(export(("hw1", 20, "")).replace("Ann Li", "=Ann Li"), ANN)[0]
    assert b"\n'=Ann Li,101," in marks


def test_without_the_export_the_zip_still_goes_back(send):
    files = ANN | {"ngbo_102_text.html": 0, "LATE_anon_a1B2c_903_x.ipynb": 3}
    marks, feedback, advice = send("", files, "week_2_1")
    assert b"liann (101),17.5" in marks
    assert set(pages(feedback)) == {
        "liann_101_907_week-2-1-feedback.html",
        "anon_a1B2c_903_week-2-1-feedback.html",
    }
    assert "give as --roster the gradebook export" in advice
    assert "cannot take feedback from a zip for ngbo (102)" in advice


def test_a_group_gets_marks_and_its_sender_gets_their_own_page(send):
    text = "Student,ID,Section,Team,hw1 (1)\nAnn Li,101,A,Red,\nBo Ng,102,A,Red,\nCy,103,A,Blue,\n"
    marks, feedback, advice = send(text, {"red_101_907_a.ipynb": 8})
    assert canvas_marks(marks, {1})[0] == {1: {101: 8, 102: 8, 103: ""}}
    assert canvas_comments(feedback, ATTACHMENTS) == {101: "Ann Li (101)"}
    assert "for Bo Ng (102)" in advice


def test_an_unknown_site_gets_plain_files(send):
    marks, feedback, advice = send("", {"ann.ipynb": 3, "bo.ipynb": None})
    assert marks == b"student,hw1\r\nann,3\r\n"
    assert pages(feedback) == {"ann.html": "ann"}
    assert advice == "Held back from upload/: 1 with answers still unmarked."


def test_an_export_that_was_edited(send):
    text = export(("hw1", 20, "")).replace("101", "101.0") + "Zed Quill,,A,\n"
    marks, _, advice = send(text, ANN | {"Zed Quill.ipynb": 5})
    assert canvas_marks(marks, {1})[0] == {1: {101: 17.5}}
    assert "1 with no row in the site's export (Zed Quill)" in advice
