"""The global settings and the screen that a notebook would change, if it ran in this process."""

import contextlib
import io
import os
import random
import sys
import warnings
from collections import OrderedDict
from collections.abc import Callable, Iterator
from copy import deepcopy
from importlib import import_module
from typing import Any
from unittest import mock

import numpy as np

_Setting = tuple[Callable[[], Any], Callable[[Any], Any]]  # how to read it, and how to write it


class Settings:
    def __init__(self) -> None:
        self._settings = _settings()

    def read(self) -> list[Any]:
        return [read() for read, _ in self._settings]

    def write(self, values: list[Any]) -> None:
        for (_, write), value in zip(self._settings, values, strict=True):
            write(value)


@contextlib.contextmanager
def nothing_shown() -> Iterator[None]:
    """Give the notebook figures of its own, and keep it from the caller's screen and shell."""
    from matplotlib._pylab_helpers import Gcf

    with contextlib.ExitStack() as stack:
        stack.enter_context(contextlib.redirect_stdout(io.StringIO()))
        stack.enter_context(mock.patch.object(Gcf, "figs", OrderedDict()))
        if "IPython" in sys.modules:
            stack.enter_context(mock.patch("IPython.get_ipython", lambda: None))
        stack.enter_context(_windowless())
        stack.callback(Gcf.destroy_all)
        yield


@contextlib.contextmanager
def _windowless() -> Iterator[None]:
    """Draw with Agg. A backend that the caller has not started yet is left unstarted."""
    import matplotlib.pyplot as plt

    rc: Any = plt.rcParams
    backend, started = rc._get("backend"), plt._backend_mod is not None
    plt.switch_backend("agg")
    try:
        yield
    finally:
        if started:
            plt.switch_backend(backend)
        else:
            rc._set("backend", backend)
            plt._backend_mod = None


def _settings() -> list[_Setting]:
    import matplotlib

    rc: Any = matplotlib.rcParams
    settings: list[_Setting] = [
        (lambda: dict(os.environ), _set_environment),
        (lambda: list(sys.path), lambda path: sys.path.__setitem__(slice(None), path)),
        (lambda: warnings.formatwarning, lambda f: setattr(warnings, "formatwarning", f)),
        (random.getstate, random.setstate),
        (np.random.get_state, np.random.set_state),
        (np.geterr, lambda values: np.seterr(**values)),
        (np.get_printoptions, lambda values: np.set_printoptions(**values)),
        (lambda: dict(_pandas_options()), _set_pandas_options),
        (lambda: deepcopy({name: rc[name] for name in rc if name != "backend"}), rc.update),
    ]
    with contextlib.suppress(ImportError):
        sklearn = import_module("sklearn")
        settings.append((sklearn.get_config, lambda values: sklearn.set_config(**values)))
    return settings


def _set_environment(values: dict[str, str]) -> None:
    for name in os.environ.keys() - values.keys():
        del os.environ[name]
    os.environ.update(values.items() - os.environ.items())


def _pandas_options(prefix: str = "", group: Any = None) -> Iterator[tuple[str, Any]]:
    import pandas as pd

    group = pd.options if group is None else group
    for name in dir(group):
        value = getattr(group, name)
        if isinstance(value, type(pd.options)):
            yield from _pandas_options(f"{prefix}{name}.", value)
        else:
            yield prefix + name, value


def _set_pandas_options(values: dict[str, Any]) -> None:
    import pandas as pd

    for name, now in _pandas_options():
        if name in values and values[name] is not now:
            pd.set_option(name, values[name])
