import numpy as np
import pytest
from scipy import stats

from bootlab.grading._authoring import tolerance
from bootlab.grading._notebooks.files import GradingError

SHAPES = {
    "normal": stats.norm(),
    "as skewed as a variance of 50": stats.chi2(50),
    "skewed to the left": stats.pearson3(-0.6),
    "a count of 6 in a tail": stats.poisson(6),
    "heavy tails": stats.t(20),
}


@pytest.mark.parametrize("name", SHAPES)
def test_limits_refuse_under_one_in_a_thousand_despite_their_own_error(name):
    """The chance of refusal is known from the CDF, for each of 2,000 calibrations."""
    law = SHAPES[name]
    draws = law.rvs(size=(tolerance.SEEDS, 2000), random_state=1).astype(float)
    low, high = tolerance.limits(draws, 1)
    refused = law.cdf(low - 1e-9) + law.sf(high)
    assert refused.mean() < 2e-4
    assert np.mean(refused > 1e-3) < 0.01


def test_limits_are_not_needlessly_wide_and_widen_with_more_numbers():
    draws = np.random.default_rng(2).normal(size=(tolerance.SEEDS, 500))
    one, fifty = (np.median(tolerance.limits(draws, k)[1]) for k in (1, 50))
    assert 4.5 < one < 5.3
    assert one < fifty < 7


@pytest.mark.parametrize(
    ("draw", "reason"),
    [
        (lambda rng, n: rng.choice([3.0, 5.0, 7.0], size=n), "jumps between"),
        (lambda rng, n: np.full(n, 18.0), "under all 200 seeds"),
        (lambda rng, n: rng.standard_cauchy(n), "far from the rest"),
    ],
)
def test_answers_that_no_tolerance_fits_are_refused(draw, reason):
    with pytest.raises(GradingError, match=reason):
        tolerance.require_smooth(draw(np.random.default_rng(3), tolerance.SEEDS)[:, None])


@pytest.mark.parametrize(
    ("value", "allowed"), [(108.08, 0.5), (0.034712, 5e-5), (-9.99, 0.005), (1000.0, 5)]
)
def test_rounding_is_half_a_unit_of_the_third_digit(value, allowed):
    assert tolerance.rounding(np.array([value]), 3)[0] == pytest.approx(allowed, rel=1e-4)


def test_a_mistake_must_keep_its_distance_in_one_number():
    noise = np.random.default_rng(4).normal(size=(30, 2))
    low, high = np.array([-5.0, -5.0]), np.array([5.0, 5.0])
    assert tolerance.stays_outside(noise + np.array([0, 11]), low, high)
    assert tolerance.stays_outside(noise - np.array([11, 0]), low, high)
    assert not tolerance.stays_outside(noise + 7, low, high)
