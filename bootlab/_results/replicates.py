"""The numbers behind a result, and which intervals they can honestly give."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from bootlab._engine.arguments import check_choice
from bootlab._engine.failures import holding_warnings, warn
from bootlab._engine.jackknife import Jackknife
from bootlab._engine.types import Floats
from bootlab._inputs.terms import Terms
from bootlab._results import intervals
from bootlab._results.intervals import Interval

METHODS = ("normal", "basic", "percentile", "studentized", "bca", "simultaneous")

_MC_REPEATS = 200


class LazyJackknife:
    """A jackknife that runs when BCa first needs it, or before pickling drops its function."""

    def __init__(self, compute: Callable[[], Jackknife]) -> None:
        self._state: Callable[[], Jackknife] | Jackknife | str = compute

    def __call__(self) -> Jackknife:
        if isinstance(self._state, str):
            raise ValueError(self._state)
        if not isinstance(self._state, Jackknife):
            self._state = self._state()
        return self._state

    def __getstate__(self) -> dict[str, Any]:
        try:
            return {"_state": self()}
        except Exception as error:
            return {"_state": str(error)}  # raised if the copy is ever asked for BCa


@dataclass(frozen=True)
class Replicates:
    """A statistic on the data and on each resample, with what the better intervals need."""

    terms: Terms
    estimate: Floats
    values: Floats
    scheme: str
    data_se: Floats | None = None  # the studentizing standard error on the data
    own_se: Floats | None = None  # and on each resample
    jackknife: LazyJackknife | None = None
    refusals: Mapping[str, str] = field(default_factory=dict)  # by method, where not the usual

    def refusal(self, method: str) -> str | None:
        """Return the reason why an interval does not apply, if there is one."""
        if self.scheme == "bayesian" and method in ("basic", "studentized", "bca"):
            return (
                f"The {method} interval corrects for sampling error, and these replicates are "
                'draws from a posterior. Use "percentile" for a credible interval (chapter 15).'
            )
        if method in self.refusals:
            return self.refusals[method]
        if method == "bca" and self.jackknife is None:
            return (
                "BCa takes its acceleration from leaving out independent rows, which suits the "
                f"case and residual schemes but not the {self.scheme} scheme. Use the "
                "studentized, basic or percentile interval (chapter 5)."
            )
        if method == "studentized" and self.own_se is None:
            return (
                "The studentized interval needs a standard error for every resample. Resample "
                "again with studentize=True, or with a function that gives one (chapter 5)."
            )
        return None

    def interval(self, method: str, alpha: float) -> Interval:
        """Return an interval, with a warning if the replicates are too poor for one."""
        check_choice("method", method, METHODS)
        if reason := self.refusal(method):
            raise ValueError(reason)
        self._check_spread(method)
        if method == "studentized":
            self._check_own_se()
        return self._endpoints(method, alpha)

    def mc_errors(self, method: str, alpha: float) -> Interval:
        """Return each endpoint's Monte Carlo error, by bootstrapping the replicates themselves."""
        rng, count = np.random.default_rng(0), len(self.values)
        with holding_warnings(), np.errstate(invalid="ignore"):
            repeats = [
                self.subset(rng.integers(count, size=count))._endpoints(method, alpha)
                for _ in range(_MC_REPEATS)
            ]
            lower, upper = intervals.standard_error(np.array(repeats))
        return lower, upper

    def subset(self, rows: Any) -> Self:
        """Keep only these resamples."""
        own_se = None if self.own_se is None else self.own_se[rows]
        return replace(self, values=self.values[rows], own_se=own_se)

    def _endpoints(self, method: str, alpha: float) -> Interval:
        estimate, values = self.estimate, self.values
        match method:
            case "normal":
                return intervals.normal(estimate, values, alpha)
            case "basic":
                return intervals.basic(estimate, values, alpha)
            case "percentile":
                return intervals.percentile(values, alpha)
            case "studentized":
                assert self.data_se is not None and self.own_se is not None
                t = intervals.t_statistics(estimate, self.data_se, values, self.own_se)
                with np.errstate(invalid="ignore"):
                    return intervals.studentized(estimate, self.data_se, t, alpha)
            case "bca":
                assert self.jackknife is not None
                return intervals.bca(estimate, values, self.jackknife().acceleration, alpha)
            case _:
                return intervals.simultaneous(estimate, values, alpha)

    def _check_spread(self, method: str) -> None:
        by_term = np.ascontiguousarray(self.values.T)
        least, most = by_term.min(axis=1), by_term.max(axis=1)
        rounding = 4 * np.spacing(np.abs(least))
        constant = most - least <= rounding
        if constant.any():
            warn(
                f"Every replicate of {self.terms.mention(constant)} is the same, so the interval "
                "has no width. That shows no variation in these data; it does not show that "
                "there is none in the population. Use a model or more data (chapter 16)."
            )
        one_sided = ~constant & ((least > self.estimate) | (most < self.estimate))
        if one_sided.any():
            problem = (
                f"All replicates of {self.terms.mention(one_sided)} lie on one side of the "
                "estimate, so resamples do not act like new samples for it"
            )
            remedy = "Check for a statistic that reacts to repeated rows, or a wrong model."
            if method == "bca":
                raise ValueError(f"{problem}, and BCa's bias correction is infinite. {remedy}")
            warn(f"{problem}, and the interval should not be trusted. {remedy}")
        middle = np.partition(by_term, len(self.values) // 2, axis=1)[:, [len(self.values) // 2]]
        tied = (np.abs(by_term - middle) <= rounding[:, None]).mean(axis=1)
        lumpy = ~constant & (tied > 0.5)
        if lumpy.any():
            warn(
                f"{tied[lumpy].max():.0%} of the replicates of {self.terms.mention(lumpy)} are "
                "one value, so the interval's coverage may be far from its level. Heavy ties or "
                "an extreme value do this; a smoother statistic or a model helps (chapter 16)."
            )

    def _check_own_se(self) -> None:
        assert self.data_se is not None and self.own_se is not None
        if (self.data_se == 0).any():
            raise ValueError(
                f"The standard error of {self.terms.mention(self.data_se == 0)} is zero on the "
                "data, so there is no t statistic. Use the percentile interval."
            )
        if flat := int(intervals.is_flat(self.own_se, self.data_se).any(axis=1).sum()):
            warn(
                f"{flat:,} of {len(self.values):,} resamples have a standard error of zero. "
                "Their t statistics count as infinite, which can make an endpoint infinite. With "
                "so few distinct values, prefer the percentile or BCa interval."
            )
