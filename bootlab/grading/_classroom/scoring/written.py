"""Find a written answer, wherever it was put."""

import re

from bootlab.grading._answers.reference import Key
from bootlab.grading._authoring.handout import WRITE_HERE
from bootlab.grading._classroom.scoring.layout import Layout, Placed
from bootlab.grading._classroom.scoring.wording import (
    has_code,
    heading_of,
    length,
    own_words,
    prose_in,
    without_prompts,
)
from bootlab.grading._notebooks.code import uncommented
from bootlab.grading._running.supervisor import Note

MAX_WRITTEN = 20_000
PASTED = re.compile(r"!\[[^\[\]\n]*\](?:\([^)]*\)|\[\w+\])|<img\b[^>]*>")

_POINTS_AWAY = re.compile(r"(?i)\b(?:see|below|above|at the end)\b")
_ENDS_A_QUESTION = re.compile(r"(?i)(?:\?|\b(?:points?|sentences?|instructor|person)\.)[\s*_)\"]*$")
_LABELLED = re.compile(r"(?im)^\W*(?:my )?(?:answer|question|q ?\d)")
_SHOWN = re.compile(r"\b(?:Image|imread|Image\.open)\(")
_A_REMARK = 8  # words; fewer, in a cell at the top, are a name or a title
_AN_ESSAY = 10  # words; fewer, among the code of another question, are comments on it


def written_answer(
    key: Key, layout: Layout, texts: list[str], worked_on: bool
) -> tuple[str, list[Note]]:
    """The answer, and what a person should know. `texts` are never taken for the student's."""
    search = _Search(key, layout, texts, worked_on)
    parts, notes = search.in_place(), []
    text = "\n\n".join(parts.values())
    pointer = length(text) < _A_REMARK and _POINTS_AWAY.search(text)
    if (not text or pointer) and (strays := search.elsewhere(parts)):
        parts |= strays
        detail = (
            f"Its own cell holds no answer, so the words in {cells_named(list(strays))} are "
            f"passed on instead. An answer belongs under “Your answer ({key.name})”."
        )
        notes.append(Note("written answer out of place", f"({key.name})", detail))
    elif not text and (doubted := search.doubted()):
        detail = (
            f"Nothing is written under “Your answer ({key.name})”. If there is an answer, it "
            f"may be among the handout's words in {cells_named(doubted)}."
        )
        notes.append(Note("written answer not found", f"({key.name})", detail))

    text, n_pasted = PASTED.subn("[picture]", "\n\n".join(dict.fromkeys(parts.values())))
    if n_pasted or (not text and search.shows_picture()):
        detail = "Only typed text is passed on for marking. The picture is in the notebook."
        notes.append(Note("picture in a written answer", f"({key.name})", detail))
    if len(text) > MAX_WRITTEN:
        text = text[:MAX_WRITTEN] + " [cut short]"
        detail = f"Only {MAX_WRITTEN:,} characters are passed on. The rest is in the notebook."
        notes.append(Note("written answer cut short", f"({key.name})", detail))
    return text, notes


def cells_named(numbers: list[int]) -> str:
    listed = ", ".join([*map(str, numbers[:8]), *["…"] * (len(numbers) > 8)])
    return f"cell{'s' * (len(numbers) > 1)} {listed}"


class _Search:
    """Each search gives the student's words by the number of their cell."""

    def __init__(self, key: Key, layout: Layout, texts: list[str], worked_on: bool) -> None:
        self.key, self.layout, self.texts, self.worked_on = key, layout, texts, worked_on
        self.own, self.section = layout.own(key), layout.section(key)
        self.others = [k for k in layout.handout.by_person if k.kind == "written" and k != key]

    def in_place(self) -> dict[int, str]:
        found = {placed.number: self._under_heading(placed) for placed in self.own}
        answered = any(found.values())
        for placed in self.section:
            if placed in self.own or (placed.is_code and has_code(placed.cell.source)):
                continue
            words = self._words(placed)
            follows = answered and placed.is_code and placed.number > self.own[0].number
            found[placed.number] = placed.cell.source.strip() if words and follows else words
        return {number: found[number] for number in sorted(found) if found[number]}

    def elsewhere(self, taken: dict[int, str]) -> dict[int, str]:
        layout, found = self.layout, {}
        questions = [slot for key in layout.handout.questions for slot in layout.slots_of(key)]
        start = next((p.number for p in layout.cells if p.slot in questions), 0)
        for other in self.others:  # its first part is its own, and a later one may be this answer
            parts = _Search(other, layout, self.texts, self.worked_on).in_place()
            named = re.compile(rf"[(`*]{re.escape(self.key.name)}[)`*:]")
            if parts and not named.search(parts[min(parts)]):
                taken = taken | {min(parts): ""}
        for placed in layout.cells:
            if placed.number in taken or placed in self.own:
                continue
            words, least = self._words(placed), 0
            if placed not in self.section:
                least = _A_REMARK * (placed.number < start)
                labelled = _LABELLED.search(words) or self.key.name in placed.cell.source
                if placed.is_code and not labelled:
                    least = _AN_ESSAY if has_code(placed.cell.source) else max(least, 4)
            for other in self.others:
                words = heading_of(other.name).sub("", words).strip()
            if words and (length(words) >= least or PASTED.search(words)):
                found[placed.number] = words
        return found

    def doubted(self) -> list[int]:
        """The cells that could hide an answer, for want of the handout's text to compare."""
        if self.layout.handout.texts or not self.worked_on:
            return []
        doubted = {p.number for p in self.layout.cells if p.unsure and not p.is_code}
        for key in self.layout.handout.questions:
            for placed in filter(lambda placed: placed.is_code, self.layout.own(key)):
                comments = prose_in("\n".join(re.findall(r"#.*", placed.cell.source)), "")
                if length(comments) >= _AN_ESSAY or _LABELLED.search(comments):
                    doubted.add(placed.number)
        for placed in self.section:
            source = placed.cell.source
            if placed.is_code:
                doubted |= {placed.number} if prose_in(source, "") else set()
                continue
            question = own_words(heading_of(self.key.name).split(source)[0], "", self.texts)
            if question and not _ENDS_A_QUESTION.search(question):
                doubted.add(placed.number)
        return sorted(doubted)

    def shows_picture(self) -> bool:
        return any(
            p.is_code and _SHOWN.search(p.cell.source) and p.cell.source != self.layout.original(p)
            for p in self.section
            if self.layout.is_theirs(p)
        )

    def _words(self, placed: Placed) -> str:
        if not self.layout.is_theirs(placed):
            return ""
        source, original = placed.cell.source, self.layout.original(placed)
        if placed.is_code:
            for key in self.layout.handout.automatic:  # a choice is a string, but is no prose
                source = re.sub(rf"""(?m)^{re.escape(key.name)} *= *(["'])[^"'\n]+\1""", "", source)
            source, original = prose_in(source, original or "\n".join(self.texts)), ""
        # Without the handout's text, a copy of the question is known by the cell it came from.
        asked = [p.cell.source for p in self.section if p.slot is not None and p.is_heading]
        source = heading_of(self.key.name).sub("\n\n", source)
        return own_words(source, original, self.texts or asked)

    def _under_heading(self, placed: Placed) -> str:
        source, original = placed.cell.source, self.layout.original(placed)
        heading = heading_of(self.key.name)
        if placed.is_code:  # its kind was changed, or this is a script
            source = uncommented(source) if has_code(source) else prose_in(source, "")
        if not original:
            source = heading.split(source)[-1]
            if not self.worked_on and source.strip().startswith(f"{WRITE_HERE}\n\n"):
                return ""  # what follows the placeholder in a blank copy is the handout's
        for other in self.others:
            source = heading_of(other.name).split(source)[0]
        original = without_prompts(heading.sub("\n\n", original))
        return own_words(heading.sub("\n\n", source), original, self.texts)
