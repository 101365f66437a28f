import io
import os
import subprocess
import sys
from pathlib import Path

import pytest

import bootlab
from bootlab._cli import _limits, _parser, main
from bootlab.grading._running import budget
from bootlab.grading._running.limits import DEFAULT_MEMORY, DEFAULT_SECONDS
from tests.grading.helpers import EXAMPLE, read_csv, save, solved


def run(*words, **options):
    command = [sys.executable, *map(str, words)]
    return subprocess.run(command, capture_output=True, text=True, errors="replace", **options)


@pytest.mark.parametrize("words", [["--version"], ["--help"], ["grade", "--help"]])
def test_help_and_version_import_nothing_heavy(words):
    done = run("-X", "importtime", "-m", "bootlab", *words)
    assert done.returncode == 0
    assert "argparse" in done.stderr
    assert not any(name in done.stderr for name in ("numpy", "pandas", "IPython", "grading"))
    assert (f"bootlab {bootlab.__version__}" if "--version" in words else "usage:") in done.stdout


def test_init_writes_the_course(tmp_path):
    assert main(["init", str(tmp_path / "course")]) == 0
    assert (tmp_path / "course/_toc.yml").is_file()


@pytest.mark.parametrize(
    "option", [["--jobs", "0"], ["--jobs", "1.5"], ["--timeout", "nan"], ["--memory", "lots"]]
)
def test_a_bad_number_is_refused(option, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["grade", "reference", "pile", "--out", "out", *option])
    assert "above 0" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["check", "absent.ipynb"], "Cannot read absent.ipynb"),
        (["assign", __file__], "is not a notebook"),
        (["grade", str(EXAMPLE), "pile", "--out", "out"], "is not a reference file"),
    ],
)
def test_bad_input_gets_one_line_and_writes_nothing(words, said, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(words) == 2
    assert said in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("command", ["check", "grade"])
def test_a_missing_extra_is_named(command, tmp_path):
    homework = Path(__file__).parents[1] / "instructor" / "hw1"
    words = [f"{homework}.ipynb"]
    if command == "grade":
        words = [f"{homework}.reference.json", *words, "--out", tmp_path]
    code = "import sys, bootlab._cli as cli; sys.modules['psutil'] = None; sys.exit(cli.main())"
    done = subprocess.run([sys.executable, "-c", code, command, *words], capture_output=True)
    assert done.returncode == 2
    assert b'pip install ".[grading]"' in done.stderr


def test_an_ascii_locale_and_a_strange_folder_change_nothing(tmp_path):
    folder = tmp_path / "my course"
    save(folder / "numpy.py", b"raise SystemExit('the working folder was imported')")
    plain = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}

    def bootlab_(*words):
        done = run("-P", "-m", "bootlab", *words, cwd=folder, env=plain)
        assert done.returncode == 0, done.stderr
        return done.stdout

    bootlab_("assign", EXAMPLE, "--out", ".")
    work = solved(folder / "example.ipynb", {"a6": "σ is large"})
    assert "[right] mean_hours: Correct." in bootlab_(
        "check", save(folder / "pile/ann.ipynb", work)
    )
    roster = save(folder / "roster.csv", "Name\nAnn\nJosé\n".encode())
    bootlab_("grade", "example.reference.json", "pile", "--out", "out", "--roster", roster)
    rows = read_csv(folder / "out/written.csv")
    assert [list(row.values()) for row in rows] == [["ann", "σ is large"], ["José", ""]]


@pytest.mark.parametrize(
    ("encoding", "shown"),
    [
        ("utf-8", "✓ ✗ … γ José 李"),
        ("cp1252", "[right] [wrong] … gamma José \\u674e"),
        ("ascii", "[right] [wrong] ... gamma Jos\\xe9 \\u674e"),
    ],
)
def test_nothing_turns_into_a_question_mark_in_a_pipe(encoding, shown, monkeypatch):
    pipe = io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
    monkeypatch.setattr(sys, "stdout", pipe)
    monkeypatch.setattr(
        "bootlab.grading._rehearse.rehearse", lambda *_: (["✓ ✗ … γ José 李"], True)
    )
    assert main(["check", "mine.ipynb"]) == 0
    assert pipe.buffer.getvalue().decode(encoding).strip() == shown


def test_the_default_limits_are_those_that_handouts_state_and_assign_proves():
    limits = _limits(_parser().parse_args(["check", "hw1.ipynb"]))
    assert (limits.seconds, limits.memory) == (DEFAULT_SECONDS, DEFAULT_MEMORY)


def test_the_help_gives_the_time_that_a_notebook_can_take(capsys):
    with pytest.raises(SystemExit):
        main(["grade", "--help"])
    assert f"up to {budget._FOR_ALL} times" in " ".join(capsys.readouterr().out.split())
