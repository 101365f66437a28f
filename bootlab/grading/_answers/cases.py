"""Store the arguments of a case as JSON, and build them afresh for each call."""

import ast
import functools
import inspect
import math
import sys
import textwrap
from importlib import import_module
from types import FunctionType, ModuleType
from typing import Any

import numpy as np

from bootlab.grading._notebooks.files import GradingError
from bootlab.grading._notebooks.slicing import names_in


def encode(value: Any, within: tuple[Any, ...] = ()) -> Any:
    """Plain JSON for `value`. Every dict in it has a `type`."""
    import pandas as pd

    def each(items: Any) -> list[Any]:
        return [encode(item, within) for item in items]

    match value:
        case np.number() | np.bool_() | np.str_():
            return encode(value.item())
        case float() if not math.isfinite(value):
            return {"type": "float", "text": str(value)}
        case None | bool() | int() | float() | str():
            return value
        case list():
            return each(value)
        case tuple():
            return {"type": "tuple", "items": each(value)}
        case dict():
            return {"type": "dict", "keys": each(value), "items": each(value.values())}
        case np.ndarray() if value.dtype.kind in "biufUO":
            dtype = "str" if value.dtype.kind == "U" else value.dtype.name
            items = each(value.ravel().tolist())
            return {"type": "array", "dtype": dtype, "shape": list(value.shape), "items": items}
        case pd.Series():
            column = {"name": encode(value.name), "index": each(value.index), "items": each(value)}
            if isinstance(value.dtype, pd.CategoricalDtype):
                column["categories"] = each(value.cat.categories)
            return {"type": "series", **column}
        case pd.DataFrame():
            columns = each(column for _, column in value.reset_index(drop=True).items())
            columns = [column | {"index": None} for column in columns]
            return {"type": "frame", "index": each(value.index), "columns": columns}
        case np.random.Generator():
            return {"type": "rng"}
        case functools.partial():
            return {"type": "partial", "items": each([value.func, value.args, value.keywords])}
        case ModuleType():
            return {"type": "import", "module": value.__name__, "name": None}
        case FunctionType() if value.__module__ == "__main__":
            return _function(value, within)
        case _ if hasattr(value, "get_params") and not isinstance(value, type):
            parts = [type(value), (), value.get_params(deep=False)]
            return {"type": "estimator", "items": each(parts)}
    return _importable(value)


def _importable(value: Any) -> dict[str, Any]:
    name = getattr(value, "__name__", "")
    parts = (getattr(value, "__module__", None) or "numpy").split(".")
    for end in range(1, len(parts) + 1):  # the shortest path is the public one, which lasts
        module = ".".join(parts[:end])
        if name and module != "__main__" and getattr(sys.modules.get(module), name, None) is value:
            return {"type": "import", "module": module, "name": name}
    raise GradingError(
        f"a case cannot hold a {type(value).__name__}. Use numbers, text, lists, tuples, dicts, "
        "arrays, Series, DataFrames, a Generator, a function or an unfitted estimator."
    )


def _function(function: FunctionType, within: tuple[Any, ...]) -> dict[str, Any]:
    if function.__name__ == "<lambda>" or function.__closure__:
        raise GradingError(
            "a case cannot hold a lambda or a nested function. Define it with `def` at the top "
            "level of a cell; functools.partial can fix its arguments."
        )
    source, within = textwrap.dedent(inspect.getsource(function)), (*within, function)
    names = names_in(ast.parse(source))
    scope = function.__globals__
    uses = {
        name: encode(scope[name], within)
        for name in sorted(names.reads | names.later)
        if name in scope and not any(scope[name] is outer for outer in within)
    }
    return {"type": "function", "name": function.__name__, "source": source, "uses": uses}


def decode(data: Any, rng: np.random.Generator) -> Any:
    """Build a stored value. This runs code, so the grader calls it only beside the student's."""
    if isinstance(data, list):
        return [decode(item, rng) if isinstance(item, dict | list) else item for item in data]
    if not isinstance(data, dict):
        return data
    items = decode(data.get("items"), rng)
    match data["type"]:
        case "float":
            return float(data["text"])
        case "tuple":
            return tuple(items)
        case "dict":
            return dict(zip(decode(data["keys"], rng), items, strict=True))
        case "array":
            return np.array(items, dtype=data["dtype"]).reshape(data["shape"])
        case "series" | "frame":
            return _table(data, items, rng)
        case "rng":
            return rng
        case "partial":
            return functools.partial(items[0], *items[1], **items[2])
        case "estimator":
            return items[0](*items[1], **items[2])
        case "import":
            module = import_module(data["module"])
            return getattr(module, data["name"]) if data["name"] else module
        case "function":
            scope = {name: decode(used, rng) for name, used in data["uses"].items()}
            exec(data["source"], scope)
            return scope[data["name"]]
    raise GradingError(f"A case holds the unknown type {data['type']!r}. Upgrade bootlab.")


def _table(data: dict[str, Any], items: Any, rng: np.random.Generator) -> Any:
    import pandas as pd

    index = decode(data["index"], rng)
    if data["type"] == "frame":
        return pd.concat(decode(data["columns"], rng), axis=1).set_axis(index)
    if "categories" in data:
        items = pd.Categorical(items, decode(data["categories"], rng))
    return pd.Series(items, index=index, name=decode(data["name"], rng))


def parts_of(data: Any, kind: str) -> list[dict[str, Any]]:
    """Everything of one type within a stored value."""
    if isinstance(data, dict):
        return [data] * (data.get("type") == kind) + parts_of(list(data.values()), kind)
    return (
        [part for item in data for part in parts_of(item, kind)] if isinstance(data, list) else []
    )


def brief(items: list[Any], length: int = 3) -> str:
    """The first few of some numbers or words."""
    return ", ".join([*map(sketch, items[:length]), *["…"] * (len(items) > length)])


def sketch(data: Any) -> str:
    """A stored value in a few words, without building it."""
    match data:
        case list():
            return f"[{brief(data, 6)}]"
        case {"type": "tuple", "items": items}:
            return f"({brief(items, 6)})"
        case {"type": "array" | "series" as kind, "items": items}:
            size = " × ".join(map(str, data.get("shape") or [len(items)]))
            return f"<{kind} of {size}: {brief(items, 8 if len(items) <= 8 else 3)}>"
        case {"type": "frame", "index": index, "columns": columns}:
            return f"<table of {len(index)} rows: {brief([c['name'] for c in columns], 6)}>"
        case {"type": "partial" | "estimator", "items": [function, _, options]}:
            pairs = zip(options["keys"], options["items"], strict=True)
            shown = [f"{k}={sketch(v)}" for k, v in pairs] if data["type"] == "partial" else ["…"]
            return f"{sketch(function)}({', '.join(shown)})"
        case {"type": kind}:
            return str(data.get("name") or data.get("module") or data.get("text") or kind)
    return f"{data:.6g}" if isinstance(data, float) else repr(data)
