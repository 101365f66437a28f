"""An IPython shell that runs a cell one statement at a time, so that a fault costs only one."""

import ast
import errno
import linecache
import re
from collections.abc import Callable, Collection
from typing import Any, cast

from IPython.core.interactiveshell import InteractiveShell

from bootlab.grading._answers.values import own_line
from bootlab.grading._running.kernel.interrupts import Interrupts
from bootlab.grading._running.kernel.recovery import Recovery

# These would make the whole cell one statement, and change only what is printed.
_WRAPPER = re.compile(r"\A\s*%%(?:time|capture)[ \t]*\n")
_KINDS = {SyntaxError: "syntax", MemoryError: "memory", BaseException: "error"}
_SHORTAGES = (errno.ENOSPC, errno.ENOMEM, errno.EAGAIN, errno.ENFILE)


class Shell(InteractiveShell):
    interrupts: Interrupts
    questions: Collection[str]
    before_statement: Callable[[ast.stmt], None]
    _outermost = False

    def run_statements(self, source: str, lost: list[int]) -> dict[str, Any]:
        """Run a cell without the `lost` statements, which had to be stopped in an earlier run."""
        self._lost, self._outermost = lost, True
        self._faults: list[dict[str, Any]] = []
        result = cast(Any, self).run_cell(_WRAPPER.sub("", source), store_history=True)
        self._outermost = False
        if (error := result.error_before_exec) is not None:
            self._faults.append(_fault(error, str(getattr(error, "text", None) or "")))
        return {"faults": self._faults, "lost": self._lost}

    async def run_ast_nodes(  # type: ignore[override]
        self, nodes: list[ast.stmt], name: str, interactivity: str = "last_expr", **options: Any
    ) -> bool:
        run: Any = super().run_ast_nodes
        if not self._outermost:  # a magic, such as %run, is running cells of its own
            return bool(await run(nodes, name, interactivity, **options))
        self._outermost = False
        result, recovery = options["result"], Recovery(self.user_ns, self.questions)
        nodes = [part for node in nodes for part in _apart(node)]
        for at, node in enumerate(nodes):
            if at in self._lost:
                recovery.after_stop(node)
                continue
            if not recovery.allows(node):
                continue
            self.before_statement(node)
            result.error_in_exec = None
            account = "rest" if recovery.stopped or recovery.raised else "work"
            line = linecache.getline(name, node.lineno).strip()[:200]
            with self.interrupts.step(account, at=at, line=line, lost=self._lost) as step:
                await run([node], name, interactivity if node is nodes[-1] else "none", **options)
            error = result.error_in_exec
            if step.expired or isinstance(error, MemoryError):
                self._faults.append({"cause": "time" if step.expired else "memory", "line": line})
                self._lost.append(at)
                recovery.after_stop(node)
            elif error is not None:
                if not recovery.raised:
                    self._faults.append(_fault(error, own_line(error)))
                recovery.after_error(node)
        result.error_in_exec = None  # its traceback may hold on to a great deal of memory
        return False


def _apart(node: ast.stmt) -> list[ast.stmt]:
    """`import a, b` as two statements, so that a missing package does not cost the other."""
    if not isinstance(node, ast.Import):
        return [node]
    return [ast.copy_location(ast.Import([alias]), node) for alias in node.names]


def _fault(error: BaseException, line: str) -> dict[str, Any]:
    try:
        message = str(error)[:300]
    except Exception:  # a student's own class of exception can fail even at this
        message = ""
    return {
        "cause": next(word for kind, word in _KINDS.items() if isinstance(error, kind)),
        "error": type(error).__name__,
        "message": message,
        "line": line.strip()[:200],
        "shortage": isinstance(error, OSError) and error.errno in _SHORTAGES,
    }
