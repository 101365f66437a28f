"""Intervals on replicates whose answer is known, and on degenerate ones."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import bootlab as bl
from bootlab._results import intervals

pytestmark = pytest.mark.filterwarnings("error")


def test_whole_ranks_give_order_statistics():
    ranks = np.random.default_rng(1).permutation(np.arange(1.0, 1000))[:, None]
    assert_allclose(intervals.percentile(ranks, 0.05), [[25], [975]])
    assert_allclose(intervals.basic(np.array([400.0]), ranks, 0.05), [[-175], [775]])


def test_interpolation_is_exact_for_normal_scores():
    scores = stats.norm.ppf(np.arange(1, 151) / 151)[:, None]
    assert_allclose(np.ravel(intervals.percentile(scores, 0.05)), stats.norm.interval(0.95))


def test_bca_without_bias_or_acceleration_is_the_percentile_interval():
    replicates = np.arange(-499.0, 500)[:, None] ** 3
    bca = intervals.bca(np.zeros(1), replicates, np.zeros(1), 0.1)
    assert_allclose(bca, intervals.percentile(replicates, 0.1))


def test_ties_count_as_half():
    replicates = np.array([[1.0], [0.1 + 0.2], [0.3], [0.0], [0.0]])
    assert intervals.share_below(replicates, np.array([0.3])) == pytest.approx(0.6)


def test_simultaneous_limits_of_independent_terms_follow_sidak():
    replicates = np.random.default_rng(1).normal(5, [1, 10, 100], size=(200_000, 3))
    _, upper = intervals.simultaneous(np.zeros(3), replicates, 0.05)
    assert_allclose(upper / [1, 10, 100], stats.norm.ppf((1 + 0.95 ** (1 / 3)) / 2), rtol=0.01)


@pytest.mark.parametrize("method", ["normal", "basic", "percentile", "bca", "simultaneous"])
def test_constant_data_give_a_point_and_a_warning(method):
    with pytest.warns(bl.BootstrapWarning, match="no width"):
        assert_allclose(bl.bootstrap([0.1] * 10, np.mean, rng=1).conf_int(method), 0.1)


def test_constant_data_have_no_t_statistic():
    r = bl.bootstrap([1.0] * 10, np.mean, studentize=np.std, rng=1)
    with pytest.warns(bl.BootstrapWarning), pytest.raises(ValueError, match="zero on the data"):
        r.conf_int("studentized")


def test_heavy_ties_are_reported():
    with pytest.warns(bl.BootstrapWarning, match="are one value"):
        bl.bootstrap([1, 2, 2, 2, 2, 3, 9], np.median, rng=1).conf_int()


def test_replicates_all_on_one_side(x):
    r = bl.bootstrap(x, lambda d: len(set(d)), n_resamples=199, rng=1)
    with pytest.warns(bl.BootstrapWarning, match="one side of the estimate"):
        r.conf_int()
    with pytest.raises(ValueError, match="bias correction is infinite"):
        r.conf_int("bca")


def test_resamples_with_no_spread_make_an_infinite_endpoint_and_are_not_dropped():
    r = bl.bootstrap([0, 0, 0, 0, 1], np.mean, studentize=np.std, rng=1)
    with pytest.warns(bl.BootstrapWarning, match="standard error of zero"):
        lower, upper = r.conf_int("studentized")
    assert (r.n_failed, upper) == (0, np.inf)
    assert np.isfinite(lower)


def test_too_few_resamples_are_told_how_many_would_do(x):
    with pytest.warns(bl.BootstrapWarning, match="n_resamples=200 at the least"):
        bl.bootstrap(x, np.mean, n_resamples=199, rng=1).conf_int(level=0.99)
    lower, upper = bl.bootstrap(x, np.mean, n_resamples=200, rng=1).conf_int(level=0.99)
    assert lower < x.mean() < upper


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"level": 95}, "level=0.95"),
        ({"level": 0.05}, "level=0.95"),
        ({"level": 1}, "below 1"),
        ({"level": "95%"}, "must be a number"),
        ({"method": "percentil"}, "Did you mean 'percentile'"),
        ({"method": "BCa"}, "Did you mean 'bca'"),
        ({"method": 0.9}, "is not known"),
        ({"method": "studentized"}, "studentize=True"),
    ],
)
def test_slips_are_refused_with_the_way_out(x, options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        bl.bootstrap(x, np.mean, n_resamples=99).conf_int(**options)
