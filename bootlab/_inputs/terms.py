"""The terms of a statistic: from what the user returns to a vector of floats, and back."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from bootlab._engine.arguments import as_floats
from bootlab._engine.failures import Cause, ResampleError
from bootlab._engine.types import Floats

_CHANGED = Cause(
    "terms that differ from those on the data",
    "A rare category was probably lost: merge it with another, or keep it with strata=.",
)


@dataclass(frozen=True)
class Terms:
    """The names of a statistic's values. A scalar has one term, and drops the term axis."""

    index: "pd.Index[Any]"
    scalar: bool = False

    @classmethod
    def of(cls, value: Any, source: str = "The statistic") -> Self:
        """Learn the terms from the value on the data."""
        try:
            if value is None or isinstance(value, str):
                raise TypeError
            names, numbers = _split(value)
        except (TypeError, ValueError) as error:
            raise TypeError(
                f"{source} must return a number, or an array, dict or Series of numbers; "
                f"it returned {value!r:.80}."
            ) from error
        if numbers.size == 0:
            raise ValueError(f"{source} returned no values. It must return at least one number.")
        if names is not None and not names.is_unique:
            repeated = names[names.duplicated()][0]
            raise ValueError(f"{source} returned two terms named {repeated!r}. Rename one.")
        if names is not None:
            return cls(names)
        return cls(_SCALAR, True) if numbers.ndim == 0 else cls(pd.RangeIndex(numbers.size))

    def __len__(self) -> int:
        return len(self.index)

    def flatten(self, value: Any) -> Floats:
        """Return a value's numbers in the order of the terms, matching by name if it has names."""
        if self.scalar and isinstance(value, float):
            return np.array([value])
        if isinstance(value, dict) and list(value) == self.index.tolist():
            value = list(value.values())
        names, numbers = _split(value)
        if numbers.size != len(self):
            raise ResampleError(_CHANGED)
        if names is None or self.scalar or names.equals(self.index):
            return numbers.ravel()
        order = names.get_indexer(self.index)
        if (order < 0).any():
            raise ResampleError(_CHANGED)
        return numbers[order]

    def label(self, values: Floats, name: str | None = None) -> Any:
        """Return one value for each term as a Series, or as a float for a scalar."""
        return float(values[0]) if self.scalar else pd.Series(values.copy(), self.index, name=name)

    def label_rows(self, values: Floats) -> Any:
        """Return resamples by terms as a DataFrame, or as a vector for a scalar."""
        if self.scalar:
            return values[:, 0].copy()
        return pd.DataFrame(values, columns=self.index, copy=True)

    def positions(self, names: Any) -> list[int]:
        """Find one term, or a list of them, by name."""
        known = self.index.tolist()
        wanted = names if isinstance(names, list) else [names]
        if unknown := [name for name in wanted if name not in known]:
            raise ValueError(f"There is no term {unknown[0]!r}. The terms are {known!r:.200}.")
        return [known.index(name) for name in wanted]

    def mention(self, chosen: Any) -> str:
        """Name the terms that a mask picks, for a message."""
        if self.scalar:
            return "the statistic"
        names = [repr(name) for name in self.index[chosen].tolist()]
        more = f" and {len(names) - 3} more" if len(names) > 3 else ""
        return f"the term{'s' * (len(names) > 1)} {', '.join(names[:3])}{more}"


_SCALAR = pd.Index(["statistic"])


def _split(value: Any) -> "tuple[pd.Index[Any] | None, Floats]":
    """Return a value's names, if it has any, and its numbers."""
    if isinstance(value, Mapping):
        numbers = as_floats(list(value.values())).reshape(len(value))
        return pd.Index(list(value)), numbers
    if isinstance(value, pd.DataFrame):
        return pd.MultiIndex.from_product([value.index, value.columns]), as_floats(value).ravel()
    return value.index if isinstance(value, pd.Series) else None, as_floats(value)
