"""The process in which a submission runs. It answers the grader's requests, a line of JSON each.

It is told no hidden case until every cell has run. It is told no answers, except in a second run
for follow-through credit, from which no words reach the student.
"""

import _thread
import builtins
import contextlib
import io
import json
import os
import random
import signal
import sys
import threading
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from importlib import import_module
from typing import Any, cast

import numpy as np
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from bootlab.grading._answers import self_checks
from bootlab.grading._answers.reference import Case
from bootlab.grading._answers.values import BLANK, Outcome, call, is_blank, outcome_of, seed_in
from bootlab.grading._running.stand_ins import StandIns

FLOOD = 1_000_000  # characters printed by one cell
_ENDLESS_INPUT = 1000

# Where an answer was seen. A later sighting replaces an earlier one of no higher rank.
_ANYWHERE, _IN_ITS_CELL, _CHECKED = range(3)


class OutOfTime(BaseException):
    """Not an Exception, so that a student's `except Exception` lets it through."""


@dataclass(frozen=True)
class Sighting:
    rank: int
    answer: Any  # the function, or the outcome of a value
    namespace: dict[str, Any]


class Sink(io.TextIOBase):
    """Counts what is printed, and keeps none of it."""

    encoding = "utf-8"
    size = 0

    def write(self, text: str) -> int:
        self.size += len(text)
        return len(text)


@contextlib.contextmanager
def time_limit(seconds: float) -> Iterator[threading.Event]:
    """Interrupt the code inside, so that Python lives on for the cells that follow."""
    expired, running = threading.Event(), True

    def handle(number: int, frame: Any) -> None:
        if running:
            raise OutOfTime

    def interrupt() -> None:
        expired.set()
        if hasattr(signal, "pthread_kill"):  # a real signal also ends a sleep
            signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
        else:
            _thread.interrupt_main()

    signal.signal(signal.SIGINT, handle)
    timer = threading.Timer(seconds, interrupt)
    timer.start()
    try:
        with contextlib.suppress(OutOfTime):
            yield expired
    finally:
        running = False
        timer.cancel()


class Notebook:
    """An IPython shell that runs cells as Jupyter would, and watches for answers."""

    def __init__(self, questions: dict[str, dict[str, Any]]) -> None:
        self.questions = questions
        self.seen: dict[str, Sighting] = {}
        self.events: list[str] = []
        config = Config({"HistoryManager": {"enabled": False}})
        self.shell = cast(Any, InteractiveShell.instance(config=config))
        self.namespace: dict[str, Any] = self.shell.user_ns

        def ignore(*args: Any, **kwargs: Any) -> None:
            pass

        def skip(*args: Any, **kwargs: Any) -> list[str]:
            self.events.append("shell")
            return []

        self.shell.system = self.shell.getoutput = skip
        self.shell.showtraceback = self.shell.showsyntaxerror = self.shell.ask_exit = ignore
        self.shell.displayhook.compute_format_data = lambda result: ({}, {})
        magics = self.shell.magics_manager.magics["line"]
        magics |= dict.fromkeys(("pip", "conda", "mamba", "micromamba", "uv"), skip)
        magics |= dict.fromkeys(("matplotlib", "config", "load_ext", "autoreload", "debug"), ignore)
        builtins.input = self.input
        self_checks.listener = lambda name, answer: self.see(name, answer, _CHECKED)

    def input(self, prompt: object = "", /) -> str:
        self.events.append("input")
        if len(self.events) > _ENDLESS_INPUT:
            raise EOFError("nobody is here to type")
        return ""

    def see(self, name: str, answer: Any, rank: int) -> None:
        earlier = self.seen.get(name)
        if (
            name in self.questions
            and not is_blank(answer)
            and not (earlier and earlier.rank > rank)
        ):
            if self.questions[name]["kind"] == "function":
                self.seen[name] = Sighting(rank, answer, dict(self.namespace))
            else:
                self.seen[name] = Sighting(rank, outcome_of(answer), {})

    def run(self, source: str, cell_id: str, seconds: float) -> dict[str, Any]:
        sys.stdout = sys.stderr = sink = Sink()
        self.events, error, message = [], None, ""
        with time_limit(seconds) as expired:
            result = self.shell.run_cell(source, store_history=True)
            error = result.error_before_exec or result.error_in_exec
            message = "" if error is None else str(error)[:300]
        if pyplot := sys.modules.get("matplotlib.pyplot"):
            pyplot.close("all")
        for name, question in self.questions.items():
            rank = _IN_ITS_CELL if cell_id in question["cells"] else _ANYWHERE
            self.see(name, self.namespace.get(name), rank)

        events = sorted(set(self.events)) + ["flood"] * (sink.size > FLOOD)
        kinds = {SyntaxError: "syntax", MemoryError: "memory", BaseException: "error"}
        if expired.is_set():
            events.append("time")
        elif error is not None:
            events.append(next(word for kind, word in kinds.items() if isinstance(error, kind)))
        values = {n: s.answer for n, s in self.seen.items() if isinstance(s.answer, Outcome)}
        return {
            "events": events,
            "error": type(error).__name__,
            "message": message,
            "values": {name: asdict(outcome) for name, outcome in values.items()},
            "changed": [name for name, outcome in values.items() if self.differs(name, outcome)],
        }

    def differs(self, name: str, outcome: Outcome) -> bool:
        now = outcome_of(self.namespace.get(name))
        return now != BLANK and repr(now) != repr(outcome)  # by repr, as NaN equals nothing

    def call(self, name: str, case: dict[str, Any], number: int, seconds: float) -> dict[str, Any]:
        if name not in self.seen:
            return asdict(BLANK)
        sighting, outcome = self.seen[name], Outcome(problem="stopped")
        self.namespace.update(sighting.namespace)  # its globals may have been reused since
        seed, by_hand = seed_in(self.namespace), self.questions[name]["by_hand"]
        with time_limit(seconds):
            outcome = call(sighting.answer, Case(**case), number, seed, by_hand)
        return asdict(outcome)


def _limit(memory: int, file_size: int) -> None:
    if sys.platform != "win32":  # there, and on macOS, the grader's own watch has to do
        import resource

        limits = {resource.RLIMIT_DATA: memory, resource.RLIMIT_FSIZE: file_size}
        for kind, size in (limits | {resource.RLIMIT_CORE: 0}).items():
            with contextlib.suppress(ValueError, OSError):
                resource.setrlimit(kind, (size, size))


def serve() -> None:
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    for descriptor in (0, 1):
        os.dup2(nowhere, descriptor)

    def reply(content: dict[str, Any]) -> None:
        replies.write(json.dumps(content).encode() + b"\n")
        replies.flush()

    start, pid = json.loads(requests.readline()), os.getpid()
    for module in start["imports"]:  # a slow disk should not use up the first cell's time
        with contextlib.suppress(BaseException):
            import_module(module)
    _limit(start["memory"], start["file_size"])
    # Code that draws from the global generators then gets the same mark in a regrade.
    random.seed(start["seed"])
    np.random.seed(start["seed"])  # noqa: NPY002
    notebook = Notebook(start["questions"])
    if start["stand_ins"]:
        notebook.shell.ast_transformers.append(StandIns(start["stand_ins"], notebook.namespace))
    os.dup2(nowhere, 2)  # only now, so that a failure to start can be explained
    reply({})
    for line in requests:
        request = json.loads(line)
        content = notebook.run(**request) if "source" in request else notebook.call(**request)
        if os.getpid() != pid:  # the student's code forked
            break
        reply(content)
    os._exit(0)
