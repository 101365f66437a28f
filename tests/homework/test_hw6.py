"""What homework 6 says about its data."""

import numpy as np

from tests.homework.helpers import solved


def test_the_binomial_formula_is_far_too_small_for_the_cane():
    hw = solved("hw6")
    shoots = hw["plot_shoots"].sum()
    rate = hw["plot_diseased"].sum() / shoots
    binomial = np.sqrt(rate * (1 - rate) / shoots)
    assert (shoots, round(rate, 3), round(binomial, 3)) == (21_266, 0.171, 0.003)
    assert 8 < hw["rate_ses"][1] / binomial < 12
    assert (len(hw["active"]), round(hw["active"].mean(), 1)) == (62, 37.9)
