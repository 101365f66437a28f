"""Which files travel with a homework, and that the instructor's own are never changed."""

import contextlib
import json
import sqlite3
import sys

import pytest
from nbformat import v4

from bootlab.grading._answers.reference import load
from bootlab.grading._assign import assign, stale
from bootlab.grading._authoring import scratch
from bootlab.grading._notebooks.files import GradingError
from tests.grading.authoring.aids import EXACT, contents, unproved, write  # noqa: F401
from tests.grading.helpers import master, save

pytestmark = pytest.mark.usefixtures("unproved")

IMPORTS = "import glob, os, sqlite3, subprocess, sys\nfrom pathlib import Path\n"


def assigned(folder, solution, given="", rubric=EXACT):
    """The files packed, those handed out, and the answer. The instructor's must not change."""
    path, before = master(folder, solution, rubric, IMPORTS + given), contents(folder)
    assign(path)
    assert {k: v for k, v in contents(folder).items() if not k.startswith("student/")} == {
        k: v for k, v in before.items() if not k.startswith("student/")
    }
    reference, handed = load(folder / "hw.reference.json"), contents(folder / "student")
    assert all(before[name] == content for name, content in (reference.data() | handed).items())
    return set(reference.files), set(handed), reference["answer"].right[0][0].value[0]


def test_a_file_is_found_however_its_path_is_built(tmp_path):
    data = {f"data/{name}.txt": "1" for name in ("a", "b", "c1", "g1", "g2", "named", "lazy")}
    write(tmp_path, data | {"data/unused.txt": "1", "secret.txt": "1", "tested.txt": "1"})
    with contextlib.closing(sqlite3.connect(tmp_path / "data/d.db")) as database:
        database.executescript("create table t (v); insert into t values (1)")
    given = """
n = np.loadtxt(Path("data") / "a.txt") + np.loadtxt(os.path.join("data", "b.txt"))
n += np.loadtxt(f"data/c{1}.txt") + sum(map(np.loadtxt, glob.glob("**/g?.txt", recursive=True)))
FOR_STUDENTS = "./data/named.txt"
### BEGIN HIDDEN TESTS
assert np.loadtxt("tested.txt") == 1
### END HIDDEN TESTS"""
    solution = """
database = sqlite3.connect(Path("data", "d.db"))
m = database.execute("select v from t").fetchone()[0]
def answer(k):
    return k * (n + m + np.loadtxt(Path("data", "lazy.txt")))"""
    rubric = "Question('answer', examples=[(1,)], hidden=[(2 * np.loadtxt('secret.txt'),)])"
    expected = {*data, "data/d.db"}
    for _ in range(2):  # the second search must not find the copies in student/
        assert assigned(tmp_path, solution, given, rubric) == (expected, expected, 7)
    assert stale(tmp_path / "hw.ipynb") == []


@pytest.mark.skipif(sys.platform != "linux", reason="access times are used on Linux only")
def test_so_is_one_that_python_does_not_open(tmp_path):
    write(tmp_path, {"n1.txt": "4", "n2.txt": "5"})
    given = "n = float(subprocess.check_output(['cat', f'n{1}.txt']))"
    assert assigned(tmp_path, "answer = n", given) == ({"n1.txt"}, {"n1.txt"}, 4)


READ = "answer = np.loadtxt('out.txt')"
OUTPUTS = {
    "written": "answer = 5.0\nnp.savetxt('out.txt', [answer])",
    "read back": f"np.savetxt('out.txt', [5])\n{READ}",
    "cached": f"if not os.path.exists('out.txt'):\n    np.savetxt('out.txt', [5])\n{READ}",
    "tried": f"try:\n    {READ}\nexcept OSError:\n    answer = 5\n    np.savetxt('out.txt', [5])",
    "logged": "answer = 5\nwith open('out.txt', 'a') as log:\n    print(answer, file=log)",
    "renamed": f"np.savetxt('part', [5])\nos.replace('part', 'out.txt')\n{READ}",
    "no longer saved": "answer = 5\nif False:\n    np.savetxt('out.txt', [answer])",
    "by given code": "answer = 5\n### END SOLUTION\nif answer is not ...:\n"
    "    np.savetxt('out.txt', [answer])\n### BEGIN SOLUTION",
}


@pytest.mark.parametrize("how", OUTPUTS)
def test_an_answer_left_by_an_earlier_run_is_not_packed(tmp_path, how):
    write(tmp_path, {"out.txt": "4"})
    assert assigned(tmp_path, OUTPUTS[how]) == (set(), set(), 5)


def test_nor_is_what_a_function_caches(tmp_path):
    write(tmp_path, {"out.txt": "4"})
    solution = """def answer(k):
    if not os.path.exists('out.txt'):
        np.savetxt('out.txt', [5])
    return k * np.loadtxt('out.txt')"""
    rubric = "Question('answer', examples=[(1,)], hidden=[(2,)])"
    assert assigned(tmp_path, solution, rubric=rubric) == (set(), set(), 5)


def test_a_rubric_s_file_stays_private_when_its_reading_runs_again(tmp_path):
    write(tmp_path, {"secret.txt": "2"})
    rubric = "k = np.loadtxt('secret.txt')\nQuestion('answer', examples=[(1,)], hidden=[(k,)])"
    assert assigned(tmp_path, "def answer(k):\n    return k", rubric=rubric) == (set(), set(), 1)


def test_a_folder_of_cached_answers_is_not_packed(tmp_path):
    write(tmp_path, {"kept/out.txt": "4"})
    cache = "if not os.path.exists('kept'): os.mkdir('kept'); np.savetxt('kept/out.txt', [5])"
    assert assigned(tmp_path, f"{cache}\nanswer = np.loadtxt('kept/out.txt')") == (set(), set(), 5)


def test_the_grader_has_the_folder_that_a_solution_saves_in(tmp_path):
    write(tmp_path, {"plots/out.txt": "4"})
    assign(master(tmp_path, "answer = 5\nnp.savetxt('plots/out.txt', [5])", EXACT))
    assert load(tmp_path / "hw.reference.json").data() == {"plots/.keep": b""}


def test_the_data_behind_a_cache_are_packed(tmp_path):
    write(tmp_path, {"out.txt": "4", "raw1.txt": "5"})
    solution = OUTPUTS["cached"].replace("[5]", "[np.loadtxt(f'raw{1}.txt')]")
    assert assigned(tmp_path, solution) == ({"raw1.txt"}, {"raw1.txt"}, 5)


@pytest.mark.parametrize("linked", [False, True])
@pytest.mark.parametrize(
    ("change", "answer"),
    [
        ("np.savetxt('d/n.txt', 2 * np.loadtxt('d/n.txt'))", 6),
        ("with open('d/n.txt', 'a') as f:\n    f.write('7\\n')", 10),
    ],
)
def test_data_that_a_solution_changes_go_out_unchanged(
    tmp_path, monkeypatch, change, answer, linked
):
    if linked:  # as in a folder too large to copy
        monkeypatch.setattr(scratch, "_MAX_ENTRIES", 0)
    write(tmp_path, {"d/n.txt": "1\n2\n"})
    solution = f"{change}\nanswer = np.loadtxt('d/n.txt').sum()"
    assert assigned(tmp_path, solution) == ({"d/n.txt"}, {"d/n.txt"}, answer)


def test_a_file_is_not_overwritten_by_its_full_path(tmp_path):
    write(tmp_path, {"n.txt": "1"})
    with pytest.raises(GradingError, match="would change your file"):
        assign(master(tmp_path, f"answer = 2\nopen({str(tmp_path / 'n.txt')!r}, 'w')", EXACT))
    assert contents(tmp_path) == {"n.txt": b"1"}


def test_only_a_rubric_may_read_outside_the_folder(tmp_path):
    write(tmp_path, {"n1.txt": "3", "lib/far.py": "n = 3", "set/notes.txt": ""})
    rubric = "Question('answer').mistake('m', hint='', answer=np.loadtxt('../n1.txt'))"
    assert assigned(tmp_path / "set", "answer = 1", rubric=rubric) == (set(), set(), 1)
    for given in (
        "np.loadtxt('../n1.txt')",
        "np.loadtxt(Path.cwd().parent / f'n{1}.txt')",
        f"np.loadtxt(Path({str(tmp_path)!r}) / 'n1.txt')",
        f"np.loadtxt(os.path.join(*{tmp_path.parts}, 'n1.txt'))",
        f"sys.path.append({str(tmp_path / 'lib')!r})\nimport far",
    ):
        with pytest.raises(GradingError, match="students and the grader will not have"):
            assigned(tmp_path / "set", "answer = 1", given)
    assert "far" not in sys.modules


def test_only_the_modules_that_given_code_imports_are_handed_out(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)  # as `python -m bootlab` does, when run there
    shared = {"kit/__init__.py": "from . import base", "kit/base.py": "N = 2"}
    solved = {"kit/solved.py": "from .base import N\nM = N + 1"}
    write(tmp_path, shared | solved | {"marking.py": "WRONG = 9"})
    rubric = f"import marking\n{EXACT}.mistake('m', hint='', answer=marking.WRONG)"
    solution = "from kit.solved import M\nanswer = M"
    assert assigned(tmp_path, solution, "import kit", rubric) == ({*shared, *solved}, {*shared}, 3)
    assert not {"kit", "kit.base", "kit.solved", "marking"} & sys.modules.keys()
    write(tmp_path, {"kit/base.py": "N = 4"})
    assert assigned(tmp_path, solution, "import kit", rubric)[2] == 5


def test_a_file_that_only_a_hidden_case_names_is_for_the_grader_alone(tmp_path):
    write(tmp_path, {"shown.txt": "1", "hidden.txt": "2"})
    rubric = "Question('answer', examples=[('shown.txt',)], hidden=[('hidden.txt',)])"
    found = assigned(tmp_path, "def answer(name):\n    return np.loadtxt(name)", rubric=rubric)
    assert found == ({"shown.txt", "hidden.txt"}, {"shown.txt"}, 1)


def test_a_file_that_is_named_and_never_read_is_pointed_out(tmp_path):
    write(tmp_path, {"out.txt": "4"})
    report = assign(master(tmp_path, "answer = 5", EXACT, "OUT = 'out.txt'"))
    assert any("nothing reads it: out.txt" in line for line in report)


def test_the_pictures_in_the_students_text_are_handed_out(tmp_path):
    shown = ["fig/a b.png", "b.png"]
    write(tmp_path, dict.fromkeys([*shown, "model.png", "drawn.png"], "1"))
    path = master(tmp_path, "answer = 5\nnp.savetxt('drawn.png', [5])", EXACT)
    text = """![A](./fig/a%20b.png "Title") <img width=9 src='b.png'> ![](drawn.png) ![](gone.png)
### BEGIN SOLUTION
![](model.png)
### END SOLUTION"""
    notebook = json.loads(path.read_bytes())
    notebook["cells"].append(v4.new_markdown_cell(text))
    assign(save(path, notebook))
    assert set(contents(tmp_path / "student")) == set(shown)
