"""Time is CPU time, and a fault costs only the statement at fault and what builds on it."""

import pytest

from bootlab.grading._answers.reference import Case, Key, Reference
from bootlab.grading._running import limits, session
from bootlab.grading._running.meter import Meter

FOREVER = "while True: pass"
BURN = "import time\nend = time.process_time() + {}\nwhile time.process_time() < end: pass"
SWALLOW = "while True:\n    try:\n        {}\n    except{}:\n        continue"
CHILD = f"import subprocess, sys\nsubprocess.run([sys.executable, '-Sc', {FOREVER!r}])"


def asking(*names):
    case = Case(False, [], [], [], {})
    return Reference("hw", [Key(name, "value", 1, cases=[case]) for name in names])


def values(run):
    return {name: found[0].values[0] for name, found in run.outcomes.items() if found[0].values}


def test_waiting_for_longer_than_the_limit_is_no_fault(execute):
    run = execute(asking("a"), ["import time\ntime.sleep(1.5)\na = 1"], seconds=0.5)
    assert (values(run), run.notes, run.repeatable) == ({"a": 1}, [], True)


def test_the_clock_ends_a_deadlock(execute, monkeypatch):
    monkeypatch.setattr(limits, "_LEAST_WAIT", 0)
    cell = "import threading\n" + SWALLOW.format("threading.Event().wait()", "") + "\na = 1"
    run = execute(asking("a"), [cell], seconds=0.5)
    limit = "limit: 2.5 s by the clock, or 0.5 s of CPU time"
    assert [str(note) for note in run.notes] == [f"timed out in cell 1 ({limit})"]
    assert values(run) == {"a": 1}


def test_a_stopped_cell_keeps_the_rest_of_itself(execute):
    faults = [
        (SWALLOW.format("sum(range(999))", ""), "timed out"),
        (SWALLOW.format("sum(range(999))", " BaseException"), "timed out"),
        (CHILD, "timed out"),
        ("bytearray(2**32)", "out of memory"),
        ("sum(range(10**15))", "timed out"),  # which no signal interrupts
        ("import os\nos._exit(1)", "kernel died"),
    ]
    cells = [
        f"%%time\nimport math as m{n}\n{fault}\nfrom math import floor as f{n}\n"
        f"def g{n}():\n    return f{n}(m{n}.pi)\nk{n} = {n}"
        for n, (fault, _) in enumerate(faults)
    ]
    names = [f"a{n}" for n in range(len(faults))]
    answers = [f"a{n} = g{n}() + k{n}" for n in range(len(faults))]
    run = execute(asking(*names), cells + answers, seconds=0.5)
    assert values(run) == {name: 3 + n for n, name in enumerate(names)}
    assert [(note.cause, note.where[:9]) for note in run.notes] == [
        (cause, f"in cell {n}") for n, (_, cause) in enumerate(faults, 1)
    ]
    assert "At this line: sum(range(10**15))" in run.notes[4].detail
    assert run.repeatable


def test_half_finished_work_is_not_an_answer(execute):
    cell = "means = [0]\nwhile True: means.append(means.pop())\na = len(means)\nb = 2"
    assert values(execute(asking("a", "b"), [cell], seconds=0.3)) == {"b": 2}


def test_after_an_error_only_what_is_missing_is_filled_in(execute):
    cells = [
        "x, a = 1, 1",
        "import no_such_plotter as px, math\nfor x in [2]: pass\npx.show()\na = 9\nb = x",
        "c = ...\ny = [1][x]\nx = 0\nimport cmath\ndef f(): return 3\nc = 4\nd = y",
        "1 / 0\ntotal = 0\nfor n in (1, 2): total += n",
        "e = x + f() + math.floor(cmath.pi)",
    ]
    run = execute(asking(*"abcde", "total"), cells)
    assert values(run) == {"a": 1, "b": 2, "c": 4, "e": 8}
    assert [str(note) for note in run.notes] == [
        "error in cell 2 (ModuleNotFoundError)",
        "error in cell 3 (IndexError)",
        "error in cell 4 (ZeroDivisionError)",
    ]
    assert "At this line: y = [1][x]" in run.notes[1].detail


def test_slow_cells_that_no_answer_needs_leave_time_for_those_that_one_does(execute):
    cells = [*[FOREVER] * 8, BURN.format(0.2) + "\nt = end", "a = 1 + 0 * t"]
    run = execute(asking("a"), cells, seconds=0.5)
    assert values(run) == {"a": 1}
    assert len(run.notes) == 8
    assert "0.05 s of CPU time, cut after slow cells above" in run.notes[-1].where


def test_a_notebook_s_time_has_an_end(execute):
    run = execute(asking("a", "b"), ["a = 1", *[FOREVER] * 200, "b = 1"], seconds=0.1)
    assert values(run) == {"a": 1}
    assert str(run.notes[-1]) == "timed out, so the rest was not run"


def test_restarts_have_an_end_and_a_killed_worker_may_be_the_machine_s_fault(execute, monkeypatch):
    monkeypatch.setattr(session, "MAX_RESTARTS", 0)
    run = execute(
        asking("a", "b"), ["import os\na = 1", *["b = [a, os.kill(os.getpid(), 9)] and b"] * 4]
    )
    assert values(run) == {"a": 1}
    assert str(run.notes[-1]) == "kernel died too often, so the rest was not run"
    assert not run.repeatable


@pytest.mark.parametrize("account", ["work", "drawing", "unheard of", ["work"]])
def test_no_announcement_buys_endless_time(account):
    meter = Meter(10, 5, drawing=20)
    for step in range(500):
        meter.begin({"step": step, "account": account})
        meter.charge(0.1, 0.1)
    assert meter.hopeless
