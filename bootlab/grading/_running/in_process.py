"""A worker within this process, for the browser, which can start no other.

It guards against accidents only, so it serves a student's own check and never the grader.
"""

import atexit
import builtins
import contextlib
import json
import os
import sys
import tempfile
import warnings
from pathlib import Path
from typing import Any

import IPython
import matplotlib
from IPython.core.interactiveshell import InteractiveShell

from bootlab.grading._notebooks.files import write_whole
from bootlab.grading._notebooks.local_modules import own_modules
from bootlab.grading._notebooks.settings import Settings, nothing_shown
from bootlab.grading._running.kernel.notebook import Notebook
from bootlab.grading._running.kernel.patches import Patches
from bootlab.grading._running.kernel.polling import POLL, Polled, Polls
from bootlab.grading._running.kernel.shell import Shell
from bootlab.grading._running.meter import Meter


class InProcess:
    """A shell in a folder of its own. After `close`, the caller's notebook is as it was."""

    killed = False

    def __init__(self, files: dict[str, bytes], start: dict[str, Any]) -> None:
        with Patches() as patches:
            _keep_settings(patches)
            _enter_folder(patches, files)
            _put_shell_aside(patches)
            self._interrupts = Polled()
            patches.set(builtins, POLL, self._interrupts.poll)
            self._notebook = Notebook(_as_sent(start), self._interrupts, patches)
            shell = Shell.instance()
            shell.ast_transformers.append(Polls())
            atexit.unregister(shell.atexit_operations)
            patches.callback(shell.user_ns.clear)  # a browser has little memory
            self._undo = patches.pop_all()

    def ask(self, request: dict[str, Any], meter: Meter) -> dict[str, Any]:
        request = _as_sent(request)
        self._interrupts.watch(meter)
        return _as_sent(getattr(self._notebook, request.pop("do"))(**request))

    def close(self) -> None:
        self._undo.close()


def _as_sent(message: dict[str, Any]) -> dict[str, Any]:
    return dict(json.loads(json.dumps(message)))


def _keep_settings(patches: Patches) -> None:
    patches.enter_context(warnings.catch_warnings(action="ignore"))
    settings, get_ipython = Settings(), IPython.get_ipython
    patches.callback(settings.write, settings.read())
    patches.enter_context(nothing_shown())
    patches.set(IPython, "get_ipython", get_ipython)  # it will find the new shell
    patches.callback(warnings.simplefilter, "ignore")  # the notebook may make warnings errors
    os.environ["BOOTLAB_PROGRESS"] = "0"
    matplotlib.rcdefaults()
    matplotlib.interactive(False)


def _enter_folder(patches: Patches, files: dict[str, bytes]) -> None:
    folder = tempfile.TemporaryDirectory(prefix="bootlab-", ignore_cleanup_errors=True)
    work = Path(patches.enter_context(folder)).resolve()
    for name, content in files.items():
        if (work / name).resolve().is_relative_to(work):
            write_whole(work / name, content)
    patches.enter_context(contextlib.chdir(work))
    # The student's own modules are read afresh, and so is a stand-in for Colab.
    own = {Path(name).parts[0].removesuffix(".py") for name in files if name.endswith(".py")}
    patches.callback(sys.modules.update, _take_modules(own))
    patches.callback(_take_modules, own)
    patches.enter_context(own_modules({}, work, list(sys.path)))


def _take_modules(packages: set[str]) -> dict[str, Any]:
    names = [n for n in sys.modules if n.split(".")[0] in packages or n.startswith("google.colab")]
    return {name: sys.modules.pop(name) for name in names}


def _put_shell_aside(patches: Patches) -> None:
    for kind in (InteractiveShell, Shell):
        patches.set(kind, "_instance", None)
    for name in ("stdout", "stderr", "excepthook"):
        patches.set(sys, name, getattr(sys, name))
    patches.callback(sys.modules.update, __main__=sys.modules["__main__"])
