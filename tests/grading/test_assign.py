import json
import shutil

import nbformat
import pytest

from bootlab._cli import main
from bootlab.grading._answers.comparison import judge
from bootlab.grading._answers.reference import load
from bootlab.grading._answers.self_checks import unpack
from bootlab.grading._assign import assign, stale, targets
from bootlab.grading._authoring import calibrate
from bootlab.grading._authoring.handout import PACKED
from bootlab.grading._notebooks.files import GradingError, read_notebook
from tests.grading.authoring.aids import unproved  # noqa: F401
from tests.grading.helpers import EXAMPLE, grade, master, save, solved

SE = "answer = rng.choice(x, size=(400, len(x))).mean(axis=1).std()"
RANDOM = 'q = Question("answer", n_resamples=400)\n'
EXACT = 'q = Question("answer")\n'


pytestmark = pytest.mark.usefixtures("unproved")


def sources(path):
    return {cell.id: cell.source for cell in read_notebook(path)[1]}


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def test_the_checks_fold_to_a_line_and_no_build_runs_the_last_cell(handout):
    cells = {cell.id: cell for cell in nbformat.read(handout, 4).cells}
    checks, last = cells["bootlab-checks"], cells["bootlab-last"]
    assert checks.source.startswith("# @title Run this cell")
    assert (checks.metadata.cellView, checks.metadata.jupyter.source_hidden) == ("form", True)
    assert len(PACKED.search(checks.source)[1].split()) == 1
    assert last.source.endswith("\ncheck.notebook()")
    assert {"nbval-skip", "skip-execution"} <= set(last.metadata.tags)


def test_the_student_copy_keeps_ids_and_loses_solutions(handout):
    nbformat.validate(nbformat.read(handout, 4))
    cells = sources(handout)
    kept = [name for name in sources(EXAMPLE) if name not in ("rubric", "r6")]
    assert [name for name in cells if name != "bootlab-checks"] == [*kept, "bootlab-last"]
    assert cells["a2"] == "# Your code here\nse_mean = ..."
    assert cells["a3"].endswith('"""Return (lower, upper)."""\n    # Your code here\n    ...')
    assert cells["r2"].split("\n") == [
        "# Time limit: 60 seconds of CPU for each cell and each function.",
        "# 2 points. Any seed will do, with B = 2,000.",
        'check("se_mean", se_mean)',
    ]
    everything = repr(cells) + repr(unpack(PACKED.search(cells["bootlab-checks"])[1]))
    for secret in (
        "SOLUTION",
        "rng.choice",
        "np.quantile",
        "8675309",
        "mean_log",
        "very long time",
    ):
        assert secret in repr(sources(EXAMPLE))
        assert secret not in everything


def test_assign_is_deterministic(assigned, tmp_path):
    assign(EXAMPLE, tmp_path)
    for name in ("example.ipynb", "example.reference.json"):
        assert (tmp_path / name).read_bytes() == (assigned / name).read_bytes()


def test_where_the_files_go(tmp_path):
    own, course = tmp_path / "hw.ipynb", tmp_path / "instructor" / "hw1.ipynb"
    (tmp_path / "book").mkdir()
    assert targets(own, None) == (tmp_path / "student/hw.ipynb", tmp_path / "hw.reference.json")
    assert targets(course, None)[0] == tmp_path / "book/homework/hw1.ipynb"


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("hw.ipynb", "487.0", "488.0"),
        ("hw.ipynb", ".std()", ".std(ddof=1)"),
        ("hw.ipynb", "n_resamples=400", "n_resamples=400, points=2"),
        ("hw.ipynb", "# Data", "# The data"),
        ("scale.txt", "1", "1.01"),
        ("hw.reference.json", '"high": [', '"high": [9'),
        ("student/scale.txt", "1", "2"),
        ("student/hw.ipynb", "Your code here", "Mine"),
    ],
)
def test_any_change_makes_the_files_stale(tmp_path, file, old, new):
    (tmp_path / "scale.txt").write_text("1")
    path = master(tmp_path, SE, RANDOM, "# Data\nx = x * np.loadtxt('scale.txt')")
    assign(path)
    assert stale(path) == []
    edit(tmp_path / file, old, new)
    assert "does not match" in stale(path)[0]
    assert main(["assign", str(path), "--check"]) == 1


def test_last_digits_from_another_machine_are_not_stale(tmp_path):
    path = master(tmp_path, "answer = x.mean()", "Question('answer', self_check=False)")
    assign(path)
    edit(tmp_path / "hw.reference.json", "[97.0]", "[97.00000000001]")
    assert stale(path) == []


def test_a_change_elsewhere_needs_no_new_calibration(tmp_path, monkeypatch):
    path = master(tmp_path, SE, RANDOM, "unused = 1")
    assign(path)
    edit(path, "unused = 1", "unused = 2")
    monkeypatch.delattr(calibrate, "_calibrate")
    assign(path)
    assert "unused = 2" in sources(tmp_path / "student/hw.ipynb")["given"]


REFUSALS = {
    "jumps between|under all 200": (
        "answer = np.quantile(np.median(rng.choice(x, size=(400, 11)), axis=1), 0.025)",
        RANDOM,
    ),
    "cannot tell the mistake 'divisor'": (
        SE,
        RANDOM + "q.mistake('divisor', hint='')(lambda: answer * np.sqrt(11 / 10))",
    ),
    "cannot tell the mistake 'near'": (
        "answer = x.mean()",
        EXACT + "q.mistake('near', hint='', answer=97.01)",
    ),
    "on the examples": (
        "def answer(v):\n    return np.mean(v)",
        "q = Question('answer', examples=[([1, 2, 3],)], hidden=[(x,)])\n"
        "q.mistake('median', hint='')(np.median)",
    ),
    "pasted number": (
        "def answer(v):\n    return np.mean(v)",
        "Question('answer', examples=[([1, 2, 3],)], hidden=[([2, 2],)])",
    ),
    "would hand out the solution's function": (
        "def answer(f):\n    return f(2)\ndef helper(v):\n    return v",
        "Question('answer', examples=[(helper,)], hidden=[(np.sqrt,)])",
    ),
    "cannot hold a lambda": (
        "def answer(f):\n    return f(2)",
        "Question('answer', examples=[(lambda v: v,)], hidden=[(np.sqrt,)])",
    ),
    "the solution would be told.*by hand": (
        "import bootlab\ndef answer(v):\n    return bootlab.bootstrap(v, np.mean).estimate",
        "Question('answer', by_hand=True, examples=[(x,)], hidden=[(2 * x,)])",
    ),
    "changes with SEED": (SE, EXACT),
    "its answer changes": ("answer = 18 + (rng.random() < 0.03)", EXACT),  # and seldom
    "warns: Mean of empty": (
        "answer = 1\n### END SOLUTION\nnp.mean([])\n### BEGIN SOLUTION",
        EXACT,
    ),
    "holds NaN": ("answer = np.nan", EXACT),
    "needs answer=": ("answer = 1", EXACT + "q.mistake('forgotten', hint='')"),
    "no cell above the rubric defines": ("other = 1", EXACT),
    "would be given the answer": ("other = 1", "Question('x')"),
    "takes examples and hidden": ("def answer():\n    return 1", EXACT),
    "Two questions": ("answer = 1", EXACT * 2),
    "declares no Question": ("answer = 1", ""),
    "raised ZeroDivisionError": ("answer = 1 / 0", EXACT),
    "not plain Python": ("!ls", EXACT),
    "out of turn": ("answer = 1\n### END SOLUTION", EXACT),
    "on a line of its own": ("answer = 1  ### END SOLUTION", EXACT),
    "Tag the cell `rubric`": ("from bootlab.grading import Question\n" + EXACT, ""),
    "must run before it is answered": (
        "answer = 1\n### END SOLUTION\nanswer + 1\n### BEGIN SOLUTION",
        EXACT,
    ),
}


@pytest.mark.parametrize("reason", REFUSALS)
def test_a_master_that_cannot_be_graded_fairly_is_refused(tmp_path, reason):
    with pytest.raises(GradingError, match=reason):
        assign(master(tmp_path, *REFUSALS[reason]))
    assert [path.name for path in tmp_path.iterdir()] == ["hw.ipynb"]


def test_writefile_is_refused_with_a_way_out(tmp_path):
    path = master(tmp_path, "answer = 1", EXACT)
    edit(path, "x = np.array", "%%writefile tools.py\\nx = np.array")
    with pytest.raises(GradingError, match="Save that file beside the master"):
        assign(path)


def test_counts_are_exact_and_conventions_span_a_range(tmp_path):
    assign(master(tmp_path, "answer = 1234", EXACT, name="count"))
    key = load(tmp_path / "count.reference.json")["answer"]
    assert [judge(key, n).result for n in (1234.0, 1235)] == ["right", "wrong"]

    rubric = EXACT + "q.accept(ddof=[0, 1])(lambda ddof: np.var([1, 3], ddof=ddof))"
    assign(master(tmp_path, "answer = 1.0", rubric))
    key = load(tmp_path / "hw.reference.json")["answer"]
    assert [judge(key, v).points for v in (0.9, 1, 2, 2.1)] == [0, 1, 1, 0]


def test_a_master_needs_its_seed_cell(tmp_path):
    path = master(tmp_path, "answer = 1", EXACT)
    edit(path, '"parameters"', '"other"')
    with pytest.raises(GradingError, match="tagged `parameters`"):
        assign(path)


def test_outputs_and_nbgrader_hidden_tests_stay_behind(tmp_path):
    given = "### BEGIN HIDDEN TESTS\nassert x[-1] == 487\n### END HIDDEN TESTS"
    notebook = json.loads(master(tmp_path, "answer = 24680", EXACT, given).read_bytes())
    notebook["cells"][2]["outputs"] = [{"output_type": "stream", "name": "stdout", "text": "24680"}]
    assign(save(tmp_path / "hw.ipynb", notebook))
    text = (tmp_path / "student/hw.ipynb").read_text(encoding="utf-8")
    assert "24680" not in text
    assert "assert" not in text


def test_nobody_s_work_is_replaced(tmp_path, handout):
    work = save(tmp_path / "example.ipynb", solved(handout))
    before = work.read_bytes()
    with pytest.raises(GradingError, match="someone's work"):
        assign(EXAMPLE, tmp_path)
    with pytest.raises(GradingError, match="would replace"):
        assign(work, tmp_path)
    assert work.read_bytes() == before


def test_a_data_file_is_copied_for_students_and_never_over_another(tmp_path):
    path = master(tmp_path, "answer = np.loadtxt('data/n.txt')", EXACT)
    for content in (b"1", b"2"):
        save(tmp_path / "data/n.txt", content)
        assign(path)
        assert (tmp_path / "student/data/n.txt").read_bytes() == content
    save(tmp_path / "student/data/n.txt", b"mine")
    with pytest.raises(GradingError, match="Move or delete"):
        assign(path)


def test_a_private_set_with_new_data_and_no_self_checks(tmp_path, handout):
    """The path that docs/teaching.md describes."""
    private = tmp_path / "private"
    private.mkdir()
    path = shutil.copy(EXAMPLE, private / "exam.ipynb")
    edit(
        path,
        'bl.datasets.load(\\"aircondit\\")[\\"hours\\"].to_numpy(dtype=float)',
        "np.loadtxt('t.csv')",
    )
    edit(path, "8675309", "112358")
    (private / "t.csv").write_text("\n".join(str(n**2) for n in range(1, 13)))
    assert main(["assign", str(path), "--no-self-checks"]) == 0
    copy = private / "student" / "exam.ipynb"
    public = unpack(PACKED.search(sources(copy)["bootlab-checks"])[1])
    assert not any(key.right or key.mistakes for key in public.questions)

    pile = tmp_path / "pile"
    save(pile / "honest.ipynb", solved(copy, {"a1": "mean_hours = 650 / 12"}))
    save(pile / "pasted.ipynb", solved(copy, {"a2": "se_mean = 37.6"}))
    save(pile / "public.ipynb", solved(handout))
    rows = grade(private / "exam.reference.json", pile, tmp_path / "out")
    assert {name: row["total"] for name, row in rows.items()} == {
        "honest": "10",
        "pasted": "7",
        "public": "0",
    }
    assert rows["public"]["status"] == "wrong homework (public.ipynb is example, not exam)"
