"""Put right answers in place of a student's wrong ones, to see whether later work is sound."""

import ast
from typing import Any

import numpy as np

from bootlab.grading._answers.cases import decode
from bootlab.grading._notebooks.slicing import names_in

_SOURCE = "_bootlab_stand_in"


class StandIns(ast.NodeTransformer):
    """After each statement that sets one of the answers, sets it to the right one."""

    def __init__(self, stored: dict[str, Any], namespace: dict[str, Any]) -> None:
        self._names, rng = set(stored), np.random.default_rng(0)
        namespace[_SOURCE] = lambda name: decode(stored[name], rng)

    def visit_Module(self, node: ast.Module) -> ast.Module:
        body = []
        for statement in node.body:
            body.append(statement)
            names = names_in(statement)
            for name in sorted((names.binds | names.changes) & self._names):
                body += ast.parse(f"{name} = {_SOURCE}({name!r})").body
        return ast.Module(body, [])
