"""Turn what a student's code gives into plain data, which is all that leaves its process."""

import builtins
import dis
import linecache
import numbers
import sys
import traceback
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from types import CodeType, FrameType, FunctionType
from typing import Any

import numpy as np
from numpy.typing import NDArray

import bootlab
from bootlab.grading._answers.cases import decode
from bootlab.grading._answers.reference import Case, Key

Floats = NDArray[np.float64]

MAX_NUMBERS = 10_000

_STUBS = ("pass", "'Words.'; ...", "...\n pass\n return", "return ...", "return ..., ...")
_RESAMPLERS = {
    "bootlab._": {name for name in bootlab.__all__ if name.islower()} | {"conf_int"},
    "scipy.stats._resampling": {"bootstrap", "permutation_test", "monte_carlo_test"},
    "arch.bootstrap.": {"apply", "bootstrap", "conf_int", "cov", "var"},
    "mlxtend.evaluate.": {"bootstrap", "bootstrap_point632_score"},
}


@dataclass(frozen=True)
class Outcome:
    """An answer: numbers, or words, or the reason why it is neither."""

    values: list[float] = field(default_factory=list)
    shape: list[int] = field(default_factory=list)  # without axes of length one
    labels: list[str] = field(default_factory=list)
    words: list[str] = field(default_factory=list)
    problem: str = ""  # blank, type, uncallable, raised, borrowed or stopped
    detail: str = ""
    error: str = ""  # an exception's message, which may quote a hidden case
    line: str = ""  # of the student's code, at which it was raised


BLANK = Outcome(problem="blank")


def is_blank(answer: Any) -> bool:
    """Whether this is still the handout's `...`, or a function that does nothing."""
    if isinstance(answer, FunctionType):
        # Code with no other instructions than a stub's can only return a constant, so run it.
        code = answer.__code__.replace(co_argcount=0, co_posonlyargcount=0, co_kwonlyargcount=0)
        return _instructions(code) <= _idle() and is_blank(FunctionType(code, {})())
    if isinstance(answer, list | tuple) and 0 < len(answer) <= MAX_NUMBERS:
        return all(item is None or item is ... for item in answer)
    return answer is None or answer is ...


def _instructions(code: CodeType) -> set[int]:
    return {step.opcode for step in dis.get_instructions(code)}


@cache
def _idle() -> set[int]:
    """The instructions that this Python compiles stubs to. They differ with every version."""
    modules = (compile(f"def stub():\n {body}", "<stub>", "exec") for body in _STUBS)
    codes = [c for module in modules for c in module.co_consts if isinstance(c, CodeType)]
    return set().union(*map(_instructions, codes))


def outcome_of(answer: Any) -> Outcome:
    if is_blank(answer):
        return BLANK
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return _convert(answer)
    except Exception:  # an object's own conversion can fail in any way
        return Outcome(problem="type", detail=f"a {type(answer).__name__} of mixed or uneven parts")


def _convert(answer: Any) -> Outcome:
    kind = type(answer).__name__
    labels: list[Any] = []
    if isinstance(answer, Mapping):
        labels, answer = list(answer), list(answer.values())
    elif kind == "Series":
        labels = list(answer.index)
    elif isinstance(answer, set | frozenset) and all(isinstance(item, str) for item in answer):
        answer = sorted(answer)
    if isinstance(answer, list | tuple) and answer and all(np.size(item) == 1 for item in answer):
        answer = [np.ravel(item)[0] for item in answer]
    array = np.squeeze(np.asarray(answer))
    shape = list(array.shape)
    if array.size > MAX_NUMBERS:
        return Outcome(shape=shape)
    items: list[Any] = [
        np.nan if type(i).__name__ == "NAType" else i for i in array.ravel().tolist()
    ]
    if items and all(isinstance(item, str) for item in items):
        return Outcome(words=[item[:200] for item in items[:50]])
    if not all(isinstance(i, numbers.Number) and not isinstance(i, complex) for i in items):
        return Outcome(problem="type", detail=f"a {kind}")
    named = len(shape) == 1 and all(isinstance(label, str) for label in labels)
    return Outcome([float(i) for i in items], shape, [i[:200] for i in labels] if named else [])


def arguments(case: Case, seed: int, number: int) -> tuple[list[Any], dict[str, Any]]:
    """Fresh copies of a case's arguments, with a generator that follows the notebook's seed."""
    rng = np.random.default_rng([seed, number])
    return decode(case.args, rng), {name: decode(v, rng) for name, v in case.kwargs.items()}


def seed_in(namespace: Mapping[str, Any]) -> int:
    seed = namespace.get("SEED")
    return abs(int(seed)) if isinstance(seed, numbers.Integral) else 0


def outcomes_of(key: Key, answer: Any, seed: int) -> list[Outcome]:
    """What `answer` gives for each case of a question."""
    if key.kind != "function":
        return [outcome_of(answer)]
    return [call(answer, case, n, seed, key.by_hand) for n, case in enumerate(key.cases)]


def call(function: Any, case: Case, number: int, seed: int, by_hand: bool) -> Outcome:
    if not callable(function):
        return BLANK if is_blank(function) else Outcome(problem="uncallable")
    args, kwargs = arguments(case, seed, number)
    with _watching(by_hand) as borrowed:
        try:
            outcome = outcome_of(function(*args, **kwargs))
        except NotImplementedError:
            outcome = BLANK
        except (Exception, SystemExit) as error:
            kind = next(k for k in type(error).__mro__ if hasattr(builtins, k.__name__))
            outcome = Outcome(
                problem="raised", detail=kind.__name__, error=str(error)[:300], line=own_line(error)
            )
    return Outcome(problem="borrowed", detail=borrowed[0]) if borrowed else outcome


def own_line(error: BaseException) -> str:
    """The last line of the notebook's own code that was run before an error."""
    steps = traceback.walk_tb(error.__traceback__)
    own = [(frame, n) for frame, n in steps if frame.f_globals.get("__name__") == "__main__"]
    return linecache.getline(own[-1][0].f_code.co_filename, own[-1][1]).strip()[:200] if own else ""


@contextmanager
def _watching(by_hand: bool) -> Iterator[list[str]]:
    """Note calls of a library's resampler, under whatever name it was imported."""
    borrowed: list[str] = []
    watched = set().union(*_RESAMPLERS.values())

    def trace(frame: FrameType, event: str, argument: Any) -> None:
        if (name := frame.f_code.co_name) in watched:
            module = str(frame.f_globals.get("__name__"))
            if any(module.startswith(m) and name in names for m, names in _RESAMPLERS.items()):
                borrowed.append(f"{module.partition('.')[0]}'s {name}")

    previous = sys.gettrace()
    if by_hand:
        sys.settrace(trace)
    try:
        yield borrowed
    finally:
        sys.settrace(previous)
