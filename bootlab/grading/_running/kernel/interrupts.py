"""Tell the supervisor what is running, and stop it when told to, so that Python lives on."""

import _thread
import contextlib
import itertools
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from types import FrameType
from typing import Any


class OutOfTime(BaseException):
    """Not an Exception, so that a student's `except Exception` lets it through."""


@dataclass
class Step:
    number: int
    progress: dict[str, Any]
    expired: bool = False


class Interrupts:
    def __init__(self, send: Callable[[dict[str, Any]], None]) -> None:
        self._send = send
        self._numbers = itertools.count()
        self._step: Step | None = None

    @contextlib.contextmanager
    def step(self, account: str, **where: Any) -> Iterator[Step]:
        """Charge the code inside to `account`, and leave it early if its time runs out."""
        outer = self._step
        if outer is None:
            self._arm()
        step = Step(next(self._numbers), {"account": account, **where})
        self._enter(step)
        try:
            with contextlib.suppress(OutOfTime):
                yield step
        finally:
            self._enter(outer)
            if step.expired:
                sys.settrace(None)

    def _arm(self) -> None:
        signal.signal(signal.SIGINT, self._handle)

    def _enter(self, step: Step | None) -> None:
        self._step = step
        self._send({"step": step.number, **step.progress} if step else {"step": None})

    def stop(self, number: int) -> None:
        """Called from another thread. A step that has ended in the meantime is left alone."""
        step = self._step
        if step and step.number == number:
            step.expired = True
            if hasattr(signal, "pthread_kill"):  # a real signal also ends a sleep
                signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
            else:
                _thread.interrupt_main()

    def _handle(self, number: int, frame: FrameType | None) -> None:
        between_steps = frame and frame.f_code.co_filename in (__file__, contextlib.__file__)
        if between_steps or not (self._step and self._step.expired):
            return
        # A bare `except` swallows this, so raise again on the next line that the notebook runs.
        while frame:
            if frame.f_globals.get("__name__") == "__main__":
                frame.f_trace = self._trace
            frame = frame.f_back
        sys.settrace(lambda *event: None)
        raise OutOfTime

    def _trace(self, frame: FrameType, event: str, argument: Any) -> Any:
        if event == "line" and self._step and self._step.expired:
            raise OutOfTime
        return self._trace
