"""One round of a term: grade, mark, a late submission, an appeal, a resubmission."""

import json

import pytest

from bootlab._cli import main
from bootlab.grading._classroom.scoring.marker import Marker
from tests.grading.helpers import grade, read_csv, save, solved


@pytest.fixture
def ran(monkeypatch):
    """The files that have been run."""
    files, run = [], Marker._run

    def watched(self, choice, result):
        files.append(choice.file)
        run(self, choice, result)

    monkeypatch.setattr(Marker, "_run", watched)
    return files


def test_a_round(quiz_handout, quiz_reference_file, tmp_path, ran, capsys):
    pile, out, marks = tmp_path / "pile", tmp_path / "out", tmp_path / "out/marks.csv"
    roster = save(tmp_path / "class.csv", b"Username\nann\nbob\ncy\n")

    def again(*options):
        ran.clear()
        rows = grade(quiz_reference_file, pile, out, "--roster", roster, *options)
        return {name: (row["total"], row["status"]) for name, row in rows.items()}

    def page(name):
        return (out / name).read_text(encoding="utf-8")

    save(pile / "ann.ipynb", solved(quiz_handout))
    save(pile / "bob.ipynb", solved(quiz_handout, {"a2": "ideal_se = 1 / 0"}))
    assert again()["ann"] == ("5", "ok; unmarked (histogram, why)")
    assert [row["why"] for row in read_csv(out / "grades.csv")] == ["", "", "0"]
    assert [row["quiz"] for row in read_csv(out / "gradebook.csv")] == ["", "", ""]
    assert "Still unmarked, and not in this total: histogram, why." in page("feedback/ann.html")
    assert "data:image/png;base64,iVBOR" in page("feedback/ann.html")
    assert "histogram (2), why (2)" in page("summary.html")
    assert len(read_csv(marks)) == 4

    written = (
        b"student;question;points;comment\nann;histogram;2;\nann;why;2,5;<b>Why</b> 23?\n"
        b"bob;histogram;1;\nbob;why;0;\ndee;why;1;"
    )
    marks.write_bytes(written)
    found = again()
    assert (ran, marks.read_bytes()) == ([], written)
    assert (found["ann"], found["bob"][0], found["cy"]) == (("9.5", "ok"), "3", ("0", "missing"))
    assert "&lt;b&gt;Why&lt;/b&gt; 23?" in page("feedback/ann.html")
    for report in (capsys.readouterr().out, page("summary.html")):
        assert "marks.csv, line 6 is not used" in report

    # A late submission with its penalty, and an appeal.
    save(pile / "cy.ipynb", solved(quiz_handout))
    marks.write_bytes(written := written + b"\ncy;adjustment;-1;Late\nbob;ideal_se;1,5;Appeal\n")
    found = again()
    assert ran == ["cy.ipynb"]
    assert (found["cy"], found["bob"][0]) == (("4", "ok; unmarked (histogram, why)"), "4.5")
    assert marks.read_bytes() == written + b"cy;histogram;;\r\ncy;why;;\r\n"
    assert [row["quiz"] for row in read_csv(out / "gradebook.csv")] == ["9.5", "4.5", ""]

    # Saving a notebook again changes no mark. Changing it does, and only a fault needs more time.
    resaved = json.dumps(solved(quiz_handout), indent=4).encode()
    save(pile / "ann.ipynb", resaved)
    assert again()["ann"] == ("9.5", "ok")
    save(pile / "ann.ipynb", solved(quiz_handout, {"a4": "Second thoughts."}))
    total, status = again("--timeout", 120)["ann"]
    assert sorted(ran) == ["ann.ipynb", "bob.ipynb"]
    assert total == "9.5"
    assert "submission changed since marking (why)" in status
    assert read_csv(out / "gradebook.csv")[0]["quiz"] == ""


def test_a_new_reference_runs_everyone_and_a_part_of_the_class_is_warned_of(
    quiz_handout, quiz_reference_file, tmp_path, ran, capsys
):
    ann, out = save(tmp_path / "pile/ann.ipynb", solved(quiz_handout)), tmp_path / "out"
    save(tmp_path / "pile/bob.pdf", b"%PDF")
    grade(quiz_reference_file, ann.parent, out)
    data = json.loads(quiz_reference_file.read_bytes())
    data["questions"][0]["points"] = 4
    assert grade(save(tmp_path / "new.json", data), ann, out)["ann"]["total"] == "7"
    assert ran == ["ann.ipynb"] * 2
    assert "1 submission that this one lacks, such as that of bob" in capsys.readouterr().out


def test_one_set_s_marks_are_not_given_to_another(
    quiz_reference_file, reference_file, tmp_path, capsys
):
    pile, out = save(tmp_path / "pile/ann.pdf", b"%PDF").parent, tmp_path / "out"
    save(out / "marks.csv", b"student,question,points,comment\nann,adjustment,5,On paper\n")
    assert grade(quiz_reference_file, pile, out)["ann"]["total"] == "5"
    assert main(["grade", str(reference_file), str(pile), "--out", str(out)]) == 2
    assert "holds marks for quiz" in capsys.readouterr().err
