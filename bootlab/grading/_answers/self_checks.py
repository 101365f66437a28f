"""The self-checks that a student copy carries."""

import base64
import json
import zlib
from collections.abc import Callable
from functools import cached_property

from bootlab.grading._answers.comparison import Mark
from bootlab.grading._answers.reference import Reference, from_data, to_data
from bootlab.grading._notebooks.files import GradingError

_SIGNS = {"right": "✓", "blank": "…", "unchecked": "•"}

# While a notebook is being graded, this is told of each check.
listener: Callable[[str, object], None] | None = None


class Verdict:
    """What a self-check found. It is true only when the answer is right.

    `Checks` makes these. Show one to read it, or ``assert`` it in an nbgrader or Otter test.
    """

    def __init__(self, _name: str, _find: Callable[[], Mark]) -> None:
        self._name, self._find = _name, _find

    @cached_property
    def _mark(self) -> Mark:
        return self._find()

    @property
    def message(self) -> str:
        """The verdict in words, with a hint where there is one."""
        return self._mark.message

    def __bool__(self) -> bool:
        return self._mark.result == "right"

    def __repr__(self) -> str:
        return describe(self._name, self._mark)


def describe(name: str, mark: Mark) -> str:
    return f"{_SIGNS.get(mark.result, '✗')} {name}: {mark.message}".replace("\n", "\n    ")


def pack(reference: Reference) -> str:
    """The public part of a reference, in a form that does not spoil an answer at a glance."""
    text = json.dumps(to_data(reference.public()), separators=(",", ":"))
    return base64.b64encode(zlib.compress(text.encode(), 9)).decode()


def unpack(data: str) -> Reference:
    try:
        content = json.loads(zlib.decompressobj().decompress(base64.b64decode(data), 50_000_000))
    except (ValueError, zlib.error, RecursionError) as error:
        raise GradingError(
            "The cell that holds the self-checks has been changed. Copy it from a fresh handout."
        ) from error
    return from_data(content, "This homework")
