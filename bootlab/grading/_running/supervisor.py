"""Run one notebook and collect its answers, losing no more than a fault itself spoils."""

import re
from collections.abc import Collection
from dataclasses import asdict, replace
from typing import Any

from bootlab.grading._answers.comparison import mark
from bootlab.grading._answers.reference import Key, Reference
from bootlab.grading._answers.values import BLANK, Outcome
from bootlab.grading._notebooks.files import Cell
from bootlab.grading._running import notes, replies
from bootlab.grading._running.limits import Limits, Stopped
from bootlab.grading._running.notes import Note
from bootlab.grading._running.sandbox import Launcher
from bootlab.grading._running.session import Session

__all__ = ["Execution", "Note"]


class Execution:
    """One notebook's run. After `run`, `outcomes` holds each question's answer, case by case."""

    def __init__(
        self,
        cells: list[Cell],
        reference: Reference,
        files: dict[str, bytes],
        launcher: Launcher | None,
        limits: Limits,
        stand_ins: Collection[str] = (),
    ) -> None:
        self._session = Session(cells, reference, files, launcher, limits, stand_ins)
        self._keys = [key for key in reference.automatic if key.name not in stand_ins]
        self._reference, self._limits, self._stand_ins = reference, limits, stand_ins
        self.outcomes = {
            k.name: [] if k.kind == "function" else [BLANK] for k in reference.automatic
        }
        self.changed: set[str] = set()  # values that were assigned again after they were taken
        # What a name holds further down, if that differs. Of several, it is a right one or the
        # last. A function is tried again only if the one that was taken is not right.
        self.later: dict[str, list[Outcome]] = {}
        self.pictures = self._session.pictures  # PNGs in base64, by the number of their cell
        self.notes = self._session.notes
        self.repeatable = True  # false if the grader's machine may be to blame for a fault

    def run(self) -> "Execution":
        session, functions = self._session, [k for k in self._keys if k.kind == "function"]
        try:
            review = self._review()
            self.outcomes |= {name: [outcome] for name, outcome in session.values.items()}
            # Every example comes before any hidden case, since an example's error is shown.
            for hidden in (False, True):
                for key in functions:
                    self._call(key, hidden, self.outcomes[key.name])
            for key in self._keys:
                self._doubt(key, replies.fields(review.get(key.name)))
        finally:
            session.close()
        self.repeatable = session.repeatable
        return self

    def _review(self) -> dict[str, Any]:
        session = self._session
        if session.revive() and not self._stand_ins:
            try:
                reply = session.ask({"do": "review"}, session.meter(self._limits.seconds))
            except Stopped as cause:
                session.note(Note(notes.FAULTS[str(cause)], "after the last cell"))
            else:
                return replies.fields(reply.get("questions"))
        return {}

    def _call(
        self, key: Key, hidden: bool, outcomes: list[Outcome], rival: tuple[str, int] | None = None
    ) -> None:
        session, seconds = self._session, self._limits.seconds
        for number, case in enumerate(key.cases):
            if case.hidden != hidden or any(outcome.problem for outcome in outcomes):
                continue
            outcome, cause, meter = Outcome(problem="stopped"), "", session.meter(seconds)
            if session.revive():
                request = {"name": key.name, "case": asdict(case), "number": number, "rival": rival}
                try:
                    outcome = replies.outcome(session.ask({"do": "call", **request}, meter))
                    cause = "time" if outcome.problem == "stopped" else ""
                except Stopped as error:
                    cause = str(error)
                seconds = max(seconds - meter.spent("work"), 0.01)
            if cause and not rival:
                limit = notes.time_limit(self._limits.seconds, self._limits.patience, meter.waited)
                where = f"in {key.name}" + f" ({limit})" * (cause == "time")
                session.note(Note(notes.FAULTS[cause], where))
            outcomes.append(outcome)

    def _doubt(self, key: Key, review: dict[str, Any]) -> None:
        """Look at what else the notebook holds that may have been meant as this answer."""
        if review.get("changed") is True and key.kind != "function":
            self.changed.add(key.name)
        given = set(re.findall(r"\w+", "\n".join(self._reference.texts)))
        namesakes = [replies.text(name, 60) for name in replies.items(review.get("namesakes"))]
        if other := next((n for n in namesakes if n.isidentifier() and n not in given), None):
            self._session.note(notes.namesake_note(key.name, other))

        def right(outcomes: list[Outcome]) -> bool:
            return mark(key, outcomes).result == "right"

        settled = mark(key, self.outcomes[key.name]).result in ("right", "unchecked")
        if settled and key.kind == "function":
            return
        if later := self._rivals(key, "later", review):
            self.later[key.name] = next(filter(right, later), later[-1])
        if not settled and any(map(right, self._rivals(key, "passed", review))):
            self._session.note(notes.passed_note(key.name))

    def _rivals(self, key: Key, kind: str, review: dict[str, Any]) -> list[list[Outcome]]:
        sent = replies.items(review.get(kind))[: replies.MAX_RIVALS]
        if key.kind != "function":
            return [[replies.outcome(data)] for data in sent]
        found = []
        for position in range(len(sent)):
            outcomes: list[Outcome] = []
            for hidden in (False, True):
                self._call(key, hidden, outcomes, (kind, position))
            # The worker has seen hidden cases by now, so its words may quote them.
            found.append([replace(o, detail="", error="", line="") for o in outcomes])
        return found
