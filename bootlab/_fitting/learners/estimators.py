"""Training a scikit-learn estimator on a resample, leaving the user's own untouched."""

import copy
from typing import Any

import numpy as np

from bootlab._engine.types import Ints


def is_estimator(learner: Any) -> bool:
    """Tell whether this has scikit-learn's interface. A pipeline may hide predict until asked."""
    return hasattr(learner, "fit") and hasattr(learner, "predict")


def is_linear_regression(learner: Any) -> bool:
    """Tell whether this is scikit-learn's unconstrained least squares, and no subclass of it."""
    kind = type(learner)
    own = kind.__name__ == "LinearRegression" and kind.__module__.startswith("sklearn.")
    return own and not learner.positive


def train(estimator: Any, X: Any, y: Any, groups: Ints, rng: np.random.Generator) -> Any:
    """Return a fresh copy of the estimator, seeded and fitted."""
    if hasattr(estimator, "get_params"):
        from sklearn.base import clone

        fresh = clone(estimator)
    else:
        fresh = copy.deepcopy(estimator)
    _seed(fresh, rng)
    _group_folds(fresh, y, groups)
    fresh.fit(X, y)
    return fresh


def _seed(part: Any, rng: np.random.Generator) -> None:
    """Seed every unset random_state: in pipeline steps, splitters and parameter grids too."""
    if isinstance(part, type):
        return
    if getattr(part, "random_state", 0) is None:
        part.random_state = int(rng.integers(2**32))
    if hasattr(part, "get_params"):
        part = part.get_params(deep=False)
    if isinstance(part, dict | list | tuple):
        for inner in part.values() if isinstance(part, dict) else part:
            _seed(inner, rng)


def _group_folds(estimator: Any, y: Any, groups: Ints) -> None:
    """Replace a splitter that uses groups by its folds.

    How groups reach a splitter through fit() depends on the estimator and on scikit-learn's
    routing setting. A list of folds works everywhere.
    """
    if _uses_groups(splitter := getattr(estimator, "cv", None)):
        assert splitter is not None
        estimator.cv = list(splitter.split(np.empty((len(y), 1)), y, groups))
    # These parts see all the rows in order, so the same folds suit them.
    for _, step in getattr(estimator, "steps", []):
        _group_folds(step, y, groups)
    if hasattr(estimator, "regressor"):
        _group_folds(estimator.regressor, y, groups)


def _uses_groups(splitter: Any) -> bool:
    if not hasattr(splitter, "get_n_splits"):
        return False
    homemade = not type(splitter).split.__module__.startswith("sklearn.")
    return homemade or "GroupsConsumerMixin" in [kind.__name__ for kind in type(splitter).__mro__]
