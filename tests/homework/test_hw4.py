"""What homework 4 says about its data."""

import numpy as np
import statsmodels.api as sm
from scipy import stats

from benchmarks.answers import ANSWERS
from benchmarks.answers.register import UNNAMED
from bootlab.grading._answers.cases import decode
from bootlab.grading._answers.comparison import judge
from tests.homework.helpers import reference, solved


def test_three_young_survivors_prevent_separation():
    hw = solved("hw4")
    patients, x, y = hw["patients"], hw["young_log_mm"], hw["young_died"]
    assert patients.query("died == 0")["time"].min() > 5 * 365.25
    assert np.sum(x[y == 0] >= x[y == 1].min()) == 3
    assert not hw["separated"](x, y, np.arange(len(y))[None])[0]
    assert 0.025 < (15 / 18) ** 18 < hw["share_separated"] < 0.06


def test_nearly_all_separated_resamples_have_their_deaths_at_the_thick_end():
    hw = solved("hw4")
    x, y, rows = hw["young_log_mm"], hw["young_died"], hw["young_rows"]
    rows = rows[hw["separated"](x, y, rows)]
    rising = [0 < y[d].mean() < 1 and x[d][y[d] == 1].min() > x[d][y[d] == 0].max() for d in rows]
    assert np.mean(rising) > 0.9


def test_the_plot_shows_what_its_marker_is_told_to_look_for():
    hw = solved("hw4")
    lower, upper = hw["slope_ends"]
    assert len(set(zip(hw["young_log_mm"], hw["young_died"], strict=True))) < len(hw["young"])
    assert 0.1 < lower < 0.35
    assert 5 < upper < 7
    assert 140 < hw["young_refits"].n_failed < 240
    assert stats.skew(hw["finite_slopes"]) > 1


def test_no_resample_of_the_risks_is_separated_and_no_coin_is_a_close_call():
    for case in reference("hw4")["risk_replicates"].cases:
        X, y, _, uniforms = decode(case.args, None)
        chances = sm.Logit(y, X).fit(disp=False).predict()
        assert abs(uniforms - chances).min() > 0.01
        for deaths in (uniforms < chances).astype(int):
            assert sm.Logit(deaths, X).fit(disp=False).bse.max() < 5


def test_every_resample_to_be_judged_for_separation_holds_two_values_of_x():
    for case in reference("hw4")["separated"].cases:
        x, _, rows = decode(case.args, None)
        assert all(len(set(x[drawn])) > 1 for drawn in rows)


def test_the_default_penalty_of_sklearn_is_no_lottery():
    # Its lower end averages 1.196, with an SD of 0.008 across seeds. This is four SDs up.
    assert judge(reference("hw4")["doubling_odds"], (1.226, 2.12)).result == "right"


def test_the_wald_interval_is_refused():
    wald = np.exp(solved("hw4")["fit"].conf_int(alpha=0.1).loc["log_mm"])
    mark = judge(reference("hw4")["doubling_odds"], wald)
    assert (mark.points, mark.mistake) == (0, "Wald for percentile")


def test_each_slip_fails_the_self_check_as_well_as_the_grader():
    for key in reference("hw4").automatic:
        if key.kind == "function":
            slips = [answer for answer in ANSWERS[key.name] if answer.mistake == UNNAMED]
            assert len(slips) >= 6
            shown = key.on_examples()
            assert not [str(s) for s in slips if judge(shown, s.under(1)).result == "right"]
