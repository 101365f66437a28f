"""Compare an answer with its key. Nothing said here quotes a solution or a hidden case."""

import builtins
from dataclasses import dataclass

import numpy as np

from bootlab.grading._answers.cases import brief, sketch
from bootlab.grading._answers.choices import picked
from bootlab.grading._answers.reference import Band, Case, Key
from bootlab.grading._answers.slips import NO_SPREAD, common_slip, too_few_resamples
from bootlab.grading._answers.values import Floats, Outcome, outcomes_of


@dataclass(frozen=True)
class Mark:
    result: str  # right, mistake, wrong, invalid, blank or unchecked; unmarked or marked
    message: str
    points: float = 0.0
    mistake: str = ""


class Unusable(Exception):
    """The answer cannot be compared with the key; the message says why."""


def judge(key: Key, answer: object, seed: int = 0) -> Mark:
    """Mark a value, choice or function in this process, as the grader would."""
    return mark(key, outcomes_of(key, answer, seed))


def mark(key: Key, outcomes: list[Outcome]) -> Mark:
    if outcomes and all(outcome.problem == "blank" for outcome in outcomes):
        ending = ", or the function returns nothing." if key.kind == "function" else "."
        return Mark("blank", f"Not answered{ending}")
    answer = []
    for case, outcome in zip(key.cases, outcomes, strict=False):  # cases stop at a problem
        try:
            answer.append(numbers_of(key, case, outcome))
        except Unusable as error:
            if case.hidden:
                return Mark("invalid", _in_secret(outcome, str(error)))
            return Mark("invalid", str(error) + _evidence(key, case, outcome))
    if len(answer) < len(key.cases):
        return Mark("invalid", _problem(Outcome(problem="stopped"), ""))
    if not key.right:
        return Mark("unchecked", "Answered. This question has no self-check; it is marked later.")
    formula = key.n_resamples and any(m.is_formula and fits(answer, m.bands) for m in key.mistakes)
    if _fits_any(answer, key) and not formula:
        return Mark("right", "Correct.", key.points)
    return _refusal(key, answer)


def numbers_of(key: Key, case: Case, outcome: Outcome) -> Floats:
    """The answer as a flat array in the key's order. A choice is 1 where picked, else 0."""
    subject = "Your function's result" if key.kind == "function" else "Your answer"
    if key.kind == "choice":
        return _picks(key.choices, outcome)
    if outcome.problem or outcome.words:
        raise Unusable(_problem(outcome, subject))
    if outcome.shape != case.shape or len(outcome.values) != np.prod(case.shape):
        raise Unusable(
            f"{subject} has the wrong shape: it is {_describe(outcome.shape)}, and should be "
            f"{_describe(case.shape)}."
        )
    values = np.array(outcome.values, dtype=float)
    if not np.isfinite(values).all():
        kind = "NaN" if np.isnan(values).any() else "infinity"
        raise Unusable(f"{subject} holds {kind}. Look for a missing value or a division by zero.")
    if len(set(case.labels)) == len(outcome.labels) > 0 and set(outcome.labels) == set(case.labels):
        return values[[outcome.labels.index(label) for label in case.labels]]
    return values


def _picks(choices: list[str], outcome: Outcome) -> Floats:
    picks = picked(choices, outcome.words or [f"{value:g}" for value in outcome.values])
    if picks is None:
        raise Unusable(f"Your answer is not among the choices: {', '.join(map(repr, choices))}.")
    return np.array(picks, dtype=float)


def _problem(outcome: Outcome, subject: str) -> str:
    return {
        "blank": "Your function returns nothing for some inputs.",
        "uncallable": "The answer should be the function itself, not a value.",
        "raised": f"Your function raised {outcome.detail}: {outcome.error}",
        "borrowed": f"This is to be done by hand, and your function calls {outcome.detail}.",
        "stopped": "Your function ran out of time or memory, or stopped Python.",
    }.get(outcome.problem, f"{subject} is {outcome.detail or 'text'}, and should be numeric.")


def _in_secret(outcome: Outcome, message: str) -> str:
    """A message in fixed words, as anything that the function made could carry its input out."""
    if outcome.problem == "raised":
        kind = getattr(builtins, outcome.detail, None)
        known = isinstance(kind, type) and issubclass(kind, BaseException)
        return f"Your function raised {outcome.detail if known else 'an error'} on a hidden input."
    if outcome.problem == "borrowed":
        return "This is to be done by hand, and your function calls a library's resampler."
    if outcome.problem == "type" or outcome.words:
        return "Your function's result is not numeric for a hidden input."
    if "wrong shape" in message:
        return "Your function's result has the wrong shape for a hidden input."
    return message if outcome.problem else f"On a hidden input: {message}"


def _describe(shape: list[int]) -> str:
    if len(shape) > 1:
        return f"a {' × '.join(map(str, shape))} table"
    return f"{shape[0]:,} numbers" if shape else "one number"


def fits(answer: list[Floats], bands: list[Band]) -> bool:
    pairs = zip(answer, bands, strict=True)
    return all(((values >= band.low) & (values <= band.high)).all() for values, band in pairs)


def _distance(answer: list[Floats], bands: list[Band]) -> float:
    """Smallest for the band that makes the answer likeliest, taking each as ±5 normal SDs."""
    total = 0.0
    for values, band in zip(answer, bands, strict=True):
        sd = np.maximum(np.subtract(band.high, band.low) / 10, 1e-300)
        total += float(np.sum(((values - band.value) / sd) ** 2 / 2 + np.log(sd)))
    return total


def _fits_any(answer: list[Floats], key: Key) -> bool:
    return any(fits(answer, bands) for bands in key.right)


def _refusal(key: Key, answer: list[Floats]) -> Mark:
    """The mark of an answer that is not right. A number cannot prove a cause, so hints suggest."""
    slip = common_slip(key, answer, lambda changed: _fits_any(changed, key))
    example = _failed_example(key, answer)
    if matches := [mistake for mistake in key.mistakes if fits(answer, mistake.bands)]:
        nearest = min(matches, key=lambda mistake: _distance(answer, mistake.bands))
        opening = "" if key.kind == "choice" else "It matches a common slip, so this may help:"
        also = slip.hint if slip is NO_SPREAD else ""  # it has several causes, and a hint names one
        message = _sentences("Not right.", opening, nearest.hint, also) + example
        return Mark("mistake", message, round(key.points * nearest.credit, 6), nearest.name)
    advice = "" if slip else _advice(key, answer)
    if not slip and not advice:
        slip = too_few_resamples(key, answer)
    if slip:
        advice = slip.hint
    elif key.n_resamples and not advice:
        advice = f"Monte Carlo error with B = {key.n_resamples:,} would not explain the difference."
    message = _sentences("Not right.", advice, key.hint) + example
    return Mark("wrong", message, mistake=slip.name if slip else "")


def _sentences(*parts: str) -> str:
    return " ".join(filter(None, parts))


def _failed_example(key: Key, answer: list[Floats]) -> str:
    """Lines that show the first example on which a function is wrong, and what it returned."""
    for number, (values, case) in enumerate(zip(answer, key.cases, strict=True)):
        visible = key.kind == "function" and not case.hidden
        if visible and not any(fits([values], [bands[number]]) for bands in key.right):
            return f"{_call(key, case)}\nIt returned: {brief(values.tolist(), 6)}"
    return ""


def _call(key: Key, case: Case) -> str:
    given = [*map(sketch, case.args), *(f"{k}={sketch(v)}" for k, v in case.kwargs.items())]
    return f"\nCalled as: {key.name}({', '.join(given)})"


def _evidence(key: Key, case: Case, outcome: Outcome) -> str:
    """Lines that show an example on which a function gave nothing to compare."""
    if key.kind != "function" or outcome.problem == "uncallable":
        return ""
    returned = outcome.values or outcome.words
    return (
        _call(key, case)
        + (f"\nIt returned: {brief(returned, 6)}" if returned else "")
        + (f"\nAt the line: {outcome.line}" if outcome.line else "")
    )


def _advice(key: Key, answer: list[Floats]) -> str:
    if key.kind == "choice":
        return ""
    shown = [values for values, case in zip(answer, key.cases, strict=True) if not case.hidden]
    if key.kind == "function" and shown and _fits_any(shown, key.on_examples()):
        return "It works on the examples but not on other inputs. Does it use only its arguments?"
    values = np.concatenate(answer)
    target = np.concatenate([band.value for band in key.right[0]])
    rounded = all(float(f"{value:.{max(key.digits - 1, 1)}g}") == value for value in values)
    if rounded and np.allclose(values, target, rtol=0.05, atol=0) and (target % 1).any():
        return f"If you rounded, keep at least {key.digits} significant digits."
    return ""
