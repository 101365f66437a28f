"""Compare an answer with its key. Nothing said here quotes a solution or a hidden case."""

import builtins
import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bootlab.grading._answers.reference import Band, Case, Key
from bootlab.grading._answers.values import Outcome, outcomes_of

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Mark:
    result: str  # right, mistake, wrong, invalid, blank or unchecked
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
            return Mark("invalid", _in_secret(outcome, str(error)) if case.hidden else str(error))
    if len(answer) < len(key.cases):
        return Mark("invalid", _problem(Outcome(problem="stopped"), ""))
    if not key.right:
        return Mark("unchecked", "Answered. This question has no self-check; it is marked later.")
    if any(fits(answer, bands) for bands in key.right):
        return Mark("right", "Correct.", key.points)
    if matches := [mistake for mistake in key.mistakes if fits(answer, mistake.bands)]:
        nearest = min(matches, key=lambda mistake: _distance(answer, mistake.bands))
        points = round(key.points * nearest.credit, 6)
        return Mark("mistake", f"Not right. {nearest.hint}", points, nearest.name)
    return Mark("wrong", " ".join(filter(None, ["Not right.", _advice(key, answer), key.hint])))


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
    def plain(word: str) -> str:
        return word.strip(" \t\n().").casefold()

    options = [plain(choice) for choice in choices]
    picked = {plain(word) for word in outcome.words or [f"{v:g}" for v in outcome.values]}
    if not picked <= set(options):
        picked = {plain(part) for word in picked for part in re.split(r"[,;\s]+", word)}
    if not picked or not picked <= set(options):
        raise Unusable(f"Your answer is not among the choices: {', '.join(map(repr, choices))}.")
    return np.array([option in picked for option in options], dtype=float)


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


def _advice(key: Key, answer: list[Floats]) -> str:
    shown = [values for values, case in zip(answer, key.cases, strict=True) if not case.hidden]
    if shown and any(fits(shown, bands) for bands in key.on_examples().right):
        return "It works on the example but not on other inputs. Does it use only its arguments?"
    if key.kind == "choice":
        return ""
    values = np.concatenate(answer)
    target = np.concatenate([band.value for band in key.right[0]])
    rounded = all(float(f"{value:.{max(key.digits - 1, 1)}g}") == value for value in values)
    if rounded and np.allclose(values, target, rtol=0.05, atol=0) and (target % 1).any():
        return f"If you rounded, keep at least {key.digits} significant digits."
    if key.n_resamples:
        return f"Monte Carlo error with B = {key.n_resamples:,} would not explain the difference."
    return ""
