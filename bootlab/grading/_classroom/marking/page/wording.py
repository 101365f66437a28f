"""Find a question's wording among the cells of the handout."""

import ast
import re
import warnings

from bootlab.grading._answers.reference import Key, Reference
from bootlab.grading._authoring.handout import written_heading


def wording(key: Key, reference: Reference) -> str:
    """The Markdown from the question's heading down to its answer. Format 1 keeps none."""
    texts = dict(zip(reference.cells, reference.texts, strict=False))
    if not key.cells or key.cells[0] not in texts:
        return ""
    answers = {cell for question in reference.questions for cell in question.cells}
    before, heading, _ = texts[key.cells[0]].partition(written_heading(key.name))
    above = reference.cells[: reference.cells.index(key.cells[0])]
    cells = [texts[cell] for cell in above if cell not in answers] + [before] * bool(heading)
    parts: list[str] = []
    for text in reversed(cells):
        if not _is_code(text):
            parts.insert(0, text)
            if re.search(r"^#{1,6} ", re.sub(r"(?s)```.*?```", "", text), re.MULTILINE):
                break
    return "\n\n".join(parts).strip()


def _is_code(text: str) -> bool:
    """The reference does not keep the kinds of its cells."""
    try:
        with warnings.catch_warnings(action="ignore"):
            body = ast.parse(re.sub(r"(?m)^[%!]\w.*", "pass", text)).body
    except (SyntaxError, ValueError):
        return False
    if not body:  # comments, or a heading by itself
        return "Your code here" in text
    return any(not isinstance(getattr(s, "value", s), ast.Name | ast.Constant) for s in body)
