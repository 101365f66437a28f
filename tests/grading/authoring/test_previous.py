"""Assigning a set again."""

import json

import pytest

from bootlab.grading._answers.reference import load
from bootlab.grading._answers.self_checks import unpack
from bootlab.grading._assign import assign, stale
from bootlab.grading._authoring.handout import PACKED
from bootlab.grading._notebooks.files import GradingError, read_notebook
from tests.grading.authoring.aids import EXACT, contents, unproved, write  # noqa: F401
from tests.grading.helpers import master, save

pytestmark = pytest.mark.usefixtures("unproved")


def checks(handout):
    return unpack(PACKED.search(read_notebook(handout)[1][1].source)[1])


def test_a_private_set_stays_private_until_told_otherwise(tmp_path):
    path, handout = master(tmp_path, "answer = 5", EXACT), tmp_path / "student/hw.ipynb"
    reference_file = tmp_path / "hw.reference.json"
    assign(path, self_checks=False)
    assert stale(path) == []
    assert stale(path, self_checks=True)
    old = json.loads(reference_file.read_bytes()) | {"bootlab_reference": 1}
    del old["private"]
    for accident in (
        lambda: None,
        reference_file.unlink,
        lambda: save(reference_file, b"{"),
        lambda: (save(reference_file, old), handout.unlink()),
    ):
        accident()
        assert any(line.startswith("Still private") for line in assign(path))
        assert not checks(handout)["answer"].right
    assign(path, tmp_path / "other")
    assert not checks(tmp_path / "other/hw.ipynb")["answer"].right
    for option in (True, None):
        assign(path, self_checks=option)
        assert checks(handout)["answer"].right[0][0].value == [5]


def test_so_does_one_that_first_went_to_another_folder(tmp_path):
    path = master(tmp_path, "answer = 5", EXACT)
    assign(path, tmp_path / "exam", self_checks=False)
    assign(path)
    assert not checks(tmp_path / "student/hw.ipynb")["answer"].right


def test_copies_with_no_edition_are_not_said_to_be_older(tmp_path):
    path, reference_file = master(tmp_path, "answer = 5", EXACT), tmp_path / "hw.reference.json"
    assign(path)
    save(reference_file, json.loads(reference_file.read_bytes()) | {"bootlab_reference": 1})
    report = "".join(assign(path))
    assert "still graded" in report
    assert "has changed" not in report


def test_a_newer_reference_is_not_replaced(tmp_path):
    newer = save(tmp_path / "hw.reference.json", {"bootlab_reference": 99})
    with pytest.raises(GradingError, match="Upgrade bootlab"):
        assign(master(tmp_path, "answer = 5", EXACT))
    assert json.loads(newer.read_bytes()) == {"bootlab_reference": 99}


def test_a_private_edition_follows_the_data_and_not_the_answer(tmp_path):
    def again(solution, data):
        write(tmp_path, {"n.txt": data})
        path = master(tmp_path, solution, EXACT, "n = np.loadtxt('n.txt')")
        report = "\n".join(assign(path, self_checks=False))
        return checks(tmp_path / "student/hw.ipynb").edition, report

    first, _ = again("answer = n", "1")
    assert "changed" not in again("answer = n", "1")[1]
    edition, report = again("answer = n + 1", "1")
    assert edition == first
    assert "accepted answers have changed" in report
    edition, report = again("answer = n + 1", "2")
    assert edition != first
    assert "already handed out will be reported as older" in report


def test_copies_that_no_longer_belong_are_removed_or_pointed_out(tmp_path):
    write(tmp_path, dict.fromkeys(["old.txt", "edited.txt", "shared.txt"], "1"))
    assign(master(tmp_path, "answer = 5", EXACT, "names = 'shared.txt'", name="other"))
    assign(master(tmp_path, "answer = 5", EXACT, "names = 'old.txt', 'edited.txt', 'shared.txt'"))
    write(tmp_path / "student", {"edited.txt": "2", "out.txt": "5", "syllabus.txt": ""})
    report = assign(master(tmp_path, "answer = 5\nnp.savetxt('out.txt', [5])", EXACT))
    left = {"edited.txt", "out.txt", "shared.txt", "syllabus.txt"}
    assert set(contents(tmp_path / "student")) == left
    warned = "".join(line for line in report if "do not hand out" in line)
    assert {name for name in left if name in warned} == {"edited.txt", "out.txt"}
    assert load(tmp_path / "hw.reference.json").files == {}


def test_a_public_trial_does_not_make_a_new_copy_of_a_private_set_public(tmp_path):
    path = master(tmp_path, "answer = 5", EXACT)
    assign(path)
    assign(path, tmp_path / "exam", self_checks=False)
    assign(path, tmp_path / "corrected")
    assert not checks(tmp_path / "corrected/hw.ipynb")["answer"].right
