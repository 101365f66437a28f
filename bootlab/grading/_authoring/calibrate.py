"""Make a question's key, by running its solution, variants and mistakes."""

import time
from collections.abc import Callable
from dataclasses import asdict, replace
from typing import Any

import numpy as np
from tqdm import tqdm

from bootlab.grading._answers.cases import encode, parts_of
from bootlab.grading._answers.comparison import Unusable, fits, numbers_of
from bootlab.grading._answers.reference import HAIRLINE, Band, Case, Key, Mistake
from bootlab.grading._answers.values import MAX_NUMBERS, Floats, arguments, outcome_of, outcomes_of
from bootlab.grading._authoring import tolerance
from bootlab.grading._authoring.master import Master
from bootlab.grading._authoring.models import key_for_a_person, stand_in
from bootlab.grading._authoring.question import Approach
from bootlab.grading._notebooks.files import GradingError, digest
from bootlab.grading._notebooks.slicing import names_in

FIRST_SEED = 1_000_000_000  # far from any that a person would pick to try the result
_PATIENCE = 20  # seconds spent on looking for a seed that changes an exact answer

_Runs = Floats  # conventions × seeds × the numbers of all cases


class NeedsCalibration(GradingError):
    """No stored tolerance fits the question as it now stands."""


def make_key(master: Master, name: str, old: Key | None, *, may_calibrate: bool = True) -> Key:
    """The key of one question. The tolerances of `old` are kept if they still hold."""
    try:
        with master.running():
            if master.questions[name]._kind in ("written", "plot"):
                return key_for_a_person(master, name)
            key = outline(master, name)
            if key.n_resamples and old and (kept := _reuse(master, key, old)):
                return kept
            if key.n_resamples and not may_calibrate:
                raise NeedsCalibration("its tolerance was not set from this solution.")
            if may_calibrate and not key.n_resamples:
                _require_fixed(master, key)
            return _calibrate(master, key)
    except GradingError as error:
        raise type(error)(f"Question {name!r}: {error}") from error


def answer_by(key: Key, function: Callable[..., Any]) -> Any:
    """What a student who took this approach would hand in."""
    return function if key.kind == "function" else function()


def outline(master: Master, name: str) -> Key:
    """The key with its cases, and no answers yet."""
    question, rubric = master.questions[name], master.declarations(name)[0].cell
    for approach in [*question._accepted, *question._mistakes]:
        if not approach.functions:
            raise GradingError(f"{approach.name!r} needs answer=..., or a function to decorate.")
    solution = master.solve(name, FIRST_SEED)
    holders = [s for s in master.plan(name) if name in names_in(s.node).binds]
    if not any(statement.in_solution for statement in master.plan(name)) or not holders:
        raise GradingError("students would be given the answer. Mark it with ### BEGIN SOLUTION.")
    if callable(solution) != (question._kind == "function"):
        raise GradingError("a function, and only a function, takes examples and hidden cases.")
    key = Key(
        name=name,
        kind=question._kind,
        points=float(question._points),
        n_resamples=question._n_resamples and int(question._n_resamples),
        digits=int(question._digits),
        by_hand=bool(question._by_hand),
        self_check=bool(question._self_check),
        hint=question._hint,
        choices=question._choices,
        cells=[holders[-1].cell.id, rubric.id],
        cases=[_case(*case) for case in question._cases or [(False, ())]],
        stand_in=None if question._kind == "choice" else stand_in(solution),
    )
    solved = set().union(*(names_in(s.node).binds for s in master.statements if s.in_solution))
    shown = [[case.args, case.kwargs] for case in key.on_examples().cases]
    if leaked := {part["name"] for part in parts_of(shown, "function")} & solved:
        raise GradingError(f"an example would hand out the solution's function `{min(leaked)}`.")
    with master.calling():
        pairs = zip(key.cases, outcomes_of(key, solution, FIRST_SEED), strict=True)
    cases = [replace(case, shape=out.shape, labels=out.labels) for case, out in pairs]
    if not all(0 < np.prod(case.shape) <= MAX_NUMBERS for case in cases):
        raise GradingError(f"an answer must hold from 1 to {MAX_NUMBERS:,} numbers.")
    if key.kind == "choice":
        cases = [replace(cases[0], shape=[len(key.choices)])]
    return replace(key, cases=cases)


def _case(hidden: bool, given: tuple[Any, ...] | dict[str, Any]) -> Case:
    if isinstance(given, dict):
        return Case(hidden, [], [], [], {name: encode(value) for name, value in given.items()})
    return Case(hidden, [], [], encode(list(given)), {})


def _numbers(key: Key, who: str, answer: Any, seed: int) -> Floats:
    try:
        pairs = zip(key.cases, outcomes_of(key, answer, seed), strict=True)
        return np.concatenate([numbers_of(key, case, outcome) for case, outcome in pairs])
    except Unusable as error:
        raise GradingError(f"with SEED = {seed}, {who} would be told: {error}") from error


def _try(key: Key, approach: Approach, seed: int) -> list[Floats]:
    try:
        answers = [answer_by(key, function) for function in approach.functions]
    except Exception as error:
        raise GradingError(f"{approach.name!r} raised {type(error).__name__}: {error}") from error
    return [_numbers(key, repr(approach.name), answer, seed) for answer in answers]


def _run(master: Master, key: Key) -> tuple[list[_Runs], list[_Runs]]:
    """What each right approach, the solution first, and each mistake gives under each seed."""
    question = master.questions[key.name]
    n_right, n_wrong = (tolerance.SEEDS, tolerance.MISTAKE_SEEDS) if key.n_resamples else (3, 3)
    right: list[list[list[Floats]]] = [[] for _ in range(1 + len(question._accepted))]
    wrong: list[list[list[Floats]]] = [[] for _ in question._mistakes]
    unwatched = replace(key, by_hand=False)  # watching is slow, and once is enough
    seeds = range(FIRST_SEED, FIRST_SEED + n_right)
    for seed in tqdm(seeds, key.name, unit="seed", delay=2, leave=False, disable=None):
        solution = master.solve(key.name, seed)
        watched = key if seed == FIRST_SEED else unwatched
        right[0].append([_numbers(watched, "the solution", solution, seed)])
        for runs, approach in zip(right[1:], question._accepted, strict=True):
            runs.append(_try(unwatched, approach, seed))
        if seed < FIRST_SEED + n_wrong:
            for runs, approach in zip(wrong, question._mistakes, strict=True):
                runs.append(_try(unwatched, approach, seed))
    return [np.swapaxes(runs, 0, 1) for runs in right], [np.swapaxes(r, 0, 1) for r in wrong]


def _require_fixed(master: Master, key: Key) -> None:
    """An exact answer must not change with the seed, not even now and then as a median does."""
    drawn = master.uses_seed(key.name) or any(
        parts_of([case.args, case.kwargs], "rng") for case in key.cases
    )
    deadline, first = time.process_time() + _PATIENCE, None
    for number in range(tolerance.SEEDS if drawn else 3):
        seed = FIRST_SEED + number
        answer = _numbers(key, "the solution", master.solve(key.name, seed), seed)
        first = answer if first is None else first
        if not np.allclose(answer, first, rtol=1e-9, atol=1e-12):
            raise GradingError("its answer changes with SEED. Give its B as n_resamples.")
        if number >= 2 and time.process_time() > deadline:
            return


def _calibrate(master: Master, key: Key) -> Key:
    right, wrong = _run(master, key)
    if key.n_resamples:
        for runs in right:
            for draws in runs:
                tolerance.require_smooth(draws)

    integers = not key.n_resamples and not (right[0] % 1).any()
    whole = key.kind == "choice" or (integers and _is_count(master, key))
    named = zip(master.questions[key.name]._mistakes, wrong, strict=True)
    key = replace(key, right=[_bands(key, runs, whole) for runs in right])
    mistakes = [Mistake(m.name, m.hint, m.credit, _own(key, m.name, r, whole)) for m, r in named]
    key = replace(key, mistakes=mistakes)
    _require_new_answers(key)
    if not key.n_resamples:
        return key
    key = replace(key, first_answer=[float(f"{x:.13g}") for x in right[0][0, 0]])
    return replace(key, seal=_seal(master, key))


def _is_count(master: Master, key: Key) -> bool:
    answer = master.solve(key.name, FIRST_SEED)
    if key.kind == "function":
        args, kwargs = arguments(key.cases[0], FIRST_SEED, 0)
        answer = answer(*args, **kwargs)
    parts = list(answer.values()) if isinstance(answer, dict) else answer
    return not outcome_of(answer).problem and np.asarray(parts).dtype.kind in "biu"


def _by_case(key: Key, numbers: Floats) -> list[Floats]:
    return np.split(numbers, np.cumsum([int(np.prod(case.shape)) for case in key.cases])[:-1])


def _bands(key: Key, runs: _Runs, whole: bool) -> list[Band]:
    """For each case, the limits that hold an approach under all its conventions."""
    if key.n_resamples:
        ends = np.array([tolerance.limits(draws, runs.shape[2]) for draws in runs])
        low, high = ends[:, 0].min(axis=0), ends[:, 1].max(axis=0)
    else:
        low, high = runs.min(axis=(0, 1)), runs.max(axis=(0, 1))
    bands = []
    parts = (_by_case(key, numbers) for numbers in (runs.mean(axis=(0, 1)), low, high))
    for value, lowest, highest in zip(*parts, strict=True):
        slack = 1e-6 if whole else tolerance.rounding(value, key.digits)
        limits = (value, lowest - slack, highest + slack)
        bands.append(Band(*([float(f"{x:.13g}") for x in numbers] for numbers in limits)))
    return bands


def _own(key: Key, name: str, runs: _Runs, whole: bool) -> list[Band]:
    """The bands of a mistake. A formula in place of resampling is known by its very digits."""
    try:
        _require_apart(key, name, runs)
    except GradingError:
        if not (key.kind == "function" and key.n_resamples and (runs == runs[0, 0]).all()):
            raise
        exact = [(part, HAIRLINE * np.abs(part).max()) for part in _by_case(key, runs[0, 0])]
        return [Band(x.tolist(), (x - slack).tolist(), (x + slack).tolist()) for x, slack in exact]
    return _bands(key, runs, whole)


def _require_apart(key: Key, name: str, runs: _Runs) -> None:
    """A mistake must be told from every right answer by the grader, and by the self-check."""
    hidden = np.concatenate([np.full(int(np.prod(c.shape)), c.hidden) for c in key.cases])
    views = {"": np.ones_like(hidden)}
    if key.self_check:
        views[" on the examples, which are all that a self-check has"] = ~hidden
    for where, seen in views.items():
        for bands in key.right:
            low = np.concatenate([band.low for band in bands])[seen]
            high = np.concatenate([band.high for band in bands])[seen]
            if not all(tolerance.stays_outside(draws[:, seen], low, high) for draws in runs):
                raise GradingError(
                    f"its tolerance cannot tell the mistake {name!r} from the right answer{where}. "
                    f"The mistake gives about {_brief(runs.mean(axis=(0, 1))[seen])}, and answers "
                    f"from {_brief(low)} to {_brief(high)} are accepted. Raise "
                    f"{'B or ' if key.n_resamples else ''}digits, or choose data on which the two "
                    "differ more."
                )


def _require_new_answers(key: Key) -> None:
    """A function that always returns the answer to an example must fail."""
    for case, band in zip(key.cases, key.right[0], strict=True):
        if key.kind == "function" and not case.hidden:
            pasted = [np.array(band.value)] * len(key.cases)
            same_shape = all(other.shape == case.shape for other in key.cases)
            if same_shape and any(fits(pasted, bands) for bands in key.right):
                raise GradingError(
                    "the answer to an example also passes every hidden case, so a pasted number "
                    "would earn the points. Add a hidden case with another answer."
                )


def _brief(numbers: Floats) -> str:
    return "[" + ", ".join(f"{x:.5g}" for x in numbers[:8]) + (", …]" if len(numbers) > 8 else "]")


def _seal(master: Master, key: Key) -> str:
    code = [s.text for s in [*master.plan(key.name), *master.declarations(key.name)]]
    fields = asdict(replace(key, cases=[], cells=[], seal=""))
    for name in ("stand_in", "model", "picture"):  # so that the tolerances of format 1 still hold
        del fields[name]
    return digest([code, fields])


def _reuse(master: Master, key: Key, old: Key) -> Key | None:
    """The key with the old tolerances, if its code is unchanged and still behaves the same."""
    kept = replace(
        key, right=old.right, mistakes=old.mistakes, first_answer=old.first_answer, seal=old.seal
    )
    same_cases = alike(*([asdict(case) for case in k.cases] for k in (key, old)))
    if old.seal != _seal(master, kept) or not same_cases:
        return None
    # The same code gives the same number under the same seed, unless its data or a library moved.
    solution = master.solve(key.name, FIRST_SEED)
    answer = _numbers(key, "the solution", solution, FIRST_SEED).tolist()
    return kept if alike(answer, old.first_answer) else None


def alike(first: Any, second: Any) -> bool:
    """Whether two pieces of JSON agree, but for digits that differ between machines."""
    if isinstance(first, dict) and isinstance(second, dict):
        return first.keys() == second.keys() and all(alike(v, second[k]) for k, v in first.items())
    if isinstance(first, list) and isinstance(second, list):
        return len(first) == len(second) and all(map(alike, first, second))
    if isinstance(first, float) and isinstance(second, float):
        return abs(first - second) <= 1e-6 * abs(first) + 1e-10
    return bool(first == second)
