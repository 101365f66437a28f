"""The Bayesian bootstrap: smooth random weights in place of counts."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from bootlab._engine.plan import Plan
from bootlab._engine.types import Floats, Seed
from bootlab._inputs.bayesian_forms import check_form, prepared
from bootlab._inputs.sample_options import make_samples
from bootlab._inputs.slips import warn_of_wide
from bootlab._results.replicates import Replicates
from bootlab._results.result import BootstrapResult


def bayesian_bootstrap(
    data: Any,
    statistic: Callable[..., Any],
    *,
    form: str = "weights",
    resample_size: int | None = None,
    n_resamples: int = 9999,
    rng: Seed = None,
    n_jobs: int = 1,
    progress: bool | None = None,
) -> BootstrapResult:
    """Draw a statistic from its posterior under Dirichlet(1, ..., 1) weights (chapter 15).

    Parameters
    ----------
    data
        As in `bootstrap`. Each sample of a tuple gets its own weights.
    statistic : function
        With ``form="weights"``, it is called as ``statistic(data, weights=w)``, where ``w``
        adds up to 1 (for a tuple of samples, ``w`` is a tuple too). With ``form="rows"``, it
        is called as ``statistic(rows)``.
    form : {"weights", "rows"}
        Weight the statistic, or draw rows with the weights as their chances. Drawing rows
        adds variance of its own: n rows about double it, and many more make it negligible.
    resample_size : int, optional
        How many rows to draw with ``form="rows"``; by default n.
    n_resamples, rng, n_jobs, progress
        As in `bootstrap`.

    Returns
    -------
    BootstrapResult
        Its replicates are posterior draws, and its percentile interval is a credible interval.

    Examples
    --------
    >>> import numpy as np, bootlab as bl
    >>> r = bl.bayesian_bootstrap([1, 2, 3, 4, 10], np.average, rng=1)
    >>> round(r.estimate, 1), round(r.se, 1)
    (4.0, 1.3)
    """
    check_form(form, statistic, resample_size)
    warn_of_wide(data)
    samples, several = make_samples(data), isinstance(data, tuple)
    plan = Plan.checked(n_resamples, rng, n_jobs, progress)
    plan.check_size(sum(max(len(sample.data), resample_size or 0) for sample in samples))

    def weighted(parts: Sequence[Any], weights: Sequence[Floats]) -> Any:
        return statistic(*parts, weights=tuple(weights) if several else weights[0])

    measure, samples = prepared(form, statistic, weighted, samples)

    # The method: draw weights that add up to 1, and compute the statistic under them.
    def one(rng: np.random.Generator) -> Floats:
        weights = [s.layout.dirichlet(rng, 1)[0] / len(s.data) for s in samples]
        if form == "weights":
            return measure.terms.flatten(weighted([s.whole() for s in samples], weights))
        rows = [rng.choice(len(w), size=resample_size or len(w), p=w) for w in weights]
        return measure([s.take(r.astype(np.intp)) for s, r in zip(samples, rows, strict=True)])

    values, failures = plan.repeat(one, len(measure.terms))
    return BootstrapResult(
        Replicates(measure.terms, measure.estimate, values, "bayesian"), failures
    )
