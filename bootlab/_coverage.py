"""Coverage studies: how often an interval holds a known truth."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from bootlab._engine.arguments import as_floats, check_function
from bootlab._engine.failures import NOT_FINITE, Outcome, holding_warnings, warn
from bootlab._engine.plan import Plan
from bootlab._engine.seeds import Batch, setup_rng
from bootlab._engine.types import Bools, Floats, Seed
from bootlab._inputs.simulators import Simulate, check_generator_used
from bootlab._inputs.terms import Terms
from bootlab._results.display import Displayed, tally

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FIRST_TRIES = 20


class CoverageResult(Displayed):
    """The outcome of `coverage` (chapters 4 and 5).

    With several intervals in each trial, each quantity is a Series by name; with one, a float.
    """

    def __init__(
        self, terms: Terms, lower: Floats, upper: Floats, truth: Floats, n_failed: int
    ) -> None:
        self._terms, self._truth, self._n_failed = terms, truth, n_failed
        self._lower, self._upper = lower, upper

    @property
    def rate(self) -> Any:
        """The share of trials in which the interval held the truth."""
        return self._terms.label(self._covered().mean(axis=0), "rate")

    @property
    def mc_error(self) -> Any:
        """The standard error of `rate`, from the number of trials."""
        rate = self._covered().mean(axis=0)
        return self._terms.label(np.sqrt(rate * (1 - rate) / len(self._lower)), "mc_error")

    @property
    def joint_rate(self) -> float:
        """The share of trials in which all the intervals held at once, as a band should."""
        return float(self._covered().all(axis=1).mean())

    @property
    def lower(self) -> Any:
        """The lower endpoints: trials by intervals."""
        return self._terms.label_rows(self._lower)

    @property
    def upper(self) -> Any:
        """The upper endpoints: trials by intervals."""
        return self._terms.label_rows(self._upper)

    @property
    def n_failed(self) -> int:
        """How many trials gave no interval and were left out."""
        return self._n_failed

    def summary(self) -> pd.DataFrame:
        """Return each rate with its error, the misses on each side, and the median width.

        ``too_low`` is the share of intervals that lay wholly below the truth.
        """
        columns = {
            "rate": np.ravel(self.rate),
            "mc_error": np.ravel(self.mc_error),
            "too_low": (self._upper < self._truth).mean(axis=0),
            "too_high": (self._lower > self._truth).mean(axis=0),
            "median_width": np.median(self._upper - self._lower, axis=0),
        }
        index = pd.Index(["interval"]) if self._terms.scalar else self._terms.index
        return pd.DataFrame(columns, index=index)

    def plot(self, *, term: Any = None, ax: "Axes | None" = None) -> "Axes":
        """Stack the first 100 intervals against the truth, and return the axes.

        Parameters
        ----------
        term : name, optional
            Which interval to draw, if there are several; by default the first.
        ax : matplotlib Axes, optional
            Where to draw; by default in a new figure.
        """
        from bootlab._results import plots

        k = 0 if term is None else self._terms.positions(term)[0]
        name = "Interval" if self._terms.scalar else self._terms.index[k]
        return plots.stacked(self._lower[:100, k], self._upper[:100, k], self._truth[k], name, ax)

    def _covered(self) -> Bools:
        return (self._lower <= self._truth) & (self._truth <= self._upper)

    def _caption(self) -> str:
        return f"Coverage, {tally(len(self._lower), self.n_failed, 'trials')}"


def coverage(
    simulate: Simulate,
    interval: Callable[[Any, np.random.Generator], Any],
    truth: Any,
    *,
    n_trials: int = 1000,
    rng: Seed = None,
    n_jobs: int = 1,
    progress: bool | None = None,
) -> CoverageResult:
    """Measure how often an interval holds the truth, over simulated data sets (chapter 4).

    Parameters
    ----------
    simulate : function
        ``simulate(rng)`` returns one data set.
    interval : function
        ``interval(data, rng)`` returns ``(lower, upper)``. To compare methods on the same
        data, return a dict of such pairs. For several terms or a band, return a pair of
        arrays, or the table that `BootstrapResult.conf_int` gives.
    truth : float, array, dict or Series
        The true value: one for all the intervals, or one for each.
    n_trials : int
        How many data sets to simulate.
    rng, n_jobs, progress
        As in `bootstrap`.

    Returns
    -------
    CoverageResult

    Examples
    --------
    >>> import bootlab as bl
    >>> def z_interval(x, rng):
    ...     return x.mean() - 1.96 / 5, x.mean() + 1.96 / 5
    >>> study = bl.coverage(lambda rng: rng.normal(size=25), z_interval, 0, rng=1)
    >>> abs(study.rate - 0.95) < 4 * study.mc_error
    True
    """
    plan = Plan.checked(n_trials, rng, n_jobs, progress, unit="trials")
    check_generator_used("simulate", simulate, plan.seed)
    check_function("interval", interval, "lambda x, rng: (x.min(), x.max())")
    terms = Terms.of(_ends(_first_interval(simulate, interval, plan.seed))[0], "interval")
    examples: list[str] = []
    width, truths = len(terms), _truths(truth, terms)

    def trial(rng: np.random.Generator) -> Floats:
        with holding_warnings() as doubts:
            value = interval(simulate(rng), rng)
        if not examples:
            examples.extend(doubts)
        return np.concatenate([*map(terms.flatten, _ends(value)), [bool(doubts)]])

    def work(batch: Batch) -> Outcome:
        rng = batch.rng()
        outcome = Outcome.of(lambda _: trial(rng), len(batch), 2 * width + 1)
        return outcome.fail(np.isnan(outcome.values).any(axis=1), NOT_FINITE)

    values, failures = plan.collect(work, plan.loop_size(), 2 * width + 1)
    lower, upper = values[:, :width], values[:, width:-1]
    if (lower > upper).any():
        raise ValueError("interval returned a lower end above its upper end. Swap them.")
    if doubted := int(values[:, -1].sum()):
        example = f"For example: {examples[0]}" if examples else "Use n_jobs=1 to see one."
        warn(f"{doubted:,} of {plan.count:,} trials gave a warning, and were kept. {example}")
    return CoverageResult(terms, lower, upper, truths, failures.total())


def _first_interval(simulate: Simulate, interval: Callable[..., Any], seed: int) -> Any:
    """Return one interval, to learn its shape. A function that keeps failing raises."""
    rng = setup_rng(seed)
    with holding_warnings():
        for _ in range(_FIRST_TRIES - 1):
            with suppress(Exception):
                return interval(simulate(rng), rng)
        return interval(simulate(rng), rng)


def _ends(value: Any) -> tuple[Any, Any]:
    """Split whatever interval returned into its lower and upper ends."""
    try:
        if isinstance(value, pd.DataFrame):
            return value["lower"], value["upper"]
        if isinstance(value, Mapping):
            pairs = {name: _ends(pair) for name, pair in value.items()}
            return {k: p[0] for k, p in pairs.items()}, {k: p[1] for k, p in pairs.items()}
        lower, upper = value
    except (KeyError, TypeError, ValueError):
        raise TypeError(
            "interval must return (lower, upper), a dict of such pairs, or a table with the "
            f"columns lower and upper; it returned {value!r:.80}."
        ) from None
    return lower, upper


def _truths(truth: Any, terms: Terms) -> Floats:
    """Return the true value for each interval."""
    try:
        single = not isinstance(truth, Mapping) and np.ndim(truth) == 0
        values = np.full(len(terms), as_floats(truth)) if single else terms.flatten(truth)
    except (TypeError, ValueError):
        values = np.array([np.nan])
    if np.isnan(values).any():
        raise ValueError(
            f"truth must be one number, or one for each of {terms.index.tolist()!r:.80}."
        )
    return values
