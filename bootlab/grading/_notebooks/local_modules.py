"""Let a notebook import from its own folder, as in Jupyter, and keep those modules to itself."""

import contextlib
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType
from unittest import mock


def with_working_folder(path: list[str]) -> list[str]:
    """`sys.path` as IPython has it: the folder comes straight after the standard library."""
    library = os.path.dirname(os.__file__)
    standard = [e for e in path if e.startswith(library) and "-packages" not in e]
    return [*standard, "", *(entry for entry in path if entry not in standard)]


@contextlib.contextmanager
def own_modules(modules: dict[str, ModuleType], root: Path, usual: list[str]) -> Iterator[None]:
    """Put `modules` in place, and afterwards take them out with any new ones like them.

    Those are the modules under `root`, or in a folder that the `usual` path does not hold.
    """
    before = dict(sys.modules)
    sys.modules.update(modules)
    try:
        # Finders are cached by their entry, and a relative one would mean another master's folder.
        finders = {k: v for k, v in sys.path_importer_cache.items() if os.path.isabs(k)}
        with mock.patch.multiple(sys, dont_write_bytecode=True, path_importer_cache=finders):
            yield
    finally:
        added = {Path(entry).resolve() for entry in sys.path if entry not in usual}
        added -= {Path(entry).resolve() for entry in usual}
        for name in sys.modules.keys() - before.keys():
            place = _place(sys.modules.get(name.partition(".")[0]))
            if place and (root in place.parents or place.parent.resolve() in added):
                modules[name] = sys.modules[name]
        for name in modules:
            sys.modules.pop(name, None)
        sys.modules.update({name: before[name] for name in modules if name in before})


def _place(module: ModuleType | None) -> Path | None:
    """The folder of a package, or the file of any other module."""
    attributes = getattr(module, "__dict__", {})  # asking a lazy module would load it
    with contextlib.suppress(TypeError, KeyError):
        places = attributes.get("__path__") or [attributes["__file__"]]
        return Path(os.path.abspath(next(iter(places))))
    return None
