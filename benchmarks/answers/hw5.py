"""Other answers to homework 5: right ones, then slips that its cases must expose."""

import warnings

import numpy as np
import pandas as pd
import statsmodels.api as sm
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import LeaveOneGroupOut
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import PolynomialFeatures

import bootlab as bl
from benchmarks.answers.register import UNNAMED, answers

# The data as the handout gives them, with the time in tens of minutes.
TIME, UPTAKE = (bl.datasets.load("calcium")[["time", "cal"]].to_numpy() / [10, 1]).T
LATE_TIME, LATE_UPTAKE = TIME[9:], UPTAKE[9:]
LATE_ROWS = np.random.default_rng(632).integers(18, size=(2000, 18))


def parabola(x, y):
    return np.polynomial.Polynomial.fit(x, y, 2)


# Slips that any function of a learner, data and row numbers can make, as changes to its arguments.
ARGUMENT_SLIPS = {
    "the notebook's learner": lambda learner, x, y, rows: (parabola, x, y, rows),
    "the notebook's data": lambda learner, x, y, rows: (learner, TIME, UPTAKE, rows),
    "never refitted": lambda learner, x, y, rows: (lambda *_: learner(x, y), x, y, rows),
    "rows counted from 1": lambda learner, x, y, rows: (learner, x, y, (rows - 1) % len(y)),
    "draws its own rows": lambda learner, x, y, rows: (
        (learner, x, y, np.random.default_rng(0).integers(len(y), size=rows.shape))
    ),
}
ENDS_LOST = [slice(-1), slice(1, None)]


@answers("loo_bootstrap")
def bootlab_loo(learner, x, y, rows):
    with warnings.catch_warnings(action="ignore", category=bl.BootstrapWarning):  # untested rows
        return bl.prediction_error(learner, x, y, indices=rows).estimates["loo_bootstrap"]


@answers("loo_bootstrap")
@answers("loo_bootstrap", UNNAMED, tested=[*ENDS_LOST, slice(12)])
@answers("loo_bootstrap", UNNAMED, used=[*ENDS_LOST, slice(12)])
@answers("loo_bootstrap", UNNAMED, train=[np.unique])
@answers("loo_bootstrap", UNNAMED, loss=[abs])
def losses_in_lists(
    learner, x, y, rows, tested=slice(None), used=slice(None), train=list, loss=np.square
):
    losses = {}
    for drawn in rows[used]:
        predicted = learner(x[train(drawn)], y[train(drawn)])(x)
        for i in set(range(len(y))[tested]) - set(drawn):
            losses.setdefault(i, []).append(loss(y[i] - predicted[i]))
    return np.mean([np.mean(values) for values in losses.values()])


@answers("loo_bootstrap", UNNAMED, slip=ARGUMENT_SLIPS)
def loo_of_something_else(learner, x, y, rows, slip):
    return losses_in_lists(*ARGUMENT_SLIPS[slip](learner, x, y, rows))


def paired_at_random(y, fitted):
    return y.var() + fitted.var() + np.mean(y - fitted) ** 2


def means_taken_to_agree(y, fitted):
    return y.var() + fitted.var()


def own_pairs_left_out(y, fitted):
    return np.mean([(a - b) ** 2 for i, a in enumerate(y) for b in np.delete(fitted, i)])


def one_shuffle(y, fitted):
    return np.mean((y - np.random.default_rng(0).permutation(fitted)) ** 2)


def twenty_rows_typed_in(y, fitted):
    return paired_at_random(y, fitted) * len(y) ** 2 / 400


@answers("point632", seen=[0.632, 1 - np.exp(-1)])
@answers("point632", "0.632 and 0.368 swapped", seen=[0.368])
@answers("point632", UNNAMED, seen=[2 / 3])
@answers("point632", UNNAMED, kept=ENDS_LOST)
@answers(
    "point632",
    UNNAMED,
    rate_of=[means_taken_to_agree, own_pairs_left_out, one_shuffle, twenty_rows_typed_in],
)
def efron_and_tibshirani(y, fitted, loo, seen=0.632, kept=slice(None), rate_of=paired_at_random):
    err, gamma = np.mean((y - fitted)[kept] ** 2), rate_of(y[kept], fitted[kept])
    capped, unseen = min(loo, gamma), 1 - seen
    rate = (capped - err) / (gamma - err) if loo > err and gamma > err else 0
    plain = unseen * err + seen * loo
    return plain, plain + (capped - err) * unseen * seen * rate / (1 - unseen * rate)


@answers("quadratic_632", seen=[0.632, 1 - np.exp(-1)])
@answers("quadratic_632", ".632+ for .632", plus=[True])
def weighted_by_counts(seen=0.632, plus=False):
    X, y = np.vander(LATE_TIME - 0.7, 3), LATE_UPTAKE
    counts = np.array([np.bincount(drawn, minlength=18) for drawn in LATE_ROWS])
    weighted = X.T * counts[:, None, :]
    beta = np.linalg.solve(weighted @ X, weighted @ y[:, None])[:, :, 0]
    loo = np.nanmean(np.where(counts == 0, (y - beta @ X.T) ** 2, np.nan), axis=0).mean()
    return round(efron_and_tibshirani(y, sm.OLS(y, X).fit().predict(), loo, seen)[plus], 3)


@answers("quadratic_632")
def bootlab_with_a_learner():
    error = bl.prediction_error(parabola, LATE_TIME, LATE_UPTAKE, indices=LATE_ROWS)
    return error.estimates[".632"]


@answers("quadratic_632", "optimism bootstrap for .632")
def training_plus_optimism():
    x, y = LATE_TIME, LATE_UPTAKE
    losses = np.array([(y - parabola(x[drawn], y[drawn])(x)) ** 2 for drawn in LATE_ROWS])
    optimism = losses.mean() - np.take_along_axis(losses, LATE_ROWS, axis=1).mean()
    return np.mean((y - parabola(x, y)(x)) ** 2) + optimism


@answers("quadratic_632", "cross-validation for .632")
def press_statistic():
    fit = sm.OLS(LATE_UPTAKE, np.vander(LATE_TIME, 3)).fit()
    return np.mean(fit.get_influence().resid_press ** 2)


@answers("bootstrap_df", ddof=[0, 1], lost=[0, 1])
@answers("bootstrap_df", "uncentred residuals drawn", centred=[False])
@answers("bootstrap_df", UNNAMED, lost=[3])
@answers("bootstrap_df", UNNAMED, summed=[*ENDS_LOST, slice(14)])
@answers("bootstrap_df", UNNAMED, used=[*ENDS_LOST, slice(16)])
def pandas_covariances(
    learner, x, y, rows, ddof=1, lost=0, centred=True, summed=slice(None), used=slice(None)
):
    pilot = learner(x, y)(x)
    residuals = pd.Series(y - pilot)
    drawn = pd.DataFrame(pilot + (residuals - centred * residuals.mean()).to_numpy()[rows[used]])
    fits = pd.DataFrame(learner(x, line)(x) for line in drawn.to_numpy())
    total = sum(drawn[i].cov(fits[i], ddof=ddof) for i in drawn.columns[summed])
    return total / residuals.var(ddof=lost)


@answers("bootstrap_df", UNNAMED, slip=ARGUMENT_SLIPS)
def df_of_something_else(learner, x, y, rows, slip):
    return pandas_covariances(*ARGUMENT_SLIPS[slip](learner, x, y, rows))


@answers("bootstrap_df", UNNAMED)
def trace_with_no_resampling(learner, x, y, rows):
    return np.trace([learner(x, y + nudge)(x) - learner(x, y)(x) for nudge in np.eye(len(y))])


@answers("bootstrap_df", UNNAMED)
def variances_for_covariances(learner, x, y, rows):
    pilot = learner(x, y)(x)
    noise = y - pilot - (y - pilot).mean()
    return pd.DataFrame(learner(x, pilot + noise[r])(x) for r in rows).var().sum() / noise.var()


@answers("grouped_cv")
def sklearn_groups(learner, x, y, drawn, folds):
    x, y, errors = x[drawn], y[drawn], []
    for train, test in LeaveOneGroupOut().split(x, groups=folds[drawn]):
        errors.extend(y[test] - learner(x[train], y[train])(x[test]))
    return np.mean(np.square(errors))


@answers("grouped_cv", UNNAMED, slip=ARGUMENT_SLIPS)
def cv_of_something_else(learner, x, y, drawn, folds, slip):
    return sklearn_groups(*ARGUMENT_SLIPS[slip](learner, x, y, drawn), folds)


@answers("grouped_cv")
@answers("grouped_cv", UNNAMED, tried=[*ENDS_LOST, slice(4), slice(5)])
@answers("grouped_cv", UNNAMED, used=ENDS_LOST)
@answers("grouped_cv", UNNAMED, train=[np.unique])
@answers("grouped_cv", UNNAMED, test=[np.unique])
def fold_by_fold(
    learner, x, y, drawn, folds, tried=slice(None), used=slice(None), train=list, test=list
):
    errors = []
    for k in range(max(folds) + 1)[tried]:
        others = train([i for i in drawn[used] if folds[i] != k])
        held = test([i for i in drawn[used] if folds[i] == k])
        errors.extend(y[held] - learner(x[others], y[others])(x[held]))
    return np.mean(np.square(errors))


def sklearn_pipeline(x, y, degree, new):
    model = make_pipeline(PolynomialFeatures(degree), LinearRegression())
    return model.fit(x[:, None], y).predict([[new]])[0]


def polyfit(x, y, degree, new):
    return np.poly1d(np.polyfit(x, y, degree))(new)


def lstsq(x, y, degree, new):
    powers = np.arange(degree + 1)
    return new**powers @ np.linalg.lstsq(x[:, None] ** powers, y, rcond=None)[0]


def normal_equations(x, y, degree, new):
    powers = np.arange(degree + 1)
    X = x[:, None] ** powers
    return new**powers @ np.linalg.inv(X.T @ X) @ X.T @ y


def statsmodels_ols(x, y, degree, new):
    powers = np.arange(degree + 1)
    return new**powers @ sm.OLS(y, x[:, None] ** powers).fit().params


@answers("tuned_errors", tool=[sklearn_pipeline, polyfit, lstsq, normal_equations, statsmodels_ols])
def two_plain_loops(tool):
    def miss(runs, i, degree):
        return (runs[i, 1] - tool(*np.delete(runs, i, axis=0).T, degree, runs[i, 0])) ** 2

    def scores(runs):
        return [np.mean([miss(runs, i, d) for i in range(len(runs))]) for d in range(1, 6)]

    runs = np.column_stack([TIME, UPTAKE])
    winners = [1 + np.argmin(scores(np.delete(runs, i, axis=0))) for i in range(len(runs))]
    honest = np.mean([miss(runs, i, degree) for i, degree in enumerate(winners)])
    return round(min(scores(runs)), 3), round(honest, 3)
