"""BCa's acceleration. For a mean it is a sixth of the skewness of the sum."""

import numpy as np
import pytest
import statsmodels.api as sm

import bootlab as bl


def acceleration(result):
    return result._draws.jackknife().acceleration[0]


def of_influence(u):
    return (u**3).sum() / (6 * (u**2).sum() ** 1.5)


def test_one_sample(x):
    r = bl.bootstrap(x, np.mean, n_resamples=2)
    assert acceleration(r) == pytest.approx(of_influence(x - x.mean()))


def test_two_samples(x):
    a, b = x[:8], x[8:]
    r = bl.bootstrap((a, b), lambda a, b: a.mean() - b.mean(), n_resamples=2)
    u = np.r_[(a - a.mean()) / 8, -(b - b.mean()) / 22]
    assert acceleration(r) == pytest.approx(of_influence(u))


def test_strata_are_centred_apart(x):
    r = bl.bootstrap(x, np.mean, strata=np.arange(30) % 2, n_resamples=2)
    columns = x.reshape(15, 2)
    assert acceleration(r) == pytest.approx(of_influence(columns - columns.mean(axis=0)))


def test_clusters_are_left_out_whole(x):
    labels, means = np.arange(30) // 3, x.reshape(10, 3).mean(axis=1)
    results = [
        bl.bootstrap(x, np.mean, cluster=labels, n_resamples=2),
        bl.bootstrap_model(sm.OLS(x, np.ones(30)).fit(), cluster=labels, n_resamples=2),
    ]
    assert list(map(acceleration, results)) == pytest.approx([of_influence(means - x.mean())] * 2)


def test_large_samples_are_left_out_in_groups():
    x, calls = np.random.default_rng(1).lognormal(0, 2, 20_001), []
    results = [
        bl.bootstrap(x, lambda d: calls.append(1) or d.mean(), n_resamples=2, rng=1),
        bl.bootstrap_model(sm.OLS(x, np.ones(len(x))).fit(), n_resamples=2, rng=1),
    ]
    exact = of_influence(x - x.mean())
    assert exact > 0.02
    assert list(map(acceleration, results)) == pytest.approx([exact] * 2, abs=0.005)
    assert len(calls) < 1000


def test_a_jackknife_that_fails_says_which_intervals_remain(x):
    r = bl.bootstrap(x, lambda d: d.reshape(15, 2).std(), n_resamples=999, rng=1)
    with pytest.raises(ValueError, match="percentile and basic intervals need no jackknife"):
        r.conf_int("bca")
