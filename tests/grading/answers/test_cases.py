import functools
import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sklearn.linear_model import Ridge
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from bootlab.grading._answers.cases import decode, encode
from bootlab.grading._notebooks.files import GradingError

RNG = np.random.default_rng(0)


def again(value):
    return decode(json.loads(json.dumps(encode(value), allow_nan=False)), RNG)


@pytest.mark.parametrize(
    "value", [None, 3, 0.1, "é", [1, (2, 3)], {"type": 1, 2: [True]}, -np.inf, np.median, stats.sem]
)
def test_plain_values_and_library_functions_come_back(value):
    assert again(value) == value
    assert type(again(value)) is type(value)


@pytest.mark.parametrize(
    "array",
    [np.arange(6).reshape(2, 3), np.array([0.1, np.nan]), np.array(["a", "bc"]), np.eye(2) > 0],
)
def test_arrays_keep_shape_and_type(array):
    np.testing.assert_array_equal(again(array), array, strict=True)


def test_frames_keep_their_labels_and_types():
    frame = pd.DataFrame(
        {
            "x": [1.5, np.nan],
            "n": [1, 2],
            "who": ["a", "b"],
            "arm": pd.Categorical(["u", "t"], ["u", "t"]),
        },
        index=[7, 7],
    )
    pd.testing.assert_frame_equal(again(frame), frame)
    pd.testing.assert_series_equal(again(frame["x"]), frame["x"])


def test_generators_partials_and_estimators():
    assert again(np.random.default_rng(5)) is RNG
    assert again(functools.partial(np.quantile, q=0.25))([0, 4]) == 1
    assert again(make_pipeline(StandardScaler(), Ridge(alpha=7)))[-1].alpha == 7


def test_other_objects_are_refused():
    with pytest.raises(GradingError, match="cannot hold a Timestamp"):
        encode(pd.Timestamp(2020, 1, 1))
