"""Stop a notebook that overruns where there is no thread to do it, by a look from each loop."""

import ast
import time
from typing import Any

from bootlab.grading._running.kernel.interrupts import Interrupts, OutOfTime, Step
from bootlab.grading._running.meter import Meter

POLL = "_bootlab_poll"
_EVERY = 0.05  # seconds


class Polled(Interrupts):
    """Only the wall clock counts, so a limit is several times as long as the grader's."""

    def __init__(self) -> None:
        super().__init__(self._announce)
        self.watch(Meter(1, 1))

    def watch(self, meter: Meter) -> None:
        self._meter, self._then = meter, time.monotonic()

    def poll(self) -> bool:
        if time.monotonic() - self._then > _EVERY:
            self._charge()
        if self._step and self._step.expired:
            raise OutOfTime
        return True

    def _charge(self) -> None:
        now = time.monotonic()
        self._meter.charge(0, now - self._then)
        self._then = now
        if self._step and self._meter.overdue:
            self._step.expired = True

    def _announce(self, progress: dict[str, Any]) -> None:
        self._meter.begin(progress)

    def _arm(self) -> None:
        """Ctrl-C stays the student's."""

    def _enter(self, step: Step | None) -> None:
        self._charge()
        super()._enter(step)


class Polls(ast.NodeTransformer):
    """Makes every loop and comprehension call `POLL` at each turn."""

    def generic_visit(self, node: ast.AST) -> ast.AST:
        super().generic_visit(node)
        call = ast.Call(ast.Name(POLL, ast.Load()), [], [])
        if isinstance(node, ast.For | ast.While):
            node.body.insert(0, ast.Expr(call))
        elif isinstance(node, ast.comprehension):
            node.ifs.insert(0, call)
        return node
