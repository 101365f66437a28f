"""Simulated responses have the mean and variance that the fitted family claims."""

import numpy as np
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose

import bootlab as bl
from bootlab._fitting.models.families import response_sampler
from bootlab._fitting.models.reading import read_fit

F, LOG = sm.families, sm.families.links.Log()


@pytest.mark.parametrize(
    ("response", "family", "weights"),
    [
        ("yes", F.Binomial(), "one"),
        ("I(yes / times)", F.Binomial(), "times"),
        ("I(count / w)", F.Poisson(), "w"),
        ("count", F.NegativeBinomial(alpha=0.5), "one"),
        ("size", F.Gamma(LOG), "w"),
        ("size", F.InverseGaussian(LOG), "w"),
        ("size", F.Gaussian(LOG), "w"),
    ],
)
def test_moments(frame, response, family, weights):
    frame["one"] = 1
    fit = smf.glm(f"{response} ~ a", frame, family=family, var_weights=frame[weights]).fit()
    y = response_sampler(read_fit(fit))(np.random.default_rng(1), 20_000)
    z = (y - fit.mu) / np.sqrt(fit.scale * family.variance(fit.mu) / frame[weights].to_numpy())
    assert_allclose(z.mean(axis=0), 0, atol=5 / np.sqrt(20_000))
    assert (np.abs((z**2).mean(axis=0) - 1) < 5 * (z**2).std(axis=0) / np.sqrt(20_000)).all()


@pytest.mark.parametrize(
    ("response", "family", "scale"),
    [
        ("count", F.Poisson(), "X2"),
        ("size", F.Poisson(), None),
        ("I(w / 3)", F.Binomial(), None),
        ("size", F.Tweedie(var_power=1.5), None),
    ],
)
def test_a_fit_with_no_distribution_is_refused(frame, response, family, scale):
    fit = smf.glm(f"{response} ~ a", frame, family=family).fit(scale=scale)
    with pytest.raises(ValueError, match="no distribution to draw from"):
        bl.bootstrap_model(fit, "parametric")
