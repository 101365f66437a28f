"""Find the answers that a person marks: written ones, and plots."""

import re
from dataclasses import dataclass, field

from bootlab.grading._answers.reference import Key, Reference
from bootlab.grading._classroom.scoring.attempts import attempted
from bootlab.grading._classroom.scoring.editions import handout_of
from bootlab.grading._classroom.scoring.layout import Layout, Placed
from bootlab.grading._classroom.scoring.wording import has_code, new_lines
from bootlab.grading._classroom.scoring.written import PASTED, cells_named, written_answer
from bootlab.grading._notebooks.files import Cell
from bootlab.grading._running.supervisor import Note

_UNFILLED = re.compile(r"# Your code here(?:\n\w+ = \.\.\.)*(?:\n\n|\nplt\.show\(\)|\s*$)")
_CALL = re.compile(r"\w\.(?!show\b)\w+\(")


@dataclass(frozen=True)
class Found:
    text: str = ""
    pictures: list[str] = field(default_factory=list)
    work: str = ""  # the code behind it
    notes: list[Note] = field(default_factory=list)


def find(key: Key, cells: list[Cell], reference: Reference, drawn: dict[int, list[str]]) -> Found:
    """`drawn` holds the pictures of the run, by the number of their cell."""
    handout = handout_of(cells, reference)
    asked = next((k for k in handout.by_person if k.name == key.name), None)
    if asked is None and not any(f"({key.name})" in c.source.replace("`", "") for c in cells):
        return Found()  # an older handout, which is noted already
    layout, key = (Layout(cells, handout), asked) if asked else (Layout(cells, reference), key)
    worked_on = bool(attempted(cells, handout)) or not handout.automatic
    own, section = layout.own(key), layout.section(key)
    theirs = [p for p in section if _is_work(p, layout, worked_on)]
    if key.kind == "plot":
        start = own[0].number if own else 0  # before it, code may be the handout's
        theirs = [p for p in theirs if layout.is_theirs(p) or p.number >= start]
        return _plot(key, layout, theirs, drawn)
    text, notes = written_answer(key, layout, reference.texts, worked_on)
    pictures = [picture for placed in theirs for picture in drawn.get(placed.number, [])]
    return Found(text, pictures, _code([p for p in theirs if p not in own]), notes)


def _is_work(placed: Placed, layout: Layout, worked_on: bool) -> bool:
    """Whether the cell holds code that may be the student's."""
    source, texts = placed.cell.source, layout.handout.texts
    if not placed.is_code:
        return False
    if texts:
        return has_code(new_lines(source, layout.original(placed))) and source not in texts
    if worked_on or layout.is_theirs(placed):
        return has_code(source)
    answers = [slot for key in layout.handout.by_person for slot in layout.slots_of(key)]
    return placed.slot in answers and has_code(source) and not _UNFILLED.search(source)


def _code(cells: list[Placed]) -> str:
    return "\n\n".join(placed.cell.source for placed in cells)


def _plot(key: Key, layout: Layout, theirs: list[Placed], drawn: dict[int, list[str]]) -> Found:
    if pictures := [picture for placed in theirs for picture in drawn.get(placed.number, [])]:
        return Found(pictures=pictures, work=_code(theirs))

    notes, handout, where = [], layout.handout, f"({key.name})"
    pasted = [
        placed
        for placed in layout.section(key)
        if layout.is_theirs(placed) or placed in layout.own(key)
        if PASTED.search(new_lines(placed.cell.source, layout.original(placed)))
    ]
    if stored := [p.number for p in theirs if p.cell.shows_picture] + [p.number for p in pasted]:
        detail = (
            f"The saved notebook shows a picture in {cells_named(stored)}, but running it drew "
            "none there. Only matplotlib figures that the code draws are passed on for marking."
        )
        notes.append(Note("plot not drawn", where, detail))

    other_plots = [k for k in handout.by_person if k.kind == "plot" and k != key]
    claimed = {n for k in other_plots for n in _first_drawn(layout.section(k), drawn)}
    answers = {slot for k in handout.automatic for slot in layout.slots_of(k)}
    strays = [
        placed
        for placed in layout.cells
        if drawn.get(placed.number) and placed.number not in claimed
        if layout.is_theirs(placed) or placed.slot in answers
        if _is_work(placed, layout, True)
    ]
    if strays:
        detail = (
            f"Its own cell drew nothing, so what {cells_named([p.number for p in strays])} drew "
            f"is passed on instead. A plot belongs under “Your plot ({key.name})”."
        )
        notes.append(Note("plot out of place", where, detail))
    elif theirs and not stored:
        detail = "Its cell holds code, but running it drew no matplotlib figure."
        notes.append(Note("plot not drawn", where, detail))
    elif not notes and (unrun := _plots_in_text(key, layout)):
        detail = f"The code in {cells_named(unrun)} is not run, since it is not in a code cell."
        notes.append(Note("plot not drawn", where, detail))
    pictures = [picture for placed in strays for picture in drawn[placed.number]]
    return Found(pictures=pictures, work=_code(theirs + strays), notes=notes)


def _plots_in_text(key: Key, layout: Layout) -> list[int]:
    return [
        placed.number
        for placed in layout.section(key)
        if not placed.is_code and (layout.is_theirs(placed) or placed in layout.own(key))
        if _CALL.search(new_lines(placed.cell.source, layout.original(placed)))
    ]


def _first_drawn(section: list[Placed], drawn: dict[int, list[str]]) -> list[int]:
    """The cell whose plot answers that other question, unless it drew enough for both."""
    numbers = [placed.number for placed in section if drawn.get(placed.number)]
    return [number for number in numbers[:1] if len(drawn[number]) == 1]
