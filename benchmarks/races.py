"""The pieces of work on which bootlab races its peers: resampling, then an interval."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import statsmodels.api as sm
from arch.bootstrap import IIDBootstrap
from mlxtend.evaluate import bootstrap_point632_score
from scipy import stats
from sklearn.linear_model import LinearRegression
from sklearn.metrics import mean_squared_error

import bootlab as bl
from bootlab._engine.types import Floats


@dataclass(frozen=True)
class Race:
    """One piece of work, done two ways. Each returns numbers that should agree."""

    work: str
    n: int
    count: int
    ours: Callable[[], Any]
    peer_name: str
    peer: Callable[[], Any]
    floor: float  # the least acceptable ratio of the peer's time to ours
    slack: Any  # how far apart Monte Carlo error alone could put the two answers


def regression(n: int, p: int, binary: bool = False) -> tuple[Floats, Floats]:
    """Return a design with an intercept, and a response with noise of one size."""
    rng = np.random.default_rng(n + p)
    X = np.c_[np.ones(n), rng.normal(size=(n, p - 1))]
    signal = X @ np.full(p, 0.5)
    y = signal + rng.logistic(size=n) > 0 if binary else signal + rng.normal(size=n)
    return X, y.astype(float)


def races() -> Iterator[Race]:
    """Yield every race."""
    yield from _least_squares(200, 2, 9999, {"case": 10})
    yield from _least_squares(1000, 5, 9999, {"case": 9, "residual": 15, "wild": 30})
    yield from _least_squares(100_000, 10, 999, {"case": 8})
    yield _logistic(1000, 5, 9999)
    yield _bca(np.mean, 1000, 9999)
    yield _bca(np.median, 1000, 9999)
    yield _point_632(1000, 5, 200)


def endpoint_slack(se: Any, count: int) -> Any:
    """Allow four standard errors of the gap between two 2.5% quantiles, and a tenth of an se.

    The tenth is for methods that agree only in large samples, such as wild and case.
    """
    one = np.sqrt(0.025 * 0.975 / count) / stats.norm.pdf(1.96)
    return se * (4 * np.sqrt(2) * one + 0.1)


def model_interval(fit: Any, method: str, count: int) -> Callable[[], Any]:
    return lambda: bl.bootstrap_model(fit, method, n_resamples=count, rng=1).conf_int().to_numpy().T


def _least_squares(n: int, p: int, count: int, floors: dict[str, float]) -> Iterator[Race]:
    X, y = regression(n, p)
    fit = sm.OLS(y, X).fit()

    def peer() -> Any:
        def solve(X: Floats, y: Floats) -> Any:
            return np.linalg.lstsq(X, y, rcond=None)[0]

        return IIDBootstrap(X, y, seed=1).conf_int(solve, reps=count, method="percentile")

    for method, floor in floors.items():
        work, slack = f"Least squares, {method}, {n:,} × {p}", endpoint_slack(fit.bse, count)
        yield Race(
            work, n, count, model_interval(fit, method, count), "arch, cases", peer, floor, slack
        )


def _logistic(n: int, p: int, count: int) -> Race:
    X, y = regression(n, p, binary=True)
    fit = sm.Logit(y, X).fit(disp=False)

    def peer() -> Any:
        draws = np.random.default_rng(1).integers(n, size=(count, n))
        refits = [sm.Logit(y[rows], X[rows]).fit(disp=False).params for rows in draws]
        return np.quantile(refits, [0.025, 0.975], axis=0)

    work, slack = f"Logistic, case, {n:,} × {p}", endpoint_slack(fit.bse, count)
    return Race(
        work, n, count, model_interval(fit, "case", count), "statsmodels loop", peer, 20, slack
    )


def _bca(statistic: Any, n: int, count: int) -> Race:
    x = np.random.default_rng(n).exponential(size=n)

    def ours() -> Any:
        return bl.bootstrap(x, statistic, n_resamples=count, rng=1).conf_int("bca")

    def peer() -> Any:
        return stats.bootstrap((x,), statistic, n_resamples=count, rng=1).confidence_interval

    # The mean and the median of a unit exponential both have standard error 1 / sqrt(n).
    work, slack = f"{statistic.__name__.title()} with BCa, {n:,}", endpoint_slack(n**-0.5, count)
    return Race(work, n, count, ours, "SciPy", peer, 1, slack)


def _point_632(n: int, p: int, count: int) -> Race:
    X, y = regression(n, p)
    X = X[:, 1:]

    def ours() -> Any:
        return bl.prediction_error(LinearRegression(), X, y, n_resamples=count, rng=1)

    def peer() -> Any:
        return bootstrap_point632_score(
            LinearRegression(), X, y, count, scoring_func=mean_squared_error, random_seed=1
        ).mean()

    # mlxtend averages by resample, which is the noisier way.
    slack = 4 * np.sqrt(2) * ours().mc_error["out_of_bootstrap"]
    work = f".632 for least squares, {n:,} × {p}"
    return Race(work, n, count, lambda: ours().estimates[".632"], "mlxtend", peer, 20, slack)
