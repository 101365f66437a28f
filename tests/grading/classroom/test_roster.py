import pytest

from bootlab.grading._classroom.attribution import submissions
from bootlab.grading._classroom.roster import enrol, read_roster
from bootlab.grading._classroom.uploads import Upload
from bootlab.grading._notebooks.files import GradingError
from tests.grading.helpers import save

# The layout of Canvas's lib/gradebook_exporter.rb, with its two rows that are not students.
CANVAS = """\
Student,ID,SIS User ID,SIS Login ID,Section,Quiz (55)
,,,,,Manual Posting
    Points Possible,,,,,10.00
"Doe, Jane",101,00123,jd1,A,9
"Doe, Jane",102,00124,jd2,A,8
"Müller, José",103,00101,jm@example.edu,B,
"""
MOODLE = """\
First name,Last name,ID number,Email address
Jane,Doe,401,jd1@example.edu
Jane,Doe,402,jd2@example.edu
José,Müller,403,jm@example.edu
"""
WORKSHEET = "Identifier,Full name,Status\nParticipant 7,Jane Doe,x\nParticipant 8,Jane Doe,x\n"


@pytest.fixture
def match(tmp_path):
    def run(text, *files):
        roster = read_roster(save(tmp_path / "roster.csv", text.encode()))
        found = submissions([Upload(tuple(f.split("/")), (), bytes) for f in files], "hw1")
        listed = enrol(found, roster, "hw1")
        assert sum(len(s.uploads) for s, _ in listed) == len(files)
        return [(s.student, "; ".join(map(str, s.notes))) for s, _ in listed]

    return run


def test_canvas_matches_by_its_own_id(match):
    assert match(CANVAS, "doejane_101_5_a.ipynb", "newal_999_6_a.ipynb") == [
        ("Doe, Jane (101)", ""),
        ("Doe, Jane (102)", "missing"),
        ("Müller, José (103)", "missing"),
        ("newal (999)", "not on the roster"),
    ]


def test_moodle_matches_by_name_and_never_guesses(match):
    files = ["José Müller_401_assignsubmission_file/a", "Jane Doe_402_assignsubmission_file/a"]
    assert match(MOODLE, *files) == [
        ("Jane Doe (401)", "missing"),
        ("Jane Doe (402)", "missing"),
        ("José Müller (403)", ""),
        ("Jane Doe (402) 2", "unmatched (matches 2 rows)"),
    ]
    assert match(WORKSHEET, "Jane Doe_8_assignsubmission_file/a") == [
        ("Jane Doe (Participant 7)", "missing"),
        ("Jane Doe (Participant 8)", ""),
    ]


def test_namesakes_on_the_site_do_not_share_a_row(match):
    files = [f"Al Li_{n}_assignsubmission_file/a" for n in (1, 2)]
    notes = [note for _, note in match("Name\nAl Li", *files)]
    assert notes == ["missing"] + ["unmatched (another submission matches the same row)"] * 2


@pytest.mark.parametrize("stem", ["00123", "123", "jd1", "JD1", "hw1_jd1", "jd1-HW1"])
def test_a_file_may_be_named_by_any_id(match, stem):
    assert match(CANVAS, f"{stem}.ipynb")[0] == (stem, "")


@pytest.mark.parametrize("stem", ["jose_muller", "Müller José", "jm", "jm@example.edu"])
def test_a_file_may_be_named_by_name_or_email(match, stem):
    assert match(CANVAS, f"{stem}.ipynb")[2] == (stem, "")


def test_the_missing_are_named_as_the_others_are(match):
    assert match(CANVAS, "00123.ipynb")[1:] == [("00124", "missing"), ("00101", "missing")]


def test_ids_that_differ_only_in_zeros_stay_apart(match):
    assert match("id\n007\n7\n", "7.ipynb") == [("007", "missing"), ("7", "")]


def test_an_unquoted_column_of_names(match):
    assert match("Name\nLi, Ann\nLi, Bo\n", "ann li.ipynb") == [
        ("ann li", ""),
        ("Bo Li", "missing"),
    ]


def test_a_registrar_s_number_is_not_taken_for_canvas_s(match):
    assert match("Name,ID\nAnn Li,0042\nBo Ng,0043", "ngbo_42_5_a.ipynb") == [
        ("Ann Li (0042)", "missing"),
        ("Bo Ng (0043)", ""),
    ]


def test_two_names_for_one_student_are_two_uploads(match):
    assert match("login\nann\n", "ann.ipynb", "ann_hw1.ipynb") == [("ann", "")]


@pytest.mark.parametrize(
    "text",
    [
        "Statistics 101, spring\n\nStudent ID;Name\nann;Ann Li\nbob;Bob Ng\n",
        "Students\nUsername,Section\nann,A\nann,B\nUsername,Section\nbob,A\n",
        "ann\nbob\n",
        "Name,Login\nAnn\0,ann\nBob,bob\n---,---\nTotal,2\n",
        "ann,ann@example.edu\nbob,bob@example.edu\n",
        "Vorname;Name;Matrikelnummer\nAnn;Li;ann\nBob;Ng;bob\n",
    ],
)
def test_titles_repeats_and_missing_headers(match, text):
    assert match(text, "ann.ipynb") == [("ann", ""), ("bob", "missing")]


@pytest.mark.parametrize(
    ("text", "said"), [("", "no students"), ("Name,ID\n", "no students"), ("a,b\nc,d", "Head one")]
)
def test_a_roster_of_nobody_is_refused(match, text, said):
    with pytest.raises(GradingError, match=said):
        match(text)
