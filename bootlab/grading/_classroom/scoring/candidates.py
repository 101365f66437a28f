"""Read one upload, and weigh the evidence that it is the homework."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from bootlab.grading._answers.reference import Reference
from bootlab.grading._authoring.handout import stamp
from bootlab.grading._classroom.scoring.attempts import attempted, code_of
from bootlab.grading._classroom.scoring.editions import packed_in
from bootlab.grading._classroom.scoring.finding import find
from bootlab.grading._classroom.uploads import Upload
from bootlab.grading._notebooks.files import Cell, GradingError, parse_notebook
from bootlab.grading._notebooks.scripts import is_script, parse_script

HAND_IN = (
    "Hand in the notebook itself, the file that ends in .ipynb. In Jupyter, choose File, Download. "
    "In Colab, choose File, Download, Download .ipynb."
)
_WEB_PAGE = re.compile(rb"(?i)\W*<(?:!doctype html|html|head)\b")


def read_cells(content: bytes, name: str) -> tuple[dict[str, Any], list[Cell]]:
    """A notebook and its cells. For a script, the notebook is empty."""
    try:
        return parse_notebook(content)
    except GradingError as error:
        if _WEB_PAGE.match(content[:200]) or name.lower().endswith((".html", ".htm")):
            raise GradingError("a web page cannot be run, so hand in the .ipynb file") from error
        if not is_script(name):
            raise
    return {}, parse_script(content, name)


@dataclass(eq=False)
class Candidate:
    upload: Upload
    notebook: dict[str, Any]
    cells: list[Cell]
    reference: Reference

    @cached_property
    def code(self) -> str:
        return code_of(self.cells)

    @cached_property
    def lines(self) -> set[str]:
        """Its lines of Python, which an export leaves as they were."""
        lines = {line.strip() for line in self.code.split("\n")}
        return {x for x in lines if x and not re.match(r"[#%!]|__file__ =|.*get_ipython\(", x)}

    @cached_property
    def homework(self) -> str:
        """The homework that its self-checks or its stamp name."""
        names = [packed.homework for packed in packed_in(self.cells)]
        name = names[0] if names else stamp(self.notebook).get("homework")
        return name if isinstance(name, str) else ""

    @cached_property
    def from_handout(self) -> bool:
        reference, ids = self.reference, {cell.id for cell in self.cells}
        sources = {cell.source for cell in self.cells}
        checked = set(re.findall(r"""\bcheck\(\s*["'](\w+)""", self.code))
        return (
            self.homework == reference.homework
            or 2 * len(ids & set(reference.cells)) > len(reference.cells)
            or 3 * len(sources & set(reference.texts)) > len(reference.cells)
            or 2 * sum(k.name in checked for k in reference.automatic) > len(reference.automatic)
        )

    @cached_property
    def answered(self) -> set[str]:
        """The questions that it has a go at."""
        names = attempted(self.cells, self.reference)
        for key in self.reference.by_person:
            found = find(key, self.cells, self.reference, {})
            placed = found.text and not any("out of place" in note.cause for note in found.notes)
            if placed or (key.kind == "plot" and found.work):
                names.add(key.name)
        # Any notebook has some text, so that alone is no sign of this homework.
        return names if self.from_handout else names & {k.name for k in self.reference.automatic}

    @property
    def other_homework(self) -> str:
        """Why this is not the homework being graded, or nothing if it may be."""
        reference, words = self.reference, set(re.findall(r"\w+", self.code))
        if self.homework and self.homework != reference.homework:
            return f"is {self.homework[:40]}, not {reference.homework}"
        present = [key.name in words for key in reference.automatic]
        if not self.homework and present and not any(present):
            return f"has none of the answers of {reference.homework}"
        return ""
