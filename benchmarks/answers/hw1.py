"""Other answers to homework 1. The random ones ignore the notebook's generator, and use `draw`."""

import itertools

import numpy as np
import pandas as pd
from scipy import stats

import bootlab as bl
from benchmarks.answers.register import (
    DRAWS,
    GENERATORS,
    DefaultRng,
    FrameSample,
    answers,
    slips,
)

IN_1920, IN_1930 = bl.datasets.load("bigcity")[["u", "x"]].to_numpy(dtype=float).T


def ratios(top, bottom, rows):
    return top[rows].mean(axis=1) / bottom[rows].mean(axis=1)


@answers("growth", digits=[3, 17])
def ratio_of_means(digits):
    return float(f"{IN_1930.mean() / IN_1920.mean():.{digits}g}")


@answers("case_se", draw=DRAWS)
def divisor_b(before, after, n_resamples, rng, draw):
    return ratios(after, before, draw.rows(len(before), n_resamples)).std()


@answers("case_se", draw=[FrameSample])
def sample_in_a_loop(before, after, n_resamples, rng, draw):
    frame, values = pd.DataFrame({"before": before, "after": after}), []
    for _ in range(n_resamples):
        totals = frame.sample(frac=1, replace=True, random_state=draw.random).to_numpy().sum(axis=0)
        values.append(totals[1] / totals[0])
    return pd.Series(values).std()


@answers("case_se", "sampling without replacement", draw=GENERATORS)
def shuffled(before, after, n_resamples, rng, draw):
    return ratios(after, before, draw.random.random((n_resamples, len(before))).argsort()).std()


@answers("case_se", "resampling x and y apart", draw=DRAWS)
def two_sets_of_rows(before, after, n_resamples, rng, draw):
    first, second = (draw.rows(len(before), n_resamples) for _ in range(2))
    return np.std(after[second].mean(axis=1) / before[first].mean(axis=1))


@answers("case_se", "variance for standard error", draw=DRAWS)
def no_square_root(before, after, n_resamples, rng, draw):
    return divisor_b(before, after, n_resamples, rng, draw) ** 2


@slips("case_se", "last row never", "first row never", "last row dropped", draw=[DefaultRng])
@slips("case_se", "n - 1 draws", "n + 1 draws", "49 draws", "n typed in", draw=[DefaultRng])
@slips("case_se", "reseeded", draw=[DefaultRng])
def wrong_rows(before, after, n_resamples, rng, draw, slip):
    n = len(before)
    rows = {
        "last row never": lambda: draw.rows(n - 1, n_resamples, size=n),
        "first row never": lambda: 1 + draw.rows(n - 1, n_resamples, size=n),
        "last row dropped": lambda: draw.rows(n - 1, n_resamples),
        "n - 1 draws": lambda: draw.rows(n, n_resamples, size=n - 1),
        "n + 1 draws": lambda: draw.rows(n, n_resamples, size=n + 1),
        "49 draws": lambda: draw.rows(n, n_resamples, size=49),
        "n typed in": lambda: draw.rows(49, n_resamples),
        "reseeded": lambda: draw.rows(n, 1).repeat(n_resamples, axis=0),
    }[slip]()
    return ratios(after, before, rows).std()


@slips("case_se", "globals", "mean of ratios", "upside down", "wrong axis", draw=[DefaultRng])
@slips("case_se", "root mse", "mean deviation", "Bayesian", draw=[DefaultRng])
def wrong_statistic(before, after, n_resamples, rng, draw, slip):
    rows = draw.rows(len(before), n_resamples)
    values = ratios(after, before, rows)
    weights = draw.random.exponential(size=rows.shape)
    return {
        "globals": divisor_b(IN_1920, IN_1930, n_resamples, rng, draw),
        "mean of ratios": (after / before)[rows].mean(axis=1).std(),
        "upside down": np.std(1 / values),
        "wrong axis": ratios(after, before, rows.T).std(),
        "root mse": np.mean((values - sum(after) / sum(before)) ** 2) ** 0.5,
        "mean deviation": np.mean(abs(values - values.mean())),
        "Bayesian": np.std(weights @ after / (weights @ before)),
    }[slip]


@slips("case_se", "delta method", "classical", ddof=[0, 1])
@slips("case_se", "jackknife", ddof=[0])
def formula_for_cases(before, after, n_resamples, rng, ddof, slip):
    n, factor = len(before), sum(after) / sum(before)
    return {
        "delta method": stats.sem(after - factor * before, ddof=ddof) / before.mean(),
        "classical": stats.sem(after / before, ddof=ddof),
        "jackknife": np.std((sum(after) - after) / (sum(before) - before)) * (n - 1) ** 0.5,
    }[slip]


@answers("ideal_accuracy", ddof=[0, 1])
@slips("ideal_accuracy", "globals", "4 draws", "n - 1 draws", "last row never", ddof=[0])
@slips("ideal_accuracy", "permutations", "like cities merged", "absolute bias", ddof=[0])
@slips("ideal_accuracy", "truth of the 49", "root mse", "variance", ddof=[0])
def listed_in_a_loop(before, after, ddof, slip=""):
    if slip == "globals":
        before, after = IN_1920[6:10], IN_1930[6:10]
    cities, n = list(zip(before, after, strict=True)), len(before)
    pool = {"last row never": cities[:-1], "like cities merged": set(cities)}.get(slip, cities)
    resamples = itertools.product(pool, repeat={"4 draws": 4, "n - 1 draws": n - 1}.get(slip, n))
    values = []
    for resample in itertools.permutations(cities) if slip == "permutations" else resamples:
        values.append(sum(a for _, a in resample) / sum(b for b, _ in resample))
    truth = sum(IN_1930) / sum(IN_1920) if slip == "truth of the 49" else sum(after) / sum(before)
    errors = pd.Series(values) - truth
    bias, se, mse = errors.mean(), errors.std(ddof=ddof), (errors**2).mean()
    return {
        "absolute bias": [abs(bias), se, mse],
        "root mse": [bias, se, mse**0.5],
        "variance": [bias, se**2, mse],
    }.get(slip, [bias, se, mse])


@answers("bootstrap_cdf")
def scipy_ecdf(estimate, replicates, n, points):
    return stats.ecdf(replicates).cdf.evaluate(estimate + points / n**0.5)


@slips("bootstrap_cdf", "n typed in", "B typed in", "global estimate", "n for its root")
@slips("bootstrap_cdf", "errors negated", "upper tail", "one added", "points sorted", "normal")
def wrong_cdf(estimate, replicates, n, points, slip):
    right, count = scipy_ecdf(estimate, replicates, n, points), len(replicates)
    return {
        "n typed in": scipy_ecdf(estimate, replicates, 49, points),
        "B typed in": right * count / 200,
        "global estimate": scipy_ecdf(sum(IN_1930) / sum(IN_1920), replicates, n, points),
        "n for its root": scipy_ecdf(estimate, replicates, n**2, points),
        "errors negated": scipy_ecdf(-estimate, -replicates, n, points),
        "upper tail": 1 - right,
        "one added": (1 + right * count) / (1 + count),
        "points sorted": np.sort(right),
        "normal": stats.norm.cdf(estimate + points / n**0.5, replicates.mean(), replicates.std()),
    }[slip]


@answers("chance_of_miss", draw=DRAWS)
def one_minus_hits(draw):
    errors = ratios(IN_1930, IN_1920, draw.rows(49, 10_000)) - sum(IN_1930) / sum(IN_1920)
    return round(1 - np.mean((errors >= -0.05) & (errors <= 0.05)), 3)


@answers("lognormal_se", draw=GENERATORS, ddof=[0, 1])
@slips("lognormal_se", "globals", "49 draws", "n - 1 draws", draw=[DefaultRng], ddof=[1])
@slips("lognormal_se", "last row dropped", "first row dropped", draw=[DefaultRng], ddof=[1])
@slips("lognormal_se", "mean of ratios", "upside down", "log10", draw=[DefaultRng], ddof=[1])
@slips("lognormal_se", "geometric means", "wrong axis", draw=[DefaultRng], ddof=[1])
def one_year_given_the_other(before, after, n_resamples, rng, draw, ddof, slip=""):
    size = n_resamples, {"49 draws": 49, "n - 1 draws": len(before) - 1}.get(slip, len(before))
    if slip == "globals":
        before, after = IN_1920, IN_1930
    kept = {"last row dropped": slice(-1), "first row dropped": slice(1, None)}.get(slip, ...)
    first, second = (np.log10 if slip == "log10" else np.log)([before[kept], after[kept]])
    line = stats.linregress(first, second)
    new = draw.random.normal(first.mean(), first.std(ddof=ddof), size)
    noise = np.std(second - line.slope * first, ddof=ddof)
    earlier, later = np.exp(new), draw.random.lognormal(line.intercept + line.slope * new, noise)
    values = {
        "mean of ratios": np.mean(later / earlier, axis=1),
        "upside down": earlier.sum(axis=1) / later.sum(axis=1),
        "geometric means": np.exp(np.log(later / earlier).mean(axis=1)),
        "wrong axis": later.sum(axis=0) / earlier.sum(axis=0),
    }.get(slip, later.sum(axis=1) / earlier.sum(axis=1))
    return np.std(values, ddof=ddof)


@slips("lognormal_se", "delta method", "normal counts", draw=[DefaultRng], ddof=[0, 1])
def no_lognormal_draws(before, after, n_resamples, rng, draw, ddof, slip):
    if slip == "normal counts":
        fitted = stats.multivariate_normal([before.mean(), after.mean()], np.cov(before, after))
        totals = fitted.rvs((n_resamples, len(before)), draw.random).sum(axis=1)
        return np.std(totals[:, 1] / totals[:, 0], ddof=ddof)
    matrix = np.cov(np.log([before, after]), ddof=ddof)
    factor = np.exp(np.log(after / before).mean() + (matrix[1, 1] - matrix[0, 0]) / 2)
    return factor * ([1, -1] @ np.expm1(matrix) @ [1, -1] / len(before)) ** 0.5
