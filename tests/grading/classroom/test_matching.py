"""Whose file is whose, beyond English headings and one site's names."""

import pytest

from bootlab.grading._classroom.attribution import submissions
from bootlab.grading._classroom.roster import enrol, read_roster
from bootlab.grading._classroom.uploads import Upload
from tests.grading.helpers import save

CLASS = "Name,Username,Student ID\nNia Oru,n_oru,20071\nTom Vale,tvale,20074\nAl Oru,oru,20075\n"
TEAMS = "Name,Username,Team\nNia Oru,noru,Red\nTom Vale,tvale,Red\nAl Oru,oru,3\n"
CANVAS = 'Student,ID,SIS User ID,SIS Login ID\n"Oru, Nia",101,2071,a\n"Vale, Tom",104,2074,b\n'
WHEN = "Jan 12, 2026 1011 AM"


@pytest.fixture
def listed(tmp_path):
    def run(text, *files, earlier=()):
        roster = read_roster(save(tmp_path / "roster.csv", text.encode()))
        uploads = [Upload(tuple(f.split("/")), (n,), bytes) for n, f in enumerate(files)]
        return enrol(submissions(uploads, "hw1"), roster, "hw1", earlier)

    return run


@pytest.fixture
def credited(listed):
    """The numbers of the rows that have files, and the causes that need a look."""

    def run(text, *files):
        found = listed(text, *files)
        causes = {n.cause for s, _ in found for n in s.notes if not n.harmless} - {"missing"}
        return [n for n, (s, row) in enumerate(found) if row and s.uploads], *sorted(causes)

    return run


@pytest.mark.parametrize(
    "path",
    [
        "Home_work_n_oru_attempt_2026-01-12-10-11-12_hw1.ipynb",
        f"3101-887 - Nia Oru - {WHEN}/hw1.ipynb",
        f"3101-887 - Oru, Nia - {WHEN} - my - work.ipynb",
        f"3101-887 - 20071 Nia Oru - {WHEN}/hw1.ipynb",
        "Nia Oru - Standard errors.ipynb",
        "Copy of hw1 - Nia Oru.ipynb",
        "Oru_Nia_HW1_final (2).ipynb",
        "stat101_20071_mine.ipynb",
        "NiaOru_homework1.ipynb",
    ],
)
def test_one_student_s_file(credited, path):
    assert credited(CLASS, path) == ([0],)


@pytest.mark.parametrize(
    "path",
    [
        "Nia Oru Wong.ipynb",
        "Tom Vale 20071.ipynb",
        "Tom Vale 29999.ipynb",
        "Tom Vale and Zed Quill.ipynb",
        "Zed Oru.ipynb",
    ],
)
def test_a_near_miss_is_not_guessed(credited, path):
    assert credited(CLASS, path) == ([], "unmatched")


@pytest.mark.parametrize(
    ("roster", "path"),
    [
        (CLASS, "Nia Oru & Tom Vale.ipynb"),
        (CLASS, "hw1_20071_20074.ipynb"),
        (TEAMS, "Team Red.ipynb"),
        (TEAMS, "Red_12_assignsubmission_file/a.ipynb"),
        (TEAMS, "Homework_Red_attempt_2026-01-12-10-11-12_a.ipynb"),
        (TEAMS, f"55-887 - Red - Tom Vale - {WHEN}/a.ipynb"),
        (TEAMS, "red_101_9001_a.ipynb"),
    ],
)
def test_every_member_of_a_group_is_credited(credited, listed, roster, path):
    assert credited(roster, path) == ([0, 1],)
    assert [s.student[:8] for s, _ in listed(roster, path)][:2] == ["Nia Oru ", "Tom Vale"]


@pytest.mark.parametrize(
    ("roster", "path"),
    [
        (CANVAS, "pandas_101_9001_a.ipynb"),
        (CANVAS, "oruniaandvaletom_101_9001_a.ipynb"),
        (CLASS, f"55-887 - Pandas - Nia Oru - {WHEN}/a.ipynb"),
    ],
)
def test_a_group_of_unknown_members_is_flagged(credited, roster, path):
    assert credited(roster, path) == ([0], "may be a group's")


def test_two_groups_of_one_name_and_a_member_of_two(credited):
    both = [f"Red_{n}_assignsubmission_file/a.ipynb" for n in (1, 2)]
    assert credited(TEAMS, *both) == ([], "unmatched")
    assert credited(TEAMS, "Red.ipynb", "tvale.ipynb") == ([0, 1], "in several submissions")


def test_a_namesake_from_outside_the_site_s_export_is_a_stranger(credited):
    assert credited(CANVAS, "orunia_555_9001_a.ipynb") == ([], "not on the roster")
    worksheet = "Identifier,Full name\nParticipant 11,Nia Oru\nParticipant 12,Tom Vale\n"
    files = [f"{name}_assignsubmission_file/a.ipynb" for name in ("Nia Oru_11", "Tom Vale_13")]
    assert credited(worksheet, *files) == ([0], "not on the roster")
    assert credited(worksheet, "Pandas_12_assignsubmission_file/a") == ([], "not on the roster")


@pytest.mark.parametrize(
    "files",
    [
        ["stat_101_2071_a.ipynb", "stat_101_2074_b.ipynb"],
        ["monday/Nia Oru.ipynb", "tuesday/Tom Vale.ipynb"],
        ["A/Nia Oru/Version 1/hw1.ipynb", "B/Tom Vale/Version 2/hw1.ipynb"],
        [f"{name}/{file}.ipynb" for name in ("Nia Oru", "Tom Vale") for file in ("hw1", "try")],
    ],
)
def test_the_roster_decides_between_readings(credited, files):
    assert credited(CANVAS, *files) == ([0, 1],)


@pytest.mark.parametrize(
    "names",
    [
        ("रमा", "राम"),
        ("मिना", "मीना"),
        ("สมพิศ", "สมพีศ"),
        ("かき", "かぎ"),
        ("Зайка", "Заика"),
        ("Hùng", "Hưng"),
    ],
)
def test_marks_that_make_another_name(credited, names):
    one, other = names
    assert credited(f"Name\n{one}\n{other}\n", f"hw1_{other}.ipynb") == ([1],)
    assert credited(f"Name\n{one}\n", f"{other}.ipynb") == ([], "not on the roster")
    assert credited(f"Name\n{one}\n{other}\n", f"{other}_7_9_a.ipynb") == ([1],)


@pytest.mark.parametrize(
    ("name", "file"),
    [
        ("Søren Łoś", "soren_los"),
        ("Jo Müller", "Mueller Jo"),
        ("山田　太郎", "山田太郎"),
        ("مُحَمَّد علي", "محمد علي"),
        ("Νίκη Λάμπρου", "ΝΙΚΗ ΛΑΜΠΡΟΥ"),
        ("Пётр Орлов", "Орлов Петр"),
    ],
)
def test_spellings_of_one_name(credited, name, file):
    assert credited(f"Name\nAl Li\n{name}\n", f"{file}.ipynb") == ([1],)


@pytest.mark.parametrize(
    "text",
    [
        "Suku,Etu,Rooli,Posti\nVale,Tom,Student,tv@example.edu\nOru,Nia,Student,noru@example.edu\n",
        "Фамилия,Имя,Логин\nVale,Tom,tvale\nOru,Nia,noru\n",
        "Nachname,Vorname,Benutzername\nVale,Tom,tvale\nOru,Nia,noru\n",
        "統計学 2026\n学籍番号,学生氏名,アカウント\n#0074,Tom Vale,tvale\n#0071,Nia Oru,noru\n",
        "ID,Opiskelija,Tunnus\n74,Tom Vale,tvale\n71,Nia Oru,noru\n",
    ],
)
@pytest.mark.parametrize("path", ["Nia Oru.ipynb", "T_noru_Versuch_2026-01-12-10-11-12_a.ipynb"])
def test_columns_are_known_by_their_cells(listed, text, path):
    assert [bool(s.uploads) for s, _ in listed(text, path)] == [False, True]


def test_namesakes_without_ids_are_both_kept(listed):
    found = listed("Name,ID\nAl Li,\nAl Li,\nAl Li 2,\n", "zed.ipynb")
    assert [s.student for s, _ in found] == ["Al Li", "Al Li 3", "Al Li 2", "zed"]


def test_a_late_file_changes_nobody_else_s_label(listed):
    roster = CLASS + "Bo Ng,bng,20076\n"
    before = [s.student for s, _ in listed(roster, "hw1_tvale.ipynb")]
    assert before == ["n_oru", "hw1_tvale", "oru", "bng"]
    late = ["20075.ipynb", "20076.ipynb", "20074.ipynb", "tvale.ipynb", "zed.ipynb"]
    after = [s.student for s, _ in listed(roster, "hw1_tvale.ipynb", *late, earlier=before)]
    assert after == ["n_oru", "hw1_tvale", "20075", "20076", "zed"]
    assert listed(roster, "tvale.ipynb", "20075.ipynb")[0][0].student == "n_oru"


@pytest.mark.parametrize(
    "text", ["ann\nbob\ncy\ndi@example.edu\n", "Ann,1\nBob,pending\nCy,3\nDi,4\n"]
)
def test_a_student_is_not_taken_for_a_heading(listed, text):
    assert len(listed(text, "ann.ipynb")) == 4


def test_a_renamed_participant_is_pointed_out(listed):
    worksheet = "Identifier,Full name\nParticipant 11,Nia Oru\nParticipant 12,Tom Vale\n"
    files = [f"{name}_assignsubmission_file/a.ipynb" for name in ("Nia Oru_11", "Tom Hill_12")]
    assert "another name for this number" in str(listed(worksheet, *files)[2][0].notes[0])
