"""From the user's learner and scheme options to checked ones."""

from typing import Any

from bootlab._engine.arguments import check_choice, refuse_unused
from bootlab._engine.draws import WILD_WEIGHTS
from bootlab._engine.layout import Layout
from bootlab._fitting.learners import estimators
from bootlab._fitting.learners.learner import Learner
from bootlab._fitting.learners.trained_learner import TrainedLearner


def check_scheme(method: str, layout: Layout, wild_weights: str, **unused: Any) -> None:
    """Refuse the options that this scheme would ignore, those in `unused` among them."""
    check_choice("wild_weights", wild_weights, WILD_WEIGHTS)
    refuse_unused(
        f'with method="{method}"',
        wild_weights=wild_weights != "rademacher" and method != "wild",
        strata=layout.strata is not None and method in ("wild", "parametric"),
        indices=layout.replay is not None and method not in ("case", "residual"),
        **unused,
    )
    if layout.clusters is not None and method in ("residual", "parametric"):
        raise ValueError(
            f"The {method} bootstrap draws each row's error on its own, so it would ignore the "
            'clusters. Use method="case" or method="wild" (chapter 16).'
        )


def make_learner(
    learner: Any, X: Any, y: Any, strata: Any, cluster: Any, indices: Any, seed: int
) -> Learner:
    """Recognise a statsmodels fit, a scikit-learn estimator or a function."""
    if any(kind.__module__.startswith("statsmodels.") for kind in type(learner).__mro__):
        from bootlab._fitting.learners.model_learner import ModelLearner

        if X is not None or y is not None:
            raise ValueError(
                "A statsmodels fit brings its own data. Leave out X and y, and pass any grid "
                "by name, as grid=."
            )
        return ModelLearner(learner, strata, cluster, indices)
    if isinstance(learner, type):
        raise TypeError(f"learner is a class. Pass an instance of it: {learner.__name__}().")
    if not estimators.is_estimator(learner) and not callable(learner):
        raise TypeError(
            "learner must be an estimator with fit and predict, a function learner(X, y) that "
            f"returns a predict function, or a statsmodels fit, not a {type(learner).__name__}."
        )
    if X is None or y is None:
        raise TypeError("This learner needs X and y. Only a statsmodels fit brings its own.")
    return TrainedLearner(learner, X, y, strata, cluster, indices, seed)
