"""Bootstrap estimates of prediction error."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from bootlab._engine.arguments import check_count
from bootlab._engine.failures import Outcome, warn
from bootlab._engine.plan import Plan
from bootlab._engine.seeds import Batch, setup_rng
from bootlab._engine.types import Array, Floats, Seed
from bootlab._fitting.design import ROOM
from bootlab._fitting.learners.losses import Loss
from bootlab._fitting.learners.options import make_learner
from bootlab._fitting.schemes import Cases
from bootlab._inputs.layout_options import resample_count
from bootlab._inputs.statistic import on_data
from bootlab._results.display import Displayed, tally

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False, eq=False)
class PredictionErrorResult(Displayed):
    """The outcome of `prediction_error` (chapter 12).

    Attributes
    ----------
    estimates : Series
        ``training``, the fit's error on its own data; ``resample_training``, each refit's on
        its own resample; ``naive``, each refit's on the data; ``optimism_corrected``, training
        + naive - resample_training; ``loo_bootstrap`` and ``out_of_bootstrap``, the error on
        rows left out, averaged by row and by resample; ``.632``; and ``.632+``.
    mc_error : Series
        How much each estimate would vary from one seed to another.
    no_information : float
        The error when responses and predictions are paired at random.
    relative_overfitting : float
        From 0, when leaving rows out adds no error, to 1, when it adds all that it can.
    n_resamples, n_failed : int
        How many resamples were drawn, and how many of those failed and were left out.
    n_never_left_out : int
        Rows that were in every resample, and so do not count in ``loo_bootstrap``.
    n_none_left_out : int
        Resamples that held every row, and so do not count in ``out_of_bootstrap``.
    """

    estimates: "pd.Series[float]"
    mc_error: "pd.Series[float]"
    no_information: float
    relative_overfitting: float
    n_resamples: int
    n_failed: int
    n_never_left_out: int
    n_none_left_out: int

    def summary(self) -> pd.DataFrame:
        """Return each estimate with its Monte Carlo error."""
        return pd.DataFrame({"estimate": self.estimates, "mc_error": self.mc_error})

    def plot(self, *, ax: "Axes | None" = None) -> "Axes":
        """Draw the estimates side by side, and return the axes."""
        from bootlab._results import plots

        return plots.errors(self.summary(), ax)

    def _caption(self) -> str:
        return f"Prediction error, {tally(self.n_resamples - self.n_failed, self.n_failed)}"


def prediction_error(
    learner: Any,
    X: Any = None,
    y: Any = None,
    *,
    loss: str | Callable[[Any, Any], Any] = "squared",
    strata: Any = None,
    cluster: Any = None,
    indices: Any = None,
    n_resamples: int = 200,
    rng: Seed = None,
    n_jobs: int = 1,
    progress: bool | None = None,
) -> PredictionErrorResult:
    """Estimate a learner's error on new data, from the rows that resamples leave out (chapter 12).

    Parameters
    ----------
    learner, X, y
        As in `bootstrap_curve`. A classifier's labels may be text.
    loss : {"squared", "absolute", "zero_one"} or function
        A function ``loss(y, predictions)`` takes two arrays and returns each row's loss. With
        ``"zero_one"``, a statsmodels fit predicts 1 where its probability is above a half.
        Rows count equally, whatever their weights in the fit.
    strata, cluster, indices, n_resamples, rng, n_jobs, progress
        As in `bootstrap`. With clusters, whole clusters are left out.

    Returns
    -------
    PredictionErrorResult

    Examples
    --------
    >>> import statsmodels.formula.api as smf, bootlab as bl
    >>> fit = smf.ols("foodexp ~ income", bl.datasets.load("engel")).fit()
    >>> error = bl.prediction_error(fit, rng=1).estimates
    >>> bool(error["training"] < error[".632"] < error["loo_bootstrap"])
    True
    """
    plan = Plan.checked(n_resamples, rng, n_jobs, progress)
    model = make_learner(learner, X, y, strata, cluster, indices, plan.seed)
    count = resample_count([model.layout], n_resamples, 200)
    plan, n = replace(plan, count=check_count("n_resamples", count, 2)), len(model.y)
    plan.check_size(n)
    losses, fitted, scheme = Loss(loss, model), model.predictions(), Cases(model.layout)
    training = float(on_data(lambda: losses(fitted), "loss")[1].mean())
    no_information = losses.no_information(fitted, setup_rng(plan.seed))
    refit, size = model.refits().batches(scheme, plan)

    def work(batch: Batch) -> Outcome:
        units = scheme.draw(batch)
        times = model.layout.by_row(scheme.unit_weights(units))
        return refit(units, batch.rng).map(losses).finite().beside(Outcome(times))

    totals = _Totals(n, plan.count)
    failures = plan.run(work, size, totals.add)
    estimates, mc_error = totals.estimates(training, no_information)
    never, none = totals.report_gaps()
    overfitting = relative_overfitting(training, estimates["loo_bootstrap"], no_information)
    return PredictionErrorResult(
        estimates, mc_error, no_information, overfitting, count, failures.total(), never, none
    )


def relative_overfitting(training: float, loo: float, no_information: float) -> float:
    """Return how far the left-out error lies from the training error towards no information."""
    if loo <= training or no_information <= training:
        return 0.0
    return float((min(loo, no_information) - training) / (no_information - training))


def point_632(training: float, loo: float) -> float:
    """Weigh an error that is too low against one that is too high."""
    return 0.368 * training + 0.632 * loo


def point_632_plus(training: float, loo: float, no_information: float) -> float:
    """Shift the weight towards the left-out error as overfitting grows."""
    R = relative_overfitting(training, loo, no_information)
    gap = min(loo, no_information) - training
    return point_632(training, loo) + gap * 0.368 * 0.632 * R / (1 - 0.368 * R)


class _Totals:
    """Running sums of the losses, so that memory does not grow with the number of resamples.

    They are kept for several groups of resamples. Leaving out each group in turn gives the
    Monte Carlo errors, by the jackknife.
    """

    def __init__(self, n: int, count: int) -> None:
        groups = min(count, int(np.clip(ROOM // n, 8, 40)))
        self._out_loss = np.zeros((groups, n))
        self._out_times = np.zeros((groups, n), dtype=np.int32)
        # Resamples; their errors on themselves and on the data; those with rows out; that error.
        self._sums = np.zeros((groups, 5))
        self._seen = 0

    def add(self, rows: Floats) -> None:
        """Take in resamples, each a row of n losses followed by n counts."""
        for loss, times in zip(*np.hsplit(rows, 2), strict=True):
            group, out = self._seen % len(self._sums), times == 0
            self._seen += 1
            out_loss, n_out = loss * out, np.count_nonzero(out)
            self._out_loss[group] += out_loss
            self._out_times[group] += out
            own, left_out = times @ loss / times.sum(), out_loss.sum() / max(n_out, 1)
            self._sums[group] += 1, own, loss.mean(), n_out > 0, left_out

    def estimates(self, training: float, no_information: float) -> tuple[Any, Any]:
        """Return the estimates and their Monte Carlo errors."""
        parts: list[Array] = [self._sums, self._out_loss, self._out_times]
        totals = [part.sum(axis=0) for part in parts]
        if not totals[2].any():
            raise ValueError("No resample left out any row. Use more rows or more resamples.")

        def table(sums: Floats, out_loss: Floats, out_times: Floats) -> dict[str, float]:
            count, own, naive, count_out, left_out = sums
            seen = out_times > 0
            loo = (out_loss[seen] / out_times[seen]).sum() / seen.sum()
            return {
                "training": training,
                "resample_training": own / count,
                "naive": naive / count,
                "optimism_corrected": training + (naive - own) / count,
                "loo_bootstrap": loo,
                "out_of_bootstrap": left_out / count_out,
                ".632": point_632(training, loo),
                ".632+": point_632_plus(training, loo, no_information),
            }

        groups = range(min(self._seen, len(self._sums)))
        with np.errstate(invalid="ignore", divide="ignore"):
            without = pd.DataFrame(
                table(*(total - part[g] for total, part in zip(totals, parts, strict=True)))
                for g in groups
            )
        errors = (without - without.iloc[0]).std(ddof=0) * np.sqrt(len(groups) - 1)
        return pd.Series(table(*totals), name="estimate"), errors.rename("mc_error")

    def report_gaps(self) -> tuple[int, int]:
        """Count, and warn of, rows never left out and resamples that left none out."""
        never = int((self._out_times.sum(axis=0) == 0).sum())
        none = self._seen - int(self._sums[:, 3].sum())
        gaps = []
        if never:
            gaps.append(
                f"{never:,} row(s) were never left out of a resample that succeeded, so "
                "loo_bootstrap, .632 and .632+ leave them out. More resamples will mend this, "
                "unless no fit is possible without those rows."
            )
        if none:
            gaps.append(
                f"{none:,} resample(s) left no row out, as happens in tiny samples, so "
                "out_of_bootstrap is the mean over the rest."
            )
        if gaps:
            warn(" ".join(gaps))
        return never, none
