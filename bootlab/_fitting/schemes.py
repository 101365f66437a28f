"""The ways to make a new data set from a regression (chapters 7 to 9 and 15).

A scheme draws a batch of random numbers, one row to a resample. The fast paths use the batch as
it is; the plain refit asks the scheme to turn one row into a `Resample`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from bootlab._engine.draws import WILD_WEIGHTS, normal
from bootlab._engine.jackknife import Deletion
from bootlab._engine.layout import Layout
from bootlab._engine.seeds import Batch
from bootlab._engine.types import Floats, Ints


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
        return self.layout.counts(drawn)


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


def residual(layout: Layout, fitted: Floats, residuals: Floats, spread: Floats) -> Noise:
    """Add residuals drawn with replacement, each rescaled to the spread of its new row."""
    pool = _centred(layout, residuals / spread)
    return Noise(layout, fitted, spread, lambda batch: pool[layout.units(batch)])


def wild(layout: Layout, fitted: Floats, residuals: Floats, weights: str) -> Noise:
    """Add each row's own residual, times a random weight of mean 0 and variance 1."""
    return Noise(layout, fitted, residuals, _independent(WILD_WEIGHTS[weights], layout.n_units))


def gaussian(layout: Layout, fitted: Floats, sigma: Floats) -> Noise:
    """Add Gaussian noise."""
    return Noise(layout, fitted, sigma, _independent(normal, layout.n_units))


@dataclass(frozen=True)
class Responses:
    """Keep X, and draw new responses from the fitted distribution."""

    layout: Layout
    sampler: Callable[[np.random.Generator, int], Floats]

    def draw(self, batch: Batch) -> Floats:
        return batch.draw(self.sampler, self.layout.n_units)

    def resample(self, drawn: Floats) -> Resample:
        return Resample(y=drawn)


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


Scheme: TypeAlias = Cases | Noise | Responses


def _centred(layout: Layout, residuals: Floats) -> Floats:
    """Give the residuals of each stratum a mean of zero."""
    pool = residuals.copy()
    for members in layout.stratum_members():
        pool[members] -= pool[members].mean()
    return pool


def _independent(
    sampler: Callable[[np.random.Generator, int, int], Floats], n: int
) -> Callable[[Batch], Floats]:
    return lambda batch: batch.draw(lambda rng, count: sampler(rng, count, n), n)
