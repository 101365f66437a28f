"""Slips in a statistic that would give an answer, but not the one that was meant."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from bootlab._engine.arguments import as_floats, is_numeric
from bootlab._engine.failures import Outcome, warn
from bootlab._engine.types import Floats, Ints
from bootlab._inputs.samples import Sample
from bootlab._inputs.statistic import Statistic


def warn_of_missing(function: Callable[..., Any], samples: Sequence[Sample]) -> None:
    """Say so when a statistic gets past missing values, as pandas does without a word."""
    if getattr(function, "__name__", "").startswith("nan"):
        return
    if missing := sum(int(pd.isna(s.data).sum()) for s in samples if s.data.ndim == 1):
        warn(
            f"The data have {missing} missing value(s). They are resampled like any other row, "
            "and the statistic seems to skip them. Remove them first to fix the sample size."
        )


def check_unpaired(statistic: Statistic, samples: Sequence[Sample]) -> None:
    """Catch a tuple of columns, whose pairing independent resampling would destroy."""
    n = len(samples[0].data)
    if len(samples) < 2 or not all(s.layout.plain and len(s.data) == n for s in samples):
        return
    advice = (
        "A tuple means independent samples, each resampled on its own. To keep pairs together, "
        "pass one DataFrame or np.column_stack((x, y)), and a statistic of that one argument."
    )

    def value(first: Ints, rest: Ints) -> Floats:
        parts = [s.take(rest if k else first) for k, s in enumerate(samples)]
        # Without labels, so that pandas cannot put the pairs back together.
        return statistic(
            [p if isinstance(p, np.ndarray) else p.reset_index(drop=True) for p in parts]
        )

    order, shuffled = np.arange(n), np.roll(np.random.default_rng(0).permutation(n), 1)
    probes = [(order, order), (shuffled, shuffled), (shuffled, order), (order[1:], order)]
    with np.errstate(all="ignore"):
        outcome = Outcome.of(lambda k: value(*probes[k]), len(probes), len(statistic.terms))
    same, together, apart, _ = outcome.values
    rounding = 1e3 * np.abs(together - same) + 1e-5 * np.abs(same)
    if (np.abs(apart - same) > rounding + 1e-12 * _magnitude(samples)).any():
        raise ValueError(f"The statistic depends on how the samples' rows pair up. {advice}")
    if list(outcome.causes) == [3] and n > 2:
        warn(f"The statistic needs samples of equal length, as if they were paired. {advice}")


def check_unchanged(compute: Callable[[], Floats], estimate: Floats) -> None:
    """Refuse a jackknife of a function that no longer gives the estimate.

    The jackknife runs only when BCa is asked for. By then a lambda may see a loop variable
    that has moved on. A function that is merely random differs from itself too, and passes.
    """
    now = compute()
    if not np.allclose(now, estimate, rtol=1e-9, atol=0) and np.array_equal(now, compute()):
        raise ValueError(
            "BCa calls the statistic again, and it no longer gives the same value on the data: a "
            "variable that it uses has changed. Ask for the interval before changing it, or "
            "bind the variable, as in lambda x, q=q: np.quantile(x, q)."
        )


def _magnitude(samples: Sequence[Sample]) -> float:
    """Return a scale, at most 1, below which a value near zero is only rounding."""
    sizes = [np.nanmax(np.abs(as_floats(s.data))) for s in samples if is_numeric(s.data)]
    return float(min([1.0, *sizes]))
