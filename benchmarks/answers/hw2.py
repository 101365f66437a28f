"""Other answers to homework 2. Those that lean on SciPy or bootlab also check the master."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
from scipy import stats

import bootlab as bl
from benchmarks.answers.register import DRAWS, RULES, DefaultRng, answers, quantile, slips

SEVENTH, NINTH = (
    bl.datasets.load(name).hours.to_numpy(dtype=float) for name in ("aircondit7", "aircondit")
)
MEANS = SEVENTH[DefaultRng(0).rows(24, 9999)].mean(axis=1)  # as the notebook's global


def either_side(centre, margin):
    return centre - margin, centre + margin


@answers("basic_interval", rule=RULES)
def errors_subtracted(estimate, replicates, level, rule="linear"):
    alpha = 1 - level
    return [estimate - quantile(replicates - estimate, p, rule) for p in (1 - alpha / 2, alpha / 2)]


@answers("basic_interval", "percentile for basic", rule=RULES)
def not_reflected(estimate, replicates, level, rule):
    return [quantile(replicates, p, rule) for p in ((1 - level) / 2, (1 + level) / 2)]


@slips("basic_interval", "global estimate", "global replicates", "90% typed in", "80% typed in")
@slips("basic_interval", "B typed in", "normal", "symmetric", "percentile of a proportion")
@slips("basic_interval", "about the median", "estimate not doubled", "cut off at zero")
def wrong_basic(estimate, replicates, level, slip):
    right, ends = errors_subtracted(estimate, replicates, level), np.array([1 + level, 1 - level])
    return {
        "global estimate": lambda: errors_subtracted(SEVENTH.mean(), replicates, level),
        "global replicates": lambda: errors_subtracted(estimate, MEANS, level),
        "90% typed in": lambda: errors_subtracted(estimate, replicates, 0.9),
        "80% typed in": lambda: errors_subtracted(estimate, replicates, 0.8),
        "B typed in": lambda: 2 * estimate - np.sort(replicates)[(200 * ends).astype(int) - 1],
        "normal": lambda: stats.norm.interval(level, estimate, replicates.std()),
        "symmetric": lambda: either_side(estimate, np.quantile(abs(replicates - estimate), level)),
        "percentile of a proportion": lambda: 2 * estimate - np.percentile(replicates, ends / 2),
        "about the median": lambda: errors_subtracted(np.median(replicates), replicates, level),
        "estimate not doubled": lambda: np.subtract(right, estimate),
        "cut off at zero": lambda: np.maximum(right, 0),
    }[slip]()


@answers("log_basic", draw=DRAWS, rule=["weibull", "lower", "higher"])
def square_over_quantiles(draw, rule):
    means = SEVENTH[draw.rows(24, 9999)].mean(axis=1)
    return [round(SEVENTH.mean() ** 2 / quantile(means, p, rule), 1) for p in (0.95, 0.05)]


@answers("log_basic", draw=[DefaultRng])
@slips("log_basic", "normal", "bca", draw=[DefaultRng])
def bootlab_log_basic(draw, slip=""):
    result = bl.bootstrap(SEVENTH, np.mean, rng=draw.random)
    return np.exp(result.transform(np.log).conf_int(slip or "basic", level=0.9))


@answers("studentized_interval", rule=RULES)
def one_end_at_a_time(estimate, se, replicates, replicate_se, level, rule="linear"):
    t = [(value - estimate) / own for value, own in zip(replicates, replicate_se, strict=True)]
    alpha = 1 - level
    return pd.Series(
        {
            "lower": estimate - se * quantile(t, 1 - alpha / 2, rule),
            "upper": estimate - se * quantile(t, alpha / 2, rule),
        }
    )


@slips("studentized_interval", "global estimate", "global se", "90% typed in", "alpha not halved")
@slips("studentized_interval", "bootstrap se", "mean se", "divided by root n", "sorted apart")
@slips("studentized_interval", "centred on the mean", "normal", "symmetric")
def wrong_studentized(estimate, se, replicates, replicate_se, level, slip):
    t = (replicates - estimate) / replicate_se
    if slip == "normal":
        return stats.norm.interval(level, estimate, se)
    if slip == "symmetric":
        return either_side(estimate, se * np.quantile(abs(t), level))
    given = {"estimate": estimate, "se": se, "replicates": replicates, "level": level}
    changed = {
        "global estimate": {"estimate": SEVENTH.mean()},
        "global se": {"se": stats.sem(SEVENTH)},
        "90% typed in": {"level": 0.9},
        "alpha not halved": {"level": 2 * level - 1},
        "bootstrap se": {"se": replicates.std()},
        "mean se": {"se": replicate_se.mean()},
        "divided by root n": {"se": se / 24**0.5},
        "sorted apart": {"replicates": np.sort(replicates)},
        "centred on the mean": {"replicates": replicates - replicates.mean() + estimate},
    }[slip]
    return one_end_at_a_time(replicate_se=replicate_se, **given | changed)


@answers("bca_interval", rule=RULES)
@slips("bca_interval", "last row never", "first row never", "deleted by value", rule=["linear"])
@slips("bca_interval", "global data", "n typed in", "mean typed in", rule=["linear"])
@slips("bca_interval", "90% typed in", "absolute a", rule=["linear"])
@slips("bca_interval", "no 6", "no z0", "z0 once", rule=["linear"])
def acceleration_as_skewness(x, statistic, replicates, level, rule, slip=""):
    sample, level = SEVENTH if slip == "global data" else x, 0.9 if "90%" in slip else level
    n = 24 if slip == "n typed in" else len(sample)
    rows = range(slip == "first row never", n - (slip == "last row never"))
    labels = sample if slip == "deleted by value" else np.arange(n)
    refit = np.mean if slip == "mean typed in" else statistic
    left_out = [refit(sample[labels != labels[i]]) for i in rows]
    a = -stats.skew(left_out) / (6 * len(left_out) ** 0.5)
    a = {"absolute a": abs(a), "no 6": 6 * a}.get(slip, a)
    below = stats.percentileofscore(replicates, statistic(x), "mean") / 100
    z0 = 0 if slip == "no z0" else stats.norm.ppf(below)
    outer = 0 if slip == "z0 once" else z0
    levels = [stats.norm.cdf(outer + 1 / (1 / (z0 + z) - a)) for z in stats.norm.interval(level)]
    return [quantile(replicates, p, rule) for p in levels]


@answers("bca_interval")
def scipy_bca(x, statistic, replicates, level):
    drawn = SimpleNamespace(bootstrap_distribution=replicates)
    options = {"n_resamples": 0, "bootstrap_result": drawn, "confidence_level": level}
    return stats.bootstrap((x,), statistic, **options).confidence_interval


@answers("shift_test", ddof=[0, 1])
@slips("shift_test", "pooled variance", "plain gap", "medians", "globals", ddof=[1])
@slips("shift_test", "observed after the shift", "lower tail", "upper tail", ddof=[1])
@slips("shift_test", "B typed in", "1 not added to B", "1 added last", "t table", ddof=[1])
def scipy_welch(x, y, rows_x, rows_y, ddof, slip=""):
    def t(a, b):
        if slip == "plain gap":
            return a.mean(axis=-1) - b.mean(axis=-1)
        one, two = ((v.mean(axis=-1), v.std(axis=-1, ddof=ddof), v.shape[-1]) for v in (a, b))
        return stats.ttest_ind_from_stats(*one, *two, slip == "pooled variance").statistic

    centre = np.median if slip == "medians" else np.mean
    moved_x, moved_y = (v - centre(v) + np.append(x, y).mean() for v in (x, y))
    seen = {"globals": (SEVENTH, NINTH), "observed after the shift": (moved_x, moved_y)}
    null, observed = t(moved_x[rows_x], moved_y[rows_y]), t(*seen.get(slip, (x, y)))
    everything = np.append(null, observed)
    low, high = np.sum(everything <= observed), np.sum(everything >= observed)
    return {
        "lower tail": 2 * low / len(everything),
        "upper tail": 2 * high / len(everything),
        "B typed in": 2 * min(low, high) / 100,
        "1 not added to B": 2 * min(low, high) / len(null),
        "1 added last": (2 * min(low, high) - 1) / len(everything),
        "t table": stats.ttest_ind(x, y, equal_var=False).pvalue,
    }.get(slip, min(1, 2 * min(low, high) / len(everything)))


def welch(x, y):
    return stats.ttest_ind(x, y, axis=-1, equal_var=False)


@answers("p_aircraft", draw=DRAWS)
@slips("p_aircraft", "absolute values", "plain gap", "t table", draw=[DefaultRng])
def shifted_to_the_pooled_mean(draw, slip=""):
    pooled = np.append(SEVENTH, NINTH).mean()
    x, y = ((v - v.mean() + pooled)[draw.rows(len(v), 9999)] for v in (SEVENTH, NINTH))
    null, seen = welch(x, y).statistic, welch(SEVENTH, NINTH)
    return {
        "absolute values": np.mean(abs(null) >= abs(seen.statistic)),
        "plain gap": 2 * np.mean(x.mean(axis=1) - y.mean(axis=1) <= SEVENTH.mean() - NINTH.mean()),
        "t table": seen.pvalue,
    }.get(slip, 2 * (1 + np.sum(null <= seen.statistic)) / 10_000)
