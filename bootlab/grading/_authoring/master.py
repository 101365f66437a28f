"""Run a master notebook, and run again the part of it that one question needs."""

import contextlib
import glob
import itertools
import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from bootlab.grading._authoring import question as declaring
from bootlab.grading._authoring.isolation import Isolation
from bootlab.grading._authoring.markup import RUBRIC, SEED_LINE, name_of
from bootlab.grading._authoring.question import Question
from bootlab.grading._authoring.scratch import Scratch
from bootlab.grading._authoring.statements import Statement, new_namespace, statements_of, texts_in
from bootlab.grading._authoring.watching import Access
from bootlab.grading._notebooks.files import GradingError, read_notebook
from bootlab.grading._notebooks.slicing import names_in, needed


def _take_figures() -> list[Any]:
    """Close the open figures, as Jupyter does at the end of a cell, and return them."""
    import matplotlib.pyplot as plt

    figures = [plt.figure(number) for number in plt.get_fignums()]
    plt.close("all")
    return figures


class Master:
    """A master notebook, run once from the top in a copy of its folder `without` some files."""

    def __init__(
        self, path: Path, without: frozenset[str] = frozenset(), *, offline: bool = False
    ) -> None:
        self.name, self.folder, self.without = path.stem, path.resolve().parent, without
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
        self._calls = Access()
        self.scratch = Scratch(self.folder, without | self._handout_folders())
        self._isolation = Isolation(self.scratch, offline=offline)
        self.running = self._isolation.running
        try:
            with self.running():
                for cell, statements in itertools.groupby(self.statements, lambda s: s.cell):
                    for statement in statements:
                        declaring.listener = statement.declares.append
                        with self._isolation.watch.recording(statement.access):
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

    def _handout_folders(self) -> set[str]:
        """Where earlier copies went, which a search for data files must not find again."""
        named = {part for t in texts_in(s.node for s in self.statements) for part in Path(t).parts}
        copies = self.folder.glob(f"*/{glob.escape(self.name)}.ipynb")
        return {copy.parent.name for copy in copies} - named

    def calling(self) -> contextlib.AbstractContextManager[None]:
        """Count the files that are used inside as a solution's. Call this inside `running()`."""
        self._isolation.watch.catch_up()
        return self._isolation.watch.recording(self._calls)

    def access(self, *roles: str) -> Access:
        """What the code of these roles, or else all of it, did with files."""
        parts = [(s.role, s.access) for s in self.statements] + [("solution", self._calls)]
        return sum((access for role, access in parts if role in roles or not roles), Access())

    def modules(self) -> dict[str, str]:
        """The file of each module that came from the master's folder, by the module's name."""
        files = {}
        for name, module in self._isolation.modules.items():
            path = self.scratch.folder / (getattr(module, "__file__", None) or os.devnull)
            if (path := Path(os.path.normpath(path))).is_relative_to(self.scratch.folder):
                files[name] = path.relative_to(self.scratch.folder).as_posix()
        return files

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
            nodes = [statement.node for statement in earlier]
            kept, size = set(needed(nodes, wanted)), 0
            while size < len(kept):  # an answer may also depend on a statement through a file
                size, files = len(kept), self._rewritten([earlier[i] for i in kept])
                for i, writer in enumerate(earlier):
                    if writer.access.writes & files:
                        kept |= {i, *needed(nodes[:i], names_in(writer.node).reads)}
            self._plans[name] = [earlier[i] for i in sorted(kept)]
        return self._plans[name]

    def _rewritten(self, statements: list[Statement]) -> set[str]:
        """The files that these statements read, and their folders, if a solution makes them."""
        files = {Path(name) for statement in statements for name in statement.access.reads}
        reads = {path.as_posix() for file in files for path in (file, *file.parents)}
        writers = [s for s in self.statements if s.role == "solution" and reads]
        return {name for s in writers for name in s.access.writes & reads}

    def uses_seed(self, name: str) -> bool:
        """Whether the solution itself, leaving aside its mistakes, may draw on `SEED`."""
        plan = self.plan(name)
        return any(self._sets_seed(plan[i]) for i in needed([s.node for s in plan], {name}))

    def _sets_seed(self, statement: Statement) -> bool:
        return statement.cell is self.parameters and bool(SEED_LINE.match(statement.text))

    def solve(self, name: str, seed: int) -> Any:
        """The solution's answer with `SEED = seed`. Call this inside `running()`."""
        self.namespace["SEED"] = seed
        self._isolation.watch.restore(self._rewritten(self.plan(name)))
        for statement in self.plan(name):
            if not self._sets_seed(statement):
                statement.run(self.namespace)
        if name not in self.namespace:
            raise GradingError(f"no cell above the rubric defines `{name}`.")
        return self.namespace[name]
