"""Notice an answer that is in the notebook, although running it gave none."""

import re

from bootlab.grading._answers.reference import Key, Reference
from bootlab.grading._classroom.scoring.attempts import attempted
from bootlab.grading._classroom.scoring.editions import handout_of
from bootlab.grading._classroom.scoring.layout import Layout, Placed
from bootlab.grading._classroom.scoring.wording import new_lines, own_words
from bootlab.grading._classroom.scoring.written import cells_named
from bootlab.grading._notebooks.files import Cell
from bootlab.grading._running.supervisor import Note

_A_NUMBER = re.compile(r"(?m)\d[.,]\d|(?:^|[=:≈]|\bis)[ *$-]*\d+\W*$")


def unrun_notes(
    blank: list[Key], cells: list[Cell], reference: Reference, faulty: bool
) -> list[Note]:
    """Notes on the `blank` questions. If the run was `faulty`, that explains any lost code."""
    if not blank:
        return []
    layout, notes = Layout(cells, handout_of(cells, reference)), []
    coded: set[str] = set()
    if layout.handout.texts and not faulty:  # given code may look like an attempt
        given = [Cell("code", text, "") for text in layout.handout.texts]
        coded = attempted(cells, reference) - attempted(given, reference)
    for key in blank:
        where = f"({key.name})"
        if numbers := [p.number for p in layout.cells if _answers_in_text(p, key, layout)]:
            detail = (
                f"The text in {cells_named(numbers)} may be meant as the answer, but Markdown and "
                f"raw cells are not run. Only a code cell can set {key.name}."
            )
            notes.append(Note("answer in a text cell", where, detail))
        elif key.name in coded:
            detail = (
                f"There is code for {key.name}, but it gives no answer when the notebook is run "
                "from the top. A line with “...” may be left below it, or it may never be reached."
            )
            notes.append(Note("answer written but not set", where, detail))
    return notes


def _answers_in_text(placed: Placed, key: Key, layout: Layout) -> bool:
    if placed.is_code or not (layout.is_theirs(placed) or placed in layout.own(key)):
        return False
    source, original = placed.cell.source, layout.original(placed)
    if added := new_lines(source, original):
        code = source if placed in layout.own(key) else added  # a function needs its given `def`
        if key.name in attempted([Cell("code", code.replace("`", ""), "")], layout.handout):
            return True
    if key.kind == "function" or placed not in layout.section(key):
        return False
    words = own_words(source, original, layout.handout.texts)
    if key.kind == "choice":
        letters = "|".join(map(re.escape, key.choices))
        return bool(re.search(rf"(?im)(?<![\w'’])(?:{letters})\b(?!(?<=a) \w)", words))
    return bool(_A_NUMBER.search(words))
