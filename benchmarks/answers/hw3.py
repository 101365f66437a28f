"""Other answers to homework 3. Those that lean on a library also check the master."""

import numpy as np
import pandas as pd
import statsmodels.api as sm
from scipy import stats
from sklearn.linear_model import LinearRegression

import bootlab as bl
from benchmarks.answers.register import (
    GENERATORS,
    RULES,
    UNNAMED,
    DefaultRng,
    FrameSample,
    RandomStateLoop,
    answers,
    quantile,
    slips,
)

BODY, HEART = bl.datasets.load("catsM")[["Bwt", "Hwt"]].to_numpy().T
DESIGN = np.vander(BODY, 2, increasing=True)


def solve(X, y):
    return np.linalg.lstsq(X, y, rcond=None)[0]


@answers("case_refits")
def weighted_by_counts(X, y, rows):
    line = LinearRegression(fit_intercept=False)
    return [line.fit(X, y, np.bincount(drawn, minlength=len(y))).coef_ for drawn in rows]


@answers("case_refits", method=["case"], options=[{}])
@answers("residual_refits", method=["residual"], options=[{"residuals": "leverage"}])
def bootlab_refits(X, y, rows, method, options):
    return bl.bootstrap_model(sm.OLS(y, X).fit(), method, indices=rows, **options).replicates


@slips("case_refits", "globals", "constant added", "polyfit", "two columns", "counted from 1")
@slips("case_refits", "last draw dropped", "first resample always", "own draws", "sorted apart")
def wrong_cases(X, y, rows, slip):
    refit = {
        "globals": lambda r: solve(DESIGN[r], HEART[r]),
        "constant added": lambda r: solve(sm.add_constant(X[r]), y[r]),
        "polyfit": lambda r: np.polyfit(X[r, 1], y[r], 1)[::-1],
        "two columns": lambda r: solve(X[r], y[r])[:2],
        "counted from 1": lambda r: solve(X[r - 1], y[r - 1]),
        "last draw dropped": lambda r: solve(X[r[:-1]], y[r[:-1]]),
        "first resample always": lambda r: solve(X[rows[0]], y[rows[0]]),
        "own draws": lambda r: solve(X[own := DefaultRng(r[0]).rows(len(y), 1)[0]], y[own]),
        "sorted apart": lambda r: solve(X[np.sort(r)], y[r]),
    }[slip]
    return [refit(drawn) for drawn in rows]


@answers("residual_refits")
def statsmodels_residuals(X, y, rows):
    fit = sm.OLS(y, X).fit()
    scaled = fit.get_influence().resid_studentized_internal * fit.scale**0.5
    scaled -= scaled.mean()
    return pd.DataFrame(sm.OLS(fit.fittedvalues + scaled[i], X).fit().params for i in rows)


@slips("residual_refits", "global fit", "X drawn too", "adjusted after the draw")
@slips("residual_refits", "each draw centred", "one factor", "studentized", "multiplied")
@slips("residual_refits", "centred on the median", "leverage of a line", "sign reversed")
def wrong_residuals(X, y, rows, slip):
    fit, (n, p) = sm.OLS(y, X).fit(), X.shape
    e, room = fit.resid, np.sqrt(1 - fit.get_influence().hat_matrix_diag)
    adjusted = {
        "one factor": e * (n / (n - p)) ** 0.5,
        "studentized": e / room / fit.scale**0.5,
        "multiplied": e * room,
        "leverage of a line": e / np.sqrt(1 - (1 + stats.zscore(X[:, -1]) ** 2) / n),
        "sign reversed": -e / room,
    }.get(slip, e / room)
    noise = {
        "adjusted after the draw": e[rows] / room - adjusted.mean(),
        "each draw centred": adjusted[rows] - adjusted[rows].mean(axis=1, keepdims=True),
        "centred on the median": adjusted[rows] - np.median(adjusted),
    }.get(slip, adjusted[rows] - adjusted.mean())
    line = X[:, :2] @ solve(DESIGN, HEART)[:p] if slip == "global fit" else fit.fittedvalues
    pairs = zip(rows, line + noise, strict=True)
    return [solve(X[drawn] if slip == "X drawn too" else X, new) for drawn, new in pairs]


@answers("wild_se", draw=GENERATORS, weights=["rademacher", "normal", "mammen"])
def any_weights(X, y, n_resamples, rng, draw, weights):
    size, golden = (len(y), n_resamples), (1 + 5**0.5) / 2
    if weights == "normal":
        v = draw.random.standard_normal(size)
    elif weights == "mammen":
        v = np.where(draw.random.random(size) < golden / 5**0.5, 1 - golden, golden)
    else:
        v = np.sign(draw.random.random(size) - 0.5)
    fit = sm.OLS(y, X).fit()
    responses = fit.fittedvalues[:, None] + fit.resid[:, None] * v
    return np.linalg.solve(X.T @ X, X.T @ responses).std(axis=1)


@slips("wild_se", "last row never", "first row never", "leverage", "reseeded", draw=[DefaultRng])
@slips("wild_se", "uniform weights", "-1, 0 or 1", "y weighted", "globals", draw=[DefaultRng])
@slips("wild_se", "n typed in", "wrong axis", "cases", draw=[DefaultRng])
def wrong_wild(X, y, n_resamples, rng, draw, slip):
    if slip == "globals":
        X, y = DESIGN, HEART
    if slip == "cases":
        rows = draw.rows(len(y), n_resamples)
        return np.std(np.linalg.pinv(X[rows]) @ y[rows, None], axis=0).ravel()
    fit, n = sm.OLS(y, X).fit(), 97 if slip == "n typed in" else len(y)
    v, row = 2 * draw.rows(2, n_resamples, size=n) - 1, np.arange(n)
    v = {
        "last row never": np.where(row == n - 1, 1, v),
        "first row never": np.where(row == 0, 1, v),
        "leverage": v / np.sqrt(1 - fit.get_influence().hat_matrix_diag),
        "reseeded": v[[0] * n_resamples],
        "uniform weights": draw.random.uniform(-1, 1, v.shape),
        "-1, 0 or 1": draw.rows(3, n_resamples, size=n) - 1,
    }.get(slip, v)
    responses = fit.fittedvalues + v * (y if slip == "y weighted" else fit.resid)
    return solve(X, responses.T).std(axis=0 if slip == "wrong axis" else 1)


# HC0 is left out: it is the wild bootstrap's own limit, so no data can tell the two apart.
@answers("wild_se", "formula for resampling", slip=["HC0"])
@slips("wild_se", "nonrobust", "HC1", "HC2", "HC3")
def formula_for_wild(X, y, n_resamples, rng, slip):
    return sm.OLS(y, X).fit(cov_type=slip).bse


def slopes(x, y):
    centred = x - x.mean(axis=-1, keepdims=True)
    return np.sum(centred * y, axis=-1) / np.sum(centred**2, axis=-1)


@answers("slope_ses", draw=[DefaultRng, FrameSample], adjusted=[False])
@answers("slope_ses", draw=[RandomStateLoop], adjusted=[True])
def three_schemes(draw, adjusted):
    fit = sm.OLS(HEART, DESIGN).fit()
    e = fit.resid / np.sqrt(1 - adjusted * fit.get_influence().hat_matrix_diag)
    rows, signs = draw.rows(97, 9999), 2 * draw.rows(2, 9999, size=97) - 1
    fixed = [slopes(BODY, fit.fittedvalues + noise) for noise in (e[rows] - e.mean(), signs * e)]
    return np.std([slopes(BODY[rows], HEART[rows]), *fixed], axis=1)


@answers("largest_share", digits=[3, 17])
def share_of_hc0(digits):
    fit, centred = sm.OLS(HEART, DESIGN).fit(), BODY - BODY.mean()
    share = max((centred * fit.resid / sum(centred**2)) ** 2) / fit.HC0_se[1] ** 2
    return float(f"{share:.{digits}g}")


@answers("wild_t_interval", cov_type=["HC0", "HC1"])  # a constant factor cancels
@answers("wild_t_interval", UNNAMED, cov_type=["HC3"])
def statsmodels_wild_t(X, y, weights, level, cov_type):
    fit = sm.OLS(y, X).fit(cov_type=cov_type)
    refits = [sm.OLS(fit.fittedvalues + v * fit.resid, X).fit(cov_type=cov_type) for v in weights]
    t = [(refit.params[-1] - fit.params[-1]) / refit.bse[-1] for refit in refits]
    ends = (1 + level) / 2, (1 - level) / 2
    return fit.params[-1] - fit.bse[-1] * np.quantile(t, ends)


@answers("wild_t_interval", rule=RULES)
@slips("wild_t_interval", "second column", "80% typed in", "alpha not halved", "own weights")
@slips("wild_t_interval", "added to y", "leverage", "t not centred", "global estimate")
@slips("wild_t_interval", "percentile", "normal", "symmetric", "bootstrap se")
def all_refits_at_once(X, y, weights, level, rule="linear", slip=""):
    fit, j = sm.OLS(y, X).fit(), 1 if slip == "second column" else -1
    level = {"80% typed in": 0.8, "alpha not halved": 2 * level - 1}.get(slip, level)
    weights = {
        "own weights": 2 * DefaultRng(0).rows(2, len(weights), size=len(y)) - 1,
        "leverage": weights / np.sqrt(1 - fit.get_influence().hat_matrix_diag),
    }.get(slip, weights)
    responses = ((y if slip == "added to y" else fit.fittedvalues) + weights * fit.resid).T
    refits, pulls = solve(X, responses), solve(X, np.eye(len(y)))[j]
    own_se = np.linalg.norm(pulls * (responses - X @ refits).T, axis=1)
    estimate = solve(DESIGN, HEART)[1] if slip == "global estimate" else fit.params[j]
    t = (refits[j] - (0 if slip == "t not centred" else estimate)) / own_se
    se = refits[j].std() if slip == "bootstrap se" else fit.HC0_se[j]
    ends = np.array([1 + level, 1 - level]) / 2
    return {
        "percentile": np.quantile(refits[j], 1 - ends),
        "normal": stats.norm.interval(level, estimate, se),
        "symmetric": estimate + se * np.quantile(abs(t), level) * np.array([-1, 1]),
    }.get(slip, [estimate - se * quantile(t, p, rule) for p in ends])
