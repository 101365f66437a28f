"""The normal equations of a whole batch of resamples, which the fast paths share."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from bootlab._engine.types import Bools, Floats
from bootlab._fitting.design import ROOM

_WIDE = 30  # from this many columns, a product for each resample beats a table of outer products
_WORST_CONDITION = 1e6  # a Gram matrix worse than this would lose over six digits


class Gram:
    """The matrices Z' diag(w) Z for many weight vectors w at once.

    Each is a weighted sum of the rows' outer products, so one matrix product gives them all.
    """

    def __init__(self, Z: Floats) -> None:
        self._columns = np.ascontiguousarray(Z.T)
        p = len(self._columns)
        upper = np.triu_indices(p)
        self._place = np.empty((p, p), dtype=np.intp)
        self._place[upper] = self._place[upper[::-1]] = np.arange(len(upper[0]))
        self._entries = len(upper[0])

    def __call__(self, weights: Floats) -> Floats:
        if len(self._columns) >= _WIDE:
            return np.array([self._one(w) for w in weights])
        if self._entries * weights.shape[1] <= ROOM:
            sums = weights @ self._all_products.T
        else:
            pieces = (weights[:, rows] @ self._products(rows).T for rows in self._chunks(2**10))
            sums = sum(pieces, np.zeros(1))
        return sums.take(self._place, axis=1)

    def _one(self, weights: Floats) -> Floats:
        gram = np.zeros(self._place.shape)
        for rows in self._chunks(2**12):
            part = self._columns[:, rows] * np.sqrt(weights[rows])
            gram += part @ part.T
        return gram

    def _chunks(self, size: int) -> Iterator[slice]:
        return (slice(first, first + size) for first in range(0, self._columns.shape[1], size))

    def _products(self, rows: slice) -> Floats:
        part = self._columns[:, rows]
        products = np.empty((self._entries, part.shape[1]))
        for j, first in enumerate(self._place.diagonal()):
            np.multiply(part[j], part[j:], out=products[first : first + len(part) - j])
        return products

    @cached_property
    def _all_products(self) -> Floats:
        return self._products(slice(None))


def invert(grams: Floats) -> tuple[Floats, Bools]:
    """Return the inverse of each matrix, and which were too near singular to trust."""
    try:
        inverses, singular = np.linalg.inv(grams), np.zeros(len(grams), dtype=bool)
    except np.linalg.LinAlgError:
        singular = np.linalg.slogdet(grams).sign == 0
        inverses = np.linalg.inv(np.where(singular[:, None, None], np.eye(grams.shape[1]), grams))
    # Whitening puts the data's own matrix at the identity, so the inverse's size is the condition.
    sound = np.abs(inverses.diagonal(axis1=1, axis2=2)) < _WORST_CONDITION
    return np.asarray(inverses, dtype=float), singular | ~sound.all(axis=1)


def apply(matrices: Floats, vectors: Floats) -> Floats:
    """Multiply each vector by its own matrix."""
    product: Floats = np.einsum("bij,bj->bi", matrices, vectors)
    return product
