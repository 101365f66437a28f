"""Other answers to homework 7, right and wrong."""

import itertools
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import statsmodels.api as sm
from scipy import stats
from sklearn.metrics import brier_score_loss

import bootlab as bl
from benchmarks.answers.register import DRAWS, GENERATORS, UNNAMED, DefaultRng, answers
from bootlab.grading._authoring.master import Master


@cache
def given():
    """The notebook's variables. Its data are simulated, and so are found nowhere else."""
    return Master(Path(__file__).parents[2] / "instructor" / "hw7.ipynb").namespace


def take(*names):
    return [given()[name] for name in names]


# 1. audit_se


def audit():
    lost, district, share = take("audit_lost", "audit_district", "district_share")
    return pd.DataFrame({"lost": lost, "district": district, "share": share[district]})


@answers("audit_se", draw=DRAWS)
@answers("audit_se", "districts not refilled", draw=[DefaultRng], size=[2])
def two_of_each_three(draw, size=3):
    total = 0
    for _, clinics in audit().groupby("district"):
        pairs = np.array(list(itertools.combinations(clinics.lost * clinics.share, 2)))
        total += pairs[draw.rows(3, 10_000, size=1), draw.rows(2, 10_000, size)].mean(axis=1)
    return total.std()


@answers("audit_se", draw=[DefaultRng])
def one_draw_fewer(draw):
    """Drawing n - 1 from all n clinics restores the same variance as the bootknife."""
    shares = [
        (clinics.lost * clinics.share).to_numpy() for _, clinics in audit().groupby("district")
    ]
    return sum(lost[draw.rows(3, 10_000, size=2)].mean(axis=1) for lost in shares).std()


@answers("audit_se", draw=[DefaultRng])
def bootlab_bootknife(draw):
    table = audit()
    options = {"strata": table.district, "bootknife": True, "n_resamples": 10_000}
    return bl.bootstrap(8 * table.share * table.lost, np.mean, rng=draw.random, **options).se


@answers("audit_se")
def stratified_formula():
    districts = audit().groupby("district")
    return np.linalg.norm(districts.share.first() * districts.lost.sem())


@answers("audit_se", UNNAMED, draw=[DefaultRng], weighted=[True, False])
def districts_ignored(draw, weighted):
    table, rows = audit(), draw.rows(24, 10_000)
    weights = table.share.to_numpy()[rows] if weighted else None
    return np.average(table.lost.to_numpy()[rows], axis=1, weights=weights).std()


# 2. corrected_brier

BRIER_SLIPS = [
    "last resample skipped",
    "resampled rows with the original responses",
    "scored on the rows left out",
    "each drawn row scored once",
    "apparent score for each refit's own",
    "median optimism",
    "divided by the number of rows",
    "the notebook's model",
    "the notebook's apparent score",
    "absolute errors",
]


@answers("corrected_brier", slip=[""])
@answers("corrected_brier", UNNAMED, slip=BRIER_SLIPS)
def refit_twice(predict, X, y, rows, slip):
    if slip == "the notebook's model":
        predict = given()["logistic"]

    def score(train, test):
        responses = y if slip == "resampled rows with the original responses" else y[train]
        p = predict(X[train], responses, X[test])
        return (
            abs(p - y[test]).mean() if slip == "absolute errors" else brier_score_loss(y[test], p)
        )

    everyone, rises = np.arange(len(y)), []
    for line in rows[:-1] if slip == "last resample skipped" else rows:
        new = np.setdiff1d(everyone, line) if slip == "scored on the rows left out" else everyone
        own = np.unique(line) if slip == "each drawn row scored once" else line
        fitted_to = (everyone, everyone) if slip.startswith("apparent") else (line, own)
        rises.append(score(line, new) - score(*fitted_to))
    rise = sum(rises) / len(y if slip == "divided by the number of rows" else rises)
    if slip == "the notebook's apparent score":
        return given()["apparent_brier"] + rise
    return score(everyone, everyone) + (np.median(rises) if slip == "median optimism" else rise)


# 3. gap_se


def areas(y, p, weights):
    """The area under each weighted ROC curve, by trapezoids."""
    levels = p[:, None] == np.unique(p)[::-1]
    up, across = (weights[:, y == side] @ levels[y == side] for side in (1, 0))
    return np.sum((up.cumsum(axis=1) - up / 2) * across, axis=1) / (up.sum(1) * across.sum(1))


def gaps(y, old, new, weights):
    return areas(y, new, weights) - areas(y, old, weights)


def times_drawn(patient, drawn):
    ids, owner = np.unique(patient, return_inverse=True)
    return np.column_stack([np.sum(drawn == one, axis=1) for one in ids]).astype(float)[:, owner]


@answers("gap_se", draw=DRAWS)
def by_trapezoids(y, old, new, patient, n_resamples, rng, draw):
    ids = pd.unique(patient)
    return gaps(y, old, new, times_drawn(patient, ids[draw.rows(len(ids), n_resamples)])).std()


@answers("gap_se", draw=[DefaultRng])
def stacked_in_a_loop(y, old, new, patient, n_resamples, rng, draw):
    (auc,), ids, values = take("auc"), np.unique(patient), []
    for _ in range(n_resamples):
        rows = []
        for one in draw.random.choice(ids, len(ids)):
            rows.extend(np.flatnonzero(patient == one))
        values.append(auc(y[rows], new[rows]) - auc(y[rows], old[rows]))
    return np.std(values, ddof=1)


DRAWING_SLIPS = {
    "never the last patient": lambda ids, patient: (ids[:-1], len(ids)),
    "never the first patient": lambda ids, patient: (ids[1:], len(ids)),
    "one patient too few": lambda ids, patient: (ids, len(ids) - 1),
    "ids drawn from the rows": lambda ids, patient: (patient, len(ids)),
    "as many patients as rows": lambda ids, patient: (ids, len(patient)),
    "80 typed in": lambda ids, patient: (ids, 80),
    "ids taken to count from 0": lambda ids, patient: (np.arange(len(ids)), len(ids)),
}


@answers("gap_se", UNNAMED, draw=[DefaultRng], slip=DRAWING_SLIPS)
def drawn_wrongly(y, old, new, patient, n_resamples, rng, draw, slip):
    pool, size = DRAWING_SLIPS[slip](np.unique(patient), patient)
    drawn = pool[draw.rows(len(pool), n_resamples, size)]
    with np.errstate(invalid="ignore"):
        return gaps(y, old, new, times_drawn(patient, drawn)).std()


@answers("gap_se", UNNAMED, formula=["jackknife", "delta method", "patients' own gaps"])
def without_resampling(y, old, new, patient, n_resamples, rng, formula):
    own = (np.unique(patient)[:, None] == patient).astype(float)
    if formula == "jackknife":
        return gaps(y, old, new, 1 - own).std() * np.sqrt(len(own) - 1)
    if formula == "delta method":
        return gaps(y, old, new, 1 + 1e-6 * own).std() * np.sqrt(len(own)) / 1e-6
    return stats.sem(gaps(y, old, new, own[own @ y > 0]))


@answers("gap_se", UNNAMED, draw=[DefaultRng], slip=["one model", "one seed", "a global"])
def wrong_replicates(y, old, new, patient, n_resamples, rng, draw, slip):
    if slip == "a global":
        y, old, new, patient = take("test_missed", "test_old", "test_new", "test_patient")
    ids = np.unique(patient)
    rows = draw.rows(len(ids), n_resamples)
    weights = times_drawn(patient, ids[rows[[0] * n_resamples] if slip == "one seed" else rows])
    return np.std(areas(y, new, weights) if slip == "one model" else gaps(y, old, new, weights))


# 4. gap_interval


@answers("gap_interval", draw=GENERATORS)
def from_mann_and_whitney(draw):
    y, old, new, patient = take("test_missed", "test_old", "test_new", "test_patient")
    before, after = (stats.mannwhitneyu(p[y == 1], p[y == 0]).statistic for p in (old, new))
    se = by_trapezoids(y, old, new, patient, 4000, None, draw)
    return stats.norm.interval(0.95, (after - before) / (y.sum() * (1 - y).sum()), se)


# 5. null_ts

WILD_SLIPS = [
    "second column tested",
    "intercept dropped for the effect",
    "effect zeroed without refitting",
    "rows taken to be sorted",
    "classical standard error",
    "standard error of the data",
    "coefficient for t",
    "centred on the estimate",
    "the notebook's clusters",
]


@answers("null_ts", slip=[""])
@answers("null_ts", UNNAMED, slip=WILD_SLIPS)
def statsmodels_refits(X, y, cluster, signs, slip):
    if slip == "the notebook's clusters":
        cluster = given()["trial_clinic"]
    robust = {"cov_type": "cluster", "cov_kwds": {"groups": cluster}}
    real, term = sm.OLS(y, X).fit(**robust), 1 if slip == "second column tested" else -1
    dropped = 0 if slip == "intercept dropped for the effect" else term
    centre = sm.OLS(y, np.delete(X, dropped, axis=1)).fit().fittedvalues
    if slip == "effect zeroed without refitting":
        centre = real.fittedvalues - real.params[-1] * X[:, -1]
    ts = []
    for line in signs:
        flips = line[np.sort(cluster) if slip == "rows taken to be sorted" else cluster]
        model = sm.OLS(np.where(flips == 1, y, 2 * centre - y), X)
        fit = model.fit() if slip == "classical standard error" else model.fit(**robust)
        effect = fit.params[term] - (slip == "centred on the estimate") * real.params[term]
        se = (real if slip == "standard error of the data" else fit).bse[term]
        ts.append(effect if slip == "coefficient for t" else effect / se)
    return ts


# 6. p_calls


def trial_fit(columns=slice(None), **options):
    X, y, clinic = take("trial_X", "trial_lost", "trial_clinic")
    return sm.OLS(y, X[:, columns]).fit(cov_type="cluster", cov_kwds={"groups": clinic}, **options)


@answers("p_calls")
def bootlab_wild_test():
    return round(bl.bootstrap_model_test(trial_fit(), 2, rng=0).pvalue, 3)


@answers("p_calls", UNNAMED)
def last_year_left_out():
    return bl.bootstrap_model_test(trial_fit([0, 2]), 1, rng=0).pvalue


@answers("p_calls", UNNAMED)
def students_t_for_the_formula():
    return trial_fit(use_t=True).pvalues[-1]
