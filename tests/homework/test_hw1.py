"""What homework 1 says about its data, and which slips its cases expose."""

import numpy as np
import pytest

from tests.homework.exposure import unexposed
from tests.homework.helpers import solved


def test_one_city_spoils_the_lognormal_model():
    hw, rng = solved("hw1"), np.random.default_rng(1)
    before, after, rest = hw["in_1920"], hw["in_1930"], hw["rest"]
    case, model = (hw[f](before, after, 4000, rng) for f in ("case_se", "lognormal_se"))
    case_rest, model_rest = (
        hw[f](before[rest], after[rest], 4000, rng) for f in ("case_se", "lognormal_se")
    )
    assert (*before[~rest], *after[~rest]) == (2, 50)
    assert model > 2 * case
    assert case_rest == pytest.approx(case, rel=0.1)
    assert model_rest - case_rest < (model - case) / 2


def test_the_models_large_cities_scatter_more_widely_than_the_real_ones():
    hw = solved("hw1")

    def scatter(before, after):
        return np.log(after / before)[before > 100].std()

    assert scatter(*hw["made_up"].T) > 2 * scatter(hw["in_1920"], hw["in_1930"])


def test_more_resamples_steady_the_standard_error_by_their_root():
    hw, rng = solved("hw1"), np.random.default_rng(1)
    few, many = (
        np.array([hw["case_se"](hw["in_1920"], hw["in_1930"], count, rng) for _ in range(60)])
        for count in (50, 5000)
    )
    assert many.mean() == pytest.approx(few.mean(), rel=0.1)
    assert 5 < few.std() / many.std() < 20


def test_every_slip_fails_the_self_check_and_the_hidden_cases():
    assert unexposed("hw1") == []
