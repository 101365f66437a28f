"""Make small masters and submissions, and read what the grader wrote."""

import csv
import io
import json
import zipfile
from pathlib import Path

import nbformat
from nbformat import v4

from bootlab._cli import main

HERE = Path(__file__).parent
EXAMPLE = HERE / "example" / "example.ipynb"
QUIZ = HERE / "example" / "quiz.ipynb"  # with a plot and a written answer that carry points

# Right answers to the example, each written another way than in its master.
ANSWERS = {
    "a1": "mean_hours = round(1297 / 12, 1)",
    "a2": "import pandas as pd\n"
    "state = np.random.RandomState(SEED)\n"
    "se_mean = pd.Series([state.choice(hours, 12).mean() for _ in range(2000)]).std(ddof=0)",
    "a3": "def basic_interval(estimate, replicates, level):\n"
    "    ordered, tail = sorted(replicates), (1 - level) / 2\n"
    "    ends = [ordered[int(p * len(ordered))] for p in (1 - tail, tail)]\n"
    "    return [2 * estimate - end for end in ends]",
    "a4": "def bootstrap_se(x, statistic, n_resamples, rng):\n"
    "    rows = [rng.integers(len(x), size=len(x)) for _ in range(n_resamples)]\n"
    "    return np.std([statistic(x[row]) for row in rows])",
    "a5": 'more_resamples = "B"',
    "a6": "**Your answer** (`why_skewed`)\n\nThe time of 487 hours.",
}
QUIZ_ANSWERS = {
    "a1": "def spread(x):\n    return np.std(x)",
    "a2": "ideal_se = spread(waits) / 6**0.5",
    "a3": "plt.hist([rng.choice(waits, 6).mean() for _ in range(2000)])\nplt.show()",
    "a4": "**Your answer** (`why`)\n\nThe wait of $23$ minutes.",
}


def code(source, cell_id="added"):
    return dict(v4.new_code_cell(source)) | {"id": cell_id}


def solved(handout, replace=(), after=(), drop=()):
    """An example's handout with its answers filled in, and then changed, by cell id."""
    notebook = json.loads(Path(handout).read_text(encoding="utf-8"))
    answers = QUIZ_ANSWERS if Path(handout).stem == "quiz" else ANSWERS
    sources, cells = answers | dict(replace), []
    for cell in notebook["cells"]:
        if cell["id"] not in drop:
            cells.append(cell | {"source": sources.get(cell["id"], cell["source"])})
        if cell["id"] in after:
            cells.append(code(after[cell["id"]], f"after-{cell['id']}"))
    return notebook | {"cells": cells}


def save(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())
    return path


def master(folder, solution, rubric, given="", name="hw"):
    """A master of one question."""
    cells = [
        v4.new_code_cell(
            "import numpy as np\n\nSEED = 3\nrng = np.random.default_rng(SEED)",
            metadata={"tags": ["parameters"]},
        ),
        v4.new_code_cell(f"x = np.array([3, 5, 7, 18, 43, 85, 91, 98, 100, 130, 487.0])\n{given}"),
        v4.new_code_cell(f"### BEGIN SOLUTION\n{solution}\n### END SOLUTION"),
        v4.new_code_cell(
            f"from bootlab.grading import QUANTILE_RULES, Question\n{rubric}",
            metadata={"tags": ["rubric"]},
        ),
    ]
    for cell, cell_id in zip(cells, ["seed", "given", "answer", "rubric"], strict=True):
        cell.id = cell_id
    path = folder / f"{name}.ipynb"
    nbformat.write(v4.new_notebook(cells=cells), path)
    return path


def read_csv(path):
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def grade(reference, source, out, *options):
    """Run `bootlab grade`, and return the rows of grades.csv by student."""
    assert main([*map(str, ["grade", reference, source, "--out", out, *options])]) == 0
    rows = read_csv(out / "grades.csv")
    assert len({row["student"] for row in rows}) == len(rows)
    return {row["student"]: row for row in rows}


def zipped(files, method=zipfile.ZIP_DEFLATED):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content if isinstance(content, bytes) else json.dumps(content))
    return stream.getvalue()
