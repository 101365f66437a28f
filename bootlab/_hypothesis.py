"""Hypothesis tests, by resampling from a world where the null hypothesis holds."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from bootlab._engine.arguments import check_choice, refuse_unused
from bootlab._engine.failures import warn
from bootlab._engine.plan import Plan
from bootlab._engine.types import Floats, Seed
from bootlab._inputs.samples import Sample, make_samples
from bootlab._inputs.simulators import check_simulate, simulated
from bootlab._inputs.slips import check_unpaired, warn_of_missing
from bootlab._inputs.statistic import Statistic
from bootlab._results.display import Displayed, tally
from bootlab._results.intervals import signs

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False, eq=False)
class BootstrapTestResult(Displayed):
    """The outcome of `bootstrap_test` (chapter 6).

    Attributes
    ----------
    statistic : float
        The test statistic on the data.
    pvalue : float
        (1 + replicates at least as extreme) / (B + 1). Two-sided, it is twice the smaller tail.
    mc_error : float
        How much the p-value would vary from one seed to another.
    alternative : str
        Which tail or tails count as extreme.
    replicates : array
        The test statistic on each resample of the null data that succeeded.
    n_failed : int
        How many resamples failed and were left out.
    """

    statistic: float
    pvalue: float
    mc_error: float
    alternative: str
    replicates: Floats
    n_failed: int

    def summary(self) -> pd.DataFrame:
        """Return the statistic, the p-value and its Monte Carlo error as a table."""
        row = {"statistic": self.statistic, "pvalue": self.pvalue, "mc_error": self.mc_error}
        return pd.DataFrame(row, index=[self.alternative])

    def plot(self, *, ax: "Axes | None" = None) -> "Axes":
        """Draw the null distribution with the observed statistic, and return the axes."""
        from bootlab._results import plots

        return plots.null_distribution(self.replicates, self.statistic, self.pvalue, ax)

    def _caption(self) -> str:
        return f"Bootstrap test, {tally(len(self.replicates), self.n_failed)}"


def bootstrap_test(
    data: Any,
    statistic: Callable[..., Any],
    null_data: Any,
    *,
    alternative: str = "two-sided",
    strata: Any = None,
    cluster: Any = None,
    block_length: int | None = None,
    vectorized: bool | None = None,
    n_resamples: int = 9999,
    rng: Seed = None,
    n_jobs: int = 1,
    progress: bool | None = None,
) -> BootstrapTestResult:
    """Compare a statistic with its values on resamples of data that obey the null (chapter 6).

    Parameters
    ----------
    data
        As in `bootstrap`.
    statistic : function
        Returns one number. A studentized one keeps the test's size closer to its level.
    null_data : like ``data``, or a function
        The data changed so that the null hypothesis holds: shifted, say, or pooled. Resamples
        are drawn from it at the sizes of ``data``. A function ``null_data(rng)`` simulates a
        data set under the null instead.
    alternative : {"two-sided", "greater", "less"}
        Which values of the statistic count as extreme.
    strata, cluster, block_length
        How to resample ``null_data``, as in `bootstrap`.
    vectorized, n_resamples, rng, n_jobs, progress
        As in `bootstrap`.

    Returns
    -------
    BootstrapTestResult

    Examples
    --------
    >>> import numpy as np, bootlab as bl
    >>> x = np.array([2.1, 3.4, 1.9, 5.0, 4.2, 3.3, 2.8, 4.6])
    >>> bl.bootstrap_test(x, np.mean, x - x.mean(), alternative="greater", rng=1).pvalue
    0.0001
    """
    check_choice("alternative", alternative, ("two-sided", "greater", "less"))
    samples = make_samples(data, strata, cluster, block_length)
    plan = Plan.checked(n_resamples, rng, n_jobs, progress)
    plan.check_size(sum(len(sample.data) for sample in samples))
    measure = Statistic(statistic, samples, vectorized)
    if len(measure.terms) != 1:
        raise ValueError(
            f"A test needs one number, and the statistic returns {len(measure.terms)}. "
            "Test them one at a time, or combine them, as by their largest absolute value."
        )
    warn_of_missing(statistic, samples)
    check_unpaired(measure, samples)
    if callable(null_data):
        refuse_unused(
            "when null_data is a function",
            strata=strata is not None,
            cluster=cluster is not None,
            block_length=block_length is not None,
        )
        check_simulate("null_data", null_data, samples, plan.seed)
        values, failures = plan.repeat(lambda rng: measure(simulated(null_data, rng)), 1)
    else:
        null = _at_sizes(make_samples(null_data, strata, cluster, block_length), samples)
        values, failures = measure.replicates(null, plan)
    pvalue, mc_error = _pvalue(values, measure.estimate, alternative)
    return BootstrapTestResult(
        float(measure.estimate[0]), pvalue, mc_error, alternative, values[:, 0], failures.total()
    )


def _pvalue(replicates: Floats, observed: Floats, alternative: str) -> tuple[float, float]:
    """Return the p-value and its Monte Carlo error."""
    side, count = signs(replicates, observed), len(replicates)
    greater, less = ((1 + int(tail.sum())) / (count + 1) for tail in (side >= 0, side <= 0))
    tail = {"greater": greater, "less": less, "two-sided": min(greater, less)}[alternative]
    tails = 2 if alternative == "two-sided" else 1
    return min(1.0, tails * tail), tails * float(np.sqrt(tail * (1 - tail) / count))


def _at_sizes(null: list[Sample], samples: list[Sample]) -> list[Sample]:
    """Make each null sample give resamples as large as the real one."""
    if len(null) != len(samples):
        raise ValueError(
            f"null_data has {len(null)} sample(s), and data has {len(samples)}. To draw every "
            "sample from one pool, repeat it, as in null_data=(pool, pool)."
        )
    pairs = list(zip(null, samples, strict=True))
    if all(pd.DataFrame(a.data).equals(pd.DataFrame(b.data)) for a, b in pairs if a.data.ndim < 3):
        warn(
            "null_data is the same as data, so the p-value will be large whatever the truth. "
            "Change the data so that the null hypothesis holds in them (chapter 6)."
        )
    if any(len(a.data) != len(b.data) and not a.layout.plain for a, b in pairs):
        raise ValueError("With strata, clusters or blocks, null_data needs as many rows as data.")
    return [
        replace(a, layout=replace(a.layout, size=len(b.data))) if a.layout.plain else a
        for a, b in pairs
    ]
