"""Which upload is graded, what comes with it, and when a person must look."""

import json
from dataclasses import replace

import pytest

from bootlab.grading._answers.reference import load
from bootlab.grading._answers.self_checks import pack
from bootlab.grading._authoring.handout import PACKED
from bootlab.grading._classroom.scoring import belongings
from bootlab.grading._classroom.scoring.choosing import choose
from bootlab.grading._classroom.scoring.finding import Found, find
from tests.grading.classroom.scoring.editing import cells_of, uploads, with_new_ids
from tests.grading.helpers import ANSWERS, EXAMPLE, HERE, code, solved, zipped

HANDOUT, QUIZ = HERE / "frozen/example.ipynb", HERE / "frozen/format2/quiz.ipynb"
REFERENCE, QUIZ_REFERENCE = (load(p.with_suffix(".reference.json")) for p in (HANDOUT, QUIZ))
BLANK = json.loads(HANDOUT.read_bytes())
FULL, REVISED = solved(HANDOUT), solved(HANDOUT, {"a1": "mean_hours = hours.mean()"})
SCRATCH = {"cells": [code("se_mean = 3  # trying things")]}
FROM_SCRATCH = {"cells": [code(ANSWERS[f"a{n}"]) for n in range(1, 6)]}
CUT = json.dumps(FULL).encode()[:900]


def only(*answers):
    stubs = {cell["id"]: cell["source"] for cell in BLANK["cells"] if cell["id"] not in answers}
    return solved(HANDOUT, stubs)


def chosen(files, reference=REFERENCE, **options):
    choice = choose(uploads(files, **options), reference)
    return choice.file, [note.cause for note in choice.notes if not note.harmless]


@pytest.mark.parametrize(
    ("first", "second", "winner", "causes"),
    [
        (FULL, REVISED, "second", []),
        (only("a1"), FULL, "second", []),
        (FULL, with_new_ids(REVISED), "second", []),
        (FULL, BLANK, "first", []),
        (FULL, with_new_ids(BLANK), "first", []),
        (FULL, SCRATCH, "first", []),
        (SCRATCH, FULL, "second", []),
        (FULL, {"cells": [code("x = 1")]}, "first", []),
        (FULL, solved(QUIZ), "first", []),
        (BLANK, FROM_SCRATCH, "second", []),
        (CUT, FULL, "second", []),
        (FULL, only("a1"), "first", ["later upload answers less"]),
        (FULL, only("a1", "a2", "a3", "a4", "a5"), "first", ["later upload answers less"]),
        (only("a1", "a2", "a3"), only("a4", "a6"), "first", ["work split across files"]),
        (FULL, FROM_SCRATCH, "first", ["unclear which upload counts"]),
        (FULL, CUT, "first", ["later upload unreadable"]),
        (FULL, b"", "first", ["later upload unreadable"]),
    ],
)
def test_evidence_comes_before_recency(first, second, winner, causes):
    assert chosen({"first.ipynb": first, "second.ipynb": second}) == (f"{winner}.ipynb", causes)


@pytest.mark.parametrize(
    ("first", "second", "causes"),
    [
        ("hw.ipynb", "hw (1).ipynb", []),
        ("hw1.ipynb", "hw1_v2.ipynb", []),
        ("final.ipynb", "old.ipynb", ["unclear which upload counts"]),
    ],
)
def test_the_alphabet_is_no_evidence_of_order(first, second, causes):
    assert chosen({first: FULL, second: REVISED}, same_time=True) == (second, causes)


def test_extra_files_are_harmless_unless_they_may_hold_what_is_missing():
    extras = {"essay.pdf": b"%PDF", "plot.png": b"\x89PNG", "t.csv": b"1", "hw.html": b"<html>"}
    assert chosen({"hw.ipynb": FULL} | extras) == ("hw.ipynb", [])
    no_essay = only("a1", "a2", "a3", "a4", "a5")
    assert chosen({"hw.ipynb": no_essay} | extras)[1] == ["written answer may be in another file"]
    broken = zipped({"hw.ipynb": FULL})[:200]
    assert chosen({"hw.ipynb": FULL, "new.zip": broken})[1] == ["later upload unreadable"]


def test_a_lone_scratch_file_is_not_ok():
    assert chosen({"hw.ipynb": SCRATCH})[1] == ["may be the wrong file"]
    assert chosen({"hw.ipynb": FROM_SCRATCH})[1] == []


@pytest.mark.parametrize("name", ["hw.html", "hw.pdf"])
def test_a_printout_gets_advice(name):
    (note,) = choose(uploads({name: b"<!DOCTYPE html>" * ("html" in name) + b"%"}), REFERENCE).notes
    assert note.cause == "not a notebook"
    assert "Hand in the notebook itself" in note.detail


def test_a_module_is_not_the_homework_and_a_notebook_beats_its_export():
    module = "\n".join(ANSWERS[f"a{n}"] for n in range(1, 6)).encode()
    imports = solved(HANDOUT, dict.fromkeys(["a1", "a2", "a3", "a4"], "from tools import *"))
    assert chosen({"hw.ipynb": imports, "tools.py": module}) == ("hw.ipynb", [])
    assert chosen({"tools.py": b"def mean(x): ..."}) == ("", ["wrong homework"])
    export = "\n".join(c.source for c in cells_of(FULL) if c.kind == "code").encode()
    assert chosen({"hw.ipynb": FULL, "hw.py": export}) == ("hw.ipynb", [])
    assert chosen({"hw.ipynb": BLANK, "hw.py": export}) == ("hw.py", [])
    changed = export.replace(b"1297", b"1298")
    assert chosen({"hw.ipynb": only("a1"), "hw.py": changed}) == ("hw.py", [])


def test_own_files_keep_their_places_beside_the_notebook():
    files = {
        "ann/work/hw.ipynb": solved(HANDOUT, after={"a1": "import tools, extra"}),
        "ann/work/tools.py": b"a = 1",
        "ann/work/data/t.csv": b"2",
        "ann/src/extra.py": b"b = 3",
    }
    assert choose(uploads(files), REFERENCE).files == {
        "tools.py": b"a = 1",
        "data/t.csv": b"2",
        "src/extra.py": b"b = 3",
        "extra.py": b"b = 3",
    }
    flat = uploads({"a_1_5_hw.ipynb": FULL, "a_1_6_tools.py": b"old", "a_1_7_tools.py": b"new"})
    renamed = [replace(upload, given=upload.name[6:]) for upload in flat]
    assert choose(renamed, REFERENCE).files == {"tools.py": b"new"}


def test_a_needed_file_that_is_left_out_is_named(monkeypatch):
    monkeypatch.setattr(belongings, "MAX_BYTES", 10)
    notebook = solved(HANDOUT, after={"a1": "open('small.csv'), open('large.csv')"})
    files = {"video.mp4": b"1" * 9, "small.csv": b"12", "large.csv": b"1" * 11, "C:x": b"1"}
    choice = choose(uploads(files | {"small.csv/x": b"1", "hw.ipynb": notebook}), REFERENCE)
    assert choice.files == {"small.csv": b"12"}
    assert [str(note)[:25] for note in choice.notes[1:]] == ["file left out (large.csv:"]


def statuses(notebook, reference):
    return [str(note) for note in choose(uploads({"hw.ipynb": notebook}), reference).notes]


def test_a_handout_is_not_older_than_its_own_reference(reference):
    assert statuses(FULL, REFERENCE) == statuses(solved(QUIZ), QUIZ_REFERENCE) == []
    assert statuses(solved(QUIZ, drop=["bootlab-checks"]), QUIZ_REFERENCE) == []
    assert statuses(EXAMPLE.read_bytes(), reference) == []


def test_another_edition_is_said_to_be_one():
    assert statuses(solved(QUIZ), replace(QUIZ_REFERENCE, edition="next")) == ["older handout"]
    pasted = solved(QUIZ, {"a2": "### BEGIN SOLUTION\nideal_se = 1\n### END SOLUTION"})
    assert statuses(pasted, replace(QUIZ_REFERENCE, edition="next")) == ["older handout"]
    first, *rest = REFERENCE.questions
    moved = replace(first.right[0][0], value=[5.0], low=[4.9], high=[5.1])
    for changed in (replace(first, points=4), replace(first, right=[[moved]])):
        assert statuses(FULL, replace(REFERENCE, questions=[changed, *rest])) == ["older handout"]
    texts = [text.replace("2,000", "5,000") for text in QUIZ_REFERENCE.texts]
    no_checks = solved(QUIZ, drop=["bootlab-checks"])
    assert statuses(no_checks, replace(QUIZ_REFERENCE, texts=texts)) == ["older handout"]


def test_an_older_handout_is_not_blamed_for_what_it_never_had():
    keys = [key for key in QUIZ_REFERENCE.questions if key.kind != "plot"]
    ids = [name for name in QUIZ_REFERENCE.cells if name not in ("q3", "a3")]
    older = replace(QUIZ_REFERENCE, questions=keys, cells=ids, edition="before")
    checks = f'check = Checks("""{pack(older)}""")'
    assert PACKED.search(checks)
    changes = {"bootlab-checks": checks, "q4": "## 3. In words\n\nWhy are the means skewed?"}
    notebook = solved(QUIZ, changes, after={"a2": "plt.plot(waits)"}, drop=["q3", "a3"])
    assert statuses(notebook, QUIZ_REFERENCE) == ["older handout (it lacks histogram)"]
    found = [
        find(k, cells_of(notebook), QUIZ_REFERENCE, {10: ["PNG"]}) for k in QUIZ_REFERENCE.by_person
    ]
    assert found == [Found(), Found("The wait of $23$ minutes.")]
