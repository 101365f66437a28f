"""Decide which of a cell's statements still run after one of them has failed."""

import ast
from collections.abc import Collection
from typing import Any

from bootlab.grading._answers.values import is_blank
from bootlab.grading._notebooks.slicing import names_in

IMPORTS = (ast.Import, ast.ImportFrom)
_DEFINITIONS = (*IMPORTS, ast.FunctionDef, ast.ClassDef, ast.Assign, ast.AnnAssign)


class Recovery:
    """Nothing runs that builds on a lost statement, since it would give a false answer.

    A statement that was stopped, or a package that is missing here, may have been fine on the
    student's machine, so the rest runs. Any other error ended the cell there too, so the rest may
    only fill in names that are not set.
    """

    def __init__(self, namespace: dict[str, Any], questions: Collection[str]) -> None:
        self._namespace, self._questions = namespace, questions
        self._spoiled: set[str] = set()
        self._kept: set[str] = set()
        self._filled: set[str] = set()  # since the error
        self.stopped = self.raised = False

    def allows(self, statement: ast.stmt) -> bool:
        if not (self._spoiled or self._kept or self.raised):
            return True
        names = names_in(statement)
        if not isinstance(statement, IMPORTS) and (
            names.reads & self._spoiled
            or (names.binds | names.changes) & self._kept
            or (self.raised and not isinstance(statement, _DEFINITIONS))
        ):
            self._spoil(statement)
            return False
        self._spoiled -= names.binds
        if self.raised and not isinstance(statement, IMPORTS):
            self._filled |= names.binds
        return True

    def after_stop(self, statement: ast.stmt) -> None:
        self.stopped = True
        self._spoil(statement)

    def after_error(self, statement: ast.stmt) -> None:
        if not self.raised:
            self.raised = not isinstance(statement, IMPORTS)
            names = list(self._namespace if self.raised else self._questions)
            self._kept |= {name for name in names if not is_blank(self._namespace.get(name))}
        self._spoil(statement)

    def _spoil(self, statement: ast.stmt) -> None:
        names = names_in(statement)
        self._spoiled |= names.binds | names.changes
        for call in names.calls:  # such as means.append(...)
            match call.func:
                case ast.Attribute(value=ast.Name(id=name)):
                    if isinstance(self._namespace.get(name), list | dict | set):
                        self._spoiled.add(name)
        for name in self._filled & self._spoiled:  # such as `total = 0`, without its loop
            self._namespace.pop(name, None)
