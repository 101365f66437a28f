"""The object that a student copy names `check`."""

import inspect
import os
from pathlib import Path

from bootlab.grading._answers import self_checks
from bootlab.grading._answers.comparison import judge
from bootlab.grading._answers.self_checks import Verdict, unpack
from bootlab.grading._answers.values import seed_in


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
        if listener := self_checks.listener:
            listener(name, answer)  # the grader has no use for a verdict that nobody asks for
        else:
            bool(verdict)  # now, before the answer can change
        return verdict

    def notebook(self, path: str | os.PathLike[str] | None = None) -> None:
        """Run the whole notebook from the top, as the grader will, and print what it earns.

        This is ``bootlab check`` without a terminal. It starts from nothing, so it catches an
        answer that leans on a deleted cell, or on cells run out of order. Your variables stay as
        they are.

        Parameters
        ----------
        path : str or path, optional
            The saved notebook. By default it is the one that is open in the browser, JupyterLab,
            VS Code or Colab. If that may have unsaved changes, you are asked to save it.
        """
        if not self_checks.listener:  # or this is the grader's run, or the run that this began
            from bootlab.grading._rehearse import rehearse_open

            rehearse_open(None if path is None else Path(path), self._reference.homework)

    def __repr__(self) -> str:
        return f"<self-checks for {self._reference.homework}>"
