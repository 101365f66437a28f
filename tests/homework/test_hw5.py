"""What homework 5 says about its data."""

import numpy as np

from tests.homework.helpers import solved


def test_degree_five_sometimes_wins_and_then_predicts_badly():
    hw = solved("hw5")
    x, y, score = hw["minutes"], hw["uptake"], hw["degree_score"]
    winners = [
        min(range(1, 6), key=lambda d: score(np.delete(x, i), np.delete(y, i), d))
        for i in range(len(y))
    ]
    assert set(winners) == {2, 5}
    assert hw["tuned_errors"][0] == score(x, y, 2) < 0.85 * hw["tuned_errors"][1]
