"""Effective degrees of freedom: how closely fitted values follow the noise."""

from typing import Any

import numpy as np

from bootlab._engine.failures import Outcome
from bootlab._engine.plan import Plan
from bootlab._engine.seeds import Batch, setup_rng
from bootlab._engine.types import Seed
from bootlab._fitting import schemes
from bootlab._fitting.learners.options import check_unclustered, make_learner
from bootlab._fitting.schemes import Resample
from bootlab._results.effective_df import EffectiveDfResult


def effective_df(
    learner: Any,
    X: Any = None,
    y: Any = None,
    *,
    sigma: Any = None,
    mean: Any = None,
    n_resamples: int = 200,
    rng: Seed = None,
    n_jobs: int = 1,
    progress: bool | None = None,
) -> EffectiveDfResult:
    """Estimate the sum of cov(fitted value, response) / noise variance (chapter 13).

    X stays fixed. Each resample adds fresh noise to a mean, and the learner is fitted again.

    Parameters
    ----------
    learner, X, y
        As in `bootstrap_curve`. The response must be continuous.
    sigma : float or array, optional
        Draw Gaussian noise with this standard deviation: one number, or one for each row. By
        default the noise is drawn from the centred residuals about the mean.
    mean : array, optional
        A pilot estimate of each row's mean. By default it is the learner's own fitted values,
        which suit a learner badly if it follows the noise closely.
    n_resamples, rng, n_jobs, progress
        As in `bootstrap`.

    Returns
    -------
    EffectiveDfResult

    Examples
    --------
    >>> import statsmodels.formula.api as smf, bootlab as bl
    >>> fit = smf.ols("foodexp ~ income", bl.datasets.load("engel")).fit()
    >>> round(bl.effective_df(fit, n_resamples=2000, rng=1).estimate)
    2
    """
    plan = Plan.checked(n_resamples, rng, n_jobs, progress)
    model = make_learner(learner, X, y, None, None, None, plan.seed)
    n = len(model.y)
    plan.check_size(n)
    model.check_additive("effective_df")
    check_unclustered(model)
    centre = model.predictions() if mean is None else model.by_row("mean", mean)
    if sigma is None:
        residuals = model.residuals(centre, "Give sigma, or a smoother pilot as mean (chapter 13).")
        scheme = schemes.residual(model.layout, centre, residuals, model.spread())
        variance = np.var(residuals / scheme.scale) * scheme.scale**2
    else:
        scheme = model.gaussian(centre, sigma)
        variance = scheme.scale**2

    # The noise has mean zero, so any fixed vector may be taken from the fitted values without
    # changing the covariance. The fit to the noiseless mean removes most Monte Carlo error.
    refits = model.refits()
    noiseless = Outcome.of(lambda _: refits.plain(Resample(y=centre), setup_rng(plan.seed)), 1, n)
    baseline = centre if noiseless.finite().causes else noiseless.values[0]
    refit, size = refits.batches(scheme, plan)

    # The method: add noise, refit, and see how far each fitted value follows its own noise.
    def work(batch: Batch) -> Outcome:
        drawn = scheme.draw(batch)
        noise = scheme.errors(drawn) / variance
        fits = refit(drawn, batch.rng)
        return fits.map(lambda fitted: ((fitted - baseline) * noise).sum(axis=1, keepdims=True))

    values, failures = plan.collect(work, size, 1)
    each = values[:, 0]
    mc_error = float(each.std(ddof=1) / np.sqrt(len(each)))
    size_of_noise = float(np.sqrt(variance.mean()))
    return EffectiveDfResult(float(each.mean()), mc_error, size_of_noise, each, failures.total())
