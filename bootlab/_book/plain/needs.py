"""What a notebook's code needs that a copy could lose: files beside it, and a solution's names."""

import ast
import os
import re
from collections.abc import Iterable
from pathlib import Path

from IPython.core.inputtransformer2 import TransformerManager


def files(sources: Iterable[str], folder: Path) -> list[str]:
    """The files and modules that the code names, and that are found from `folder`."""
    named = set()
    for node in _nodes(sources):
        if isinstance(node, ast.Constant) and isinstance(node.value, str):
            named.add(node.value)
        elif isinstance(node, ast.alias):
            named.add(f"{node.name.replace('.', '/')}.py")
        elif isinstance(node, ast.ImportFrom) and node.module:
            named.add(f"{node.module.replace('.', '/')}.py")
    relative = (name for name in named if re.match(r"\.*/?\w|\.\./", name) and name[0] != "/")
    return sorted(name for name in relative if os.path.exists(folder / name))


def leans_on(later: Iterable[str], earlier: Iterable[str]) -> bool:
    """Whether the later code reads a name that the earlier code sets."""
    names = (node for node in _nodes(later) if isinstance(node, ast.Name))
    read = {name.id for name in names if isinstance(name.ctx, ast.Load)}
    return any(_name_set_by(node) in read for node in _nodes(earlier))


def _name_set_by(node: ast.AST) -> str | None:
    if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
        return node.id
    if isinstance(node, ast.alias):
        return node.asname or node.name.partition(".")[0]
    return node.name if isinstance(node, ast.FunctionDef | ast.ClassDef) else None


def _nodes(sources: Iterable[str]) -> Iterable[ast.AST]:
    for source in sources:
        try:
            tree = ast.parse(TransformerManager().transform_cell(source))  # type: ignore[no-untyped-call]
        except SyntaxError:
            continue  # a cell that is meant to fail, or is in another language
        yield from ast.walk(tree)
