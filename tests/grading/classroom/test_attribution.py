import pytest

from bootlab.grading._classroom.attribution import submissions
from bootlab.grading._classroom.uploads import Upload

LAYOUTS = {
    "plain": {
        "ann": ["ann.ipynb", "ann.pdf", "ann (1).ipynb"],
        "jane.doe": ["jane.doe.ipynb"],
        "s-1": ["s-1.ipynb"],
        "s-2": ["s-2.IPYNB.json"],
    },
    "a zipped folder": {"ann": ["all/week/ann.ipynb"], "bob": ["all/week/bob.ipynb"]},
    "a folder each": {
        "ann": ["ann/hw1.ipynb", "ann/scratch.ipynb"],
        "bob": ["bob/hw1/final.ipynb"],
        "cy": ["cy.ipynb"],
    },
    "one student's folder": {"ann": ["ann/hw1.ipynb"]},
    "a folder for each class": {
        "ann": ["mon/ann.ipynb"],
        "bob": ["mon/bob.ipynb"],
        "cy": ["tue/cy.ipynb"],
        "di": ["tue/di.ipynb"],
    },
    "numbers that are not Canvas's": {
        "hw1_2026_01_ann": ["hw1_2026_01_ann.ipynb"],
        "hw1_2026_02_bob": ["hw1_2026_02_bob.ipynb"],
    },
    "Canvas": {
        "doejane (12345)": ["doejane_12345_999_hw1.ipynb", "doejane_12345_1001_hw_1_2_b.ipynb"],
        "müllerjo (7)": ["müllerjo_LATE_7_1002_my homework-1.ipynb"],
        "doejane (46)": ["doejane_46_text.html"],
        "anon_a1B2c": ["LATE_anon_a1B2c_1003_hw1.ipynb"],
        "anon_Zz9yX": ["anon_Zz9yX_1004_hw1.ipynb"],
        "emailed": ["emailed.ipynb"],
    },
    "Moodle": {
        "Jane Doe (401)": [
            "Jane Doe_401_assignsubmission_file/hw1.ipynb",
            "Jane Doe_401_assignsubmission_onlinetext/onlinetext.html",
        ],
        "Jane Doe (402)": ["Jane Doe_402_assignsubmission_file_/work/hw1.ipynb"],
        "Participant (403)": ["Participant_403_assignsubmission_file_hw_1.ipynb"],
    },
    "a term's folder": {n: [f"2025-26 - Stats - Spring 2026/{n}.ipynb"] for n in ("ann", "bob")},
    "a course's number": {f"stat_101_{n}_hw1": [f"stat_101_{n}_hw1.ipynb"] for n in (71, 72, 73)},
    "Canvas, in Devanagari": {"शर्माराम (7)": ["शर्माराम_7_1002_hw1.ipynb"]},
    "Moodle, one student": {"Al Li (9)": ["Al Li_9_assignsubmission_file/mine.ipynb"]},
}


def found(paths):
    return submissions([Upload(tuple(path.split("/")), (2026,), bytes) for path in paths], "hw1")


@pytest.mark.parametrize("name", LAYOUTS)
def test_files_go_to_their_students(name):
    layout = LAYOUTS[name]
    students = found(sorted(path for paths in layout.values() for path in paths))
    assert {s.student: [upload.name for upload in s.uploads] for s in students} == {
        student: [path.rpartition("/")[2] for path in paths] for student, paths in layout.items()
    }


def test_canvas_says_who_was_late():
    students = found(["a_LATE_1_5_x.ipynb", "late_2_6_x.ipynb", "b_3_7_LATE_4_8_x.ipynb"])
    assert {s.id: bool(s.notes) for s in students} == {"1": True, "2": False, "3": False}


def test_blackboard_s_attempts_are_in_order_and_its_receipts_are_not_work():
    first, second = (f"Set_1_n_oru_attempt_2026-01-{day}-10-11-12" for day in ("09", "12"))
    paths = [f"{second}_a.ipynb", f"{second}.txt", f"{first}_b.ipynb", f"{first}.txt"]
    nia, tom = found([*paths, "Set_1_tvale_attempt_2026-01-12-10-11-12.txt"])
    assert (nia.student, [u.own_name for u in nia.uploads]) == ("n_oru", ["b.ipynb", "a.ipynb"])
    assert (tom.student, tom.uploads, tom.notes[0].cause) == ("tvale", [], "no file")


def test_a_receipt_says_where_the_username_starts():
    receipt = "Set_1_n_oru_attempt_2026-01-12-10-11-12.txt"
    [nia] = submissions([Upload((receipt,), (), lambda: b"Name: Nia Oru (n_oru)\r\n")], "hw1")
    assert nia.student == "n_oru"


@pytest.mark.parametrize(
    "times",
    [
        [
            "Jan 31, 2026 1211 AM",
            "Jan 31, 2026 905 AM",
            "Jan 31, 2026 105 PM",
            "Feb 2, 2026 800 AM",
        ],
        ["9 déc. 2025 18h05", "10 janv. 2026 09h00", "1 févr. 2026 08h00"],
    ],
)
def test_brightspace_s_dated_folders_are_one_student_s(times):
    folders = [f"3101-887 - Nia Oru - {time}" for time in times]
    [nia] = found(["all/index.html", *(f"all/{folder}/hw1.ipynb" for folder in sorted(folders))])
    assert (nia.student, [u.parts[0] for u in nia.uploads]) == ("Nia Oru (3101)", folders)


@pytest.mark.parametrize(
    "path",
    [
        "liann_LATE_11_500_my_tools-1.py",
        "Ann Li_4_assignsubmission_file_my_tools.py",
        "Ann Li_4_assignsubmission_file/my_tools.py",
        "3101-887 - Ann Li - Jan 12, 2026 1011 AM - my_tools.py",
    ],
)
def test_a_file_keeps_the_name_that_its_student_gave_it(path):
    assert found([path])[0].uploads[0].own_name == "my_tools.py"
