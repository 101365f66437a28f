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


def test_the_replicates_widen_from_shoots_to_plots_to_varieties():
    by_unit = solved("hw6")["by_unit"]
    shoots, plots, varieties = (by_unit[unit].std() for unit in ("shoots", "plots", "varieties"))
    assert plots > 4 * shoots
    assert varieties > 1.5 * plots
    assert {round(rates.mean(), 2) for rates in by_unit.values()} == {0.17}


def test_two_stragglers_supply_over_a_quarter_of_the_variance():
    hw = solved("hw6")
    order = hw["variety_rates"].argsort()
    steps = np.diff(hw["variety_rates"][order])
    assert steps[-2] > 2 * steps[:-2].max()
    squares = (hw["variety_diseased"] - hw["observed"] * hw["variety_shoots"]) ** 2
    assert squares[order[-2:]].sum() > squares.sum() / 4


def test_the_blocks_of_the_field_differ_far_less_than_the_varieties():
    hw = solved("hw6")
    assert hw["cane"].groupby("variety").size().tolist() == [4] * 45
    blocks = hw["cane"].groupby("block")[["r", "n"]].sum()
    assert (blocks.r / blocks.n).std() < hw["variety_rates"].std() / 4


def test_the_beavers_readings_are_like_their_neighbours():
    hw = solved("hw6")
    assert np.corrcoef(hw["active"][1:], hw["active"][:-1])[0, 1] > 0.7
    assert hw["beaver_ses"][1] > 1.7 * hw["beaver_ses"][0]
