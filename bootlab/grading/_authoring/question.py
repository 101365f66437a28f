"""The markup with which a master declares its questions."""

import functools
import itertools
import math
import numbers
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from bootlab.grading._notebooks.files import GradingError

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Arguments = tuple[Any, ...] | dict[str, Any]

#: Every ``method`` of `numpy.quantile`, for ``@question.accept(method=QUANTILE_RULES)``.
QUANTILE_RULES = (
    "inverted_cdf",
    "averaged_inverted_cdf",
    "closest_observation",
    "interpolated_inverted_cdf",
    "hazen",
    "weibull",
    "linear",
    "median_unbiased",
    "normal_unbiased",
    "lower",
    "higher",
    "midpoint",
    "nearest",
)

COLUMNS = ("student", "total", "possible", "status")
ADJUSTMENT = "adjustment"  # a column too, and what marks.csv calls a bonus or a penalty
_TAKEN = ("check", *COLUMNS, ADJUSTMENT)


class _Unstated(int):
    """The default of one point, which a written question does not get unless it asks."""


# While `bootlab assign` runs a master, this is told of each declaration.
listener: Callable[["Question"], None] | None = None


@dataclass(frozen=True)
class Approach:
    """One way to answer, right or wrong, under each of its conventions."""

    functions: list[Callable[..., Any]]
    name: str
    hint: str = ""
    credit: float = 0.0


class Question:
    """Declare a question, in a master's cell tagged ``rubric``, just after its solution.

    Parameters
    ----------
    name : str
        The variable or function that holds the answer. It also heads the gradebook's column.
    points : float
        What a right answer earns. A written question that states none is read, and not scored.
    n_resamples : int, optional
        The B of a random answer. Its tolerance is then found by running the solution under many
        seeds. Without it, the answer must be the same for every seed.
    examples, hidden : sequence of tuple or dict, optional
        Make this a function question. Each item holds the arguments of one call. Self-checks use
        the examples, and the grader uses both. A ``Generator`` among the arguments stands for a
        fresh one that follows the student's ``SEED``.
    by_hand : bool
        Give nothing to a function that calls a resampler of bootlab, SciPy, arch or mlxtend.
    choices : sequence of str, optional
        Make this a choice, such as ``"abcd"``. The answer is one of them, or a list of several.
    written : bool
        The answer is the Markdown solution above. A person marks it.
    digits : int
        An answer may be rounded to this many significant digits. Integers must be exact.
    hint : str
        Shown for a wrong answer that is none of the named mistakes.
    self_check : bool
        If false, the student copy can check only the form of the answer.
    plot : bool
        The answer is the figure that the solution above draws. A person marks it.

    Examples
    --------
    >>> question = Question("se", points=2, n_resamples=2000)
    >>> question.mistake("no resampling", hint="Draw with replacement.", answer=0.0)
    """

    def __init__(
        self,
        name: str,
        *,
        points: float = _Unstated(1),
        n_resamples: int | None = None,
        examples: Sequence[_Arguments] = (),
        hidden: Sequence[_Arguments] = (),
        by_hand: bool = False,
        choices: Sequence[str] = (),
        written: bool = False,
        digits: int = 3,
        hint: str = "",
        self_check: bool = True,
        plot: bool = False,
    ) -> None:
        kinds = {"function": len(examples) + len(hidden), "choice": choices}
        kinds |= {"written": written, "plot": plot}
        if written and isinstance(points, _Unstated):
            points = 0
        given = [kind for kind, value in kinds.items() if value]
        self._name, self._kind = name, given[0] if given else "value"
        self._points, self._n_resamples, self._digits = points, n_resamples, digits
        self._cases = [(False, case) for case in examples] + [(True, case) for case in hidden]
        self._by_hand, self._hint, self._self_check = by_hand, hint, self_check
        self._choices = [str(choice) for choice in choices]
        self._accepted: list[Approach] = []
        self._mistakes: list[Approach] = []

        function = self._kind == "function"
        self._require(
            isinstance(name, str) and name.isidentifier() and name not in _TAKEN,
            f"the name must be that of a variable, other than {', '.join(_TAKEN)}",
        )
        self._require(len(given) < 2, f"it cannot be both {' and '.join(given)}")
        self._require(
            isinstance(points, numbers.Real) and 0 <= float(points) < math.inf,
            "points must be a number, zero or more",
        )
        self._require(digits in range(1, 11), "digits must be a whole number from 1 to 10")
        self._require(
            n_resamples is None or (isinstance(n_resamples, numbers.Integral) and n_resamples > 1),
            "n_resamples must be the number of resamples, such as 2000",
        )
        self._require(
            n_resamples is None or function or self._kind == "value",
            "only a value or a function can have n_resamples",
        )
        self._require(
            all(isinstance(case, tuple | dict) for _, case in self._cases),
            "each case must be a tuple or dict of arguments; write one argument as (x,)",
        )
        self._require(function or not by_hand, "by_hand needs a function, with hidden=[...]")
        self._require(not function or len(hidden) > 0, "a function needs cases in hidden=[...]")
        self._require(
            not function or len(examples) > 0 or not self_check,
            "a self-check needs examples=[...]; give one, or set self_check=False",
        )
        self._declare()

    def accept(self, **conventions: Iterable[Any]) -> Callable[[_Function], _Function]:
        """Decorate a function that gives another right answer.

        It takes the same arguments as the solution, or none for a value. Each keyword lists the
        values of a further argument, as in ``ddof=[0, 1]``. Any answer between the results of
        those conventions is accepted.
        """
        return self._adder(self._accepted, conventions, "")

    def mistake(
        self,
        name: str,
        *,
        hint: str,
        credit: float = 0.0,
        answer: object = None,
        **conventions: Iterable[Any],
    ) -> Any:
        """Name a usual mistake. Give its `answer`, or decorate a function as for `accept`.

        The student is shown the `hint`, and earns the fraction `credit` of the points.
        """
        self._require(0 <= credit < 1, "credit is a fraction of the points, from 0 to below 1")
        self._require(all(name != m.name for m in self._mistakes), f"{name!r} is named twice")
        add = self._adder(self._mistakes, conventions, name, hint, float(credit))
        if answer is None:
            return add
        add(lambda *args, **kwargs: answer)
        return None

    def _adder(
        self,
        approaches: list[Approach],
        conventions: dict[str, Iterable[Any]],
        name: str,
        hint: str = "",
        credit: float = 0.0,
    ) -> Callable[[_Function], _Function]:
        self._require(
            self._kind not in ("written", "plot"),
            "a person marks it, so it is compared with nothing",
        )
        self._require(
            all(isinstance(v, Iterable) and not isinstance(v, str) for v in conventions.values()),
            f"each of {', '.join(conventions)} must be a list of values, as in ddof=[0, 1]",
        )
        approach = Approach([], name or f"accepted variant {len(approaches) + 1}", hint, credit)
        approaches.append(approach)  # at once, so that one left without a function is noticed
        self._declare()

        def add(function: _Function) -> _Function:
            for values in itertools.product(*conventions.values()):
                options = dict(zip(conventions, values, strict=True))
                approach.functions.append(functools.partial(function, **options))
            return function

        return add

    def _require(self, condition: bool, rule: str) -> None:
        if not condition:
            raise GradingError(f"Question {self._name!r}: {rule}.")

    def _declare(self) -> None:
        if listener:
            listener(self)

    def __repr__(self) -> str:
        return f"<question {self._name}>"
