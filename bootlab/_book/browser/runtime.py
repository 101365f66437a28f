"""Which Python the app runs, and where a reader's browser gets it."""

import json
import re
from pathlib import Path
from typing import Any

from sphinx.errors import ConfigError

VERSION = "0.28.3"
OFFICIAL = f"https://cdn.jsdelivr.net/pyodide/v{VERSION}/full/"
LOCK = "pyodide-lock.json"
CORE = ("pyodide.js", "pyodide.asm.js", "pyodide.asm.wasm", "python_stdlib.zip", LOCK)

# All are loaded at the start: Pyodide sees the imports in a cell, but not those inside bootlab.
PACKAGES = (
    *("ipython", "jedi", "micropip", "sqlite3"),  # the kernel's
    *("cloudpickle", "jinja2", "joblib", "platformdirs", "threadpoolctl", "tqdm"),
    *("matplotlib", "numpy", "pandas", "scikit-learn", "scipy", "statsmodels"),
)
# Pyodide lacks these, so the site carries them.
CARRIED = ("comm", "markdown-it-py", "mdurl", "seaborn")

# Before compression. A test compares both with what a first visit fetches.
PYTHON_MEGABYTES = 70
FIRST_VISIT_MEGABYTES = 80

_ABI = "2025_0"
_WAY_OUT = (
    f"Give the folder that pyodide-{VERSION}.tar.bz2 unpacks to, from Pyodide's releases, or the "
    "https:// address of such a folder. Leave it empty for Pyodide's own servers."
)


def source(setting: object, course: Path) -> str | Path:
    """The address or the folder that `bootlab_pyodide` names."""
    if not isinstance(setting, str | None):
        raise ConfigError(f"bootlab_pyodide in _config.yml is {setting!r}. {_WAY_OUT}")
    given = re.sub(r"(?<=[/\\])pyodide\.m?js$", "", (setting or "").strip())
    if not given:
        return OFFICIAL
    if re.match(r"https?://", given, re.IGNORECASE):
        return given.rstrip("/") + "/"
    folder = Path(course, Path(given).expanduser())
    if fault := _fault(folder):
        raise ConfigError(f"bootlab_pyodide in _config.yml names {folder}, {fault}. {_WAY_OUT}")
    return folder


def needed(lock: dict[str, Any]) -> list[dict[str, Any]]:
    """The lock file's entries for `PACKAGES` and for all that they depend on."""
    found: dict[str, dict[str, Any]] = {}
    waiting = list(PACKAGES)
    while waiting:
        name = re.sub(r"[-_.]+", "-", waiting.pop()).lower()
        if name not in found:
            found[name] = lock["packages"][name]
            waiting += found[name]["depends"]
    return list(found.values())


def _fault(folder: Path) -> str | None:
    if not folder.is_dir():
        return "which is not a folder"
    missing = [name for name in CORE if not (folder / name).is_file()]
    if not missing:
        try:
            lock = json.loads((folder / LOCK).read_bytes())
            if lock["info"]["abi_version"] != _ABI:
                return "which holds another version of Pyodide"
            files = sorted(entry["file_name"] for entry in needed(lock))
        except KeyError as error:
            return f"whose {LOCK} has no {error}"
        except (ValueError, TypeError):
            return f"whose {LOCK} cannot be read"
        missing = [name for name in files if not (folder / name).is_file()]
    more = f" and {len(missing) - 1} more" if missing[1:] else ""
    return f"which lacks {missing[0]}{more}" if missing else None
