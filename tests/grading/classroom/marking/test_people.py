"""Marks when labels change, are mistyped, or belong to a group."""

import pytest

from bootlab.grading._answers.comparison import Mark
from bootlab.grading._answers.reference import Key, Reference
from bootlab.grading._classroom.marking.marks import Marks
from bootlab.grading._classroom.marking.page import views
from bootlab.grading._classroom.marking.page.desk import Desk, Edit
from bootlab.grading._classroom.marking.records import Graded, save_graded
from bootlab.grading._classroom.scoring.result import Result
from bootlab.grading._running.supervisor import Note
from tests.grading.helpers import save

REFERENCE = Reference("quiz", [Key("se", "value", 2), Key("why", "written", 3)])
PAIR = Note("group work", "(2 in the group)", harmless=True)


def result(student, work="first", *notes):
    marks = {"se": Mark("wrong", ""), "why": Mark("unmarked", "")}
    return Result(student, list(notes), fingerprint=work, marks=marks)


def write(folder, lines):
    save(folder / "marks.csv", f"student,question,points,comment\n{lines}\n".encode())


def run(folder, now, before=()):
    marks = Marks(folder, REFERENCE, now)
    marks.tie(before)
    marks.keep(before)
    return [(r.total, r.status) for r in marks.applied()]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Ann Li (101)", "Ann Oru (101)"),
        ("Participant 51", "Ann Li (Participant 51)"),
        ("Ann Li (51)", "Ann Li (Teilnehmer/in51)"),
        ("Ann Li (ali)", "ali"),
    ],
)
def test_marks_follow_a_student_whose_label_changes(tmp_path, old, new):
    write(tmp_path, f"{old},why,3,\n{old},adjustment,-1,Late")
    now = [result(new)]
    assert run(tmp_path, now, [result(old)]) == run(tmp_path, now, now) == [(2, "ok")]
    [(total, status)] = run(tmp_path, [result(new, "second")], now)
    assert (total, status.partition(" (")[0]) == (2, "submission changed since marking")


@pytest.mark.parametrize("now", [result("Bo Ng (101)", "other"), result("Ann Li (102)")])
def test_they_need_the_same_id_and_the_same_work(tmp_path, now):
    write(tmp_path, "Ann Li (101),why,3,")
    assert run(tmp_path, [now], [result("Ann Li (101)")])[0][0] == 0


@pytest.mark.parametrize(
    ("typed", "final"),
    [
        ("101", [False, True, True]),
        ("Ann Li", [False, False, True]),
        ("Bo Ng (102)", [True, False, True]),
        ("Cy Muller", [True, True, False]),
        ("Cy Müler", [True, True, False]),
        ("Ann Li (103)", [True, True, True]),
        ("", [True, True, True]),
    ],
)
def test_whoever_a_mistyped_line_may_mean_is_held_back(tmp_path, typed, final):
    names = ["Ann Li (101)", "Ann Li (102)", "Cy Müller"]
    write(tmp_path, "".join(f"{name},why,3,\n" for name in names) + f"{typed},adjustment,-2,")
    applied = Marks(tmp_path, REFERENCE, list(map(result, names))).applied()
    assert [(r.total, r.final) for r in applied] == [(3, sent) for sent in final]


def test_a_penalty_entered_twice_counts_once_and_is_named(tmp_path):
    write(tmp_path, "ann,why,3,\nann,adjustment,-1,Late\nann,adjustment,-1,Late")
    assert run(tmp_path, [result("ann")]) == [(2, "mark not used (marks.csv, line 4)")]


def test_a_group_s_answer_is_marked_once_and_a_difference_is_flagged(tmp_path):
    now = [result("ann", "ours", PAIR), result("bo", "ours", PAIR), result("cy", "ours")]
    save_graded(tmp_path, Graded(REFERENCE, now, ""))
    desk = Desk(tmp_path)

    def shown():
        rows = views.course(desk, names=True)["questions"][0]["rows"]
        return {row["name"]: row["points"] for row in rows}

    desk.save(desk.key("why"), now[0], Edit("2", None, [(None, "")]))
    assert shown() == {"ann & bo": 2, "cy": None}
    assert run(tmp_path, now)[:2] == [(2, "ok; group work (2 in the group)")] * 2

    write(tmp_path, "ann,why,2,\nbo,why,1,\nbo,se,2,Appeal")
    assert shown() == {"ann": 2, "bo": 1, "cy": None}
    assert run(tmp_path, now)[0][1].startswith(
        "group marked unevenly (se); group marked unevenly (why)"
    )
