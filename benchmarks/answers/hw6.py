"""Other answers to homework 6, right and wrong."""

import numpy as np
import pandas as pd

import bootlab as bl
from benchmarks.answers.register import (
    DRAWS,
    GENERATORS,
    RULES,
    UNNAMED,
    DefaultRng,
    answers,
    quantile,
)

CANE = bl.datasets.load("cane")
VARIETIES = CANE.groupby("variety")[["r", "n"]].sum()
BEAVER = bl.datasets.load("beaver").query("activ == 1").temp.to_numpy()


# 1. posterior_sd


@answers("posterior_sd", draw=GENERATORS)
def exponentials_unscaled(diseased, shoots, n_resamples, rng, draw):
    weights = draw.random.exponential(size=(n_resamples, len(shoots)))
    return np.std(weights @ diseased / (weights @ shoots))


@answers("posterior_sd", draw=GENERATORS)
def gaps_between_uniforms(diseased, shoots, n_resamples, rng, draw):
    cuts = np.sort(draw.random.random((n_resamples, len(shoots) - 1)))
    weights = np.diff(cuts, prepend=0, append=1)
    return pd.Series(weights @ diseased / (weights @ shoots)).std()


WEIGHTING_SLIPS = {
    "last row lost": lambda w, r, n: w[:, :-1] @ r[:-1] / (w[:, :-1] @ n[:-1]),
    "first row lost": lambda w, r, n: w[:, 1:] @ r[1:] / (w[:, 1:] @ n[1:]),
    "mean of the rates": lambda w, r, n: w @ (r / n),
    "shoots not weighted": lambda w, r, n: w @ r / n.mean(),
    "other weights for the shoots": lambda w, r, n: w @ r / (w[::-1] @ n),
    "one seed": lambda w, r, n: np.full(len(w), w[0] @ r / (w[0] @ n)),
    "divided by root n": lambda w, r, n: w @ r / (w @ n) / np.sqrt(len(n)),
    "summed on the wrong axis": lambda w, r, n: (w * r).sum(axis=0) / (w * n).sum(axis=0),
}


@answers("posterior_sd", UNNAMED, draw=[DefaultRng], slip=WEIGHTING_SLIPS)
def weighted_wrongly(diseased, shoots, n_resamples, rng, draw, slip):
    weights = draw.random.dirichlet([1] * len(shoots), n_resamples)
    return WEIGHTING_SLIPS[slip](weights, diseased, shoots).std()


@answers("posterior_sd", UNNAMED, draw=[DefaultRng], slip=["1/n", "shoots", "4 rows", "a global"])
def another_dirichlet(diseased, shoots, n_resamples, rng, draw, slip):
    if slip == "a global":
        diseased, shoots = VARIETIES.to_numpy().T
    ones = np.ones(4 if slip == "4 rows" else len(shoots))
    weights = draw.random.dirichlet(
        {"1/n": ones / len(ones), "shoots": shoots}.get(slip, ones), 9999
    )
    return np.std(weights @ diseased / (weights @ shoots))


@answers("posterior_sd", UNNAMED, extra=[-1, 0, 1])
def delta_method(diseased, shoots, n_resamples, rng, extra):
    misses = diseased - shoots * diseased.sum() / shoots.sum()
    return misses.std() / shoots.mean() / np.sqrt(len(shoots) + extra)


@answers("posterior_sd", UNNAMED)
def jackknife(diseased, shoots, n_resamples, rng):
    return np.std((diseased.sum() - diseased) / (shoots.sum() - shoots)) * np.sqrt(len(shoots) - 1)


# 2. cluster_rates


@answers("cluster_rates")
def frames_joined(diseased, shoots, cluster, draws):
    plots = pd.DataFrame({"diseased": diseased, "shoots": shoots}, index=cluster)
    return [plots.loc[line].diseased.sum() / plots.loc[line].shoots.sum() for line in draws]


CLUSTER_SLIPS = {
    "plots taken to be sorted": lambda r, n, c, d: (r, n, np.sort(c), d),
    "numbered as they appear": lambda r, n, c, d: (r, n, pd.factorize(c)[0], d),
    "four plots each": lambda r, n, c, d: (r, n, np.arange(len(c)) // 4, d),
    "last draw skipped": lambda r, n, c, d: (r, n, c, d[:, :-1]),
    "draws read down the columns": lambda r, n, c, d: (r, n, c, d.T),
    "numbered from 1": lambda r, n, c, d: (r, n, c, (d - 1) % d.shape[1]),
    "mean of the plots' rates": lambda r, n, c, d: (r / n, np.ones(len(n)), c, d),
    "the notebook's varieties": lambda r, n, c, d: (*VARIETIES.to_numpy().T, range(45), d),
}


@answers("cluster_rates", UNNAMED, slip=CLUSTER_SLIPS)
def joined_wrongly(*arguments, slip):
    return frames_joined(*CLUSTER_SLIPS[slip](*arguments))


# 3. rate_ses


@answers("rate_ses", draw=DRAWS)
def plots_then_totals(draw):
    drawn = [t[["r", "n"]].to_numpy()[draw.rows(len(t), 5000)] for t in (CANE, VARIETIES)]
    return [np.divide(*counts.mean(axis=1).T).std() for counts in drawn]


@answers("rate_ses", "mean of the rates", draw=[DefaultRng])
def mean_of_the_rates(draw):
    rates = [(table.r / table.n).to_numpy() for table in (CANE, VARIETIES)]
    return [own[draw.rows(len(own), 5000)].mean(axis=1).std() for own in rates]


@answers("rate_ses", "a variety drawn twice counted once", draw=[DefaultRng])
def distinct_varieties(draw):
    counts = VARIETIES.to_numpy()
    rates = [np.divide(*counts[np.unique(line)].sum(axis=0)) for line in draw.rows(45, 5000)]
    return plots_then_totals(draw)[0], np.std(rates)


# 4. maximum_interval


@answers("maximum_interval", rule=RULES)
def minimum_turned_over(x, rows, level, rule):
    n, m, smallest = len(x), rows.shape[1], min(-x)
    errors = [m * (min(-x[drawn]) - smallest) for drawn in rows]
    return [quantile(errors, p, rule) / n - smallest for p in ((1 - level) / 2, (1 + level) / 2)]


EDGE_SLIPS = [
    "level typed in",
    "alpha not halved",
    "lower end at the maximum",
    "m typed in",
    "n typed in",
    "B for n",
    "n for m",
    "maximum on the wrong axis",
    "errors from the replicates' mean",
    "percentile interval",
]


@answers("maximum_interval", UNNAMED, slip=EDGE_SLIPS)
def edge_missed(x, rows, level, slip):
    maxima = x[rows].max(axis=0 if slip == "maximum on the wrong axis" else 1)
    tail = {"level typed in": 0.1, "alpha not halved": 1 - level}.get(slip, (1 - level) / 2)
    if slip == "percentile interval":
        return np.quantile(maxima, [tail, 1 - tail])
    m = {"m typed in": 6, "n for m": len(x)}.get(slip, rows.shape[1])
    n = {"n typed in": 60, "B for n": len(rows)}.get(slip, len(x))
    centre = maxima.mean() if slip == "errors from the replicates' mean" else x.max()
    tails = [0, level] if slip == "lower end at the maximum" else [tail, 1 - tail]
    return x.max() + np.quantile(centre - maxima, tails) * m / n


# 5. block_means


@answers("block_means")
def series_doubled(x, starts, length):
    twice = [*x, *x]
    return [np.mean([v for s in line for v in twice[s : s + length]][: len(x)]) for line in starts]


BLOCK_SLIPS = {
    "one reading too long": lambda x, starts, length: (x, starts, length + 1),
    "one reading too short": lambda x, starts, length: (x, starts, length - 1),
    "length typed in": lambda x, starts, length: (x, starts, 5),
    "starts counted from 1": lambda x, starts, length: (x, (starts - 1) % len(x), length),
    "starts sorted": lambda x, starts, length: (x, np.sort(starts), length),
    "last block dropped": lambda x, starts, length: (x, starts[:, : len(x) // length], length),
    "moved back to fit": lambda x, starts, length: (x, starts.clip(max=len(x) - length), length),
    "starts read down the columns": lambda x, starts, length: (x, starts.T, length),
    "the notebook's readings": lambda x, starts, length: (BEAVER, starts, length),
}


@answers("block_means", UNNAMED, slip=BLOCK_SLIPS)
def laid_wrongly(*arguments, slip):
    return series_doubled(*BLOCK_SLIPS[slip](*arguments))


@answers("block_means", UNNAMED)
def overshoot_cut_even_if_none(x, starts, length):
    extra = starts.shape[1] * length - len(x)
    joined = [pd.Series(np.ravel([np.roll(x, -s)[:length] for s in line])) for line in starts]
    return [readings.iloc[:-extra].mean() for readings in joined]


# 6. beaver_ses


@answers("beaver_ses", draw=DRAWS, length=[6])
@answers("beaver_ses", UNNAMED, draw=[DefaultRng], length=[2, 60])
def windows_joined(draw, length):
    n = len(BEAVER)
    windows = np.lib.stride_tricks.sliding_window_view(np.tile(BEAVER, 2), length)
    blocks = windows[draw.rows(n, 5000, size=n // length + 1)].reshape(5000, -1)[:, :n]
    return [resamples.mean(axis=1).std() for resamples in (BEAVER[draw.rows(n, 5000)], blocks)]
