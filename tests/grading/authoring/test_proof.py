"""`assign` grades what it made before it writes it."""

import json

import pytest

from bootlab._cli import main
from bootlab.grading._assign import assign
from bootlab.grading._classroom.scoring import proof
from bootlab.grading._notebooks.files import GradingError, read_notebook
from bootlab.grading._running.sandbox import launcher
from tests.grading.authoring.aids import EXACT, contents, write
from tests.grading.helpers import code, master, save, solved


@pytest.fixture
def no_sandbox(monkeypatch):
    """A failure in the sandbox is tried again outside it, which doubles a test's cost."""
    monkeypatch.setattr(proof, "launcher", lambda *args, **kwargs: launcher(sandbox=False))


def with_early_rubric(path, source):
    notebook = json.loads(path.read_bytes())
    notebook["cells"].insert(2, code(source) | {"metadata": {"tags": ["rubric"]}})
    return save(path, notebook)


def test_a_solution_may_import_a_module_that_students_do_not_get(tmp_path, capsys):
    write(tmp_path, {"mytools.py": "def double(v):\n    return 2 * v", "n.txt": "4"})
    solution = "import mytools\nanswer = mytools.double(np.loadtxt('n.txt'))"
    report = "\n".join(assign(master(tmp_path, solution, "Question('answer', points=3)")))
    assert "the solved handout earns 3 of 3 automatic points" in report
    assert "code that only a solution uses: mytools.py" in report
    assert contents(tmp_path / "student") == {"n.txt": b"4"}
    work = solved(tmp_path / "student/hw.ipynb", {"answer": "answer = 8"})
    assert main(["check", str(save(tmp_path / "student/ann.ipynb", work))]) == 0
    assert main(["check", str(save(tmp_path / "elsewhere/ann.ipynb", work))]) == 2
    assert "came with n.txt. Put each beside ann.ipynb" in capsys.readouterr().err


@pytest.mark.usefixtures("no_sandbox")
@pytest.mark.parametrize(
    ("rubric", "solution", "reason"),
    [
        ("scale = 2", "answer = scale * x.mean()", "Only a rubric cell defines `scale`"),
        ("x = 2 * x", "answer = x.mean()", "must not rely on what one sets or changes"),
        ("np.save('k.npy', 2)", "answer = np.load('k.npy')", "none that a rubric cell makes"),
    ],
)
def test_a_solution_must_not_lean_on_a_rubric_cell(tmp_path, rubric, solution, reason):
    with pytest.raises(GradingError, match=reason):
        assign(with_early_rubric(master(tmp_path, solution, EXACT), rubric))
    assert [path.name for path in tmp_path.iterdir()] == ["hw.ipynb"]


@pytest.mark.usefixtures("no_sandbox")
def test_a_random_answer_that_misses_may_be_bad_luck(tmp_path):
    solution = "answer = rng.normal() + 100 * (SEED == 3)"
    with pytest.raises(GradingError, match=r"one seed in 10,000.*Change SEED"):
        assign(master(tmp_path, solution, "Question('answer', n_resamples=2)"))


@pytest.mark.usefixtures("no_sandbox")
def test_a_solution_must_keep_the_time_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(proof, "DEFAULT_SECONDS", 1)
    endless = "import os\nwhile os.environ.get('IPYTHONDIR', '') == os.path.expanduser('~'):\n    0"
    with pytest.raises(GradingError, match=r"(?s)timed out.*Lower B"):
        assign(master(tmp_path, f"answer = 1\n{endless}", EXACT))


@pytest.mark.usefixtures("no_sandbox")
def test_the_blank_must_earn_nothing(tmp_path):
    solution = "answer = 97.0\n### END SOLUTION\nif answer is ...:\n    answer = x.mean()"
    with pytest.raises(GradingError, match="already earns points for 'answer'"):
        assign(master(tmp_path, f"{solution}\n### BEGIN SOLUTION", EXACT))


def test_a_master_that_needs_more_than_the_sandbox_shows_is_assigned(tmp_path):
    if launcher().unsafe:
        pytest.skip("there is no sandbox here")
    write(tmp_path, {"far/n.txt": "4", "set/notes.txt": ""})
    hidden = str(tmp_path / "far/n.txt")[::-1]  # as an editable package finds its own files
    report = assign(master(tmp_path / "set", f"answer = np.loadtxt({hidden!r}[::-1])", EXACT))
    assert any("Grade it with --no-sandbox" in line for line in report)


def test_a_written_answer_shows_its_points(quiz_handout):
    cell = next(cell for cell in read_notebook(quiz_handout)[1] if cell.id == "a4")
    room = "*3 points, marked by a person.*\n\n**Your answer** (`why`)\n\n*Write here.*"
    assert cell.source.endswith(room)


def test_a_rubric_cell_may_simulate_the_data_and_import_a_library(tmp_path):
    write(tmp_path, {"n.txt": "1"})  # from an earlier run
    path = master(tmp_path, "answer = math.sqrt(n)", EXACT, "n = np.loadtxt('n.txt')")
    notebook = json.loads(path.read_bytes())
    rubric = "import math\nnp.savetxt('n.txt', [49], fmt='%d')\nnp.savetxt('truth.txt', [7])"
    notebook["cells"].insert(1, code(rubric) | {"metadata": {"tags": ["rubric"]}})
    assert "earns 1 of 1" in "".join(assign(save(path, notebook)))
    assert {k: v.strip() for k, v in contents(tmp_path / "student").items()} == {"n.txt": b"49"}


@pytest.mark.usefixtures("no_sandbox")
def test_a_given_function_may_not_use_a_rubric_s_import(tmp_path):
    path = master(tmp_path, "answer = root(4)", EXACT, "def root(v):\n    return math.sqrt(v)")
    with pytest.raises(GradingError, match="Only a rubric cell defines `math`"):
        assign(with_early_rubric(path, "import math"))


def test_markers_may_stand_at_the_margin_inside_a_function(tmp_path):
    path = master(tmp_path, "", "Question('answer', examples=[(1,)], hidden=[(2,)])")
    notebook = json.loads(path.read_bytes())
    source = "def answer(k):\n### BEGIN SOLUTION\n    return 2 * k\n### END SOLUTION"
    notebook["cells"][2]["source"] = source
    assert "earns 1 of 1" in "".join(assign(save(path, notebook)))
