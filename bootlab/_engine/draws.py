"""Drawing resamples: which rows go into each, or what weight each row gets."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from bootlab._engine.seeds import Batch, block_size
from bootlab._engine.types import Array, Floats, Ints

_RARELY_REJECTED = 2**13  # for a larger range, too many blocks hold a word to throw away


@dataclass(frozen=True)
class Layout:
    """How one sample is resampled. The units that are drawn are its rows, or its clusters."""

    n_units: int
    strata: Ints | None = None  # each unit's stratum, numbered from 0
    clusters: Ints | None = None  # each row's unit, numbered from 0
    block_length: int | None = None
    size: int | None = None  # rows to draw, if not all n
    replay: Ints | None = None  # resamples that the user supplied

    @property
    def plain(self) -> bool:
        """Whether rows are drawn freely, without strata, clusters or blocks."""
        return self.strata is None and self.clusters is None and self.block_length is None

    def units(self, batch: Batch, stream: int = 0) -> Ints:
        """Return the units of each resample in a batch."""
        if self.replay is not None:
            return self.replay[batch.start : batch.stop]
        n, size = self.n_units, self.size or self.n_units
        if self.strata is None and self.block_length is None and n <= _RARELY_REJECTED:
            return batch.draw(lambda rng, count: integers(rng, n, count, size), size, stream)
        return batch.draw(self.draw, size, stream)

    def draw(self, rng: np.random.Generator, count: int) -> Ints:
        """Draw units with replacement, one resample to a row."""
        n = self.n_units
        if self.block_length is not None:
            return circular_blocks(rng, count, n, self.block_length)
        if self.strata is not None:
            # Position i is filled from the stratum of unit i, as in R's boot.
            pool = self._strata
            place = rng.integers(pool.sizes[self.strata], size=(count, n))
            return pool.members[pool.starts[self.strata] + place]
        return rng.integers(n, size=(count, self.size or n))

    def dirichlet(self, rng: np.random.Generator, count: int) -> Floats:
        """Draw the Bayesian bootstrap's unit weights, scaled to average 1 like counts."""
        weights = rng.standard_exponential((count, self.n_units))
        if self.strata is None:
            return np.asarray(weights / weights.mean(axis=1, keepdims=True))
        means = self._strata.sums(weights) / self._strata.sizes
        return weights / means[:, self.strata]

    def rows(self, units: Ints) -> Ints:
        """Return the rows that make up one resample's units."""
        if self.clusters is None:
            return units
        groups = self._clusters
        sizes = groups.sizes[units]
        jumps = np.repeat(groups.starts[units] - (np.cumsum(sizes) - sizes), sizes)
        rows: Ints = groups.members[np.arange(len(jumps)) + jumps]
        return rows

    def by_row(self, values: Floats) -> Floats:
        """Give each row its unit's value, along the last axis."""
        return values if self.clusters is None else values[..., self.clusters]

    def by_unit(self, values: Floats) -> Floats:
        """Add up the rows of each unit, along the last axis."""
        return values if self.clusters is None else self._clusters.sums(values)

    def after(self, units: Ints) -> Self:
        """Return the layout of one resample, in which a cluster drawn twice is two clusters."""
        if self.clusters is None:
            return self
        return replace(
            self,
            n_units=len(units),
            clusters=np.repeat(np.arange(len(units)), self._clusters.sizes[units]),
            strata=None if self.strata is None else self.strata[units],
        )

    def stratum_members(self) -> list[Ints]:
        """Return the units of each stratum; without strata, all of them as one."""
        if self.strata is None:
            return [np.arange(self.n_units)]
        return np.split(self._strata.members, self._strata.starts[1:])

    @cached_property
    def _strata(self) -> "_Groups":
        assert self.strata is not None
        return _Groups(self.strata)

    @cached_property
    def _clusters(self) -> "_Groups":
        assert self.clusters is not None
        return _Groups(self.clusters)


class _Groups:
    """Positions sorted by group, with where each group starts."""

    def __init__(self, codes: Ints) -> None:
        self.members = np.argsort(codes, kind="stable")
        self.sizes = np.bincount(codes)
        self.starts = np.cumsum(self.sizes) - self.sizes

    def sums(self, values: Floats) -> Floats:
        return np.add.reduceat(values[..., self.members], self.starts, axis=-1)


def integers(rng: np.random.Generator, n: int, count: int, size: int) -> Ints:
    """Return what a fresh generator's `integers` would, sooner, by working on whole arrays.

    A random 32-bit word times n has an index in its upper half. The few words whose lower half
    is under 2**32 mod n are thrown away, which makes every index equally likely.
    """
    total = count * size
    words = _random_words(rng, -(-total // 2)).view("<u4")
    lower = words * np.uint32(n)
    if lower.min() < 2**32 % n:
        words = words[lower >= 2**32 % n]
    drawn = words.astype(np.int64)
    drawn *= n
    drawn >>= 32
    if len(drawn) < total:
        drawn = np.r_[drawn, rng.integers(n, size=total - len(drawn))]
    return drawn[:total].reshape(count, size).astype(np.intp, copy=False)


def _random_words(rng: np.random.Generator, shape: Any) -> Array:
    return np.asarray(rng.bit_generator.random_raw(shape), dtype="<u8")


def circular_blocks(rng: np.random.Generator, count: int, n: int, length: int) -> Ints:
    """Join runs of consecutive rows that start at random and wrap around the end."""
    starts = rng.integers(n, size=(count, -(-n // length), 1))
    return (starts + np.arange(length)).reshape(count, -1)[:, :n] % n


def counts(units: Ints, n: int) -> Floats:
    """Count how often each of n units appears in each resample."""
    table = np.zeros((len(units), n))
    step = block_size(n)
    starts = n * np.arange(step)[:, None]
    for first in range(0, len(units), step):
        block = units[first : first + step]
        cells = block if step == 1 else block + starts[: len(block)]
        np.add.at(table[first : first + step].ravel(), cells.ravel(), 1.0)
    return table


# The eight signs that each possible byte stands for.
SIGNS = 2.0 * np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1) - 1


def sign_bytes(rng: np.random.Generator, count: int, n: int) -> Array:
    """Draw at least n random bits for each resample."""
    return _random_words(rng, (count, -(-n // 64))).view(np.uint8)


def rademacher(rng: np.random.Generator, count: int, n: int) -> Floats:
    """Draw -1 or 1 with equal chance, at the cost of one random bit each."""
    signs: Floats = SIGNS.take(sign_bytes(rng, count, n), axis=0).reshape(count, -1)[:, :n]
    return signs


def normal(rng: np.random.Generator, count: int, n: int) -> Floats:
    """Draw standard normal weights."""
    return rng.standard_normal((count, n))


def mammen(rng: np.random.Generator, count: int, n: int) -> Floats:
    """Draw from the two points whose mean is 0 and whose second and third moments are 1."""
    root = math.sqrt(5)
    low = rng.random((count, n)) < (root + 1) / (2 * root)
    return np.where(low, (1 - root) / 2, (1 + root) / 2)


WILD_WEIGHTS: dict[str, Callable[[np.random.Generator, int, int], Floats]] = {
    "rademacher": rademacher,
    "normal": normal,
    "mammen": mammen,
}
