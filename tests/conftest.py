"""Made-up data that the library's tests share."""

import numpy as np
import pandas as pd
import pytest


@pytest.fixture
def x():
    """A small skewed sample."""
    return np.random.default_rng(1).exponential(size=30)


@pytest.fixture
def frame():
    """Predictors, a response of each kind, weights, an exposure and 15 unequal clusters."""
    rng, n = np.random.default_rng(2), 80
    a, b = rng.normal(size=(2, n))
    return pd.DataFrame(
        {
            "a": a,
            "b": b,
            "y": 1 + a - b + rng.normal(size=n) * (1 + np.abs(a)),
            "yes": (a + rng.logistic(size=n) > 0).astype(int),
            "count": rng.poisson(np.exp(1 + a / 2)),
            "size": rng.gamma(4, np.exp(a / 2)),
            "w": rng.uniform(0.5, 3, n),
            "times": rng.integers(1, 5, n),
            "firm": rng.permutation(np.r_[np.arange(15), rng.integers(15, size=n - 15)]),
            "half": np.tile(["left", "right"], n // 2),
        }
    )


@pytest.fixture
def rows(frame):
    """Twenty resamples of the frame's rows."""
    return np.random.default_rng(3).integers(len(frame), size=(20, len(frame)), dtype=np.intp)
