"""Run cells as Jupyter would, and call the functions that they define."""

import ast
import builtins
import io
import random
import sys
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import numpy as np
from traitlets.config import Config

from bootlab.grading._answers import self_checks
from bootlab.grading._answers.reference import Case
from bootlab.grading._answers.values import BLANK, Outcome, call, seed_in
from bootlab.grading._running.kernel import colab
from bootlab.grading._running.kernel.interrupts import Interrupts
from bootlab.grading._running.kernel.patches import Patches
from bootlab.grading._running.kernel.paths import Paths
from bootlab.grading._running.kernel.shell import Shell
from bootlab.grading._running.kernel.sightings import Sightings
from bootlab.grading._running.stand_ins import StandIns

if TYPE_CHECKING:
    from bootlab.grading._running.kernel.figures import Figures

FLOOD = 1_000_000  # characters printed by one cell
_ENDLESS_INPUT = 1000


class Sink(io.TextIOBase):
    """Counts what is printed, and keeps none of it."""

    encoding = "utf-8"
    size = 0

    def write(self, text: str) -> int:
        self.size += len(text)
        return len(text)


def _ignore(*args: Any, **kwargs: Any) -> None:
    pass


class Notebook:
    def __init__(self, start: dict[str, Any], interrupts: Interrupts, patches: Patches) -> None:
        self._questions, self._interrupts = start["questions"], interrupts
        self._events: list[str] = []
        self._shell: Any = Shell.instance(config=Config({"HistoryManager": {"enabled": False}}))
        self._namespace: dict[str, Any] = self._shell.user_ns
        self._sightings = Sightings(self._questions, self._namespace)
        self._figures: Figures | None = None
        if start["plots"]:
            from bootlab.grading._running.kernel import figures  # pyplot is slow to load

            self._figures = figures.Figures(interrupts, self._events, patches)
        if start["stand_ins"]:
            self._shell.ast_transformers.append(StandIns(start["stand_ins"], self._namespace))
        self._furnish_shell()
        self._paths = Paths(start["files"], self._events)
        self._paths.install(patches)
        self._ipython_open = self._namespace.get("open")
        patches.set(builtins, "input", self._input)
        patches.set(self_checks, "listener", self._sightings.checked)
        if matplotlib := sys.modules.get("matplotlib"):
            patches.set(matplotlib, "use", _ignore)  # there is no screen for another backend
        # Code that draws from the global generators then gets the same mark in a regrade.
        random.seed(start["seed"])
        np.random.seed(start["seed"])  # noqa: NPY002

    def _furnish_shell(self) -> None:
        def skip(*args: Any, **kwargs: Any) -> list[str]:
            self._events.append("shell")
            return []

        def show(thing: Any, *args: Any, **kwargs: Any) -> tuple[dict[str, Any], dict[str, Any]]:
            if self._figures:
                self._figures.display(thing)
            return {}, {}

        shell = self._shell
        shell.interrupts, shell.questions = self._interrupts, self._questions
        shell.before_statement = self._before_statement
        shell.system = shell.getoutput = skip
        shell.showtraceback = shell.showsyntaxerror = shell.ask_exit = _ignore
        shell.display_formatter.format = show
        magics = shell.magics_manager.magics["line"]
        magics |= dict.fromkeys(("pip", "conda", "mamba", "micromamba", "uv"), skip)
        idle = ("matplotlib", "config", "load_ext", "reload_ext", "autoreload", "aimport", "debug")
        magics |= dict.fromkeys(idle, _ignore)

    def _before_statement(self, statement: ast.stmt) -> None:
        self._sightings.statement = statement
        if self._namespace.get("open") is self._ipython_open:  # %reset puts it back
            self._namespace.pop("open", None)  # it would pass the paths by
        if isinstance(statement, ast.Import | ast.ImportFrom):
            for folder in ("", str(self._paths.work)):  # the module may be moments old
                sys.path_importer_cache.pop(folder, None)
        if colab.needs_colab(statement):
            colab.install(self._paths)
            self._events.append("colab")

    def _input(self, prompt: object = "", /) -> str:
        self._events.append("input")
        if self._events.count("input") > _ENDLESS_INPUT:
            raise EOFError("nobody is here to type")
        return ""

    def run(self, source: str, cell_id: str, lost: list[int], draw: bool) -> dict[str, Any]:
        sys.stdout = sys.stderr = sink = Sink()
        self._events.clear()
        self._sightings.cell_id = cell_id
        if self._figures:
            self._figures.begin(draw)
        reply: dict[str, Any] = self._shell.run_statements(source, lost)
        if self._figures:
            reply["pictures"] = self._figures.end()
        elif pyplot := sys.modules.get("matplotlib.pyplot"):
            pyplot.close("all")
        reply["values"] = self._sightings.after_cell()
        return reply | {"events": sorted(set(self._events)) + ["flood"] * (sink.size > FLOOD)}

    def review(self) -> dict[str, Any]:
        return {"questions": self._sightings.review()}

    def call(
        self, name: str, case: dict[str, Any], number: int, rival: tuple[str, int] | None
    ) -> dict[str, Any]:
        sighting = self._sightings.taken.get(name)
        if sighting and rival:
            rivals = self._sightings.rivals(name, rival[0])
            sighting = rivals[rival[1]] if rival[1] < len(rivals) else None
        if sighting is None:
            return asdict(BLANK)
        outcome = Outcome(problem="stopped")
        self._namespace.update(sighting.namespace)  # its globals may have been reused since
        seed, by_hand = seed_in(self._namespace), self._questions[name]["by_hand"]
        with self._interrupts.step("work") as step:
            outcome = call(sighting.answer, Case(**case), number, seed, by_hand)
        return asdict(Outcome(problem="stopped") if step.expired else outcome)
