"""Other answers to homework 4: right ones, then slips that its cases must expose."""

import warnings

import numpy as np
import pandas as pd
import statsmodels.api as sm
from scipy import stats
from scipy.special import expit
from sklearn.linear_model import LogisticRegression

import bootlab as bl
from benchmarks.answers.register import (
    DRAWS,
    RULES,
    UNNAMED,
    DefaultRng,
    FrameSample,
    RandomStateLoop,
    answers,
    quantile,
)

PATIENTS = bl.datasets.load("melanoma").query("year < 1973")
PATIENTS = PATIENTS.assign(died=(PATIENTS.status != 2) & (PATIENTS.time < 1827))
YOUNG = PATIENTS[PATIENTS.age < 30]


def counts_of(rows):
    return np.array([np.bincount(drawn, minlength=len(drawn)) for drawn in rows])


@answers("doubling_odds", draw=[DefaultRng], rule=["linear"])
@answers("doubling_odds", draw=[RandomStateLoop], rule=["(B + 1)p rounded"])
@answers("doubling_odds", draw=[FrameSample], rule=["sorted[int(Bp)]"])
@answers("doubling_odds", draw=[DefaultRng], rule=["linear"], C=[1])  # scikit-learn's default
@answers("doubling_odds", "ulceration left out", draw=[DefaultRng], rule=["linear"], k=[2])
def newton_on_counts(draw, rule, C=np.inf, k=3):
    X = sm.add_constant(np.column_stack([np.log2(PATIENTS.thickness), PATIENTS.ulcer]))[:, :k]
    y, counts = PATIENTS.died.to_numpy(dtype=float), counts_of(draw.rows(len(X), 1999))
    products = (X[:, :, None] * X[:, None, :]).reshape(len(X), k * k)
    beta = np.tile(sm.Logit(y, X).fit(disp=False).params, (1999, 1))
    ridge = np.array([0, 1, 1])[:k] / C
    for _ in range(5):
        p = expit(beta @ X.T)
        curvature = ((counts * p * (1 - p)) @ products).reshape(-1, k, k) + np.diag(ridge)
        gradient = (counts * (y - p)) @ X - ridge * beta
        beta += np.linalg.solve(curvature, gradient[:, :, None])[:, :, 0]
    return [quantile(np.exp(beta[:, 1]), p, rule) for p in (0.05, 0.95)]


@answers("risk_replicates", C=[np.inf], intercept=[True, False], solver=["lbfgs", "newton-cg"])
@answers("risk_replicates", C=[1e6], intercept=[True], solver=["liblinear"])
@answers("risk_replicates", "penalised fit", C=[1], intercept=[True, False], solver=["lbfgs"])
def sklearn_risks(X, y, X_new, uniforms, C, intercept, solver):
    model = LogisticRegression(C=C, fit_intercept=intercept, solver=solver)
    chances = model.fit(X, y).predict_proba(X)[:, 1]
    return [model.fit(X, line < chances).predict_proba(X_new)[:, 1] for line in uniforms]


@answers("risk_replicates", slip=[""])
@answers(
    "risk_replicates",
    UNNAMED,
    slip=[
        "last row lost",
        "first row lost",
        "three columns typed in",
        "four resamples typed in",
        "the notebook's deaths",
        "one chance for all",
        "one line of coins",
        "chances from the last refit",
        "uniforms pick cases",
        "probit",
    ],
)
def glm_risks(X, y, X_new, uniforms, slip):
    link = sm.families.links.Probit() if slip == "probit" else sm.families.links.Logit()
    kept = {"last row lost": slice(-1), "first row lost": slice(1, None)}.get(slip, slice(None))

    def refit(response, design):
        return sm.GLM(1.0 * response[kept], design[kept], sm.families.Binomial(link)).fit()

    if slip == "three columns typed in":
        X, X_new = X[:, [0, 1, 2]], X_new[:, [0, 1, 2]]
    if slip == "the notebook's deaths":
        y = PATIENTS.died.to_numpy()
    model, risks = refit(y, X), []
    chances = y.mean() if slip == "one chance for all" else model.predict(X)
    for b in range(4 if slip == "four resamples typed in" else len(uniforms)):
        line = uniforms[0 if slip == "one line of coins" else b]
        drawn = (line * len(y)).astype(int)
        model = refit(
            *(y[drawn], X[drawn]) if slip == "uniforms pick cases" else (line < chances, X)
        )
        risks.append(model.predict(X_new))
        if slip == "chances from the last refit":
            chances = model.predict(X)
    return risks


@answers("separated")
def every_cut_tried(x, y, rows):
    def splits(xs, ys):
        sides = [(xs - cut) * (2 * ys - 1) for cut in xs]
        return any((side >= 0).all() or (side <= 0).all() for side in sides)

    return [int(splits(x[drawn], y[drawn])) for drawn in rows]


ROW_SLIPS = {
    "last draw lost": lambda x, y, rows: (x, y, rows[:, :-1]),
    "first draw lost": lambda x, y, rows: (x, y, rows[:, 1:]),
    "seven draws typed in": lambda x, y, rows: (x, y, rows[:, np.arange(7)]),
    "rows counted from 1": lambda x, y, rows: (x, y, rows - 1),
    "rows ignored": lambda x, y, rows: (x, y, np.indices(rows.shape)[1]),
    "x taken to be in order": lambda x, y, rows: (np.sort(x), y, rows),
    "the notebook's data": lambda x, y, rows: (YOUNG.thickness.to_numpy(), y, rows),
}


@answers("separated", UNNAMED, slip=ROW_SLIPS)
def cuts_on_other_rows(x, y, rows, slip):
    return every_cut_tried(*ROW_SLIPS[slip](x, y, rows))


@answers("separated", UNNAMED)
def one_change_when_sorted(x, y, rows):
    return [np.count_nonzero(np.diff(y[d][x[d].argsort(kind="stable")])) <= 1 for d in rows]


@answers("separated", UNNAMED)
def maximum_starts_at_zero(x, y, rows):
    def below(xs, first):
        return max([0, *xs[first]]) <= min([np.inf, *xs[~first]])

    return [below(x[d], y[d] == 0) or below(x[d], y[d] == 1) for d in rows]


@answers("separated", UNNAMED)
def steep_slope(x, y, rows):
    model = LogisticRegression(C=np.inf)
    return [np.ptp(y[d]) == 0 or abs(model.fit(x[d, None], y[d]).coef_.item()) > 10 for d in rows]


@answers("share_separated", draw=DRAWS)
def no_pair_out_of_order(draw):
    mm, died = YOUNG.thickness.to_numpy(), YOUNG.died.to_numpy()
    present = counts_of(draw.rows(len(YOUNG), 4000))
    gaps = mm[died][:, None] - mm[~died]
    up, down = (np.sum(present[:, died] @ g * present[:, ~died], 1) for g in (gaps > 0, gaps < 0))
    return np.mean((up == 0) | (down == 0))


@answers("share_separated", draw=[DefaultRng])
def failures_in_bootlab(draw):
    model = sm.Logit(1.0 * YOUNG.died, sm.add_constant(np.log2(YOUNG.thickness))).fit(disp=False)
    with warnings.catch_warnings(action="ignore", category=bl.BootstrapWarning):
        return bl.bootstrap_model(model, "case", n_resamples=4000, rng=draw.random).n_failed / 4000


@answers("band_margins", rule=RULES, ddof=[0, 1])
def largest_z_scores(refits, level, rule, ddof):
    largest = [max(abs(line)) for line in stats.zscore(refits, ddof=ddof)]
    return pd.DataFrame(refits).std(ddof=ddof) * quantile(largest, level, rule)


@answers("band_margins", "pointwise for simultaneous")
def normal_band(refits, level):
    return stats.norm.interval(level)[1] * refits.std(axis=0)


@answers("band_margins", "pointwise for simultaneous")
def percentile_band(refits, level):
    return np.ptp(np.quantile(refits, [(1 - level) / 2, (1 + level) / 2], axis=0), axis=0) / 2


MULTIPLIERS = {
    "level typed in": lambda z, level: np.quantile(abs(z).max(axis=1), 0.8),
    "alpha for level": lambda z, level: np.quantile(abs(z).max(axis=1), 1 - level),
    "level as a percentile": lambda z, level: np.percentile(abs(z).max(axis=1), level),
    "wrong axis": lambda z, level: np.quantile(abs(z).max(axis=0), level),
    "maximum after quantile": lambda z, level: np.quantile(abs(z), level, axis=0).max(),
    "first point lost": lambda z, level: np.quantile(abs(z[:, 1:]).max(axis=1), level),
    "last point lost": lambda z, level: np.quantile(abs(z[:, :-1]).max(axis=1), level),
    "about the median": lambda z, level: np.quantile(abs(z - np.median(z, 0)).max(axis=1), level),
    "Bonferroni": lambda z, level: stats.norm.isf((1 - level) / 2 / z.shape[1]),
    "whole width": lambda z, level: 2 * np.quantile(abs(z).max(axis=1), level),
}


@answers("band_margins", UNNAMED, slip=MULTIPLIERS)
def another_multiplier(refits, level, slip):
    return MULTIPLIERS[slip](stats.zscore(refits), level) * refits.std(axis=0)


@answers("band_margins", UNNAMED, kept=[slice(-1), slice(1, None)])
def a_refit_lost(refits, level, kept):
    return largest_z_scores(refits[kept], level, "linear", 1)


def smooth(x, values, at, bandwidth):
    return np.array([np.average(values, weights=stats.norm.pdf(x, t, bandwidth)) for t in at])


@answers("smoothing_bias")
def smoothed_twice(x, y, grid, bandwidth):
    return smooth(x, smooth(x, y, x, bandwidth), grid, bandwidth) - smooth(x, y, grid, bandwidth)


BIAS_SLIPS = {
    "bandwidth typed in": lambda x, y, grid, h: smoothed_twice(x, y, grid, 0.8),
    "the notebook's grid": lambda x, y, grid, h: smoothed_twice(x, y, np.linspace(-1, 3, 5), h),
    "last row lost": lambda x, y, grid, h: smoothed_twice(x[:-1], y[:-1], grid, h),
    "first row lost": lambda x, y, grid, h: smoothed_twice(x[1:], y[1:], grid, h),
    "smoothed again on the grid": lambda x, y, grid, h: (
        smooth(grid, smooth(x, y, grid, h), grid, h) - smooth(x, y, grid, h)
    ),
    "one wider kernel": lambda x, y, grid, h: (
        smooth(x, y, grid, h * 2**0.5) - smooth(x, y, grid, h)
    ),
}


@answers("smoothing_bias", UNNAMED, slip=BIAS_SLIPS)
def another_bias(x, y, grid, bandwidth, slip):
    return BIAS_SLIPS[slip](x, y, grid, bandwidth)


@answers("smoothing_bias", UNNAMED, draw=[DefaultRng])
def coins_tossed(x, y, grid, bandwidth, draw):
    shares = draw.random.binomial(2000, smooth(x, y, x, bandwidth)) / 2000
    return smooth(x, shares - y, grid, bandwidth)
