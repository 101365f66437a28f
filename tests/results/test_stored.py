"""Pickled results. Those in frozen/ were written by earlier releases, and are never edited."""

import copy
import io
import json
import pickle
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import bootlab as bl
from bootlab._moved import MOVED
from bootlab._results import stored
from tests.results.examples import described, examples

FROZEN = Path(__file__).with_name("frozen")
PICKLES = sorted(FROZEN.glob("*/*.pickle"))


def expected(folder):
    return json.loads((folder / "expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("path", PICKLES, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_a_frozen_pickle_reads_as_it_did_when_it_was_written(path):
    if path.parent.name == "1" and pd.__version__.startswith("2."):
        pytest.skip("format 1 holds objects of the pandas that wrote it, which here was 3.1")
    result = pickle.loads(path.read_bytes())
    for opened in (result, pickle.loads(pickle.dumps(result))):
        now = described(opened)
        for name, then in expected(path.parent)[path.stem].items():
            if isinstance(then, dict) and "numbers" in then:
                assert_allclose(now[name].pop("numbers"), then.pop("numbers"), rtol=1e-10)
            assert now[name] == then, name


@pytest.mark.parametrize("version", range(1, stored.FORMAT + 1))
def test_every_format_has_a_pickle_of_every_result_class(version):
    folder = FROZEN / str(version)
    frozen = {expected(folder)[path.stem]["kind"] for path in folder.glob("*.pickle")}
    assert frozen == {name for name in bl.__all__ if name.endswith("Result")}


def test_an_old_pickle_opens_before_bootlab_is_imported():
    code = "import pickle, sys; print(pickle.load(open(sys.argv[1], 'rb')).n_resamples)"
    command = [sys.executable, "-c", code, FROZEN / "1-pandas-2.2" / "failures.pickle"]
    assert subprocess.check_output(command, text=True).strip() == "39"


@pytest.mark.parametrize(("old", "new"), MOVED.items())
def test_an_old_name_gives_the_module_itself(old, new):
    assert import_module(old) is import_module(new)
    assert import_module(old).__spec__.name == new


def modules_named(result):
    """The modules whose private parts a pickle of this result would depend on."""
    named = set()

    class Noting(pickle.Unpickler):
        def find_class(self, module, name):
            named.add(module)
            return super().find_class(module, name)

    Noting(io.BytesIO(pickle.dumps(result))).load()
    return {name for name in named if not name.startswith("numpy")} - {type(result).__module__}


def test_a_pickle_holds_only_its_class_and_plain_arrays():
    for name, result in examples().items():
        assert modules_named(result) == set(), name
        assert described(pickle.loads(pickle.dumps(result))) == described(result), name


LABELS = {
    "text": pd.Index(["a", "σ"], name="term"),
    "mixed": pd.Index([1, "1"]),
    "tuples": pd.Index([(1, 2), (1, 2, 3)], tupleize_cols=False),
    "floats": pd.Index([0.1, np.nan], dtype="float32"),
    "flags": pd.Index([True, False]),
    "nullable": pd.Index([1, 2], dtype="Int64"),
    "range": pd.RangeIndex(3, 7, 2, name="k"),
    "levels": pd.MultiIndex.from_tuples([("a", 1), ("a", 2)], names=["arm", None]),
    "categories": pd.CategoricalIndex(["hi", "lo"], ["lo", "mid", "hi"], ordered=True, name="dose"),
    "cut": pd.CategoricalIndex(pd.cut([1, 9], [0, 5, 10])),
    "months": pd.date_range("2020-01-01", periods=2, freq="MS", name="month"),
    "zoned": pd.date_range("2020-10-25 00:00", periods=2, freq="h", tz="UTC").tz_convert("CET"),
    "periods": pd.period_range("2020Q1", periods=2, freq="Q"),
    "durations": pd.to_timedelta([1, 2], unit="ns"),
}


def labelled(index):
    def ends(d):
        return pd.Series([d.mean(), d.std()], index)

    return bl.bootstrap(np.arange(9.0), ends, n_resamples=9, rng=1)


@pytest.mark.parametrize("kind", LABELS)
def test_labels_come_back_as_they_were_without_pandas_in_the_pickle(kind):
    result = labelled(LABELS[kind])
    pd.testing.assert_index_equal(pickle.loads(pickle.dumps(result)).se.index, LABELS[kind], True)
    assert modules_named(result) == set()


def test_labels_that_have_no_plain_form_are_kept_too():
    holidays = pd.offsets.CustomBusinessDay(holidays=["2020-01-02"])
    days = pd.date_range("2020-01-01", periods=2, freq=holidays)
    assert pickle.loads(pickle.dumps(labelled(days))).se.index.freq == holidays


@pytest.mark.parametrize("again", [copy.deepcopy, lambda r: pickle.loads(pickle.dumps(r))])
def test_what_a_user_has_attached_to_a_result_is_kept(again):
    result = labelled(LABELS["text"])
    result.note, result.doses = ("as is", 2), pd.Series([1, None], dtype="Int64")
    assert again(result).note == ("as is", 2)
    pd.testing.assert_series_equal(again(result).doses, result.doses)


def test_a_shallow_copy_runs_nothing_and_still_gives_bca():
    calls = []
    result = bl.bootstrap(np.arange(20.0) ** 2, lambda d: calls.append(1) or d.mean(), rng=1)
    calls.clear()
    twin = copy.copy(result)
    assert not calls
    twin.note = "mine"
    assert not hasattr(result, "note")
    assert_allclose(twin.conf_int("bca"), result.conf_int("bca"), rtol=0)


def test_a_pickle_from_a_newer_release_asks_for_an_upgrade(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(stored, "FORMAT", stored.FORMAT + 1)
        newer = pickle.dumps(labelled(LABELS["text"]))
    with pytest.raises(ValueError, match="Upgrade bootlab"):
        pickle.loads(newer)
