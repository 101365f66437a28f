import re
import socket
import time

import psutil
import pytest

from bootlab.grading._running import process, sandbox
from bootlab.grading._running.limits import Limits, Stopped
from bootlab.grading._running.meter import Meter
from bootlab.grading._running.process import Worker
from tests.grading.helpers import grade, save, solved
from tools.notebooks import ROOT


@pytest.fixture(scope="module")
def sandboxed():
    found = sandbox.launcher()
    if found.unsafe:
        pytest.skip(f"no sandbox: {found.unsafe}")
    return found


def started(launcher, memory=2**31):
    start = {"imports": [], "seed": 0, "files": [], "plots": False}
    return Worker(launcher, Limits(60, memory), {}, start | {"questions": {}, "stand_ins": {}})


def run(worker, source):
    request = {"do": "run", "source": source, "cell_id": "", "lost": [], "draw": False}
    return worker.ask(request, Meter(60, 5))


def errors(launcher, sources):
    worker = started(launcher)
    try:
        return [
            [f["cause"] for f in run(worker, source)["faults"]] == ["error"] for source in sources
        ]
    finally:
        worker.close()


def test_the_sandbox_stops_what_works_without_it(sandboxed, tmp_path):
    secret = save(tmp_path / "hw.reference.json", b"{}")
    with socket.create_server(("127.0.0.1", 0)) as server:
        attempts = [
            f"import socket; socket.create_connection({server.getsockname()}, 5)",
            f"open({str(secret)!r}).read()",
            f"import os; os.open({str(tmp_path / 'left.txt')!r}, os.O_CREAT)",
            f"open({__file__!r})",  # the checkout holds the masters
        ]
        assert errors(sandboxed, attempts) == [True] * 4
        assert errors(sandboxed, [f"open({str(tmp_path / 'left.txt')!r}, 'w')"]) == [False]
        assert not (tmp_path / "left.txt").exists()
        assert errors(sandbox.launcher(sandbox=False), attempts) == [False] * 4


def test_ordinary_work_runs_in_the_sandbox(sandboxed):
    work = [
        "open('notes.txt', 'w').write('x'); open('/tmp/x', 'w').write('x')",
        "import matplotlib.pyplot as plt; plt.hist([1, 2]); plt.savefig('a.png'); plt.show()",
        "import bootlab as bl; bl.datasets.load('law')",
    ]
    assert errors(sandboxed, work) == [False] * 3


def test_private_files_inside_a_shown_folder_are_covered(sandboxed, tmp_path, monkeypatch):
    monkeypatch.setattr(sandbox, "_SYSTEM", (*sandbox._SYSTEM, str(tmp_path)))
    files = [save(tmp_path / name, b"x") for name in ("shown", "roster.csv", "pile/ann.ipynb")]
    launcher = sandbox.launcher([tmp_path, files[1], files[2].parent, files[2]])
    reads = [f"assert open({str(file)!r}).read() == 'x'" for file in files]
    assert errors(launcher, [*reads, f"open({str(files[0])!r}, 'w')"]) == [False, True, True, True]


def test_the_grader_s_environment_stays_behind(monkeypatch):
    monkeypatch.setenv("COURSE_NOTE", "private")
    launcher = sandbox.launcher(sandbox=False)
    assert errors(launcher, ["import os; os.environ['COURSE_NOTE']"]) == [True]


@pytest.mark.parametrize(
    ("cause", "source"),
    [
        ("disk", "for n in range(3): open(str(n), 'w').write('x' * 10**6)"),
        ("processes", "[subprocess.Popen([sys.executable, '-Sc', REST]) for _ in range(7)]"),
        ("memory", "[subprocess.Popen([sys.executable, '-Sc', HOLD + REST]) for _ in range(3)]"),
    ],
)
def test_limits_cover_the_whole_family_and_end_it(cause, source, monkeypatch):
    monkeypatch.setattr(process, "MAX_DISK", 2 * 10**6)
    monkeypatch.setattr(process, "MAX_PROCESSES", 7)
    worker = started(sandbox.launcher(), memory=2**29)
    setup = "import subprocess, sys, time\nHOLD = 'x = b\"x\" * 2 * 10**8; '\n"
    setup += "REST = 'import time; time.sleep(60)'\n"
    try:
        with pytest.raises(Stopped, match=cause):
            run(worker, f"{setup}{source}\ntime.sleep(50)")
        family = worker._family()
    finally:
        worker.close()
    deadline = time.monotonic() + 30
    while any(map(alive, family)) and time.monotonic() < deadline:
        time.sleep(0.1)
    assert not any(map(alive, family))


def alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_without_bubblewrap_the_grader_says_so(
    handout, reference_file, tmp_path, monkeypatch, capsys
):
    monkeypatch.setattr(sandbox.shutil, "which", lambda name: None)
    rows = grade(reference_file, save(tmp_path / "ann.ipynb", solved(handout)), tmp_path / "out")
    assert rows["ann"]["total"] == "10"
    assert "No sandbox" in capsys.readouterr().err
    assert "No sandbox" in (tmp_path / "out/summary.html").read_text(encoding="utf-8")


def test_a_bubblewrap_that_does_not_work_is_reported(sandboxed, monkeypatch):
    monkeypatch.setattr(sandbox, "_options", lambda private: ["--no-such-option"])
    assert "does not work here: bwrap: Unknown option" in sandbox.launcher().unsafe


@pytest.mark.parametrize("setting", [b"1\n", b"0\n", None])
def test_where_ubuntu_blocks_bubblewrap_the_message_gives_the_workflow_s_remedy(
    sandboxed, handout, reference_file, tmp_path, monkeypatch, capsys, setting
):
    monkeypatch.setattr(sandbox, "_options", lambda private: ["--no-such-option"])
    monkeypatch.setattr(sandbox, "_APPARMOR", tmp_path / "restrict")
    if setting:
        save(tmp_path / "restrict", setting)
    grade(reference_file, handout, tmp_path / "out")
    workflow = (ROOT / ".github/workflows/book.yml").read_text(encoding="utf-8")
    (remedy,) = re.findall(r"sudo sysctl .*", workflow)
    assert (remedy in capsys.readouterr().err) == (setting == b"1\n")
    assert remedy in (ROOT / "docs/teaching.md").read_text(encoding="utf-8")
