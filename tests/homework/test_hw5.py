"""What homework 5 says about its data."""

import numpy as np
import pytest
from sklearn.linear_model import LinearRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import PolynomialFeatures

import bootlab as bl
from benchmarks.answers import ANSWERS
from benchmarks.answers.register import UNNAMED
from bootlab.grading._answers.cases import decode
from bootlab.grading._answers.comparison import judge
from tests.homework.helpers import reference, solved


def test_degree_five_sometimes_wins_and_then_predicts_badly():
    hw = solved("hw5")
    x, y, score = hw["minutes"], hw["uptake"], hw["degree_score"]
    winners = [
        min(range(1, 6), key=lambda d: score(np.delete(x, i), np.delete(y, i), d))
        for i in range(len(y))
    ]
    assert set(winners) == {2, 5}
    assert hw["tuned_errors"][0] == score(x, y, 2) < 0.85 * hw["tuned_errors"][1]


def test_the_plot_shows_five_wins_for_degree_five_and_each_is_a_loss():
    hw = solved("hw5")
    assert len(hw["score_gaps"]) == 27
    assert hw["five_wins"].sum() == 5
    assert (hw["loss_gaps"][hw["five_wins"]] > 0).all()
    assert np.corrcoef(hw["score_gaps"], hw["loss_gaps"])[0, 1] < -0.8
    # Those five runs are the whole of the gap between the two errors.
    gap = hw["tuned_errors"][1] - hw["tuned_errors"][0]
    assert hw["loss_gaps"][hw["five_wins"]].sum() / 27 == pytest.approx(gap)


def test_degrees_two_and_five_are_nearly_tied():
    hw = solved("hw5")
    two, five = (hw["degree_score"](hw["minutes"], hw["uptake"], degree) for degree in (2, 5))
    assert two < five < 1.03 * two


def test_sklearn_fits_the_whole_of_degree_five_to_the_given_times():
    hw = solved("hw5")
    x, y, single_minutes = hw["minutes"], hw["uptake"], bl.datasets.load("calcium")["time"]
    assert x.max() == 1.5
    model = make_pipeline(PolynomialFeatures(5), LinearRegression()).fit(x[:, None], y)
    expected = np.polynomial.Polynomial.fit(single_minutes, y, 5)(single_minutes.to_numpy())
    assert model.predict(x[:, None]) == pytest.approx(expected)


def test_the_truncated_fit_is_recognised():
    # What scikit-learn 1.9.1 gives with the time in single minutes.
    mark = judge(reference("hw5")["tuned_errors"], (0.3215, 0.3648))
    assert mark.mistake == "fit truncated by a solver's tolerance"


def test_some_row_is_never_left_out_and_no_fold_is_empty():
    for case in reference("hw5")["loo_bootstrap"].cases:
        rows = decode(case.args[3], None)
        assert set.intersection(*map(set, rows))
    for case in reference("hw5")["grouped_cv"].cases:
        drawn, folds = decode(case.args[3:], None)
        assert set(folds[drawn]) == set(range(folds.max() + 1))


def test_each_slip_fails_the_self_check_as_well_as_the_grader():
    for key in reference("hw5").automatic:
        if key.kind == "function":
            slips = [answer for answer in ANSWERS[key.name] if answer.mistake == UNNAMED]
            assert len(slips) >= 6
            shown = key.on_examples()
            assert not [str(s) for s in slips if judge(shown, s.under(1)).result == "right"]


def test_the_estimates_nearly_agree_on_all_the_runs_and_differ_on_the_late_ones():
    hw = solved("hw5")

    def gaps(x, y, rows):
        estimates = bl.prediction_error(hw["quadratic"], x, y, indices=rows).estimates
        rivals = np.array([estimates[".632+"], hw["degree_score"](x, y, 2)])
        return abs(rivals / estimates[".632"] - 1)

    all_rows = np.random.default_rng(0).integers(27, size=(2000, 27))
    assert gaps(hw["minutes"], hw["uptake"], all_rows).max() < 0.02
    assert gaps(hw["late_minutes"], hw["late_uptake"], hw["late_rows"]).min() > 0.04


def test_each_late_resample_holds_about_twelve_runs_and_determines_a_parabola():
    hw = solved("hw5")
    assert len(hw["late_minutes"]) == 18
    assert round(np.mean([len(set(drawn)) for drawn in hw["late_rows"]])) == 12
    assert min(len(set(times)) for times in hw["late_minutes"][hw["late_rows"]]) >= 3
