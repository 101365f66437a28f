"""Watch a notebook's variables and checks, and settle which of their values is the answer."""

import ast
import difflib
from collections import defaultdict
from dataclasses import asdict, dataclass
from types import FunctionType, ModuleType
from typing import Any

from bootlab.grading._answers.values import Outcome, is_blank, outcome_of
from bootlab.grading._running.replies import MAX_RIVALS

# Where an answer was seen. A later sighting replaces an earlier one of no higher rank. A check that
# is not given the question's variable is a stray, unless it is the question's own check, renamed.
_STRAY, _ANYWHERE, _IN_ITS_CELL, _RENAMED, _CHECKED = range(5)


@dataclass(frozen=True, eq=False)
class Sighting:
    rank: int
    answer: Any  # the function, or the outcome of a value
    variable: Any  # what the question's variable held
    namespace: dict[str, Any]  # a function's globals

    def same(self, other: "Sighting") -> bool:
        if isinstance(self.answer, Outcome):
            return repr(self.answer) == repr(other.answer)  # by repr, as NaN equals nothing
        return self.answer is other.answer and all(
            other.namespace.get(name, helper) is helper
            for name, helper in self.namespace.items()
            if isinstance(helper, FunctionType)
        )


class Sightings:
    def __init__(self, questions: dict[str, dict[str, Any]], namespace: dict[str, Any]) -> None:
        self._questions, self._namespace = questions, namespace
        self.taken: dict[str, Sighting] = {}
        # The variable's values after the one taken; and its earlier values, with stray checks.
        self._later: dict[str, list[Sighting]] = defaultdict(list)
        self._passed: dict[str, list[Sighting]] = defaultdict(list)
        self.cell_id = ""
        self.statement: ast.AST = ast.Pass()

    def checked(self, name: str, answer: Any) -> None:
        if name not in self._questions:
            return
        if answer is self._namespace.get(name):
            self._see(name, answer, _CHECKED)
        elif self.cell_id in self._questions[name]["cells"] and not _typed_in(self.statement, name):
            self._see(name, answer, _RENAMED)
        else:
            self._see(name, answer, _STRAY)

    def after_cell(self) -> dict[str, Any]:
        """The outcome of each value that has been answered so far."""
        for name, question in self._questions.items():
            rank = _IN_ITS_CELL if self.cell_id in question["cells"] else _ANYWHERE
            self._see(name, self._namespace.get(name), rank)
        return {n: asdict(s.answer) for n, s in self.taken.items() if isinstance(s.answer, Outcome)}

    def _see(self, name: str, answer: Any, rank: int) -> None:
        if is_blank(answer):
            return
        variable, taken = self._namespace.get(name), self.taken.get(name)
        if self._questions[name]["kind"] == "function":
            new = Sighting(rank, answer, variable, dict(self._namespace))
        else:
            new = Sighting(rank, outcome_of(answer), variable, {})
        if taken is None or rank >= taken.rank:
            self.taken[name] = new
            for old in [taken, *self._later.pop(name, [])] if taken else []:
                _add(self._passed[name], old, new)
        else:
            unassigned = taken.rank == _RENAMED and answer is taken.variable
            moved_on = answer is variable and not unassigned
            _add((self._later if moved_on else self._passed)[name], new, taken)

    def rivals(self, name: str, kind: str) -> list[Sighting]:
        found = (self._later if kind == "later" else self._passed)[name]
        return [sighting for sighting in found if not sighting.same(self.taken[name])]

    def review(self) -> dict[str, Any]:
        """For each question, whatever casts doubt on the answer that was taken."""
        found: dict[str, Any] = {}
        for name in self._questions:
            if name not in self.taken or self.taken[name].rank == _STRAY:
                found[name] = {"namesakes": self._namesakes(name)}
                continue
            taken, now = self.taken[name], self._namespace.get(name)
            found[name] = {
                kind: [
                    asdict(s.answer) if isinstance(s.answer, Outcome) else {}
                    for s in self.rivals(name, kind)
                ]
                for kind in ("later", "passed")
            }
            if isinstance(taken.answer, Outcome) and now is not taken.variable:
                differs = repr(outcome_of(now)) != repr(taken.answer)
                found[name]["changed"] = differs and not is_blank(now)
        return found

    def _namesakes(self, name: str) -> list[str]:
        function = self._questions[name]["kind"] == "function"
        return [
            other
            for other, value in list(self._namespace.items())
            if isinstance(other, str)
            and other not in self._questions
            and callable(value) == function
            and _alike(name, other)
            and not (isinstance(value, ModuleType) or is_blank(value))
        ]


def _add(rivals: list[Sighting], new: Sighting, taken: Sighting) -> None:
    if not new.same(taken):
        rivals[:] = [*(old for old in rivals if not old.same(new)), new][-MAX_RIVALS:]


def _typed_in(statement: ast.AST, name: str) -> bool:
    """Whether this is a check of a constant, such as `check("se", 0)`."""
    for node in ast.walk(statement):
        match node:
            case ast.Call(args=[ast.Constant(value=question), answer]) if question == name:
                return not any(isinstance(part, ast.Name) for part in ast.walk(answer))
    return False


def _alike(name: str, other: str) -> bool:
    """Whether two names differ only in case, underscores, the order of words, or a letter."""
    words, others = (text.casefold().split("_") for text in (name, other))
    first, second = "".join(words), "".join(others)
    if first == second or sorted(words) == sorted(others):
        return True
    blocks = difflib.SequenceMatcher(None, first, second).get_matching_blocks()
    shared = sum(block.size for block in blocks)
    return len(first) > 3 and shared >= max(len(first), len(second)) - 1
