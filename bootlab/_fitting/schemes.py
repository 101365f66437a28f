"""The ways to make a new data set from a regression (chapters 7 to 9 and 15).

A scheme draws a batch of random numbers, one row to a resample. The fast paths use the batch as
it is; the plain refit asks the scheme to turn one row into a `Resample`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from bootlab._engine.draws import SIGNS, WILD_WEIGHTS, Layout, counts, normal, sign_bytes
from bootlab._engine.jackknife import Deletion
from bootlab._engine.seeds import Batch
from bootlab._engine.types import Floats, Ints

_MOST_TABULATED = 2**13  # entries of a matrix whose table, 32 times as large, stays in the cache


class Resample(NamedTuple):
    """How one data set differs from the real one. None means that it does not."""

    rows: Ints | None = None
    y: Floats | None = None
    weights: Floats | None = None
    clusters: Ints | None = None


@dataclass(frozen=True)
class Cases:
    """Draw whole rows, or whole clusters of them."""

    layout: Layout

    def draw(self, batch: Batch) -> Any:
        return self.layout.units(batch)

    def resample(self, drawn: Any) -> Resample:
        return Resample(rows=self.layout.rows(drawn), clusters=self.layout.after(drawn).clusters)

    def unit_weights(self, drawn: Any) -> Floats:
        """Return the weight that each resample gives to each unit."""
        return counts(drawn, self.layout.n_units)


class Dirichlet(Cases):
    """Keep every row, and give it a random weight."""

    def draw(self, batch: Batch) -> Floats:
        return batch.draw(self.layout.dirichlet, self.layout.n_units)

    def resample(self, drawn: Floats) -> Resample:
        return Resample(weights=self.layout.by_row(drawn))

    def unit_weights(self, drawn: Floats) -> Floats:
        return drawn


class Deletions(Cases):
    """Leave out units. These are the jackknife's data sets, which are listed and not drawn."""

    def resample(self, drawn: Deletion) -> Resample:
        return super().resample(drawn.remaining(self.layout))

    def unit_weights(self, drawn: Sequence[Deletion]) -> Floats:
        weights = np.ones((len(drawn), self.layout.n_units))
        for row, deletion in zip(weights, drawn, strict=True):
            row[deletion.units] = 0
        return weights


@dataclass(frozen=True)
class Noise:
    """Keep X, and make new responses: centre + scale * a random number for each unit."""

    layout: Layout
    centre: Floats
    scale: Floats
    draw: Callable[[Batch], Floats]

    def errors(self, drawn: Floats) -> Floats:
        return self.scale * self.layout.by_row(drawn)

    def resample(self, drawn: Floats) -> Resample:
        return Resample(y=self.centre + self.errors(drawn))

    def times(self, matrix: Floats) -> Callable[[Batch], Floats]:
        """Return the function that gives a batch's draws times this matrix."""
        return lambda batch: self.draw(batch) @ matrix


class Signs(Noise):
    """Noise whose random numbers are -1 or 1."""

    def times(self, matrix: Floats) -> Callable[[Batch], Floats]:
        """Eight signs make a byte, so look up what each byte adds instead of multiplying."""
        n, p = matrix.shape
        if n * p > _MOST_TABULATED:
            return super().times(matrix)
        eights = np.pad(matrix, [(0, -n % 64), (0, 0)]).reshape(-1, 8, p)
        table, starts = (SIGNS @ eights).reshape(-1, p), 256 * np.arange(len(eights))[:, None]
        ones = np.ones(len(eights))

        def product(batch: Batch) -> Floats:
            drawn = batch.draw(lambda rng, count: sign_bytes(rng, count, n), n)
            parts = table.take(drawn.T + starts, axis=0, mode="clip")
            sums: Floats = ones @ parts.reshape(len(ones), -1)
            return sums.reshape(-1, p)

        return product


@dataclass(frozen=True)
class Responses:
    """Keep X, and draw new responses from the fitted distribution."""

    layout: Layout
    sampler: Callable[[np.random.Generator, int], Floats]

    def draw(self, batch: Batch) -> Floats:
        return batch.draw(self.sampler, self.layout.n_units)

    def resample(self, drawn: Floats) -> Resample:
        return Resample(y=drawn)


Scheme: TypeAlias = Cases | Noise | Responses


def centred(layout: Layout, residuals: Floats) -> Floats:
    """Give the residuals of each stratum a mean of zero."""
    pool = residuals.copy()
    for members in layout.stratum_members():
        pool[members] -= pool[members].mean()
    return pool


def residual(layout: Layout, fitted: Floats, residuals: Floats, spread: Floats) -> Noise:
    """Add residuals drawn with replacement, each rescaled to the spread of its new row."""
    pool = centred(layout, residuals / spread)
    return Noise(layout, fitted, spread, lambda batch: pool.take(layout.units(batch), mode="clip"))


def wild(layout: Layout, fitted: Floats, residuals: Floats, weights: str) -> Noise:
    """Add each row's own residual, times a random weight of mean 0 and variance 1."""
    kind = Signs if weights == "rademacher" else Noise
    return kind(layout, fitted, residuals, _independent(WILD_WEIGHTS[weights], layout.n_units))


def gaussian(layout: Layout, fitted: Floats, sigma: Floats) -> Noise:
    """Add Gaussian noise."""
    return Noise(layout, fitted, sigma, _independent(normal, layout.n_units))


def _independent(
    sampler: Callable[[np.random.Generator, int, int], Floats], n: int
) -> Callable[[Batch], Floats]:
    return lambda batch: batch.draw(lambda rng, count: sampler(rng, count, n), n)
