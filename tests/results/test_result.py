import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import bootlab as bl

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def pair(x):
    return bl.bootstrap(x, lambda d: {"mean": d.mean(), "sd": d.std()}, n_resamples=999, rng=1)


def test_a_scalar_statistic_drops_the_term_axis(x):
    r = bl.bootstrap(x, np.mean, n_resamples=99, rng=1)
    assert {type(v) for v in (r.estimate, r.se, r.bias, r.mse, *r.conf_int())} == {float}
    assert (r.replicates.shape, r.replicate_se) == ((99,), None)


def test_summaries_follow_their_definitions(pair):
    t = pair.replicates
    assert_allclose(pair.se, t.std(ddof=1))
    assert_allclose(pair.bias, t.mean() - pair.estimate)
    assert_allclose(pair.mse, ((t - pair.estimate) ** 2).mean())
    assert_allclose(pair.summary()["median"], t.median())
    assert list(pair.summary()) == ["estimate", "bias", "se", "median", "se_mc_error"]
    assert pair.conf_int().index.tolist() == list(t) == ["mean", "sd"]


def test_monte_carlo_errors_match_the_spread_over_seeds(x):
    results = [bl.bootstrap(x, np.var, n_resamples=999, rng=seed) for seed in range(300)]
    lowers, uppers = np.array([r.conf_int(level=0.9) for r in results]).T
    claimed = pd.concat([r.intervals("percentile", 0.9) for r in results[:15]])
    assert results[0].se_mc_error == pytest.approx(np.std([r.se for r in results]), rel=0.25)
    assert claimed.lower_mc_error.mean() == pytest.approx(lowers.std(), rel=0.25)
    assert claimed.upper_mc_error.mean() == pytest.approx(uppers.std(), rel=0.25)


def test_the_tidy_table_holds_each_interval(pair):
    table = pair.intervals(levels=[0.6, 0.8]).set_index(["method", "level", "term"]).sort_index()
    assert set(table.index.levels[0]) == {"normal", "basic", "percentile", "bca"}
    assert_allclose(table.loc[("bca", 0.8), ["lower", "upper"]], pair.conf_int("bca", 0.8))


def test_transform_is_the_bootstrap_of_the_new_statistic(x, pair):
    direct = bl.bootstrap(x, lambda d: d.std() / d.mean(), n_resamples=999, rng=1)
    ratio = pair.transform(lambda t: t["sd"] / t["mean"])
    assert_allclose(ratio.replicates, direct.replicates)
    assert_allclose(ratio.conf_int("bca", 0.8), direct.conf_int("bca", 0.8))
    assert_allclose(pair.transform(np.exp).conf_int(), np.exp(pair.conf_int()))


def test_transform_counts_values_that_it_spoils(x):
    r = bl.bootstrap(x - x.mean() + 0.1, np.mean, rng=1)
    with pytest.warns(bl.BootstrapWarning, match="not finite"):
        assert r.transform(np.log).n_failed == (r.replicates < 0).sum()


def test_a_transformed_result_has_no_studentized_interval(x):
    r = bl.bootstrap(x, np.mean, studentize=np.std, n_resamples=99, rng=1).transform(np.exp)
    with pytest.raises(ValueError, match="Apply f to the ends"):
        r.conf_int("studentized")


def test_a_result_from_a_lambda_pickles_with_its_bca(pair):
    copy = pickle.loads(pickle.dumps(pair.transform(lambda t: t**2)))
    assert_array_equal(copy.conf_int("bca", 0.8), pair.transform(np.square).conf_int("bca", 0.8))


def test_changing_what_a_result_hands_out_does_not_change_it(x):
    r = bl.bootstrap(x, np.mean, n_resamples=99, rng=1)
    before = r.se
    r.replicates[:] = 0
    assert r.se == before


def test_display_shows_the_summary_and_keeps_names_as_text(x):
    r = bl.bootstrap(x, lambda d: {"<b>mean</b>": d.mean()}, n_resamples=1999, rng=1)
    assert "Case bootstrap, 1,999 resamples" in repr(r)
    assert f"{x.mean():#.4g}" in r._repr_html_()
    assert "<b>" not in r._repr_html_()
