"""What homework 3 says about its data."""

import numpy as np

from tests.homework.helpers import solved


def test_a_heavy_cat_is_in_charge():
    hw = solved("hw3")
    case, residual, wild = hw["slope_ses"]
    assert residual < 0.9 * min(case, wild)
    assert round(hw["largest_share"], 2) == 0.33
    assert hw["body"][np.argmax(hw["pushes"] ** 2)] == hw["body"].max()
