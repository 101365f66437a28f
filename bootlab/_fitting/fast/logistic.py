"""Logistic regression for a whole batch of resamples, by Newton's method (chapter 9)."""

from collections.abc import Callable
from typing import Any

import numpy as np

from bootlab._engine.failures import UNDECIDED, Outcome
from bootlab._engine.types import Bools, Floats
from bootlab._fitting.design import whiten
from bootlab._fitting.fast.gram import Gram, apply, invert
from bootlab._fitting.likelihood import SEPARATED
from bootlab._fitting.schemes import Cases, Responses

_MOST_STEPS = 30
_USUAL_STEPS = 6
_CLOSE = 1e-5  # in standard errors; Newton's method squares it with the last step


class Logistic:
    """A logistic fit, whitened so that its information matrix is the identity."""

    def __init__(
        self, X: Floats, y: Floats, weights: Floats, offset: Floats, params: Floats
    ) -> None:
        self._y, self._weights, self._params = y, weights, params
        self._eta = X @ params + offset
        with np.errstate(over="ignore"):
            self._chance = 1 / (1 + np.exp(-self._eta))
        _, self._back = whiten(X, np.sqrt(weights * self._chance * (1 - self._chance)))
        self._Z = X @ self._back
        self._gram = Gram(self._Z)

    def refitter(self, scheme: Cases | Responses, with_se: bool) -> Callable[[Any], Outcome]:
        """Return the function from a scheme's draws to coefficients, and their se if asked."""

        def refit(drawn: Any) -> Outcome:
            if isinstance(scheme, Responses):
                return self._newton(drawn, np.broadcast_to(self._weights, drawn.shape), with_se)
            weights = scheme.layout.by_row(scheme.unit_weights(drawn)) * self._weights
            return self._newton(self._y, weights, with_se)

        return refit

    def _newton(self, y: Floats, weights: Floats, with_se: bool) -> Outcome:
        """Step from the fitted coefficients, dropping each resample as it settles."""
        count = len(weights)
        moves = np.zeros((count, len(self._params)))
        settled, separated = np.zeros((2, count), dtype=bool)
        active, chance, w = np.arange(count), self._chance, weights
        score_of_y = w * y @ self._Z
        for number in range(_MOST_STEPS):
            expected = w * chance
            score = score_of_y[active] - expected @ self._Z
            expected *= 1 - chance
            inverses, unsure = invert(self._gram(expected))
            steps = apply(inverses, score)
            moves[active] += steps
            settled[active] = (np.abs(steps).max(axis=1) < _CLOSE) & ~unsure
            if number >= _USUAL_STEPS:
                its_y = y if y.ndim == 1 else y[active]
                separated[active] = _separates(steps @ self._Z.T, its_y, w > 0)
            going = ~(settled | separated)[active] & np.isfinite(steps).all(axis=1)
            if number == 0:
                going &= ~unsure  # rank-deficient, which no more steps can mend
            if not going.all():
                active, w = active[going], w[going]
            if not len(active):
                break
            chance = self._chances(moves[active])
        outcome = Outcome(self._params + moves @ self._back.T)
        outcome.fail(separated, SEPARATED).fail(~settled, UNDECIDED)
        if not with_se:
            return outcome
        chance = self._chances(np.where(settled[:, None], moves, 0))
        inverses, _ = invert(self._gram(weights * chance * (1 - chance)))
        return outcome.beside(Outcome(np.sqrt((self._back @ inverses * self._back).sum(axis=2))))

    def _chances(self, moves: Floats) -> Floats:
        """Return 1 / (1 + exp(-eta)), in place because this is where the time goes."""
        values: Floats = -moves @ self._Z.T
        values -= self._eta
        np.exp(values, out=values)
        values += 1
        return np.reciprocal(values, out=values)


def _separates(changes: Floats, y: Floats, present: Bools) -> Bools:
    """Tell which steps make some rows more likely and none less, and so could go on for ever."""
    gains = np.where(y == 1, changes, np.where(y == 0, -changes, -np.abs(changes))) * present
    separates: Bools = (gains.min(axis=1) >= -1e-9 * gains.max(axis=1)) & (gains.max(axis=1) > 0.1)
    return separates
