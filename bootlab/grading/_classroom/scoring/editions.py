"""Tell which edition of a homework a submission was made from."""

import contextlib
import difflib
import re
from dataclasses import replace

from bootlab.grading._answers.reference import Key, Reference
from bootlab.grading._answers.self_checks import unpack
from bootlab.grading._authoring.handout import PACKED
from bootlab.grading._classroom.scoring.attempts import code_of
from bootlab.grading._classroom.scoring.wording import sentences
from bootlab.grading._notebooks.files import Cell, GradingError
from bootlab.grading._running.supervisor import Note

_PRINTED_NAME = re.compile(
    r'(?m)^# [\d.]+ points?\..*\n(?:print\()?check\("(\w+)"|^# Your plot \((\w+)\): '
    r"|^\*\*Your answer\*\* \(`(\w+)`\)"
)


def packed_in(cells: list[Cell]) -> list[Reference]:
    """What each readable copy of the self-checks says of its handout."""
    found = []
    for data in PACKED.findall(code_of(cells))[:3]:
        with contextlib.suppress(GradingError):
            found.append(unpack(data))
    return found


def handout_of(cells: list[Cell], reference: Reference) -> Reference:
    """The reference itself, or else what can be known of the other edition that was answered."""
    copies = packed_in(cells)
    if not copies and any(re.search(r"(?m)^[ \t]*### BEGIN SOLUTION", c.source) for c in cells):
        return reference  # a master
    for packed in copies:
        if packed.edition and reference.edition:
            if packed.edition != reference.edition:
                return packed
        elif not _agree(packed, reference) or _reworded(cells, reference):
            return packed
    if copies or not (_reworded(cells, reference) or _asks_more(cells, reference)):
        return reference
    words = set(re.findall(r"\w+", "\n".join(cell.source for cell in cells)))
    ids = {cell.id for cell in cells}
    keys = [key for key in reference.questions if key.name in words or ids & set(key.cells)]
    return replace(reference, questions=keys, texts=[], edition="")


def older_note(handout: Reference, reference: Reference) -> Note:
    had = {key.name for key in handout.questions}
    lacks = ", ".join(key.name for key in reference.questions if key.name not in had)
    detail = (
        f"This was made from another edition of {reference.homework} than the one being graded, "
        "so its questions, data or self-checks may differ."
    )
    if lacks:
        return Note("older handout", f"(it lacks {lacks})", f"{detail} It does not ask {lacks}.")
    return Note("older handout", detail=detail)


def _agree(packed: Reference, reference: Reference) -> bool:
    keys = reference.public().questions
    return (
        packed.cells == reference.cells
        and len(packed.questions) == len(keys)
        and all(map(_same_question, packed.questions, keys))
    )


def _same_question(old: Key, new: Key) -> bool:
    def asked(key: Key) -> tuple[object, ...]:
        shapes = [case.shape for case in key.cases]
        return key.name, key.kind, key.points, key.n_resamples, key.choices, shapes

    # Digits differ between machines and calibrations, so ask only that the answer is still right.
    return asked(old) == asked(new) and all(
        low <= value <= high
        for was, now in zip(old.right[:1], new.right[:1], strict=False)
        for before, band in zip(was, now, strict=True)
        for value, low, high in zip(before.value, band.low, band.high, strict=False)
    )


def _reworded(cells: list[Cell], reference: Reference) -> bool:
    """Whether a sentence of the handout is there in other words. Students add, but seldom edit."""
    said = {s for cell in cells if cell.kind == "markdown" for s in sentences(cell.source)}
    asked = {s for text in reference.texts for s in sentences(text)}
    code = " ".join(code_of(cells).split())
    gone = [s for s in asked - said if len(s) > 25 and s not in code and "Your answer" not in s]
    return any(
        lost not in sentence and sentence not in lost
        for sentence in said - asked
        for lost in difflib.get_close_matches(sentence, gone, 1, 0.85)
    )


def _asks_more(cells: list[Cell], reference: Reference) -> bool:
    printed = {"".join(names) for cell in cells for names in _PRINTED_NAME.findall(cell.source)}
    return bool(printed - {key.name for key in reference.questions})
