"""Time `bootlab grade` beside `nbgrader autograde` on the same submissions.

    python benchmarks/grading_speed.py --nbgrader PATH/TO/bin/nbgrader

Each submission is a master's solutions under a seed of its own. Both graders run it with this
Python and judge every question on every case, and both must give everyone all the automatic
points.
"""

import argparse
import copy
import csv
import json
import os
import platform
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from bootlab.grading._answers.reference import Reference, load
from bootlab.grading._assign import targets
from bootlab.grading._authoring.handout import CHECKS_ID
from bootlab.grading._authoring.markup import RUBRIC, SEED_LINE, blocks
from bootlab.grading._notebooks.files import read_notebook

Notebook = dict[str, Any]

# What bootlab's workers get, so that neither side gains or loses by threads.
ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL")}
JUDGE = """from pathlib import Path
from bootlab.grading._answers.comparison import judge
from bootlab.grading._answers.reference import load
reference = load(Path({!r}))"""


def run(command: list[str | Path], folder: Path, **variables: str) -> tuple[float, str]:
    began = time.perf_counter()
    environment = os.environ | ONE_THREAD | variables
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{command} failed:\n{done.stderr[-2000:]}")
    return time.perf_counter() - began, done.stdout + done.stderr


def write(path: Path, content: Any) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(content), encoding="utf-8")


def answered(blank: Notebook, solutions: dict[str, str], seed: int) -> Notebook:
    notebook = copy.deepcopy(blank)
    for cell in notebook["cells"]:
        source = solutions.get(cell["id"], "".join(cell["source"]))
        cell["source"] = SEED_LINE.sub(f"SEED = {seed}", source)
    return notebook


def require_full_marks(gradebook: Path, column: str, count: int, reference: Reference) -> None:
    with gradebook.open(encoding="utf-8-sig", newline="") as stream:
        totals = [float(row[column]) for row in csv.DictReader(stream)]
    full = sum(key.points for key in reference.automatic)
    if totals != [full] * count:
        sys.exit(f"Expected {count} scores of {full:g}, and got {totals}.")


def as_nbgrader_source(handout: Notebook, solutions: dict[str, str], path: Path) -> Notebook:
    """The handout in nbgrader's markup, with a test cell in place of each self-check."""
    notebook, keys = answered(handout, solutions, 0), load(path).automatic
    for cell in notebook["cells"]:
        marks = {"grade_id": cell["id"], "schema_version": 3, "grade": False, "task": False}
        if cell["id"] == CHECKS_ID:
            cell["source"] = JUDGE.format(str(path.resolve()))
        elif cell["id"] in solutions:
            cell["metadata"]["nbgrader"] = marks | {"solution": True, "locked": False}
        elif here := [key for key in keys if key.cells[-1] == cell["id"]]:
            test = "assert judge(reference['{0}'], {0}, SEED).result == 'right'"
            cell["source"] = "\n".join(test.format(key.name) for key in here)
            marks |= {"grade": True, "points": sum(key.points for key in here)}
            cell["metadata"]["nbgrader"] = marks | {"solution": False, "locked": True}
    notebook["metadata"]["kernelspec"]["name"] = "benchmark"
    return notebook


def main() -> None:
    parser = argparse.ArgumentParser(description=(__doc__ or "").partition("\n")[0])
    parser.add_argument("--nbgrader", default="nbgrader", help="the nbgrader program")
    parser.add_argument("--master", type=Path, default=Path("instructor/hw1.ipynb"))
    parser.add_argument("--submissions", type=int, default=30)
    options = parser.parse_args()
    handout_file, reference_file = targets(options.master.resolve(), None)
    handout, reference = read_notebook(handout_file)[0], load(reference_file)
    cells = [c for c in read_notebook(options.master)[1] if c.kind == "code"]
    solutions = {c.id: c.source for c in cells if blocks(c) and RUBRIC not in c.tags}
    program = shutil.which(options.nbgrader) or parser.error("give the path of nbgrader")
    nbgrader, count = Path(program).absolute(), options.submissions
    os.environ["PATH"] += f"{os.pathsep}{nbgrader.parent}"  # it calls programs of its environment

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        kernel = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
        spec = {"argv": kernel, "display_name": "benchmark", "language": "python"}
        write(folder / "kernels/benchmark/kernel.json", spec)
        source = as_nbgrader_source(handout, solutions, reference_file)
        write(folder / "source/hw/hw.ipynb", source)
        run([nbgrader, "generate_assignment", "hw"], folder, JUPYTER_PATH=name)
        release = read_notebook(folder / "release/hw/hw.ipynb")[0]
        for seed in range(count):
            write(folder / f"pile/s{seed}.ipynb", answered(handout, solutions, seed))
            write(folder / f"submitted/s{seed}/hw/hw.ipynb", answered(release, solutions, seed))

        times = {}
        peer = run([nbgrader, "--version"], folder)[1].split()[-1]
        theirs, _ = run([nbgrader, "autograde", "hw"], folder, JUPYTER_PATH=name)
        times[f"nbgrader {peer} autograde"] = theirs
        run([nbgrader, "export"], folder)
        require_full_marks(folder / "grades.csv", "score", count, reference)
        grade: list[str | Path] = [sys.executable, "-m", "bootlab", "grade", reference_file, "pile"]
        for extra in ([], ["--jobs", "1"]):
            shutil.rmtree(folder / "out", ignore_errors=True)  # or nothing would be run again
            seconds, said = run([*grade, "--out", "out", *extra], folder)
            if "Sandbox: on" not in said:
                sys.exit(f"The comparison needs the sandbox.\n{said}")
            require_full_marks(folder / "out/grades.csv", "total", count, reference)
            times[" ".join(["bootlab grade", *extra])] = seconds

    print(f"{count} submissions of {reference.homework}, all given full marks by both graders.")
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}.\n")
    print("| Grader | Seconds | Speed |\n|---|---|---|")
    for label, seconds in times.items():
        print(f"| {label} | {seconds:.1f} | {theirs / seconds:.1f}× |")


if __name__ == "__main__":
    main()
