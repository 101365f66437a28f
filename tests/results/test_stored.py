"""Pickled results. Those in frozen/ were written by earlier releases, and are never edited."""

import json
import pickle
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest
from numpy.testing import assert_allclose

import bootlab as bl
from bootlab._moved import MOVED
from tests.results.examples import described

FROZEN = Path(__file__).with_name("frozen")
PICKLES = sorted(FROZEN.glob("*/*.pickle"))


def expected(folder):
    return json.loads((folder / "expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("path", PICKLES, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_a_frozen_pickle_reads_as_it_did_when_it_was_written(path):
    result = pickle.loads(path.read_bytes())
    for opened in (result, pickle.loads(pickle.dumps(result))):
        now = described(opened)
        for name, then in expected(path.parent)[path.stem].items():
            if isinstance(then, dict) and "numbers" in then:
                assert_allclose(now[name].pop("numbers"), then.pop("numbers"), rtol=1e-10)
            assert now[name] == then, name


@pytest.mark.parametrize("version", [1])
def test_every_format_has_a_pickle_of_every_result_class(version):
    folder = FROZEN / str(version)
    frozen = {expected(folder)[path.stem]["kind"] for path in folder.glob("*.pickle")}
    assert frozen == {name for name in bl.__all__ if name.endswith("Result")}


def test_an_old_pickle_opens_before_bootlab_is_imported():
    code = "import pickle, sys; print(pickle.load(open(sys.argv[1], 'rb')).n_resamples)"
    command = [sys.executable, "-c", code, FROZEN / "1" / "failures.pickle"]
    assert subprocess.check_output(command, text=True).strip() == "39"


@pytest.mark.parametrize(("old", "new"), MOVED.items())
def test_an_old_name_gives_the_module_itself(old, new):
    assert import_module(old) is import_module(new)
    assert import_module(old).__spec__.name == new
