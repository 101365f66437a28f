"""Keep a worker that has run a notebook's cells, starting another whenever one is lost."""

import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from functools import partial
from typing import Any, Protocol

from bootlab.grading._answers.reference import Reference
from bootlab.grading._answers.values import Outcome
from bootlab.grading._notebooks.files import Cell, digest
from bootlab.grading._running import notes, replies
from bootlab.grading._running.budget import Budget
from bootlab.grading._running.limits import Limits, Stopped
from bootlab.grading._running.meter import Meter
from bootlab.grading._running.notes import Note
from bootlab.grading._running.sandbox import Launcher

MAX_RESTARTS = 5
_LAST_TRIES = 2  # further restarts, with only the cells that the answers need
_REST = 0.5  # of a cell's limit, for the statements that follow a fault
_DRAWING_A_CELL, _DRAWING_A_NOTEBOOK = 20, 60  # seconds
_PICTURES_A_NOTEBOOK = 30  # a plot question's own cells may add to these

_LIBRARY = re.compile(
    r"^(?:from|import) +((?:numpy|pandas|scipy|statsmodels|sklearn|matplotlib|seaborn)"
    r"(?:\.[a-z][a-z_]*)*)\b",
    re.MULTILINE,
)


class _Worker(Protocol):
    @property
    def killed(self) -> bool: ...
    def ask(self, request: dict[str, Any], meter: Meter) -> dict[str, Any]: ...
    def close(self) -> None: ...


def _new_worker(
    launcher: Launcher | None, limits: Limits, files: dict[str, bytes], start: dict[str, Any]
) -> _Worker:
    """Each kind is imported late: a browser has no psutil, and the grader needs no shell."""
    if launcher is None:
        from bootlab.grading._running.in_process import InProcess

        return InProcess(files, start)
    from bootlab.grading._running.process import Worker

    return Worker(launcher, limits, files, start)


class Session:
    def __init__(
        self,
        cells: list[Cell],
        reference: Reference,
        files: dict[str, bytes],
        launcher: Launcher | None,
        limits: Limits,
        stand_ins: Collection[str],
    ) -> None:
        self.values: dict[str, Outcome] = {}
        self.pictures: dict[int, list[str]] = {}
        self.notes: list[Note] = []
        self.repeatable = True
        self._keys = [key for key in reference.automatic if key.name not in stand_ins]
        self._limits = limits
        self._cells = {
            n: c for n, c in enumerate(cells, 1) if c.kind == "code" and c.source.strip()
        }
        plots = [key for key in reference.questions if key.kind == "plot" and not stand_ins]
        self._plot_cells = {cell_id for key in plots for cell_id in key.cells}
        self._to_draw = {
            n for n, c in self._cells.items() if plots and c.source not in reference.texts
        }
        self._drawing = 0.0
        code = "\n".join(cell.source for cell in self._cells.values())
        start = {
            "imports": ["pandas", *sorted(set(_LIBRARY.findall(code)))],
            "seed": int(digest(code)[:8], 16),
            "files": sorted(files, key=lambda name: name not in reference.files),
            "plots": bool(plots),
            "stand_ins": {name: reference[name].stand_in for name in stand_ins},
            "questions": {
                key.name: {"kind": key.kind, "cells": key.cells, "by_hand": key.by_hand}
                for key in self._keys
            },
        }
        self._start = partial(_new_worker, launcher, limits, files, start)
        self._worker: _Worker | None = None
        self._starts = 0
        self._budget = Budget(self._cells, reference, limits.seconds)
        self._lost: dict[int, set[int]] = defaultdict(set)  # statements, by cell

    def meter(self, seconds: float, **accounts: float) -> Meter:
        return Meter(seconds, self._limits.patience, **accounts)

    def ask(self, request: dict[str, Any], meter: Meter) -> dict[str, Any]:
        assert self._worker
        try:
            return self._worker.ask(request, meter)
        except Stopped as cause:
            if str(cause) == "died" and self._worker.killed:
                self.repeatable = False
            self.close()
            raise
        finally:
            self.repeatable &= not meter.starved

    def close(self) -> None:
        if self._worker:
            self._worker.close()
        self._worker = None

    def note(self, note: Note) -> None:
        """Add a note. A second one of the same cause and place only adds to the first's detail."""
        for position, old in enumerate(self.notes):
            if str(old) == str(note):
                lines = old.detail.splitlines()
                lines += [line for line in note.detail.splitlines() if line not in lines]
                self.notes[position] = replace(old, detail="\n".join(lines))
                return
        self.notes.append(note)

    def revive(self) -> bool:
        """Whether there is a worker that has run all of the notebook that can be run."""
        while self._worker is None and self._starts <= MAX_RESTARTS + _LAST_TRIES:
            if sparing := self._starts > MAX_RESTARTS:
                self.note(Note("kernel died too often, so only the answers' cells were run"))
            self._starts += 1
            self._worker = self._start()
            for number in list(self._cells):
                if self._worker and not (sparing and self._budget.spare(number)):
                    self._run_cell(number)
        if self._worker is None:
            self.note(Note("kernel died too often, so the rest was not run"))
        return self._worker is not None

    def _run_cell(self, number: int) -> None:
        cell, seconds = self._cells[number], self._budget.seconds_for(number)
        if not seconds:
            self.note(Note("timed out, so the rest was not run"))
            return
        meter = self.meter(seconds, rest=_REST * seconds, drawing=_DRAWING_A_CELL)
        crowded = cell.id not in self._plot_cells and (
            sum(map(len, self.pictures.values())) >= _PICTURES_A_NOTEBOOK
            or self._drawing > _DRAWING_A_NOTEBOOK
        )
        request = {"do": "run", "source": cell.source, "cell_id": cell.id}
        draw = number in self._to_draw and not crowded
        try:
            reply = self.ask(request | {"lost": sorted(self._lost[number]), "draw": draw}, meter)
        except Stopped as cause:
            reply = self._blame(number, str(cause), meter, draw)
        else:
            events = replies.items(reply.get("events"))
            if crowded and number in self._to_draw and "unwanted" in events:
                reply["events"] = [*events, "plots"]
            if draw:
                self._keep_pictures(number, reply)
            self._to_draw.discard(number)
        self._budget.charge(number, meter.spent("work") + meter.spent("rest"))
        self._drawing += meter.spent("drawing")
        self._lost[number] |= {n for n in replies.items(reply.get("lost")) if isinstance(n, int)}
        self._take_notes(number, cell, reply, meter)
        values = replies.fields(reply.get("values"))
        for key in self._keys:
            if key.kind != "function" and key.name in values:
                self.values[key.name] = replies.outcome(values[key.name])

    def _blame(self, number: int, cause: str, meter: Meter, drew: bool) -> dict[str, Any]:
        """Leave out of the next run what ended this one, and make up the reply that is missing."""
        if drew and meter.account == "drawing":
            self._to_draw.discard(number)
            return {"events": ["undrawn"]}
        at = meter.progress.get("at")
        if not isinstance(at, int) or at in self._lost[number]:
            del self._cells[number]
        return {
            "faults": [{"cause": cause, "line": meter.progress.get("line")}],
            "lost": [*replies.items(meter.progress.get("lost")), at],
        }

    def _keep_pictures(self, number: int, reply: dict[str, Any]) -> None:
        sent = replies.items(reply.get("pictures"))[: replies.PICTURES_PER_CELL]
        pictures = list(filter(None, map(replies.picture, sent)))
        if pictures:
            self.pictures[number] = pictures
        if len(pictures) < len(sent):
            self.note(notes.event_note("undrawn", number, self._cells[number].source))

    def _take_notes(self, number: int, cell: Cell, reply: dict[str, Any], meter: Meter) -> None:
        limit = notes.time_limit(meter.seconds, self._limits.patience, meter.waited)
        if meter.seconds < self._limits.seconds:
            limit += ", cut after slow cells above"
        checking = any(cell.id in key.cells[1:] for key in self._keys)
        for fault in map(replies.fields, replies.items(reply.get("faults"))[:10]):
            line = replies.text(fault.get("line"), 200)
            if checking and fault.get("error") == "NameError" and "check(" in line:
                continue  # a self-check whose answer is missing; the cause lies elsewhere
            if replies.text(fault.get("cause"), 20) in notes.FAULTS:
                self.note(notes.fault_note(fault, number, cell.source, limit))
                self.repeatable &= fault.get("shortage") is not True
        for event in notes.EVENTS:
            if event in replies.items(reply.get("events")):
                self.note(notes.event_note(event, number, cell.source))
