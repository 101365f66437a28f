import json

import pytest

from bootlab._cli import main
from bootlab.grading._classroom import reports
from bootlab.grading._classroom.scoring.marker import Marker
from bootlab.grading._classroom.scoring.result import Result
from tests.grading.helpers import HERE, grade, read_csv, save, solved, zipped

SCRIPT = "<script>alert(1)</script>"


def text(path):
    return path.read_text(encoding="utf-8")


def test_from_a_canvas_zip_to_gradebook_and_feedback(handout, reference_file, tmp_path, capsys):
    slips = {"a2": "se_mean = 1417", "a5": f"more_resamples = {SCRIPT!r}", "a6": f"=1+1 {SCRIPT}"}
    files = {
        "liann_11_500_first.ipynb": solved(handout, {"a1": "mean_hours = 0"}),
        "liann_11_501_final.ipynb": solved(handout),
        "liann_11_502_example.ipynb": handout.read_bytes(),
        "liann_11_503_print.pdf": b"%PDF",
        "eve_LATE_12_504_example.ipynb": solved(handout, slips, after={"a6": "# and more"}),
        "new_99_505_notes.docx": b"PK",
        "__MACOSX/._liann_11_500_first.ipynb": b"\0",
    }
    roster = f'Student,ID,Grade\n"Li, Ann",11,A\n=cmd() {SCRIPT},12,B\n"Ng, Bo",013,C\n'
    out = tmp_path / "out"
    options = ["--roster", save(tmp_path / "roster.csv", roster.encode("utf-16")), "--gradescope"]
    rows = grade(reference_file, save(tmp_path / "all.zip", zipped(files)), out, *options)

    eve = f"'=cmd() {SCRIPT}"
    assert text(out / "grades.csv").startswith(
        "student,total,possible,status,mean_hours,se_mean,basic_interval,bootstrap_se,more_resamples\n"
    )
    assert [(name, row["total"], row["status"][:58]) for name, row in rows.items()] == [
        ("Li, Ann (11)", "10", "ok; several uploads (4 files; graded liann_11_501_final.ip"),
        (f"{eve} (12)", "8", "ok; late"),
        ("Ng, Bo (013)", "0", "missing"),
        ("new (99)", "0", "not on the roster; not a notebook (new_99_505_notes.docx: "),
    ]
    assert [list(row.values()) for row in read_csv(out / "gradebook.csv")] == [
        ["Li, Ann", "11", "10"],
        [eve, "12", "8"],
        ["Ng, Bo", "013", ""],
    ]
    written = [row["why_skewed"] for row in read_csv(out / "written.csv")]
    assert written == ["The time of 487 hours.", f"'=1+1 {SCRIPT}\n\n# and more", "", ""]
    assert "Ng, Bo (013): missing" in capsys.readouterr().out

    record = json.loads(text(out / "grades.json"))
    assert record["bootlab_grades"] == 1
    pages = [text(out / student["feedback"]) for student in record["students"]]
    assert "Take its square root" in pages[1]
    assert "<td>variance</td>" in text(out / "summary.html")
    for page in [*pages, text(out / "summary.html")]:
        assert "<script" not in page
        assert not any(
            secret in page for secret in ("17.25", "mean_log", "rng.choice", "very long")
        )
    assert json.loads(text(out / "gradescope/Li_Ann_11/results.json"))["score"] == 10


def test_gradescope_s_submission_folder_is_one_student(handout, reference_file, tmp_path):
    save(tmp_path / "submission/mine.ipynb", solved(handout, {"a1": "mean_hours = 88"}))
    save(tmp_path / "submission/notes.txt", b"Hello")
    grade(reference_file, tmp_path / "submission", tmp_path / "results", "--gradescope")
    results = json.loads(text(tmp_path / "results/results.json"))
    assert results["score"] == sum(test["score"] for test in results["tests"]) == 9
    assert results["tests"][0] == {
        "name": "mean_hours",
        "number": "1",
        "score": 0,
        "max_score": 1,
        "output": "Not right. It matches a common slip, so this may help: That is the median.",
        "visibility": "visible",
    }
    assert results["tests"][4]["visibility"] == "after_published"  # it has no self-check


def test_a_fault_in_the_grader_costs_one_row(handout, reference_file, tmp_path, monkeypatch):
    save(tmp_path / "pile/ann.ipynb", solved(handout))
    save(tmp_path / "pile/bob.pdf", b"%PDF")
    monkeypatch.setattr(Marker, "_run", lambda *args: 1 / 0)
    rows = grade(reference_file, tmp_path / "pile", tmp_path / "out")
    assert rows["ann"]["status"].startswith("could not be run (ZeroDivisionError")
    assert rows["bob"]["status"].startswith("not a notebook")


def snapshot(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def test_a_regrade_keeps_every_earlier_result(reference_file, tmp_path):
    pile = save(tmp_path / "pile/ann.pdf", b"%PDF").parent
    out = pile / "out"  # and results among the submissions are not taken for one
    grade(reference_file, pile, out)
    (out / "grades.csv").write_text("adjusted by the instructor")
    first = {
        path: content for path, content in snapshot(out).items() if path.parts[0] != ".bootlab"
    }
    save(out / "notes.txt", b"mine")
    for _ in range(2):
        assert list(grade(reference_file, pile, out)) == ["ann"]
    earlier = [snapshot(folder) for folder in (out / "earlier").iterdir()]
    assert len(earlier) == 2
    assert first in earlier
    assert text(out / "notes.txt") == "mine"


@pytest.mark.parametrize(("owner", "step"), [(Marker, "mark"), (type(HERE), "write_bytes")])
def test_an_interrupted_run_changes_nothing(reference_file, tmp_path, monkeypatch, owner, step):
    pile, out = save(tmp_path / "pile/ann.pdf", b"%PDF").parent, tmp_path / "out"
    grade(reference_file, pile, out)
    before = snapshot(out)
    save(pile / "bob.pdf", b"%PDF")

    def interrupt(*args, **kwargs):
        raise KeyboardInterrupt

    monkeypatch.setattr(owner, step, interrupt)
    assert main(["grade", str(reference_file), str(pile), "--out", str(out)]) == 130
    assert snapshot(out) == before


def test_every_student_gets_a_page_of_their_own():
    students = ["../up", "Ann", "ann", "ann-2", "NUL", "", "José", "x" * 300, "李" * 300]
    names = reports.page_names([Result(student) for student in students])
    assert names[:7] == ["up", "Ann", "ann-2", "ann-2-2", "_NUL", "student", "José"]
    assert max(len(name.encode()) for name in names) < 240
