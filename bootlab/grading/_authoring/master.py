"""Run a master notebook, and run again the part of it that one question needs."""

import ast
import itertools
import linecache
import re
from dataclasses import dataclass, field, replace
from pathlib import Path
from types import CodeType
from typing import Any

from bootlab.grading._authoring import question as declaring
from bootlab.grading._authoring.isolation import Isolation
from bootlab.grading._authoring.markup import RUBRIC, SEED_LINE, blocks, name_of
from bootlab.grading._authoring.question import Question
from bootlab.grading._notebooks.files import Cell, GradingError, read_notebook
from bootlab.grading._notebooks.slicing import names_in, needed

_SETTINGS = re.compile(r"^%(matplotlib|config|load_ext|autoreload|precision)\b.*", re.MULTILINE)


@dataclass(frozen=True)
class Statement:
    cell: Cell
    node: ast.stmt
    code: CodeType
    text: str
    in_solution: bool
    declares: list[Question] = field(default_factory=list)

    def run(self, namespace: dict[str, Any]) -> None:
        try:
            exec(self.code, namespace)
        except GradingError:
            raise
        except Exception as error:
            raise GradingError(
                f"{name_of(self.cell)} raised {type(error).__name__}: {error}"
            ) from error


def parse(cell: Cell) -> ast.Module:
    try:
        return ast.parse(_SETTINGS.sub("", cell.source))
    except SyntaxError as error:
        raise GradingError(
            f"{name_of(cell)} is not plain Python: {error.msg}, on line {error.lineno}. A master "
            "cannot use shell commands, or magics other than settings such as %matplotlib."
        ) from error


def statements_of(cells: list[Cell]) -> list[Statement]:
    found = []
    for cell in cells:
        if cell.kind != "code":
            continue
        filename, lines = f"<cell {cell.id}>", [line + "\n" for line in cell.source.split("\n")]
        linecache.cache[filename] = (len(cell.source), None, lines, filename)  # for `inspect`
        for node in parse(cell).body:
            first = min(part.lineno for part in [node, *getattr(node, "decorator_list", [])]) - 1
            last = node.end_lineno or node.lineno
            code = compile(ast.Module([node], []), filename, "exec")
            secret = any(block.first < last and first < block.last for block in blocks(cell))
            found.append(Statement(cell, node, code, "".join(lines[first:last]), secret))
    return found


def new_namespace() -> dict[str, Any]:
    return {"__name__": "__main__", "display": lambda *args, **kwargs: None}


def _take_figures() -> list[Any]:
    """Close the open figures, as Jupyter does at the end of a cell, and return them."""
    import matplotlib.pyplot as plt

    figures = [plt.figure(number) for number in plt.get_fignums()]
    plt.close("all")
    return figures


class Master:
    """A master notebook, run once from the top."""

    def __init__(self, path: Path) -> None:
        self.name, self.folder = path.stem, path.resolve().parent
        self.notebook, cells = read_notebook(path)
        self.cells = [replace(cell, id=cell.id or f"cell-{n}") for n, cell in enumerate(cells, 1)]
        if len({cell.id for cell in self.cells}) < len(cells):
            raise GradingError(f"Two cells of {path} share an id. Open it in Jupyter and save it.")
        seeded = [c for c in self.cells if "parameters" in c.tags and SEED_LINE.search(c.source)]
        if len(seeded) != 1:
            raise GradingError(
                f"{path} needs one cell tagged `parameters`, with a line such as `SEED = 1`."
            )
        self.parameters = seeded[0]
        self.statements = statements_of(self.cells)
        self.namespace = new_namespace()
        self.questions: dict[str, Question] = {}
        self.figures: dict[str, list[Any]] = {}  # those that each cell drew, by its id
        self._plans: dict[str, list[Statement]] = {}
        self.running = Isolation(self.folder).running
        try:
            with self.running():
                for cell, statements in itertools.groupby(self.statements, lambda s: s.cell):
                    for statement in statements:
                        declaring.listener = statement.declares.append
                        statement.run(self.namespace)
                        self._note_questions(statement)
                    self.figures[cell.id] = _take_figures()
        finally:
            declaring.listener = None
        if not self.questions:
            raise GradingError(
                f"{path} declares no Question. Is it a student copy? A master declares each "
                f"question in a cell tagged `{RUBRIC}`."
            )

    def _note_questions(self, statement: Statement) -> None:
        for question in statement.declares:
            if RUBRIC not in statement.cell.tags:
                raise GradingError(
                    f"{name_of(statement.cell)} declares a question or a mistake, and students "
                    f"would see it. Tag the cell `{RUBRIC}`."
                )
            if self.questions.setdefault(question._name, question) is not question:
                raise GradingError(f"Two questions are named {question._name!r}.")

    def declarations(self, name: str) -> list[Statement]:
        return [s for s in self.statements if self.questions[name] in s.declares]

    def plan(self, name: str) -> list[Statement]:
        """The statements that a question's solution, variants and mistakes depend on."""
        if name not in self._plans:
            declarations = self.declarations(name)
            end = self.statements.index(declarations[-1])
            earlier = [s for s in self.statements[:end] if not s.declares]
            wanted = {name}
            for statement in declarations:
                names = names_in(statement.node)
                wanted |= names.reads | names.later
            self._plans[name] = [earlier[i] for i in needed([s.node for s in earlier], wanted)]
        return self._plans[name]

    def uses_seed(self, name: str) -> bool:
        """Whether the solution itself, leaving aside its mistakes, may draw on `SEED`."""
        plan = self.plan(name)
        return any(self._sets_seed(plan[i]) for i in needed([s.node for s in plan], {name}))

    def _sets_seed(self, statement: Statement) -> bool:
        return statement.cell is self.parameters and bool(SEED_LINE.match(statement.text))

    def solve(self, name: str, seed: int) -> Any:
        """The solution's answer with `SEED = seed`. Call this inside `running()`."""
        self.namespace["SEED"] = seed
        for statement in self.plan(name):
            if not self._sets_seed(statement):
                statement.run(self.namespace)
        if name not in self.namespace:
            raise GradingError(f"no cell above the rubric defines `{name}`.")
        return self.namespace[name]
