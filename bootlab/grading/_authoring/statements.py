"""A master's code, a statement at a time."""

import ast
import linecache
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from types import CodeType
from typing import Any

from bootlab.grading._authoring.markup import RUBRIC, blocks, name_of
from bootlab.grading._authoring.question import Question
from bootlab.grading._authoring.watching import Access
from bootlab.grading._notebooks.files import Cell, GradingError

_SETTINGS = re.compile(r"^%(matplotlib|config|load_ext|autoreload|precision)\b.*", re.MULTILINE)


@dataclass(frozen=True)
class Statement:
    cell: Cell
    node: ast.stmt
    code: CodeType
    text: str
    in_solution: bool
    role: str  # given, solution, or rubric, which takes in nbgrader's hidden tests
    declares: list[Question] = field(default_factory=list)
    access: Access = field(default_factory=Access)  # in the run from the top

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
    if re.match(r"(\s*#.*\n)*\s*%%(write)?file\b", cell.source):
        raise GradingError(
            f"{name_of(cell)} uses %%writefile, which a master cannot. Save that file beside the "
            "master, and delete the cell. It is handed out if a given cell imports or reads it."
        )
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
            touched = [block for block in blocks(cell) if block.first < last and first < block.last]
            role = "solution" if touched else "given"
            if RUBRIC in cell.tags or any(not b.is_solution and b.first < first for b in touched):
                role = "rubric"
            text = "".join(lines[first:last])
            found.append(Statement(cell, node, code, text, bool(touched), role))
    return found


def new_namespace() -> dict[str, Any]:
    return {"__name__": "__main__", "display": lambda *args, **kwargs: None}


def texts_in(trees: Iterable[ast.AST]) -> set[str]:
    """The string constants of some code."""
    nodes = (node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Constant))
    return {node.value for node in nodes if isinstance(node.value, str)}
