"""Strata, clusters, blocks and indices as users give them."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import bootlab as bl

pytestmark = pytest.mark.filterwarnings("error")


def replicates(data, **options):
    return bl.bootstrap(data, lambda d: d.y.mean(), n_resamples=20, rng=1, **options).replicates


@pytest.mark.parametrize("option", ["strata", "cluster"])
def test_labels_may_be_a_name_a_list_or_a_series_in_any_order(frame, option):
    labels = frame.half if option == "strata" else frame.firm
    expected = replicates(frame, **{option: labels.name})
    for given in (
        labels.tolist(),
        labels.astype("category"),
        labels.sample(frac=1, random_state=1),
    ):
        assert_array_equal(replicates(frame, **{option: given}), expected)


def test_a_repeated_index_pairs_by_position_or_not_at_all(frame):
    expected = replicates(frame, cluster="firm")
    frame.index = np.arange(len(frame)) % 7
    assert_array_equal(replicates(frame, cluster=frame.firm), expected)
    with pytest.raises(ValueError, match="cannot be paired with rows"):
        replicates(frame, cluster=frame.firm.sort_values())


def test_clusters_within_strata_keep_their_number(frame):
    frame["big"] = frame.firm > 9
    r = bl.bootstrap(
        frame, lambda d: d[d.big].firm.nunique(), strata="big", cluster="firm", n_resamples=20
    )
    assert set(r.replicates) == {5}


def test_a_handful_of_clusters_is_reported(frame):
    with pytest.warns(bl.BootstrapWarning, match="only 4 clusters"):
        replicates(frame, cluster=frame.firm % 4)


def test_a_stratum_of_one_is_reported(frame):
    with pytest.warns(bl.BootstrapWarning, match="1 of 2 strata have a single row"):
        replicates(frame, strata=frame.index == 0)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"cluster": "frim"}, "names no column"),
        ({"cluster": [1, 2]}, "one label for each of the 80 rows"),
        ({"cluster": ["one"] * 80}, "one cluster"),
        ({"cluster": [None, *range(79)]}, "missing for 1 of the rows"),
        ({"cluster": pd.Series(range(80), range(100, 180))}, "does not match"),
        ({"strata": range(80)}, "single row"),
        ({"strata": "half", "cluster": "firm"}, "more than one stratum"),
        ({"block_length": 80}, "rotation"),
        ({"block_length": 4, "strata": "half"}, "cannot be combined"),
        ({"indices": np.ones((20, 79), int)}, "one row of 80 positions"),
        ({"indices": np.full((20, 80), 80)}, "subtract 1"),
        ({"indices": np.ones((5, 80), int)}, "Leave out n_resamples"),
        ({"indices": np.ones((20, 80), int), "cluster": "firm"}, "no effect"),
        ({"indices": np.ones((20, 80), int), "strata": "half"}, "sizes of the strata"),
    ],
)
def test_options_that_cannot_work_are_refused(frame, options, message):
    with pytest.raises(ValueError, match=message):
        replicates(frame, **options)
