"""Each figure shows the numbers of its result, and can be drawn."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose

import bootlab as bl


@pytest.fixture(autouse=True)
def draw_and_close():
    yield
    for number in plt.get_fignums():
        plt.figure(number).canvas.draw()
    plt.close("all")


def verticals(ax):
    return [line.get_xdata()[0] for line in ax.lines]


def test_histograms_mark_the_estimate_and_the_interval(frame):
    r = bl.bootstrap_model(smf.ols("y ~ a + b", frame).fit(), rng=1)
    panels = r.plot("bca", 0.9)
    assert [ax.get_xlabel() for ax in panels] == ["Intercept", "a", "b"]
    assert_allclose(verticals(panels[1]), [r.estimate["a"], *r.conf_int("bca", 0.9).loc["a"]])
    assert sum(bar.get_height() for bar in panels[1].patches) == 9999
    _, ax = plt.subplots()
    assert r.plot(terms="b", ax=ax) is ax
    with pytest.raises(ValueError, match="one Axes for each of the 3 terms"):
        r.plot(ax=ax)


@pytest.mark.filterwarnings("ignore::bootlab.BootstrapWarning")
@pytest.mark.parametrize("data", [[0.0] * 9, [0.1] * 9, [1e300, 2e300], [1e-300, 2e-300]])
def test_degenerate_replicates_and_odd_names_can_be_drawn(data):
    ax = bl.bootstrap(data, lambda d: {"$a_$ ^": d.mean()}, n_resamples=99, rng=1).plot()
    assert sum(bar.get_height() for bar in ax.patches) == 99


def test_too_many_histograms_are_refused(x):
    with pytest.raises(ValueError, match="Choose some"):
        bl.bootstrap(x, np.cumsum, n_resamples=99, rng=1).plot()


def test_a_curve_is_drawn_in_order_inside_its_band(frame):
    r = bl.bootstrap_curve(smf.ols("y ~ a", frame).fit(), grid=frame[["a"]], rng=1)
    ax, band = r.plot("simultaneous"), r.conf_int("simultaneous")
    heights = ax.collections[0].get_paths()[0].vertices[:, 1]
    assert_allclose(ax.lines[0].get_ydata(), r.estimate.sort_index())
    assert_allclose([heights.min(), heights.max()], [band.lower.min(), band.upper.max()])
    assert ax.get_xlabel() == "a"


def test_a_test_marks_its_statistic(x):
    assert_allclose(verticals(bl.bootstrap_test(x, np.mean, x - 1, rng=1).plot()), x.mean())


def test_stacked_intervals_set_the_misses_apart():
    study = bl.coverage(lambda rng: rng.normal(), lambda z, _: (z, np.inf), 0, n_trials=100, rng=1)
    covering, missing = (len(lines.get_segments()) for lines in study.plot().collections)
    assert (covering, missing) == pytest.approx((100 * study.rate, 100 - 100 * study.rate))


def test_prediction_error_and_degrees_of_freedom(frame):
    fit = smf.ols("y ~ a", frame).fit()
    error, df = bl.prediction_error(fit, rng=1), bl.effective_df(fit, rng=1)
    assert_allclose(verticals(error.plot()), error.estimates)
    assert df.plot().lines[0].get_ydata()[-1] == pytest.approx(df.estimate)
