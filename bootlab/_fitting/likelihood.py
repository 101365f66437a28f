"""Whether a model's likelihood has a maximum, and whether a fit is at it (chapter 9)."""

from typing import Any

import numpy as np

from bootlab._engine.failures import Cause, ResampleError
from bootlab._engine.types import Floats
from bootlab._fitting.design import whiten

SEPARATED = Cause(
    "separation",
    "There the predictors foretell some responses perfectly, or one class is missing, so a "
    "coefficient is infinite. Use fewer predictors or a penalised fit (chapter 9).",
)
NOT_CONVERGED = Cause(
    "a fit that is not at the maximum of its likelihood",
    "Centre and rescale the predictors, or use fewer of them.",
)


def is_separated(X: Floats, y: Floats, weights: Floats, family: Any) -> bool:
    """Look, by linear programming, for a direction in which the likelihood rises for ever.

    It moves no fitted value except those of responses at a bound, and those only towards it.
    """
    from scipy.optimize import linprog

    if not (bounds := _bounds(family)):
        return False
    X, y = X[weights > 0], y[weights > 0]
    Q = whiten(X, np.ones(len(y)))[0] * np.sqrt(len(y))
    side = (y >= bounds[1]) * 1.0 - (y <= bounds[0])
    towards, still = (Q * side[:, None])[side != 0], Q[side == 0]
    best = linprog(
        -towards.sum(axis=0),
        A_ub=-towards,
        b_ub=np.zeros(len(towards)),
        A_eq=still,
        b_eq=np.zeros(len(still)),
        bounds=(-1, 1),
    )
    return bool(best.success and -best.fun > 1e-3)


def check_maximum(X: Floats, y: Floats, weights: Floats, eta: Floats, family: Any) -> None:
    """Raise unless one more Fisher-scoring step would move the fit by under 0.01 se.

    statsmodels returns finite numbers for separated, penalised and unconverged fits alike, and
    its warnings miss quasi-complete separation.
    """
    Q, _ = whiten(X, np.sqrt(weights))
    with np.errstate(all="ignore"):
        mean = family.link.inverse(eta)
        slope, sd = family.link.inverse_deriv(eta), np.sqrt(family.variance(mean))
        root = np.nan_to_num(slope / sd, posinf=0, neginf=0)
        pearson = np.sqrt(weights) * (y - mean) / sd
        Q *= root[:, None]
        information, score = Q.T @ Q, pearson @ Q
        sizes, axes = np.linalg.eigh(information)
        distance = np.linalg.norm(score @ axes / np.sqrt(sizes))
        bounds = _bounds(family)
        dispersion = 1 if bounds else np.linalg.norm(pearson) / np.sqrt(len(y))
        rounding = 1e-9 * np.linalg.norm(np.sqrt(weights) * root * eta)
        converged = distance <= 0.01 * dispersion + rounding
    # Separation leaves almost no information in some direction. Only then is the test worth it.
    if bounds and (sizes[0] < 1e-4 or not converged) and is_separated(X, y, weights, family):
        raise ResampleError(SEPARATED)
    if not converged:
        raise ResampleError(NOT_CONVERGED)


def _bounds(family: Any) -> tuple[float, float] | None:
    """Return the responses that the family can give, but that its mean can only approach."""
    counts = (0.0, np.inf)
    known = {"Binomial": (0.0, 1.0), "Poisson": counts, "NegativeBinomial": counts}
    return known.get(type(family).__name__)
