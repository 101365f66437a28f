"""Share out a notebook's time, so that cells which no answer needs are the first to go short."""

import ast
from functools import cached_property

from bootlab.grading._answers.reference import Reference
from bootlab.grading._notebooks.code import without_magics
from bootlab.grading._notebooks.files import Cell
from bootlab.grading._notebooks.slicing import needed

# In multiples of one cell's limit: the time after which spare cells go short, the time after
# which all do, and the time after which no more are run.
_FOR_ANY, _FOR_ANSWERS, _FOR_ALL = 5, 10, 15
_SHORT = 0.1


class Budget:
    def __init__(self, cells: dict[int, Cell], reference: Reference, seconds: float) -> None:
        self._cells, self._reference, self._seconds = dict(cells), reference, seconds
        self._spent: dict[int, float] = {}
        self._granted: dict[int, float] = {}

    def seconds_for(self, number: int) -> float:
        """A cell's limit, which is the same after a restart. It is 0 once all the time is gone."""
        if number not in self._granted:
            used = sum(self._spent.values()) / self._seconds
            full = used < _FOR_ANY or (used < _FOR_ANSWERS and not self.spare(number))
            self._granted[number] = self._seconds * (1 if full else _SHORT * (used < _FOR_ALL))
        return self._granted[number]

    def charge(self, number: int, seconds: float) -> None:
        """A cell that runs again after a restart is charged only once."""
        self._spent[number] = max(seconds, self._spent.get(number, 0.0))

    def spare(self, number: int) -> bool:
        return number not in self._needed

    @cached_property
    def _needed(self) -> set[int]:
        own = {cell_id for key in self._reference.questions for cell_id in key.cells}
        found = {
            n for n, cell in self._cells.items() if cell.id in own or "%%writefile" in cell.source
        }
        statements, numbers = [], []
        wanted = {"check", *(key.name for key in self._reference.automatic)}
        for number, cell in self._cells.items():
            try:
                body = ast.parse(without_magics(cell.source)).body
            except (SyntaxError, ValueError, RecursionError, MemoryError):
                continue
            statements += body
            numbers += [number] * len(body)
        try:
            return found | {numbers[position] for position in needed(statements, wanted)}
        except RecursionError:
            return set(self._cells)
