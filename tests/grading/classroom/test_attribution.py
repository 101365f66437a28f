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
