"""Keep a student's name off the page."""

import re
from pathlib import PurePosixPath

from bootlab.grading._classroom.scoring.result import Result
from bootlab.grading._notebooks.files import digest

_HOME = r"(?<=[/\\]Users[/\\])[^/\\\n]+|(?<=Users\\\\)[^/\\\n]+|(?<=/home/)[^/\n]+"


def alias(student: str, homework: str) -> str:
    """Stands for the name in addresses. Sorting by it shuffles the class, anew for each set."""
    return digest([homework, student])


def unsigned(text: str, result: Result) -> str:
    """The text without its writer's name, number, file name or home folder."""
    words = re.findall(r"[^\W\d_]{3,}|\d{5,}", result.student)
    # A word alone counts only with a capital, or a Will Long would lose "will" and "long".
    patterns = [re.escape(form) for word in words for form in (word.title(), word.upper())]
    whole = [PurePosixPath(result.file).name]
    if len(result.student.split()) > 1 or re.search(r"[^\W\d].*[\d@]", result.student):
        whole.append(result.student)
    patterns[:0] = [f"(?i:{re.escape(name)})" for name in whole if name]
    own = rf"|(?<![^\W_])(?:{'|'.join(patterns)})(?![^\W_])" if patterns else ""
    return re.sub(_HOME + own, "[name]", text)
