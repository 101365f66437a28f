"""Run one notebook and collect its answers, losing no more than a fault itself spoils."""

import re
import time
from collections.abc import Collection
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any

from bootlab.grading._answers.reference import Key, Reference
from bootlab.grading._answers.values import BLANK, MAX_NUMBERS, Outcome
from bootlab.grading._notebooks.files import Cell, digest, printable
from bootlab.grading._running.limits import Limits, Stopped, Worker
from bootlab.grading._running.sandbox import Launcher

TIMEOUTS_PER_NOTEBOOK = 5
MAX_RESTARTS = 5
_GRACE = 3.0  # seconds for a worker to obey its own time limit before it is killed

_LIBRARY = re.compile(
    r"^(?:from|import) +((?:numpy|pandas|scipy|statsmodels|sklearn|matplotlib|seaborn)"
    r"(?:\.[a-z][a-z_]*)*)\b",
    re.MULTILINE,
)
_CAUSES = {
    "error": "error",
    "syntax": "syntax error",
    "time": "timed out",
    "memory": "out of memory",
    "disk": "too much written to disk",
    "processes": "too many processes",
    "died": "kernel died",
    "input": "input() got no reply",
    "shell": "shell or pip command skipped",
    "flood": "flood of output discarded",
}
_HARMLESS = {"input", "shell", "flood"}


@dataclass(frozen=True)
class Note:
    """Something that happened to a submission."""

    cause: str  # the same words for every student, so that it can be counted
    where: str = ""
    detail: str = ""
    harmless: bool = False

    def __str__(self) -> str:
        return f"{self.cause} {self.where}".strip()


class Execution:
    """One notebook's run. After `run`, `outcomes` holds each question's answer, case by case."""

    def __init__(
        self,
        cells: list[Cell],
        reference: Reference,
        files: dict[str, bytes],
        launcher: Launcher,
        limits: Limits,
        stand_ins: Collection[str] = (),
    ) -> None:
        self.outcomes = {
            k.name: [] if k.kind == "function" else [BLANK] for k in reference.automatic
        }
        self.changed: set[str] = set()  # values that were assigned again after they were taken
        self.pictures: dict[int, list[str]] = {}  # PNGs in base64, by the number of their cell
        self.notes: list[Note] = []
        self._keys = [key for key in reference.automatic if key.name not in stand_ins]
        self._limits = limits
        self._cells = {
            n: c for n, c in enumerate(cells, 1) if c.kind == "code" and c.source.strip()
        }
        code = "\n".join(cell.source for cell in self._cells.values())
        start = {
            "imports": ["pandas", *sorted(set(_LIBRARY.findall(code)))],
            "seed": int(digest(code)[:8], 16),
            "stand_ins": {name: reference[name].stand_in for name in stand_ins},
            "questions": {
                key.name: {"kind": key.kind, "cells": key.cells, "by_hand": key.by_hand}
                for key in self._keys
            },
        }
        self._start = partial(Worker, launcher, limits, files, start)
        self._worker: Worker | None = None
        self._starts = 0
        self._time_left = TIMEOUTS_PER_NOTEBOOK * limits.seconds

    def run(self) -> "Execution":
        try:
            self._revive()
            # Every example comes before any hidden case, since an example's error is shown.
            for hidden in (False, True):
                for key in self._keys:
                    if key.kind == "function":
                        self._call(key, hidden)
        finally:
            self._stop()
        return self

    def _stop(self) -> None:
        if self._worker:
            self._worker.close()
        self._worker = None

    def _note(self, note: Note) -> None:
        if note not in self.notes:
            self.notes.append(note)

    def _revive(self) -> Worker | None:
        """A worker that has run every cell, except those that stopped an earlier worker."""
        while self._worker is None and self._starts <= MAX_RESTARTS and self._time_left > 0:
            self._starts += 1
            self._worker = self._start()
            for number in list(self._cells):
                if self._time_left <= 0 or self._worker is None:
                    break
                self._run_cell(self._worker, number)
            else:
                return self._worker
        if self._time_left <= 0 or self._worker is None:
            limit = "timed out" if self._time_left <= 0 else "kernel died too often"
            self._note(Note(f"{limit}, so the rest was not run"))
        return self._worker

    def _run_cell(self, worker: Worker, number: int) -> None:
        cell, began = self._cells[number], time.monotonic()
        seconds = min(self._limits.seconds, self._time_left)
        request = {"source": cell.source, "cell_id": cell.id, "seconds": seconds}
        try:
            reply = worker.ask(request, seconds + _GRACE)
        except Stopped as cause:
            reply = {"events": [str(cause)]}
            self._stop()
        self._time_left -= time.monotonic() - began

        events = [event for event in _CAUSES if event in _items(reply.get("events"))]
        if self._worker is None or "time" in events:
            del self._cells[number]
        if reply.get("error") == "NameError" and any(cell.id in k.cells[1:] for k in self._keys):
            events = []  # a self-check whose answer is missing; the cause lies further up
        opening = min(cell.source.split("\n"), key=lambda line: line.strip()[:1] in ("", "#"))[:70]
        for event in events:
            where, detail = f"in cell {number}", f"The cell's code begins: {opening}"
            if event in ("error", "syntax"):
                error = _text(reply.get("error"), 40)
                where += f" ({error})" * (event == "error")
                detail = f"{error}: {_text(reply.get('message'), 300)}\n{detail}"
            self._note(Note(_CAUSES[event], where, detail, event in _HARMLESS))
        if isinstance(values := reply.get("values"), dict):
            for key in self._keys:
                if key.kind != "function" and key.name in values:
                    self.outcomes[key.name] = [_outcome(values[key.name])]
            self.changed = {k.name for k in self._keys if k.name in _items(reply.get("changed"))}

    def _call(self, key: Key, hidden: bool) -> None:
        outcomes, seconds = self.outcomes[key.name], self._limits.seconds
        for number, case in enumerate(key.cases):
            if case.hidden != hidden or any(outcome.problem for outcome in outcomes):
                continue
            outcome, cause = Outcome(problem="stopped"), ""
            if worker := self._worker or self._revive():
                began = time.monotonic()
                request = {"name": key.name, "case": asdict(case), "number": number}
                try:
                    outcome = _outcome(worker.ask(request | {"seconds": seconds}, seconds + _GRACE))
                    cause = "time" if outcome.problem == "stopped" else ""
                except Stopped as error:
                    cause = str(error)
                    self._stop()
                seconds = max(seconds - (time.monotonic() - began), 0.01)
            if cause:
                self._note(Note(_CAUSES[cause], f"in {key.name}"))
            outcomes.append(outcome)


def _items(value: Any) -> list[Any]:
    return value if isinstance(value, list) else []


def _text(value: Any, length: int) -> str:
    return printable(value[:length]) if isinstance(value, str) else ""


def _outcome(data: Any) -> Outcome:
    """Rebuild an outcome from what a worker sent, which the student's code could have written."""
    data = data if isinstance(data, dict) else {}
    return Outcome(
        values=[v for v in _items(data.get("values"))[:MAX_NUMBERS] if isinstance(v, float)],
        shape=[n for n in _items(data.get("shape"))[:8] if isinstance(n, int)],
        labels=[_text(label, 200) for label in _items(data.get("labels"))[:MAX_NUMBERS]],
        words=[_text(word, 200) for word in _items(data.get("words"))[:50]],
        problem=_text(data.get("problem"), 20),
        detail=_text(data.get("detail"), 100),
        error=_text(data.get("error"), 300),
        line=_text(data.get("line"), 200),
    )
