"""In the browser a check runs in the student's own process, and must leave no trace there."""

import json
import subprocess
import sys

import pytest

from bootlab.grading._notebooks import front_ends
from bootlab.grading._rehearse import rehearse
from bootlab.grading._running.limits import DEFAULT_MEMORY, Limits
from tests.grading.helpers import QUIZ_ANSWERS, save, solved

LIMITS = Limits(60, DEFAULT_MEMORY)
BY_IPYTHON = "from IPython import get_ipython\nget_ipython().run_line_magic('time', 'n = 6')\n"
UNRULY = """
import os, sys, warnings, pandas as pd, tools
from google.colab import drive
warnings.simplefilter("error")
pd.set_option("display.max_rows", 3)
np.seterr(all="raise")
plt.rcParams["lines.linewidth"] = 9
plt.plot([1, 2])
os.environ["LEFT"] = "1"
sys.path.append("nowhere")
tools.seen.append("in the check")
open("notes.txt", "w").write("lost")
open(f"{DRIVE}/notes.txt", "w").write("lost")
os.chdir(DRIVE)
open("new.txt", "w").close()
%reset_selective -f mine
"""
SESSION = """
import builtins, io, os, shutil, sys
from pathlib import Path
from IPython.core.interactiveshell import InteractiveShell
sys.modules.update(dict.fromkeys(["psutil", "flask", "openpyxl", "charset_normalizer"]))
sys.path[:0] = [os.getcwd(), sys.argv[1]]
shell = InteractiveShell.instance()
shell.run_cell("import matplotlib.pyplot as plt, tools; mine = plt.figure(); ideal_se = 7")
from bootlab.grading._notebooks import front_ends
from bootlab.grading._rehearse import rehearse_open
from tests.global_state import changes, snapshot
front_ends.DRIVE = Path.cwd()

def shared():
    modules = builtins, io, os, shutil, sys, shell.user_ns["plt"], shell.user_module
    found = {(m.__name__, name): id(value) for m in modules for name, value in vars(m).items()}
    del found["matplotlib.pyplot", "_backend_mod"]  # made anew, for the same backend
    own = {name: id(sys.modules.get(name)) for name in ("__main__", "tools", "google.colab")}
    return found | own | {"shell": id(InteractiveShell.instance())}

before, settings = shared(), snapshot()
rehearse_open(Path("quiz.ipynb"), "quiz")
after = shared()
print([k for k in before | after if before.get(k) != after.get(k)], changes(settings))
shell.run_cell("print(ideal_se, tools.seen, plt.gcf() is mine, mine.axes)")
"""


def in_the_browser(path, monkeypatch, limits=LIMITS):
    with monkeypatch.context() as patch:
        patch.setattr(front_ends, "DRIVE", path.parent)
        patch.setattr(subprocess, "Popen", None)
        return rehearse(path, limits)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, "5 of the 5"),
        ({"a2": "ideal_se = from_a_deleted_cell"}, "NameError"),
        ({"a1": "def spread(x):\n    return x.std(ddof=1)"}, "It returned: 7.75242"),
        ({"a1": "def spread(x:", "a3": "pass"}, "syntax error"),
        ({"a2": f"{BY_IPYTHON}ideal_se = spread(waits) / n**0.5\ninput()\n!ls"}, "5 of the 5"),
    ],
    ids=["right", "deleted cell", "wrong", "syntax", "magics"],
)
def test_the_report_is_the_real_workers(changes, expected, quiz_handout, tmp_path, monkeypatch):
    path = save(tmp_path / "quiz.ipynb", solved(quiz_handout, changes))
    report = in_the_browser(path, monkeypatch)
    assert expected in "\n".join(report[0])
    assert report == rehearse(path, LIMITS)


def test_the_students_session_is_as_it_was(quiz_handout, tmp_path, request):
    unruly = {"a3": f"DRIVE = {json.dumps(str(tmp_path))}{UNRULY}"}
    save(tmp_path / "quiz.ipynb", solved(quiz_handout, after=unruly))
    save(tmp_path / "tools.py", b"seen = []")
    save(tmp_path / "notes.txt", b"mine")
    command = [sys.executable, "-B", "-Xutf8", "-c", SESSION, str(request.config.rootpath)]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert "5 of the 5 points" in done.stdout, done.stderr
    assert "Problem" not in done.stdout
    assert done.stdout.splitlines()[-2:] == ["[] []", "7 [] True []"]
    assert {path.name for path in tmp_path.iterdir()} == {"quiz.ipynb", "tools.py", "notes.txt"}
    assert (tmp_path / "notes.txt").read_bytes() == b"mine"


def test_a_file_that_the_grader_will_not_have_is_not_found(quiz_handout, tmp_path, monkeypatch):
    reading = {"a2": f"open({str(save(tmp_path / 'n.txt', b'6'))!r})"}
    path = save(tmp_path / "quiz.ipynb", solved(quiz_handout, after=reading))
    assert "FileNotFoundError" in in_the_browser(path, monkeypatch)[0][0]


@pytest.mark.parametrize(
    ("work", "stopped"),
    [
        ("for _ in range(4):\n    clock.now += 60", False),
        ("for _ in range(6):\n    clock.now += 60", True),
        ("clock.now += 400", True),
        ("while True:\n    try: clock.now += 1\n    except: pass", True),
        ("[setattr(clock, 'now', clock.now + 1) for _ in iter(int, 1)]", True),
    ],
    ids=["four times slower", "six times", "no loop", "endless", "comprehension"],
)
def test_only_work_far_over_the_limit_is_stopped(
    work, stopped, quiz_handout, tmp_path, monkeypatch
):
    clock = type(sys)("clock")
    clock.now, clock.monotonic = 0, lambda: clock.now
    monkeypatch.setitem(sys.modules, "clock", clock)
    monkeypatch.setattr("bootlab.grading._running.kernel.polling.time", clock)
    slow = {"a2": f"import clock\n{work}\n{QUIZ_ANSWERS['a2']}"}
    lines, _ = in_the_browser(
        save(tmp_path / "quiz.ipynb", solved(quiz_handout, slow)), monkeypatch
    )
    assert lines[0].startswith("Problem: timed out") == stopped
    assert "5 of the 5 points" in "\n".join(lines)
