"""What homework 1 says about its data."""

import numpy as np
import pytest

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
