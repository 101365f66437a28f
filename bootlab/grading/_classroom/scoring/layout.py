"""Line a submission's cells up with the handout's, even if every id is new."""

import itertools
import re
from dataclasses import dataclass

from bootlab.grading._answers.reference import Key, Reference
from bootlab.grading._authoring.handout import CHECKS_ID, PACKED, plot_heading
from bootlab.grading._authoring.markup import RUBRIC
from bootlab.grading._classroom.scoring.copies import ADDED
from bootlab.grading._classroom.scoring.wording import heading_of
from bootlab.grading._notebooks.files import Cell


@dataclass(eq=False)
class Placed:
    number: int  # counting from 1
    cell: Cell
    slot: int | None = None  # which of the handout's cells it is
    unsure: bool = False  # it has no slot, but may be the handout's

    @property
    def is_code(self) -> bool:
        return self.cell.kind == "code"

    @property
    def is_heading(self) -> bool:
        return not self.is_code and self.cell.source.lstrip().startswith("#")


class Layout:
    def __init__(self, cells: list[Cell], handout: Reference) -> None:
        self.handout = handout
        self._slots = {name: slot for slot, name in enumerate(handout.cells)}
        self.cells = [
            Placed(number, cell, self._slots.get(cell.id))
            for number, cell in enumerate(cells, 1)
            if RUBRIC not in cell.tags and ADDED not in cell.tags
        ]
        ids_lost = 2 * len(self._taken()) < len(handout.cells)
        self._by_marks()
        if handout.texts:
            self._by_text()
        else:
            self._by_position(ids_lost)

    def slots_of(self, key: Key) -> list[int]:
        return [self._slots[name] for name in key.cells if name in self._slots]

    def original(self, placed: Placed) -> str:
        """The cell as it was handed out, if that is known."""
        known = self.handout.texts and placed.slot is not None
        return self.handout.texts[placed.slot or 0] if known else ""

    def own(self, key: Key) -> list[Placed]:
        """The cell that was handed out for the answer, and its copies."""
        return [placed for placed in self.cells if placed.slot in self.slots_of(key)]

    def is_theirs(self, placed: Placed) -> bool:
        """Whether what it holds beyond `original` is sure to be the student's."""
        return bool(self.handout.texts) or (placed.slot is None and not placed.unsure)

    def section(self, key: Key) -> list[Placed]:
        """The question's cells from its heading to its answer, and new ones among or after them."""
        last = max(self.slots_of(key), default=-1)
        rest = [k for k in self.handout.questions if k.name != key.name]
        others = [slot for k in rest for slot in self.slots_of(k) if slot < last]
        headings = [p.slot for p in self.cells if p.slot is not None and p.is_heading]
        first = max([0, *(s + 1 for s in others), *(s for s in headings if s <= last)])
        written = [
            s for k in self.handout.by_person if k.kind == key.kind for s in self.slots_of(k)
        ]
        found = [p for p in self.cells if p.slot is not None and first <= p.slot <= last]
        for before, run, after in self._runs():
            remade = before < last < after and last not in self._taken() and before not in written
            found += run * (first <= before <= last or remade)
        return sorted(found, key=lambda placed: placed.number)

    def _taken(self) -> set[int]:
        return {placed.slot for placed in self.cells if placed.slot is not None}

    def _runs(self) -> list[tuple[int, list[Placed], int]]:
        """Each run of cells without a slot, between the slots of its neighbours."""
        slots = [-1, *(placed.slot for placed in self.cells), len(self.handout.cells)]
        runs, start = [], 0
        for is_new, group in itertools.groupby(self.cells, lambda placed: placed.slot is None):
            run = list(group)
            if is_new:
                runs.append((slots[start] or 0, run, slots[start + len(run) + 1] or 0))
            start += len(run)
        return runs

    def _claim(self, slot: int | None, pattern: re.Pattern[str]) -> None:
        if slot is not None and slot not in self._taken():
            for placed in self.cells:
                if placed.slot is None and pattern.search(placed.cell.source):
                    placed.slot = slot
                    return

    def _by_marks(self) -> None:
        self._claim(self._slots.get(CHECKS_ID), PACKED)
        for key in self.handout.questions:
            if not (slots := self.slots_of(key)):
                continue
            name = re.escape(key.name)
            if not key.by_person:
                self._claim(slots[-1], re.compile(rf"""\bcheck\(\s*["']{name}["']"""))
                self._claim(slots[0], re.compile(rf"(?m)^(?:def {name}\(|{name} *=)"))
                continue
            plot = re.compile(re.escape(plot_heading(key.name)))
            heading = plot if key.kind == "plot" else heading_of(key.name)
            for placed in self.cells:
                if placed.slot is None and heading.search(placed.cell.source):
                    placed.slot = slots[-1]

    def _by_text(self) -> None:
        openings = [text.strip().split("\n")[0].strip() for text in self.handout.texts]
        for slot, opening in enumerate(openings):
            if opening and openings.count(opening) == 1:
                self._claim(slot, re.compile(rf"(?m)^[ \t]*{re.escape(opening)}(?!\w)"))

    def _by_position(self, ids_lost: bool) -> None:
        """Without the handout's text, all that is known is how many cells each gap had."""
        answers = {slot for key in self.handout.by_person for slot in self.slots_of(key)}
        for before, run, after in self._runs():
            missing = sorted(set(range(before + 1, after)) - self._taken())
            if ids_lost and len(run) == len(missing):
                for placed, slot in zip(run, missing, strict=True):
                    placed.slot = slot
                continue
            missing = [slot for slot in missing if slot not in answers]
            likely = [p for p in run if p.is_heading or "# Your code here" in p.cell.source]
            for placed, slot in zip(likely, missing, strict=False):
                placed.slot = slot
            for placed in run:
                placed.unsure = ids_lost and placed.slot is None and len(missing) > len(likely)
