"""The result of a coverage study."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from bootlab._engine.types import Bools, Floats
from bootlab._inputs.terms import Terms
from bootlab._results.display import Displayed, tally
from bootlab._results.stored import Stored

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class CoverageResult(Displayed, Stored):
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
        """The lower endpoints, as trials by intervals."""
        return self._terms.label_rows(self._lower)

    @property
    def upper(self) -> Any:
        """The upper endpoints, as trials by intervals."""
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
