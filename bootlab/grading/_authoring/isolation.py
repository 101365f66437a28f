"""Run a master's code in this process, and leave the process as it was.

A master changes global settings, with `bl.style.use()` if nothing else. Parts of it run again
later and must find those settings, so they are put aside between runs and not thrown away.
"""

import contextlib
import os
import sys
import warnings
from collections.abc import Iterator
from types import ModuleType
from typing import Any

from bootlab.grading._authoring.scratch import Scratch
from bootlab.grading._authoring.watching import Watch
from bootlab.grading._notebooks.local_modules import own_modules, with_working_folder
from bootlab.grading._notebooks.settings import Settings, nothing_shown


class Isolation:
    """The folder, the modules and the global settings of one notebook."""

    def __init__(self, scratch: Scratch, *, offline: bool = False) -> None:
        self.watch = Watch(scratch, offline=offline)
        self.modules: dict[str, ModuleType] = {}
        self._scratch, self._settings = scratch, Settings()
        self._own: list[Any] | None = None

    @contextlib.contextmanager
    def running(self) -> Iterator[None]:
        """Work in the notebook's folder, with nothing printed and no window opened."""
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            callers, usual = self._settings.read(), list(sys.path)
            try:
                if self._own is None:
                    sys.path[:] = with_working_folder(usual)
                else:
                    self._settings.write(self._own)
                os.environ["BOOTLAB_PROGRESS"] = "0"
                with (
                    nothing_shown(),
                    contextlib.chdir(self._scratch.folder),
                    own_modules(self.modules, self._scratch.root, usual),
                    self.watch.guarding(),
                ):
                    yield
            finally:
                warnings.simplefilter("ignore")  # the notebook may have made warnings errors
                self._own = self._settings.read()
                self._settings.write(callers)
