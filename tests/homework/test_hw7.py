"""What homework 7 says about its data."""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats
from sklearn.metrics import roc_auc_score
from sklearn.tree import DecisionTreeClassifier

from tests.homework.helpers import solved


@pytest.fixture
def hw():
    return solved("hw7")


def test_the_studies_have_the_stated_sizes(hw):
    assert list(np.bincount(hw["audit_district"])) == [3] * 8
    assert hw["district_share"].sum() == pytest.approx(1)
    assert (hw["train_X"].shape, hw["test_X"].shape) == ((150, 5), (640, 5))
    assert len(set(hw["test_patient"])) == 80
    calls = hw["trial_X"][:, -1] == 1
    assert (len(calls), len(set(hw["trial_clinic"]))) == (120, 10)
    assert len(set(hw["trial_clinic"][calls])) == len(set(hw["trial_clinic"][~calls])) == 5


def test_some_patients_nearly_always_come_and_some_seldom_do(hw):
    visits, misses = (np.bincount(hw["test_patient"], w) for w in (None, hw["test_missed"]))
    rates = (misses / visits)[visits >= 10]
    assert rates.min() < 0.1
    assert rates.max() > 0.8


def test_the_given_functions_agree_with_the_libraries(hw):
    y, tied = hw["test_missed"], hw["test_new"].round(1)
    assert hw["auc"](y, tied) == pytest.approx(roc_auc_score(y, tied))
    t = hw["cluster_t"](hw["trial_X"], hw["trial_lost"], hw["trial_clinic"])
    assert t == pytest.approx(hw["trial"].tvalues[-1])


def test_ignoring_the_districts_overstates_the_standard_error(hw):
    rows = np.random.default_rng(1).integers(24, size=(2000, 24))
    weights = hw["district_share"][hw["audit_district"]]
    means = np.average(hw["audit_lost"][rows], axis=1, weights=weights[rows])
    assert means.std() > 1.5 * hw["audit_se"]


def test_the_correction_serves_the_logistic_model_and_not_a_full_tree(hw):
    def tree(X, y, X_new):
        return DecisionTreeClassifier(random_state=0).fit(X, y).predict_proba(X_new)[:, 1]

    X, y = hw["train_X"], hw["train_missed"]
    new_X, new_y, _ = hw["simulate_patients"](np.random.RandomState(1), [1] * 20_000)
    rows = np.random.default_rng(1).integers(150, size=(50, 150))
    flattery = [
        np.mean((model(X, y, new_X) - new_y) ** 2) - hw["corrected_brier"](model, X, y, rows)
        for model in (hw["logistic"], tree)
    ]
    assert abs(flattery[0]) < 0.04
    assert flattery[1] > 0.1


def test_the_gap_is_clear_by_appointments_and_not_by_patients(hw):
    scored = hw["test_missed"], hw["test_old"], hw["test_new"]
    by_rows = hw["gap_se"](*scored, np.arange(640), 2000, np.random.default_rng(1))
    low, high = hw["gap_interval"]
    assert (round(hw["gap"], 3), round(low, 2), round(high, 2)) == (0.037, -0.01, 0.08)
    assert hw["gap"] > 3 * by_rows
    assert 2 < (high - low) / (2 * 1.96) / by_rows < 2.6


def test_the_formula_rejects_and_the_wild_test_does_not(hw):
    assert hw["trial"].params[-1] < 0
    assert (round(hw["trial"].pvalues[-1], 2), round(hw["p_calls"], 2)) == (0.02, 0.12)


@pytest.mark.parametrize("longer", [1, 10])
def test_the_formula_raises_too_many_false_alarms_however_long_the_trial(hw, longer):
    clinic, X = (np.repeat(hw[name], longer, axis=0) for name in ("trial_clinic", "trial_X"))
    rng, alarms = np.random.default_rng(1), 0
    for _ in range(400):
        y = rng.normal(size=10)[clinic] + rng.normal(size=len(clinic))
        alarms += (
            sm.OLS(y, X).fit(cov_type="cluster", cov_kwds={"groups": clinic}).pvalues[2] < 0.05
        )
    assert stats.binomtest(alarms, 400, 0.05, alternative="greater").pvalue < 0.001
