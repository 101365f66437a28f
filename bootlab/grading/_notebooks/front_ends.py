"""From inside a running notebook, get that notebook as it would be handed in."""

import contextlib
import json
import os
import sys
import time
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

from bootlab.grading._notebooks.files import GradingError, read_bytes, read_notebook

# Where the browser app keeps a student's files. Anywhere else, this is None.
DRIVE = Path("/drive") if sys.platform == "emscripten" else None
AUTOSAVE = 15.0 if DRIVE else 2.0  # seconds to wait for a save, which the app is sure to make
BY_HAND = 30.0  # seconds to wait for the student to save
RECENT = 30.0  # seconds within which a save counts as the one made for this check

_NAME_IT = 'Save it, and give its name, as in check.notebook("{}.ipynb").'


def open_notebook(
    path: Path | None, homework: str, is_copy: Callable[[Path], bool]
) -> tuple[Path, bytes]:
    """Its path and content, which are announced. `is_copy` tells a file of this homework."""
    shell = import_module("IPython").get_ipython()
    named = _named(shell)
    if DRIVE:
        _require_readable(DRIVE)
    if path is None and "google.colab" in sys.modules:
        content = _from_colab(homework)
        print("Checking this notebook from the top…\n", flush=True)
        return Path(f"{homework}.ipynb"), content
    if path is None:
        if named is None:
            raise GradingError(f"This notebook's file was not found. {_NAME_IT.format(homework)}")
        # A notebook that is renamed, or saved as another, keeps its first name in the kernel.
        others = sorted(set(named.parent.glob("*.ipynb")) - {named}, key=_saved_at, reverse=True)
        if not (named.is_file() or any(map(is_copy, others))):
            raise GradingError(f"There is no file {named}. {_NAME_IT.format(homework)}")
        path = _once_saved([named, *others], lambda file: file == named or is_copy(file), shell)
    elif named and path.resolve() == named.resolve() and path.is_file():
        _once_saved([path], lambda file: True, shell)
    content = read_bytes(path)
    print(f"Checking {path.name} from the top, as it was saved {_age(path)}…\n", flush=True)
    return path, content


def _require_readable(drive: Path) -> None:
    """The app serves its files through a service worker, which a browser may forbid."""
    try:
        os.listdir(drive)
    except OSError as error:
        raise GradingError(
            "This browser does not let Python read your notebook, as happens in some private "
            "windows. Instead, choose Kernel, then Restart Kernel and Run All Cells, and see that "
            "every check still passes. Download works as usual."
        ) from error


def _named(shell: Any) -> Path | None:
    """The file that VS Code or Jupyter started this kernel for."""
    if shell is None:
        return None
    name = shell.user_ns.get("__vsc_ipynb_file__") or os.environ.get("JPY_SESSION_NAME")
    if not name:
        return None
    if DRIVE:
        return DRIVE / str(name)
    # A relative name starts at the server's folder, and the kernel starts in the notebook's.
    return Path(name) if os.path.isabs(name) else Path(shell.starting_dir, Path(name).name)


def _from_colab(homework: str) -> bytes:
    """Colab's page holds the notebook, with every edit, and sends it on request."""
    with contextlib.suppress(Exception):  # the request is not a documented one
        reply = import_module("google.colab._message").blocking_request("get_ipynb", timeout_sec=60)
        return json.dumps(reply["ipynb"]).encode()
    raise GradingError(
        "Colab did not send the notebook. Run this cell again. Or download the notebook, upload it "
        f'under Files, and give its name, as in check.notebook("{homework}.ipynb").'
    )


def _once_saved(files: list[Path], may_be_open: Callable[[Path], bool], shell: Any) -> Path:
    """The first of `files` that is known to be up to date."""
    began, before = time.time(), {file: _saved_at(file) for file in files}
    history = [source.strip() for source in shell.history_manager.input_hist_raw]
    print("Looking for your latest changes…", flush=True)  # a change, which the app then saves

    def saved_within(seconds: float) -> Path | None:
        end = time.monotonic() + seconds
        while True:
            for file in files:
                if _saved_at(file) != before[file] and _is_whole(file) and may_be_open(file):
                    return file
            if time.monotonic() > end:
                return None
            time.sleep(0.2)

    if found := saved_within(AUTOSAVE):
        return found
    for file in files:
        if began - before[file] < RECENT and may_be_open(file) and _holds_what_ran(file, history):
            return file
    print("Save the notebook now, with Ctrl+S or ⌘S, and the check will begin.", flush=True)
    if found := saved_within(BY_HAND):
        return found
    raise GradingError(
        "Nothing was checked, since the saved notebook may lack your latest changes. Save it, and "
        "run this cell again straight away."
    )


def _is_whole(file: Path) -> bool:
    with contextlib.suppress(GradingError):
        return bool(read_notebook(file))
    return False


def _holds_what_ran(file: Path, history: list[str]) -> bool:
    """Whether it has the code of each cell that was run after it was saved."""
    with contextlib.suppress(GradingError):
        notebook, cells = read_notebook(file)
        counts = [cell.get("execution_count") for cell in notebook["cells"]]
        last = max((n for n in counts if isinstance(n, int) and n < len(history)), default=0)
        return set(history[last + 1 :]) <= {cell.source.strip() for cell in cells}
    return False


def _saved_at(file: Path) -> float:
    with contextlib.suppress(OSError):  # it is gone for a moment while it is saved
        return file.stat().st_mtime
    return 0.0


def _age(file: Path) -> str:
    seconds = time.time() - _saved_at(file)
    for unit, size in (("days", 86400), ("hours", 3600), ("minutes", 60), ("seconds", 1)):
        if seconds >= 2 * size:
            return f"{seconds // size:.0f} {unit} ago"
    return "just now"
