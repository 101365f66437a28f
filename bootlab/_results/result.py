"""The one result class for every resampling scheme."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from bootlab._engine.arguments import check_function, check_level
from bootlab._engine.failures import Cause, Outcome, complete, report
from bootlab._engine.jackknife import Jackknife
from bootlab._engine.types import Floats
from bootlab._inputs.slips import check_unchanged
from bootlab._inputs.statistic import on_data
from bootlab._results.display import Displayed, tally
from bootlab._results.intervals import standard_error
from bootlab._results.replicates import METHODS, LazyJackknife, Replicates
from bootlab._results.stored import Stored

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class BootstrapResult(Displayed, Stored):
    """A statistic's replicates, and all that follows from them (chapters 1, 4 and 5).

    Resample once, then ask for any interval. With several terms, each quantity is a Series by
    term name; with a scalar statistic it is a float. Results come from `bootstrap` and its
    relatives, and are not built directly.

    Examples
    --------
    >>> import numpy as np, bootlab as bl
    >>> r = bl.bootstrap([3, 5, 7, 18, 43, 85, 91, 98, 100, 130, 230, 487], np.mean, rng=1)
    >>> round(r.estimate, 1)
    108.1
    >>> lower, upper = r.conf_int("bca", level=0.9)
    >>> lower < r.estimate < upper
    True
    """

    _block_length: float | None = None  # which older pickles lack

    def __init__(
        self,
        draws: Replicates,
        failures: Counter[Cause],
        curve: bool = False,
        block_length: float | None = None,
    ) -> None:
        self._draws, self._failures, self._curve = draws, failures, curve
        self._block_length = block_length

    @property
    def estimate(self) -> Any:
        """The statistic on the data."""
        return self._draws.terms.label(self._draws.estimate, "estimate")

    @property
    def replicates(self) -> Any:
        """The statistic on each resample that succeeded, as resamples by terms."""
        return self._draws.terms.label_rows(self._draws.values)

    @property
    def replicate_se(self) -> Any:
        """Each replicate's own standard error, if the result was studentized; otherwise None."""
        own_se = self._draws.own_se
        return None if own_se is None else self._draws.terms.label_rows(own_se)

    @property
    def se(self) -> Any:
        """The standard deviation of the replicates, with divisor B - 1."""
        return self._draws.terms.label(standard_error(self._draws.values), "se")

    @property
    def se_mc_error(self) -> Any:
        """How much `se` would vary from one seed to another, allowing for heavy tails."""
        values = self._draws.values
        se = standard_error(values)
        z = (values - values.mean(axis=0)) / np.where(se > 0, se, np.inf)
        error = se * (z**2).std(axis=0, ddof=1) / (2 * np.sqrt(len(values)))
        return self._draws.terms.label(error, "se_mc_error")

    @property
    def bias(self) -> Any:
        """The mean of the replicates minus the estimate."""
        return self._draws.terms.label(self._errors().mean(axis=0), "bias")

    @property
    def mse(self) -> Any:
        """The mean squared distance of the replicates from the estimate."""
        return self._draws.terms.label((self._errors() ** 2).mean(axis=0), "mse")

    @property
    def n_resamples(self) -> int:
        """How many resamples were drawn, failed ones included."""
        return len(self._draws.values) + self.n_failed

    @property
    def n_failed(self) -> int:
        """How many resamples gave no usable value and were left out."""
        return self._failures.total()

    @property
    def failures(self) -> dict[str, int]:
        """The number of failed resamples for each cause."""
        return {cause.what: count for cause, count in self._failures.most_common()}

    @property
    def block_length(self) -> float | None:
        """The length of the blocks, or their mean length if stationary; without blocks, None."""
        return self._block_length

    def conf_int(
        self, method: str = "percentile", level: float = 0.95, alternative: str = "two-sided"
    ) -> Any:
        """Return a confidence interval for each term.

        Parameters
        ----------
        method : {"percentile", "normal", "basic", "studentized", "bca", "simultaneous"}
            The first three are derived in chapter 4, the next two in chapter 5. A simultaneous
            interval holds all the terms at once (chapter 10). One that does not suit the
            scheme is refused, with the reason.
        level : float
            The intended coverage, such as 0.95.
        alternative : {"two-sided", "less", "greater"}
            ``"less"`` gives an upper bound alone, with ``lower`` at minus infinity, and
            ``"greater"`` a lower bound. Skew hurts one bound more than it hurts an interval,
            so prefer the studentized or BCa method for it.

        Returns
        -------
        DataFrame or tuple
            The columns ``lower`` and ``upper``; for a scalar statistic, two floats.

        Examples
        --------
        >>> import numpy as np, bootlab as bl
        >>> r = bl.bootstrap(bl.datasets.load("aircondit").hours, np.mean, rng=1)
        >>> np.round(r.conf_int("bca", alternative="greater"), -1).tolist()
        [60.0, inf]
        """
        lower, upper = self._draws.interval(method, 1 - check_level(level), alternative)
        if self._draws.terms.scalar:
            return float(lower[0]), float(upper[0])
        return pd.DataFrame({"lower": lower, "upper": upper}, index=self._draws.terms.index)

    def pvalues(
        self, null: Any = 0.0, method: str = "percentile", alternative: str = "two-sided"
    ) -> Any:
        """Return one minus the level at which each term's interval just reaches the null.

        So p is below 0.05 exactly when the 95% interval leaves the null out, and the test is as
        good as that interval. With a handful of rows, or of events, p is too small: use an exact
        test. Nor does it suit a null at the edge of what is possible, such as a variance of 0.
        `bootstrap_test` and `bootstrap_model_test` resample under the null.

        Parameters
        ----------
        null : number, or one for each term
            The value to test, such as 1 for a ratio. A dict or Series is matched by name.
        method, alternative
            The interval, as in `conf_int`. ``"simultaneous"`` allows for testing all the terms.

        Returns
        -------
        Series or float
            Shaped like `se`, and never 0. Except by the normal method, one tail is at least
            1 / (B + 1): read that value as "this small, or smaller".

        Examples
        --------
        >>> import numpy as np, bootlab as bl
        >>> r = bl.bootstrap(bl.datasets.load("aircondit").hours, np.mean, rng=1)
        >>> round(r.pvalues(null=60, method="bca", alternative="greater"), 2)
        0.04
        """
        terms = self._draws.terms
        nulls = terms.one_each("null", null)
        return terms.label(self._draws.pvalues(nulls, method, alternative), "pvalue")

    def intervals(
        self, methods: str | Sequence[str] | None = None, levels: float | Sequence[float] = 0.95
    ) -> pd.DataFrame:
        """Return one tidy table of intervals, with each endpoint's Monte Carlo error.

        Parameters
        ----------
        methods : str or list of str, optional
            As in `conf_int`. By default, all that suit the scheme except ``"simultaneous"``.
        levels : float or list of float
            The intended coverages.

        Returns
        -------
        DataFrame
            A row for each term, level and method, with the columns ``term`` (not for a scalar
            statistic), ``method``, ``level``, ``lower``, ``upper``, ``lower_mc_error`` and
            ``upper_mc_error``. The errors say how far another seed would move an endpoint.
        """
        draws = self._draws
        if methods is None:
            methods = [m for m in METHODS if m != "simultaneous" and not draws.refusal(m)]
        names = ["lower", "upper", "lower_mc_error", "upper_mc_error"]
        pieces = []
        for level in map(check_level, np.ravel(levels).tolist()):
            for method in [methods] if isinstance(methods, str) else methods:
                numbers = *draws.interval(method, 1 - level), *draws.mc_errors(method, 1 - level)
                labels = {"term": draws.terms.index.tolist(), "method": method, "level": level}
                pieces.append(pd.DataFrame(labels | dict(zip(names, numbers, strict=True))))
        if not pieces:
            raise ValueError("Give at least one method and one level.")
        table = pd.concat(pieces).sort_index(kind="stable").reset_index(drop=True)
        return table.drop(columns="term") if draws.terms.scalar else table

    def summary(self) -> pd.DataFrame:
        """Return a row for each term: estimate, bias, se, median and the se's Monte Carlo error."""
        columns = {
            "estimate": self.estimate,
            "bias": self.bias,
            "se": self.se,
            "median": np.median(self._draws.values, axis=0),
            "se_mc_error": self.se_mc_error,
        }
        numbers = {name: np.ravel(column) for name, column in columns.items()}
        return pd.DataFrame(numbers, index=self._draws.terms.index)

    def transform(self, f: Callable[[Any], Any]) -> "BootstrapResult":
        """Return the result for a function of the terms, without resampling again.

        Parameters
        ----------
        f : function
            Takes a value shaped like `estimate`, and returns a number, array, dict or Series.
            ``np.exp`` turns logistic coefficients into odds ratios (chapter 9).
        """
        check_function("f", f, "np.exp")
        old = self._draws

        def call(row: Floats) -> Any:
            return f(np.float64(row[0]) if old.terms.scalar else old.terms.label(row))

        terms, estimate = on_data(lambda: call(old.estimate), "f")

        def apply(rows: Floats) -> Outcome:
            with np.errstate(all="ignore"):
                if isinstance(f, np.ufunc) and f.nout == 1:
                    return Outcome(np.asarray(f(rows), dtype=float)).finite()
                return Outcome.of(
                    lambda k: terms.flatten(call(rows[k])), len(rows), len(terms)
                ).finite()

        def jackknife() -> Jackknife:
            assert old.jackknife is not None
            check_unchanged(lambda: terms.flatten(call(old.estimate)), estimate)
            return replace(old.jackknife(), values=complete([apply(old.jackknife().values)]))

        outcome = apply(old.values)
        failures = Counter(outcome.causes.values())
        report(failures, len(old.values))
        no_se = (
            "A transformed result has no standard errors for its replicates. Apply f to the "
            "ends of the original studentized interval, or studentize the new statistic itself."
        )
        new = Replicates(
            terms,
            estimate,
            outcome.values[outcome.kept],
            old.scheme,
            jackknife=LazyJackknife(jackknife) if old.jackknife else None,
            refusals={**old.refusals, "studentized": no_se},
        )
        curve = self._curve and terms.index.equals(old.terms.index)
        return BootstrapResult(new, self._failures + failures, curve, self._block_length)

    def plot(
        self,
        method: str = "percentile",
        level: float = 0.95,
        *,
        terms: Any = None,
        ax: "Axes | Sequence[Axes] | None" = None,
    ) -> Any:
        """Draw each term's histogram with its interval, or a curve with its band.

        Parameters
        ----------
        method, level
            The interval to draw, as in `conf_int`.
        terms : name or list of names, optional
            Which terms to draw; by default all, up to 12.
        ax : matplotlib Axes, or one for each term, optional
            Where to draw; by default in a new figure.

        Returns
        -------
        Axes, or an array of them for several histograms
        """
        from bootlab._results import plots

        interval = self._draws.interval(method, 1 - check_level(level))
        label = f"{100 * level:g}% {'BCa' if method == 'bca' else method}"
        if self._curve and terms is None:
            return plots.band(self._draws, interval, label, ax)
        return plots.histograms(self._draws, interval, label, terms, ax)

    def _errors(self) -> Floats:
        return self._draws.values - self._draws.estimate

    def _caption(self) -> str:
        count = tally(len(self._draws.values), self.n_failed)
        return f"{self._draws.scheme.capitalize()} bootstrap, {count}"
