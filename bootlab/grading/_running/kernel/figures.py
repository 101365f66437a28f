"""Collect the plots that Jupyter would have shown under each cell."""

import base64
import contextlib
import weakref
from typing import Any

import matplotlib.pyplot as plt
from matplotlib._pylab_helpers import Gcf
from matplotlib.figure import Figure

from bootlab.grading._answers.pictures import picture_of
from bootlab.grading._running.kernel.interrupts import Interrupts
from bootlab.grading._running.kernel.patches import Patches
from bootlab.grading._running.replies import MAX_PICTURE, PICTURES_PER_CELL


class Figures:
    def __init__(self, interrupts: Interrupts, events: list[str], patches: Patches) -> None:
        self._interrupts, self._events = interrupts, events
        self._known: weakref.WeakKeyDictionary[Figure, None] = weakref.WeakKeyDictionary()
        self.begin(wanted=False)

        def show(*args: Any, **kwargs: Any) -> None:
            self._flush()

        patches.set(plt, "show", show)
        patches.set(Figure, "show", lambda figure, warn=True: self.display(figure))

    def begin(self, wanted: bool) -> None:
        self._wanted = wanted
        self._pictures: list[str] = []
        self._drawn = 0
        self._shown: weakref.WeakSet[Figure] = weakref.WeakSet()

    def end(self) -> list[str]:
        self._flush()
        for figure in list(self._known):
            if figure.stale:  # closed with an earlier cell, and drawn on since
                self.display(figure)
        self._wanted = False
        return self._pictures

    def _flush(self) -> None:
        for manager in sorted(Gcf.get_all_fig_managers(), key=lambda manager: manager.num):
            self.display(manager.canvas.figure)
        plt.close("all")

    def display(self, thing: Any) -> None:
        """Keep a picture of a figure, or of an object that offers a PNG of itself."""
        if isinstance(thing, Figure):
            if (thing.stale or thing not in self._shown) and _has_content(thing):
                self._draw(thing)
            self._known[thing] = None
            self._shown.add(thing)
            thing.stale = False
        elif hasattr(type(thing), "_repr_png_"):
            self._draw(thing)

    def _draw(self, thing: Any) -> None:
        if not self._wanted:
            self._events.append("unwanted")
            return
        self._drawn += 1
        if self._drawn > PICTURES_PER_CELL:
            self._events.append("plots")
            return
        picture = None
        with self._interrupts.step("drawing") as step, contextlib.suppress(Exception):
            picture = picture_of(thing) if isinstance(thing, Figure) else _own_picture(thing)
        if picture is None or len(picture) > MAX_PICTURE:
            self._events.append("undrawn")
            self._wanted = not step.expired
        elif picture and picture not in self._pictures:
            self._pictures.append(picture)


def _own_picture(thing: Any) -> str:
    data = thing._repr_png_() or ""
    data = data[0] if isinstance(data, tuple) else data
    return data if isinstance(data, str) else base64.b64encode(data).decode()


def _has_content(figure: Figure) -> bool:
    axes = any(ax.has_data() or ax.texts or ax.tables or ax.artists for ax in figure.axes)
    return axes or bool(figure.images or figure.lines or figure.patches or figure.artists)
