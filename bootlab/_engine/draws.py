"""Drawing resamples: which rows go into each, or what weight each row gets.

Every function makes `count` resamples at once, one to a row of the array that it returns.
Rows are numbered by `np.intp`: where that has 32 bits, as in a browser, `take` accepts no more.
"""

import math
from collections.abc import Callable

import numpy as np

from bootlab._engine.types import Floats, Ints


def with_replacement(rng: np.random.Generator, count: int, n: int, size: int) -> Ints:
    """Pick `size` of the n rows, each with chance 1 / n every time (chapter 1)."""
    return rng.integers(n, size=(count, size), dtype=np.intp)


def within_strata(rng: np.random.Generator, count: int, strata: "Groups") -> Ints:
    """Replace each row by a random row of its own stratum, as R's boot does."""
    own = strata.codes
    place = rng.integers(strata.sizes[own], size=(count, len(own)))
    return strata.members[strata.starts[own] + place]


def bootknife(rng: np.random.Generator, count: int, strata: "Groups") -> Ints:
    """Leave one row of each stratum out at random, and draw the full number from the rest."""
    own = strata.codes
    # One call draws both, so that a resample does not depend on how many follow it.
    choices = np.r_[strata.sizes, np.maximum(strata.sizes[own] - 1, 1)]
    left_out, steps = np.hsplit(rng.integers(choices, size=(count, len(choices))), [-len(own)])
    place = (left_out[:, own] + 1 + steps) % strata.sizes[own]
    rows: Ints = strata.members[strata.starts[own] + place]
    return rows


def circular_blocks(rng: np.random.Generator, count: int, n: int, length: int) -> Ints:
    """Join runs of consecutive rows that start at random and wrap around the end (chapter 17)."""
    starts = rng.integers(n, size=(count, math.ceil(n / length), 1), dtype=np.intp)
    return (starts + np.arange(length)).reshape(count, -1)[:, :n] % n


def stationary_blocks(rng: np.random.Generator, count: int, n: int, length: float) -> Ints:
    """At each row, jump to a random one with chance 1 / length, and otherwise go on to the next."""
    u = rng.random((count, n))
    u[:, 1:] *= length  # the first row always jumps
    # Given that it is below 1, u is still uniform, so it also says where a jump lands.
    jumps = np.flatnonzero(u < 1)
    shifts = (u.flat[jumps] * n).astype(np.intp) - jumps % n
    rows = shifts.repeat(np.diff(jumps, append=u.size)).reshape(count, n) + np.arange(n)
    return rows % n


def dirichlet(rng: np.random.Generator, count: int, n: int) -> Floats:
    """Draw the Bayesian bootstrap's weights, scaled to average 1 like counts (chapter 15)."""
    weights = rng.standard_exponential((count, n))
    return np.asarray(weights / weights.mean(axis=1, keepdims=True))


def rademacher(rng: np.random.Generator, count: int, n: int) -> Floats:
    """Draw -1 or 1 with equal chance, from one random bit each (chapter 8)."""
    words = rng.integers(2**64, size=(count, math.ceil(n / 64)), dtype=np.uint64)
    bits = np.unpackbits(words.view(np.uint8), axis=1, count=n)
    return (2 * bits.astype(np.int8) - 1).astype(float)


def normal(rng: np.random.Generator, count: int, n: int) -> Floats:
    """Draw standard normal weights."""
    return rng.standard_normal((count, n))


def mammen(rng: np.random.Generator, count: int, n: int) -> Floats:
    """Draw from the two points whose mean is 0 and whose second and third moments are 1."""
    root = math.sqrt(5)
    low = rng.random((count, n)) < (root + 1) / (2 * root)
    return np.where(low, (1 - root) / 2, (1 + root) / 2)


def webb(rng: np.random.Generator, count: int, n: int) -> Floats:
    """Draw from six equally likely points, so that a few clusters still give many patterns."""
    points: Floats = np.outer([-1, 1], np.sqrt([0.5, 1, 1.5])).ravel()
    return points[rng.integers(6, size=(count, n))]


WILD_WEIGHTS: dict[str, Callable[[np.random.Generator, int, int], Floats]] = {
    "rademacher": rademacher,
    "normal": normal,
    "mammen": mammen,
    "webb": webb,
}


class Groups:
    """Rows sorted by their stratum or cluster, with where each group starts."""

    def __init__(self, codes: Ints) -> None:
        self.codes = codes
        self.members = np.argsort(codes, kind="stable")
        self.sizes = np.bincount(codes)
        self.starts = np.cumsum(self.sizes) - self.sizes

    def sums(self, values: Floats) -> Floats:
        """Add up the rows of each group, along the last axis."""
        return np.add.reduceat(values[..., self.members], self.starts, axis=-1)
