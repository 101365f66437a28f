"""What homework 4 says about its data."""

import numpy as np

from tests.homework.helpers import solved


def test_three_young_survivors_prevent_separation():
    hw = solved("hw4")
    patients, x, y = hw["patients"], hw["young_log_mm"], hw["young_died"]
    assert patients.query("died == 0")["time"].min() > 5 * 365.25
    assert np.sum(x[y == 0] >= x[y == 1].min()) == 3
    assert not hw["separated"](x, y, np.arange(len(y))[None])[0]
    assert 0.025 < (15 / 18) ** 18 < hw["share_separated"] < 0.06
