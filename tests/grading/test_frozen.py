"""Files of each format, which stand for those that users keep. Never make them again."""

import hashlib
import json
import shutil
from pathlib import Path

import pytest

from bootlab._cli import main
from tests.grading.helpers import HERE, grade, read_csv, save, solved

HANDOUT, REFERENCE = HERE / "frozen/example.ipynb", HERE / "frozen/example.reference.json"

QUIZ = HERE / "frozen/format2/quiz.ipynb"
WITH_LAST_CELL = HERE / "frozen/last_cell/quiz.ipynb"  # and with its checks on one line


@pytest.mark.parametrize(
    ("handout", "digest"),
    [
        (HANDOUT, "b90a71717040b062"),
        (QUIZ, "a70a945682260798"),
        (WITH_LAST_CELL, "9983fa6f2a033d0b"),
    ],
)
def test_the_files_are_as_they_were_released(handout, digest):
    content = handout.read_bytes() + handout.with_suffix(".reference.json").read_bytes()
    assert hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()[:16] == digest


@pytest.mark.parametrize(
    ("folder", "digest"),
    [("masters", "394e3dc35851ac6a"), ("grades1", "5a51e05e48c2a320")],
)
def test_so_are_the_folders(folder, digest):
    content = b"".join(map(Path.read_bytes, sorted((HERE / "frozen" / folder).iterdir())))
    assert hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()[:16] == digest


@pytest.mark.parametrize("handout", [HANDOUT, QUIZ])
def test_masters_still_assign_and_grade_their_first_handouts(handout, tmp_path):
    reference = shutil.copy(handout.with_suffix(".reference.json"), tmp_path)
    master = HERE / "frozen/masters" / handout.name
    assert main(["assign", str(master), "--out", str(tmp_path)]) == 0
    row = grade(reference, save(tmp_path / "ann.ipynb", solved(handout)), tmp_path / "out")["ann"]
    assert row["total"] == ("5" if handout == QUIZ else "10")


@pytest.mark.parametrize("handout", [QUIZ, WITH_LAST_CELL])
def test_format_2_is_still_graded(handout, tmp_path):
    slip = {"a1": "def spread(x):\n    return x.std(ddof=1)"}
    path = save(tmp_path / "ann.ipynb", solved(handout, slip))
    row = grade(handout.with_suffix(".reference.json"), path, tmp_path / "out")["ann"]
    assert list(row.values())[:6] == ["ann", "3", "10", "ok; unmarked (histogram, why)", "0", "3"]


def test_they_are_still_graded(tmp_path):
    pile = tmp_path / "pile"
    asserted = {"r3": "assert check('basic_interval', basic_interval)"}
    save(pile / "right.ipynb", solved(HANDOUT, asserted))
    save(
        pile / "slips.ipynb",
        solved(HANDOUT, {"a2": "se_mean = 1417", "a5": "more_resamples = 'a'"}),
    )
    save(pile / "blank.ipynb", HANDOUT.read_bytes())
    rows = grade(REFERENCE, pile, tmp_path / "out")
    assert [list(row.values()) for row in rows.values()] == [
        ["blank", "0", "10", "blank", "0", "0", "0", "0", "0"],
        ["right", "10", "10", "ok", "1", "2", "3", "3", "1"],
        ["slips", "8", "10", "ok", "1", "1", "3", "3", "0"],
    ]
    assert main(["check", str(pile / "right.ipynb")]) == 0


def test_marks_are_still_read_and_still_tied_to_their_submissions(tmp_path):
    out = shutil.copytree(HERE / "frozen/marks1", tmp_path / "out")
    names = ("marks.csv", ".bootlab/class.json", ".bootlab/seen.json")
    content = b"".join((out / name).read_bytes() for name in names).replace(b"\r\n", b"\n")
    assert hashlib.sha256(content).hexdigest()[:16] == "6c13346e68447657"
    save(tmp_path / "pile/ann.ipynb", solved(QUIZ))
    save(tmp_path / "pile/bob.ipynb", solved(QUIZ, {"a4": "Second thoughts."}))
    rows = grade(QUIZ.with_suffix(".reference.json"), tmp_path / "pile", out)
    assert (rows["ann"]["total"], rows["ann"]["status"]) == ("8.5", "ok")
    assert rows["bob"]["total"] == "9"
    assert rows["bob"]["status"].startswith("submission changed since marking")

    # Scripts read the results, which may gain fields and must keep those that they had.
    then = HERE / "frozen/grades1"
    for name in ("grades.csv", "written.csv"):
        assert fields(read_csv(then / name)) <= fields(read_csv(out / name))
    old, new = (json.loads((folder / "grades.json").read_bytes()) for folder in (then, out))
    assert fields(old) <= fields(new)


def fields(value, path=()):
    """The place and the type of everything in some JSON."""
    if isinstance(value, list):
        value = dict(enumerate(value))
    if not isinstance(value, dict):
        return {(*path, float if type(value) is int else type(value))}
    return {path}.union(*(fields(item, (*path, key)) for key, item in value.items()))
