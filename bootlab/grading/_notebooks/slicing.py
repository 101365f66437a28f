"""Find the statements that an answer depends on, so that only those run again for each seed."""

import ast
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

_CHANGE_ARGUMENTS = {"shuffle", "fill_diagonal", "copyto", "put"}
_DRAW = {"plot", "hist"}


@dataclass
class Names:
    """What a piece of code does with the notebook's global names."""

    reads: set[str] = field(default_factory=set)  # before the code itself sets them
    later: set[str] = field(default_factory=set)  # read when a function defined here is called
    binds: set[str] = field(default_factory=set)
    changes: set[str] = field(default_factory=set)  # in place, as far as the text shows
    calls: list[ast.Call] = field(default_factory=list)  # made for their effect alone


def names_in(tree: ast.AST) -> Names:
    names = Names()
    _visit(tree, names)
    return names


def _visit(node: ast.AST, names: Names) -> None:
    children: Iterable[ast.AST] = ast.iter_child_nodes(node)
    match node:
        case ast.Name(id=name, ctx=ast.Load()):
            names.reads |= {name} - names.binds
        case ast.Name(id=name) | ast.ClassDef(name=name):
            names.binds.add(name)
        case ast.alias():
            names.binds.add((node.asname or node.name).partition(".")[0])
        case ast.Subscript(ctx=ast.Store()) | ast.Attribute(ctx=ast.Store()):
            names.changes |= _root(node)
        case ast.Expr(value=ast.Call() as call):
            names.calls.append(call)
        case ast.Assign():
            children = [node.value, *node.targets]
        case ast.AugAssign():
            names.reads |= _root(node.target) - names.binds
        case ast.For():
            children = [node.iter, node.target, *node.body, *node.orelse]
        case ast.FunctionDef() | ast.Lambda():
            body: Sequence[ast.AST] = node.body if isinstance(node.body, list) else [node.body]
            inner = _scope([a.arg for a in ast.walk(node.args) if isinstance(a, ast.arg)], body)
            names.later |= inner.reads | (inner.later - inner.binds)
            children = [node.args, *getattr(node, "decorator_list", [])]
            if isinstance(node, ast.FunctionDef):
                names.binds.add(node.name)
        case ast.ListComp() | ast.SetComp() | ast.DictComp() | ast.GeneratorExp():
            loops = [part for loop in node.generators for part in (loop.iter, loop.target)]
            inner = _scope([], [*loops, *children])
            names.reads |= inner.reads - names.binds
            names.later |= inner.later - inner.binds
            children = []
    for child in children:
        _visit(child, names)


def _scope(parameters: list[str], body: Sequence[ast.AST]) -> Names:
    names = Names(binds=set(parameters))
    for node in body:
        _visit(node, names)
    return names


def _root(node: ast.AST) -> set[str]:
    while isinstance(node, ast.Attribute | ast.Subscript):
        node = node.value
    return {node.id} if isinstance(node, ast.Name) else set()


def _changed_by(call: ast.Call, modules: set[str], functions: set[str]) -> set[str]:
    method = call.func.attr if isinstance(call.func, ast.Attribute) else None
    root = _root(call.func)
    changed = set().union(*(_root(word.value) for word in call.keywords if word.arg == "out"))
    if method in _CHANGE_ARGUMENTS or (method is None and root <= functions):
        changed = changed.union(*map(_root, call.args))
    if method == "seed" or (method and method not in _DRAW and not root <= modules):
        changed |= root
    return changed


def needed(statements: Sequence[ast.stmt], wanted: set[str]) -> list[int]:
    """The positions of the statements that give the `wanted` names their final values."""
    found = [names_in(statement) for statement in statements]

    def bound_by(*kinds: type) -> set[str]:
        pairs = zip(statements, found, strict=True)
        return set().union(*(names.binds for node, names in pairs if isinstance(node, kinds)))

    modules, functions = bound_by(ast.Import, ast.ImportFrom), bound_by(ast.FunctionDef)
    for names in found:
        names.changes.update(*(_changed_by(call, modules, functions) for call in names.calls))

    # A function reads globals when it is called, so every statement that sets them may count.
    always: set[str] = set()
    while True:
        open_names, kept, before = set(wanted), [], len(always)
        for position in reversed(range(len(statements))):
            names = found[position]
            if (names.binds | names.changes) & (open_names | always):
                kept.append(position)
                if not isinstance(statements[position], ast.For | ast.While | ast.If | ast.Try):
                    open_names -= names.binds
                open_names |= names.reads
                always |= names.later
        if len(always) == before:
            return kept[::-1]
