"""The self-checks that a student copy carries."""

import base64
import inspect
import json
import textwrap
import zlib
from collections.abc import Callable
from functools import cached_property

from bootlab.grading._answers.comparison import Mark, judge
from bootlab.grading._answers.reference import Reference, from_data, to_data
from bootlab.grading._answers.values import seed_in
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


class Checks:
    """The self-checks of one homework. ``bootlab assign`` writes the cell that makes them.

    In a student copy the object is named ``check``, and ``check("se", se)`` gives a `Verdict`.

    Parameters
    ----------
    data : str
        The checks, as ``bootlab assign`` packed them. They are encoded, and not secret.
    """

    def __init__(self, data: str) -> None:
        self._reference = unpack(data)

    def __call__(self, name: str, answer: object) -> Verdict:
        """Check `answer`, which is a value, a choice or a function, against question `name`."""
        names = [key.name for key in self._reference.automatic]
        if not isinstance(name, str) or name not in names:
            raise ValueError(
                f"The first argument names the question, in quotes: one of {', '.join(names)}."
            )
        frame = inspect.currentframe()
        seed = seed_in(frame.f_back.f_globals if frame and frame.f_back else {})
        verdict = Verdict(name, lambda: judge(self._reference[name], answer, seed))
        if listener:
            listener(name, answer)  # the grader has no use for a verdict that nobody asks for
        else:
            bool(verdict)  # now, before the answer can change
        return verdict

    def __repr__(self) -> str:
        return f"<self-checks for {self._reference.homework}>"


def pack(reference: Reference) -> str:
    """The public part of a reference, in a form that does not spoil an answer at a glance."""
    text = json.dumps(to_data(reference.public()), separators=(",", ":"))
    return "\n".join(textwrap.wrap(base64.b64encode(zlib.compress(text.encode(), 9)).decode(), 96))


def unpack(data: str) -> Reference:
    try:
        content = json.loads(zlib.decompressobj().decompress(base64.b64decode(data), 50_000_000))
    except (ValueError, zlib.error, RecursionError) as error:
        raise GradingError(
            "The cell that holds the self-checks has been changed. Copy it from a fresh handout."
        ) from error
    return from_data(content, "This homework")
