"""What homework 2 says about its data."""

from tests.homework.helpers import solved


def test_the_aircraft_cannot_be_told_apart():
    lower, upper = solved("hw2")["compared"].conf_int("bca", level=0.9)
    assert solved("hw2")["p_aircraft"] > 0.1
    assert 0.28 < lower < 0.38
    assert 1 < upper < 1.3
