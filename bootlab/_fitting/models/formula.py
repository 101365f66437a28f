"""A statsmodels formula, kept so that refits can predict from a table."""

import io
import pickle
from types import FunctionType
from typing import Any

import cloudpickle

from bootlab._engine.arguments import as_floats
from bootlab._engine.types import Floats


class Formula:
    """A formula with all that it learnt from the data, such as factor levels and knots."""

    def __init__(self, model: Any) -> None:
        self._text = model.formula
        # statsmodels 0.15 renamed the attribute.
        self._attribute = "model_spec" if hasattr(model.data, "model_spec") else "design_info"
        self._spec = getattr(model.data, self._attribute)

    def attach(self, model: Any) -> None:
        """Let a model that was built from arrays act as if it came from the formula."""
        model.formula = self._text
        setattr(model.data, self._attribute, self._spec)

    def design(self, table: Any) -> Floats:
        """Return the design matrix for new rows."""
        if hasattr(self._spec, "get_model_matrix"):
            return as_floats(self._spec.get_model_matrix(table, na_action="raise"))
        from patsy import build_design_matrices

        return as_floats(build_design_matrices([self._spec], table, NA_action="raise")[0])

    def __getstate__(self) -> bytes:
        buffer = io.BytesIO()
        _PatsyPickler(buffer).dump(vars(self))
        return buffer.getvalue()

    def __setstate__(self, state: bytes) -> None:
        vars(self).update(pickle.loads(state))


class _PatsyPickler(cloudpickle.Pickler):  # type: ignore[misc]
    """patsy forbids pickling, lest its objects be stored. Ours only travel to a worker."""

    def reducer_override(self, obj: Any) -> Any:
        if str(getattr(type(obj).__getstate__, "__module__", "")).startswith("patsy."):
            return _rebuild, (type(obj), vars(obj))
        if isinstance(obj, FunctionType) and hasattr(obj, "__patsy_stateful_transform__"):
            # bs and its kind copy their class's descriptors, which Python 3.15 cannot unpickle.
            from patsy import stateful_transform

            return stateful_transform, (obj.__patsy_stateful_transform__,)
        return super().reducer_override(obj)


def _rebuild(kind: type[Any], state: dict[str, Any]) -> Any:
    instance = object.__new__(kind)
    vars(instance).update(state)
    return instance
