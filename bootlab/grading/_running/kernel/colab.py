"""Stand in for `google.colab`, whose work of fetching files is already done."""

import ast
import sys
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

from bootlab.grading._running.kernel.paths import Paths

_PARTS = (
    *("auth", "data_table", "drive", "errors", "files", "output", "patches", "runtime"),
    *("sheets", "syntax", "userdata", "widgets"),
)


def needs_colab(statement: ast.stmt) -> bool:
    """An import inside `try` is a test for Colab, and the notebook has another way ready."""
    names = []
    for node in ast.walk(statement):
        match node:
            case ast.Try():
                return False
            case ast.Import():
                names += [alias.name for alias in node.names]
            case ast.ImportFrom():
                names += [f"{node.module}.{alias.name}" for alias in node.names]
    return any(f"{name}.".startswith("google.colab.") for name in names)


class _Idle(ModuleType):
    """A module in which every function does nothing."""

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return lambda *args, **kwargs: None


class _Uploads(dict[str, bytes]):
    def __init__(self, paths: Paths) -> None:
        data = [name for name in paths.files if not name.endswith(".py")] or paths.files
        super().__init__({Path(name).name: (paths.work / name).read_bytes() for name in data})
        self._paths = paths

    def __missing__(self, name: str) -> bytes:
        if found := self._paths.find(name):
            return found.read_bytes()
        raise KeyError(name)


def install(paths: Paths) -> None:
    if "google.colab" in sys.modules:
        return
    try:
        google: Any = import_module("google")
    except ImportError:
        google = sys.modules["google"] = ModuleType("google")
        google.__path__ = []
    colab: Any = _Idle("google.colab")
    colab.__path__ = []
    google.colab = sys.modules["google.colab"] = colab
    for part in _PARTS:
        sys.modules[f"google.colab.{part}"] = vars(colab)[part] = _Idle(f"google.colab.{part}")
    colab.files.upload = lambda *args, **kwargs: _Uploads(paths)
    colab.userdata.get = lambda key: ""
