"""The list of answers, and the conventions that they vary: generators and quantile rules."""

import functools
import itertools
import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from bootlab.grading import QUANTILE_RULES

Function = Callable[..., Any]

UNNAMED = "a slip that the master does not name"


@dataclass(frozen=True)
class Answer:
    function: Function
    options: dict[str, Any]
    mistake: str  # the name that the master gives it, UNNAMED, or "" for a right answer

    def under(self, seed: int) -> Function:
        """The function with its conventions fixed, and its generator seeded."""
        drawn = {"draw": self.options["draw"](seed)} if "draw" in self.options else {}
        return functools.partial(self.function, **self.options | drawn)

    def __str__(self) -> str:
        options = (f"{k}={getattr(v, '__name__', v)}" for k, v in self.options.items())
        return f"{self.function.__name__}({', '.join(options)})"


ANSWERS: dict[str, list[Answer]] = defaultdict(list)


def answers(question: str, mistake: str = "", **conventions: Iterable[Any]) -> Function:
    """List a function as an answer, once for each combination of the conventions."""

    def add(function: Function) -> Function:
        for values in itertools.product(*conventions.values()):
            options = dict(zip(conventions, values, strict=True))
            ANSWERS[question].append(Answer(function, options, mistake))
        return function

    return add


def slips(question: str, *names: str, **conventions: Iterable[Any]) -> Function:
    """List a function once for each slip that it can make, and that no master names."""
    return answers(question, UNNAMED, slip=names, **conventions)


class DefaultRng:
    """All the resamples in one call, from a stream that no master uses."""

    def __init__(self, seed: int) -> None:
        self.random: Any = np.random.default_rng([seed, 2**20])

    def rows(self, n: int, count: int, size: int | None = None) -> Any:
        return self.random.choice(n, (size or n, count)).T


class RandomStateLoop(DefaultRng):
    """One resample at a time, from NumPy's older generator."""

    def __init__(self, seed: int) -> None:
        self.random = np.random.RandomState(seed)

    def rows(self, n: int, count: int, size: int | None = None) -> Any:
        return (n * np.array([self.random.rand(size or n) for _ in range(count)])).astype(int)


class FrameSample(DefaultRng):
    """One long `DataFrame.sample`, cut into resamples."""

    def __init__(self, seed: int) -> None:
        self.random = np.random.RandomState([seed, 1])

    def rows(self, n: int, count: int, size: int | None = None) -> Any:
        frame = pd.DataFrame({"row": range(n)})
        drawn = frame.sample(count * (size or n), replace=True, random_state=self.random)
        return drawn["row"].to_numpy().reshape(count, -1)


GENERATORS = [DefaultRng, RandomStateLoop]
DRAWS = [*GENERATORS, FrameSample]

_RANKS: dict[str, Callable[[int, float], int]] = {
    "(B + 1)p rounded": lambda count, p: round((count + 1) * p),
    "(B + 1)p rounded up": lambda count, p: math.ceil((count + 1) * p),
    "sorted[int(Bp)]": lambda count, p: int(count * p) + 1,
    "sorted[int(Bp) - 1]": lambda count, p: int(count * p),
}
RULES = [*QUANTILE_RULES, *_RANKS]


def quantile(values: Any, p: float, rule: Any) -> Any:
    if rule in _RANKS:
        return sorted(values)[_RANKS[rule](len(values), p) - 1]
    return np.quantile(values, p, method=rule)
