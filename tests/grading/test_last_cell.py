"""`check.notebook()` finds the open notebook, and reports on it only as it now is."""

import asyncio
import json
import os
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import IPython
import nbformat
import pytest
from nbclient import NotebookClient

from bootlab._cli import main
from bootlab.grading import Checks, _rehearse
from bootlab.grading._authoring.handout import LAST, PACKED
from bootlab.grading._notebooks import front_ends
from tests.grading.helpers import code, save, solved

AN_HOUR_AGO = (time.time() - 3600,) * 2


@pytest.fixture
def check(quiz_handout):
    sources = (cell.source for cell in nbformat.read(quiz_handout, 4).cells)
    return Checks(PACKED.search("".join(sources))[1])


@pytest.fixture
def shell(monkeypatch, tmp_path):
    """A kernel that has run the last cell. A report gives only the file and its answer."""

    def report(path, content, limits):
        (cell,) = [cell for cell in json.loads(content)["cells"] if cell["id"] == "a2"]
        return [f"REPORT {path.name} {cell['source']}"], True

    history = SimpleNamespace(input_hist_raw=["", LAST])
    shell = SimpleNamespace(user_ns={}, starting_dir=str(tmp_path), history_manager=history)
    monkeypatch.setattr(IPython, "get_ipython", lambda: shell)
    monkeypatch.setattr(_rehearse, "_report", report)
    monkeypatch.setattr(front_ends, "AUTOSAVE", 0)
    monkeypatch.setattr(front_ends, "BY_HAND", 0)
    monkeypatch.setenv("JPY_SESSION_NAME", str(tmp_path / "quiz.ipynb"))
    return shell


@pytest.fixture
def write(quiz_handout, tmp_path):
    def write(name, answer, *, old=False):
        path = save(tmp_path / name, solved(quiz_handout, {"a2": answer}))
        os.utime(path, AN_HOUR_AGO if old else None)
        return path

    return write


def while_waiting(monkeypatch, wait, *actions):
    waiting = list(actions)
    monkeypatch.setattr(front_ends, wait, 600)
    monkeypatch.setattr(time, "sleep", lambda seconds: waiting.pop(0)())


def test_in_jupyter_the_report_is_that_of_the_command(quiz_handout, tmp_path, capsys):
    notebook = nbformat.from_dict(
        solved(quiz_handout, {"a2": "ideal_se = 100 * spread(waits) / 6**0.5"})
    )
    for cell in notebook.cells:
        cell.source, cell.metadata = "".join(cell.source), nbformat.from_dict({})
    path = save(tmp_path / "mine.ipynb", notebook)
    os.utime(path, (time.time() + 3600,) * 2)  # still just saved, however slow the machine
    client = NotebookClient(notebook, resources={"metadata": {"path": str(tmp_path)}})
    env = os.environ | {"JPY_SESSION_NAME": str(path)}
    with ThreadPoolExecutor() as pool:  # in the main thread, nbclient resets the signals
        last = pool.submit(asyncio.run, client.async_execute(env=env)).result().cells[-1]
    main(["check", str(path)])
    report = capsys.readouterr().out
    assert "2 of the 5 points" in report
    shown = "".join(output.text for output in last.outputs).partition("…\n\n")[2]
    assert shown.split() == report.split()
    assert max(map(len, shown.split("\n"))) <= 100 < max(map(len, report.split("\n")))


@pytest.mark.parametrize("front_end", ["JupyterLab", "older server", "app", "VS Code"])
def test_the_open_notebook_is_found(front_end, check, shell, write, monkeypatch, capsys):
    write("other.ipynb", "no")
    path = write("mine.ipynb", "yes")
    if front_end == "VS Code":
        shell.user_ns["__vsc_ipynb_file__"] = str(path)
    else:
        names = {"older server": "term/mine.ipynb", "app": "mine.ipynb"}
        monkeypatch.setenv("JPY_SESSION_NAME", names.get(front_end, str(path)))
    if front_end == "app":
        shell.starting_dir = "/"
        monkeypatch.setattr(front_ends, "DRIVE", path.parent)
    check.notebook()
    assert "REPORT mine.ipynb yes" in capsys.readouterr().out


@pytest.mark.parametrize("first_remains", [False, True], ids=["renamed", "saved as"])
def test_it_is_found_under_a_new_name(first_remains, check, shell, write, handout, capsys):
    if first_remains:
        write("quiz.ipynb", "no", old=True)
    write("a draft.ipynb", "no", old=True)
    save(write("ann.ipynb", "yes").with_name("a later set.ipynb"), handout.read_bytes())
    check.notebook()
    assert "REPORT ann.ipynb yes" in capsys.readouterr().out


@pytest.mark.parametrize("by_name", [False, True])
def test_an_old_save_is_not_reported_on(by_name, check, shell, write, capsys):
    path = write("quiz.ipynb", "stale", old=True)
    check.notebook(path if by_name else None)
    said = capsys.readouterr()
    assert "REPORT" not in said.out
    assert "Save the notebook now" in said.out
    assert "Nothing was checked" in said.err


def test_nor_is_a_recent_one_that_lacks_code_run_since(check, shell, write, capsys):
    write("quiz.ipynb", "ideal_se = 1")
    shell.history_manager.input_hist_raw.insert(1, "ideal_se = 2")
    check.notebook()
    assert "Nothing was checked" in capsys.readouterr().err


@pytest.mark.parametrize("wait", ["AUTOSAVE", "BY_HAND"])
def test_a_save_is_awaited_until_it_is_whole(wait, check, shell, write, monkeypatch, capsys):
    path = write("quiz.ipynb", "stale", old=True)
    steps = path.unlink, lambda: save(path, b'{"cells": ['), lambda: write(path.name, "fresh")
    while_waiting(monkeypatch, wait, *steps)
    check.notebook()
    said = capsys.readouterr().out
    assert "REPORT quiz.ipynb fresh" in said
    assert ("Save the notebook now" in said) == (wait == "BY_HAND")


def test_another_file_is_checked_with_its_age(check, shell, write, capsys):
    check.notebook(str(write("draft.ipynb", "yes", old=True)))
    assert " minutes ago…\n\nREPORT draft.ipynb yes" in capsys.readouterr().out


@pytest.mark.parametrize("named", [True, False])
def test_a_notebook_that_is_not_found_can_be_named(named, check, shell, monkeypatch, capsys):
    if not named:
        monkeypatch.delenv("JPY_SESSION_NAME")
    check.notebook()
    assert 'as in check.notebook("quiz.ipynb")' in capsys.readouterr().err
    check.notebook("qiuz.ipynb")
    assert "Cannot read qiuz.ipynb: No such file" in capsys.readouterr().err


def test_a_browser_that_hides_its_files_gets_another_way(check, shell, monkeypatch, capsys):
    monkeypatch.setattr(front_ends, "DRIVE", Path(shell.starting_dir, "drive"))
    check.notebook()
    assert "Restart Kernel and Run All Cells" in capsys.readouterr().err


def test_the_save_of_another_notebook_is_not_awaited(check, shell, write, monkeypatch, capsys):
    path = write("quiz.ipynb", "stale", old=True)
    other = save(path.with_name("chapter.ipynb"), {"cells": [code(LAST)]})
    os.utime(other, AN_HOUR_AGO)
    while_waiting(monkeypatch, "AUTOSAVE", other.touch, lambda: write(path.name, "fresh"))
    check.notebook()
    assert "REPORT quiz.ipynb fresh" in capsys.readouterr().out


@pytest.mark.parametrize("answers", [True, False])
def test_colab_is_asked_for_the_notebook(answers, check, shell, quiz_handout, monkeypatch, capsys):
    def blocking_request(request_type, request="", timeout_sec=5, parent=None):
        assert request_type == "get_ipynb"
        return {"ipynb": solved(quiz_handout, {"a2": "yes"})} if answers else None

    message = SimpleNamespace(blocking_request=blocking_request)
    monkeypatch.setitem(sys.modules, "google.colab", SimpleNamespace(_message=message))
    monkeypatch.setitem(sys.modules, "google.colab._message", message)
    check.notebook()
    said = capsys.readouterr()
    assert ("REPORT quiz.ipynb yes" in said.out) == answers
    assert ("Colab did not send the notebook" in said.err) != answers
