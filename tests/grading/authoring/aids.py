"""Aids for the tests of `assign`."""

import pytest

from bootlab.grading import _assign

EXACT = "Question('answer')"


@pytest.fixture
def unproved(monkeypatch):
    """Leave out the proof, which starts two workers. test_proof.py tests it."""
    monkeypatch.setattr(_assign, "prove", lambda *args: [])


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(text.encode())


def contents(folder):
    """The files in a folder, but for notebooks and references."""
    paths = (p for p in folder.rglob("*") if p.is_file() and p.suffix not in (".ipynb", ".json"))
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}
