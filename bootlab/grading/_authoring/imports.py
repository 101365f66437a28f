"""Which of a master's own modules some code imports."""

import ast
import contextlib
from collections.abc import Iterable

from bootlab.grading._answers.cases import parts_of
from bootlab.grading._authoring.master import Master


def modules_in(cases: object) -> set[str]:
    return {part["module"] for part in parts_of(cases, "import")}


def imports_in(trees: Iterable[ast.AST], package: str = "") -> set[str]:
    """The modules that this code may import, some of which may be no module."""
    names = set()
    for node in (node for tree in trees for node in ast.walk(tree)):
        match node:
            case ast.Import():
                names |= {alias.name for alias in node.names}
            case ast.ImportFrom():
                above = [package.rsplit(".", node.level - 1)[0]] if node.level else []
                base = ".".join(filter(None, [*above, node.module]))
                names |= {f"{base}.{alias.name}" for alias in node.names}
            case ast.Call(args=[ast.Constant(value=str(name)), *_]):
                if ast.unparse(node.func).endswith(("import_module", "__import__")):
                    names.add(name)
    return names


def files_imported(master: Master, names: set[str]) -> set[str]:
    """The files of the master's own modules that importing `names` brings in.

    This goes by the code, since Python opens a module only for the first cell that imports it.
    """
    modules, found, waiting = master.modules(), set(), list(names)
    while waiting:
        name = waiting.pop()
        waiting += filter(None, [name.rpartition(".")[0]])
        if (file := modules.get(name)) and file not in found:
            found.add(file)
            package = name if file.endswith("__init__.py") else name.rpartition(".")[0]
            waiting += imports_in(trees_of(master, [file]), package)
    return {name for name in found if master.scratch.had(name)}


def trees_of(master: Master, files: Iterable[str]) -> list[ast.Module]:
    trees = []
    for file in files:
        with contextlib.suppress(OSError, SyntaxError, ValueError):  # as when it is compiled
            trees.append(ast.parse((master.scratch.folder / file).read_bytes()))
    return trees
