"""What homework 3 says about its data, and which slips its cases expose."""

import numpy as np
import statsmodels.api as sm

import bootlab as bl
from tests.homework.exposure import unexposed
from tests.homework.helpers import solved


def test_a_heavy_cat_is_in_charge():
    hw = solved("hw3")
    case, residual, wild = hw["slope_ses"]
    assert residual < 0.9 * min(case, wild)
    assert round(hw["largest_share"], 2) == 0.33
    assert hw["body"][np.argmax(hw["pushes"] ** 2)] == hw["body"].max()


def test_the_largest_residuals_belong_to_heavy_cats():
    hw = solved("hw3")
    largest = np.argsort(abs(hw["fit"].resid))[-3:]
    assert len(hw["body"]) == 97
    assert (hw["body"][largest] > np.quantile(hw["body"], 0.85)).all()


def test_the_residual_scheme_evens_out_the_noise_and_the_wild_one_does_not():
    hw = solved("hw3")
    heavy = hw["body"] > 3.4
    residual, wild = (n[:, heavy].std() / n[:, ~heavy].std() for n in hw["noise_of"].values())
    assert 0.8 < residual < 1.2
    assert wild > 1.5


def test_the_countries_largest_residuals_are_in_the_middle():
    world = bl.datasets.load("gapminder").query("year == 2007")
    wealth = np.log(world["gdpPercap"].to_numpy())
    fit = sm.OLS(world["lifeExp"].to_numpy(), sm.add_constant(wealth)).fit()
    largest = np.argsort(abs(fit.resid))[-3:]
    assert (abs(wealth[largest] - wealth.mean()) < wealth.std()).all()
    assert fit.bse[1] > 1.1 * fit.HC0_se[1]


def test_every_slip_fails_the_self_check_and_the_hidden_cases():
    assert unexposed("hw3") == []
