"""What homework 2 says about its data, and which slips its cases expose."""

import numpy as np
from scipy import stats

from tests.homework.exposure import unexposed
from tests.homework.helpers import solved


def test_the_aircraft_cannot_be_told_apart():
    hw = solved("hw2")
    # From SciPy, with enough resamples that the claim does not rest on a seed.
    lower, upper = stats.bootstrap(
        (hw["seventh"], hw["ninth"]),
        lambda a, b, axis: a.mean(axis) / b.mean(axis),
        n_resamples=99_999,
        confidence_level=0.9,
        random_state=np.random.default_rng(1),
    ).confidence_interval
    assert hw["p_aircraft"] > 0.1
    assert 0.25 < lower < 0.3
    assert 1 < upper < 1.3


def test_the_seventh_has_the_longer_record_and_the_shorter_mean():
    hw = solved("hw2")
    assert (len(hw["seventh"]), len(hw["ninth"])) == (24, 12)
    assert hw["seventh"].mean() < hw["ninth"].mean()


def test_longer_waits_vary_more():
    hw = solved("hw2")
    assert stats.pearsonr(hw["means"], hw["own_ses"]).statistic > 0.5


def test_the_basic_interval_lies_left_of_the_others_and_reaches_zero():
    ratio = solved("hw2")["compared"]
    lower, upper = ratio.conf_int("basic", level=0.9)
    assert stats.skew(ratio.replicates) > 1
    assert abs(lower) < 0.15
    assert upper < 1
    for kind in ("percentile", "bca"):
        other_lower, other_upper = ratio.conf_int(kind, level=0.9)
        assert lower < other_lower - 0.2
        assert upper < other_upper - 0.1
        assert other_upper > 1


def test_the_coverage_study_is_too_small():
    assert stats.binomtest(176, 200, 0.9).pvalue > 0.2


def test_every_slip_fails_the_self_check_and_the_hidden_cases():
    assert unexposed("hw2") == []
