"""Tell from its code alone which automatic questions a notebook has a go at."""

import re

from bootlab.grading._answers.reference import Reference
from bootlab.grading._notebooks.code import masked
from bootlab.grading._notebooks.files import Cell


def code_of(cells: list[Cell]) -> str:
    return "\n".join(cell.source for cell in cells if cell.kind == "code")


def attempted(cells: list[Cell], reference: Reference) -> set[str]:
    source = code_of(cells)
    code = "\n".join(masked(cell.source) for cell in cells if cell.kind == "code")
    return {key.name for key in reference.automatic if _attempts(key.name, code, source)}


def _attempts(name: str, code: str, source: str) -> bool:
    name = re.escape(name)
    assigned = rf"(?m)(?:^|;|%time )[\w \t,(\[]*\b{name}\b[\w \t,)\]]*(?::[^=\n]+)?=(?!=)(.*)"
    bodies = re.findall(rf"(?m)^def {name}\(.*((?:\n(?:[ \t)].*|$))*)", code)
    return bool(
        any(value.strip() not in ("...", "None") for value in re.findall(assigned, code))
        or any(re.search(r"\breturn +[^\s.]", b) and "= ..." not in b for b in bodies)
        or re.search(rf"(?m)^def {name}\(.*: *return\b|^from .* import .*\b{name}\b", code)
        or re.search(rf"""\bcheck\(\s*["']{name}["'],(?!\s*{name}\s*\))""", source)
    )
