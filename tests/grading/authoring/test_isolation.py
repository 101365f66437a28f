"""A master keeps its global settings to itself."""

import os
import subprocess
import sys

import matplotlib.pyplot as plt
import pytest

from bootlab.grading._assign import assign
from bootlab.grading._authoring.master import Master
from bootlab.grading._notebooks.files import GradingError
from tests.global_state import changes, snapshot
from tests.grading.helpers import master, save

MEDDLING = """
import os, random, sys, warnings
import matplotlib.pyplot as plt, pandas as pd, sklearn
import bootlab as bl
bl.style.use()
plt.switch_backend("svg")
plt.rcParams["font.family"].append("serif")
plt.plot([1, 2])
pd.options.display.max_rows = 7
np.seterr(divide="raise")
np.random.seed(5)
random.seed(5)
sklearn.set_config(transform_output="pandas")
os.environ["COURSE"] = "stats"
del os.environ["PATH"]
sys.path.append("elsewhere")
os.chdir("..")
warnings.simplefilter("error")
"""
RUBRIC = "Question('answer')"


def test_assigning_a_master_leaves_the_caller_as_it_was(tmp_path):
    before = snapshot()
    assign(master(tmp_path, "answer = x.mean()", RUBRIC, MEDDLING))
    assert changes(before) == []


def test_so_does_a_master_that_fails(tmp_path):
    before = snapshot()
    with pytest.raises(GradingError, match="ZeroDivisionError"):
        Master(master(tmp_path, "answer = 1 / 0", RUBRIC, MEDDLING))
    assert changes(before) == []


def test_a_solution_that_runs_again_finds_its_master_s_settings(tmp_path):
    given = "import pandas\npandas.set_option('display.max_rows', 7)"
    solution = "from pandas import get_option\nanswer = get_option('display.max_rows')"
    solved = Master(master(tmp_path, solution, RUBRIC, given))
    assert not any("set_option" in statement.text for statement in solved.plan("answer"))
    with solved.running():
        assert solved.solve("answer", 1) == 7


def test_the_caller_s_figure_is_neither_drawn_on_nor_closed(tmp_path):
    figure, axes = plt.subplots()
    try:
        Master(master(tmp_path, "answer = 1", RUBRIC, MEDDLING))
        assert plt.gcf() is figure
        assert not axes.lines
    finally:
        plt.close(figure)


def test_the_caller_s_backend_is_not_started_and_its_shell_is_not_styled(tmp_path):
    code = """if True:
        import pathlib, sys, matplotlib
        from IPython import InteractiveShell
        from bootlab.grading._authoring.master import Master
        shell = InteractiveShell.instance()
        Master(pathlib.Path(sys.argv[1]))
        print(matplotlib.rcParams["backend"], shell.display_formatter.format(0.03125001)[0])"""
    path = master(tmp_path, "answer = 1", RUBRIC, "import bootlab as bl\nbl.style.use()")
    settings = os.environ | {"MPLBACKEND": "module://absent", "IPYTHONDIR": str(tmp_path)}
    said = subprocess.check_output([sys.executable, "-c", code, path], env=settings, text=True)
    assert said.strip() == "module://absent {'text/plain': '0.03125001'}"


@pytest.mark.parametrize(
    ("given", "solution", "rubric"),
    [
        ("os.chdir('data')\ny = np.loadtxt('y.txt')", "answer = y.mean()", RUBRIC),
        (
            "os.chdir('data')",
            "def answer(k):\n    return k * np.loadtxt('y.txt')",
            "Question('answer', examples=[(1,)], hidden=[(2,)])",
        ),
        ("os.chdir('data')", "answer = 1", RUBRIC),
        ("os.chdir('my laptop')", "answer = 1", RUBRIC),
        ("# os.chdir('data')", "answer = np.loadtxt('y.txt')", RUBRIC),
    ],
    ids=["value", "function", "not handed out", "no such folder", "only a comment"],
)
def test_a_file_missed_after_chdir_is_put_down_to_that(given, solution, rubric, tmp_path):
    save(tmp_path / "data/y.txt", b"1 2 7")
    with pytest.raises(GradingError, match="FileNotFoundError") as raised:
        assign(master(tmp_path, solution, rubric, f"import os\n{given}"))
    assert ("calls os.chdir" in str(raised.value)) != given.startswith("#")
