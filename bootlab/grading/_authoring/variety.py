"""Whether a function's examples vary in every way that its hidden cases do.

If they do not, a function that reads a global or has a number typed in passes its self-check, and
then fails the grader.
"""

from typing import Any

from bootlab.grading._answers.reference import Case, Key


def unvaried(key: Key) -> list[str]:
    """What all the examples share, and some hidden case does not."""
    shown = [_features(case) for case in key.cases if not case.hidden]
    hidden = [_features(case) for case in key.cases if case.hidden]
    if not key.self_check or not shown:
        return []
    same = [
        feature
        for feature, value in shown[0].items()
        if all(other.get(feature) == value for other in shown)
        and any(other.get(feature, value) != value for other in hidden)
    ]
    # An argument that never changes has one length too, which goes without saying.
    return [f for f in same if not any(f.endswith(f" of {whole}") for whole in same)]


def _features(case: Case) -> dict[str, Any]:
    found = {}
    for place, value in [*enumerate(case.args, 1), *case.kwargs.items()]:
        found[f"argument {place}"] = value
        names = ["the length", "the number of columns", "the depth"]
        found |= {f"{n} of argument {place}": s for n, s in zip(names, _shape(value), strict=False)}
    return found


def _shape(value: Any) -> list[int]:
    match value:
        case {"type": "array", "shape": shape}:
            return list(shape)
        case {"type": "frame", "index": index, "columns": columns}:
            return [len(index), len(columns)]
        case {"type": "series" | "tuple", "items": items} | ([*_] as items):
            return [len(items)]
    return []
