"""Take a made-up class through a round of homework 1 on Canvas, and time each step.

    python -m benchmarks.term [--students 300] [--keep DIR]

Each student has a seed of their own, and most have one accident or slip whose fair cost is known.
The round fails unless every mark in the file for Canvas is the one that follows from those costs.
"""

import argparse
import csv
import json
import re
import subprocess
import sys
import tempfile
import time
import urllib.request
import zipfile
from pathlib import Path
from typing import Any

from benchmarks.grading_speed import Notebook, answered, run
from bootlab.grading._authoring.markup import RUBRIC, blocks
from bootlab.grading._notebooks.files import read_notebook

ROOT = Path(__file__).parents[1]
BOOTLAB = [sys.executable, "-m", "bootlab"]
COLUMN = "Homework 1 (55)"
ESSAY = "One city grew from 2 to 50, which inflates $\\hat\\sigma$. I report the case bootstrap."
LAST_ROW_LOST = """def case_se(before, after, n_resamples, rng):
    rows = rng.integers(0, len(before) - 1, size=(n_resamples, len(before)))
    return np.std(after[rows].sum(axis=1) / before[rows].sum(axis=1))"""

# A cell, what is typed in it ({} stands for the right answer), and the automatic points it costs.
HABITS = [
    ("hw1-q1-code", "{}", 0),
    ("hw1-q1-code", "from google.colab import drive\ndrive.mount('/content/drive')\n{}", 0),
    ("hw1-q1-code", "{}\ngrowth = np.mean(in_1930 / in_1920)", 1),
    ("hw1-q2-code", LAST_ROW_LOST, 4),
    ("hw1-q3-code", "import a_package_of_my_own\n{}", 0),
    ("hw1-q4-code", "{}\n\nprint(a_deleted_variable)", 0),
    ("hw1-q5-code", "{}\nchance_of_miss *= 100", 3),
    ("hw1-q7-code", 'more_resamples = "(c) It stays about the same."', 0),
    ("hw1-q7-code", 'more_resamples = "a"', 2),
    ("hw1-plot-code", "{}\nplt.savefig('C:/Users/me/Desktop/plot.png')", 0),
]
MISSING, EXCUSED, LATE, APPEALS = 0, 1, 2, 3  # the students with these numbers
BY_PERSON = {"two_worlds": 2, "which_to_report": 2.5}


def submission(handout: Notebook, solutions: dict[str, str], number: int) -> str:
    cell, typed, _ = HABITS[number % len(HABITS)]
    own = {cell: typed.replace("{}", solutions[cell])}
    text = json.dumps(answered(handout, solutions | own, number))
    return text.replace("*Write here.*", json.dumps(ESSAY)[1:-1])


def download(folder: Path, numbers: list[int]) -> None:
    handout = read_notebook(ROOT / "book/homework/hw1.ipynb")[0]
    cells = [c for c in read_notebook(ROOT / "instructor/hw1.ipynb")[1] if c.kind == "code"]
    solutions = {c.id: c.source for c in cells if blocks(c) and RUBRIC not in c.tags}
    with zipfile.ZipFile(folder / "submissions.zip", "w") as archive:
        for n in numbers:
            name = f"student_{'LATE_' * (n == LATE)}{1000 + n}_{7000 + n}_hw1.ipynb"
            archive.writestr(name, submission(handout, solutions, n))


def export(folder: Path, count: int) -> None:
    with (folder / "class.csv").open("w", newline="", encoding="utf-8") as stream:
        rows: list[list[Any]] = [
            ["Student", "ID", "SIS Login ID", "Section", "Midterm (54)", COLUMN],
            ["    Points Possible", "", "", "", "100.00", "25.00"],
        ]
        for n in range(count):
            rows.append([f"Student, No. {n}", 1000 + n, f"s{n}", "A", 70, "EX" * (n == EXCUSED)])
        csv.writer(stream).writerows(rows)


def mark_everything(folder: Path) -> int:
    """Save a mark for each answer that waits for one, by the requests that the page makes."""
    command = [*BOOTLAB, "mark", "out", "--no-browser"]
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            address = server.stdout.readline().split()[-1]
            due = [
                (question["name"], row)
                for question in json.load(opener.open(f"{address}course"))["questions"]
                for row in question["rows"]
                if row["due"] and row["points"] is None
            ]
            for name, row in due:
                edit = {"points": str(BY_PERSON[name]), "known": [{"points": None, "comment": ""}]}
                url = f"{address}answer/{name}/{row['id']}?of={row['fingerprint']}"
                headers = {"Content-Type": "application/json"}
                opener.open(urllib.request.Request(url, json.dumps(edit).encode(), headers)).close()
        finally:
            server.terminate()
            server.communicate()
    return len(due)


def require_fair_upload(folder: Path, count: int) -> None:
    fair = {n: 20 - HABITS[n % len(HABITS)][2] + sum(BY_PERSON.values()) for n in range(count)}
    fair[LATE] -= 2
    fair[APPEALS] += 3
    expected: dict[int, float | str] = {**fair, MISSING: "", EXCUSED: "EX"}
    with (folder / "out/upload/hw1-marks.csv").open(encoding="utf-8-sig", newline="") as stream:
        cells = {int(r["ID"]) - 1000: r[COLUMN] for r in csv.DictReader(stream) if r["ID"]}
    sent = {n: float(cell) if cell[:1].isdigit() else cell for n, cell in cells.items()}
    if wrong := {n: (sent.get(n), mark) for n, mark in expected.items() if sent.get(n) != mark}:
        sys.exit(f"These students' marks, as sent and as they should be, differ: {wrong}")
    with zipfile.ZipFile(folder / "out/upload/hw1-feedback.zip") as archive:
        for n in range(LATE, count):
            page = archive.read(f"student_{1000 + n}_{7000 + n}_hw1-feedback.html").decode()
            if f"No. {n} (" not in page or f"<strong>{fair[n]:g}</strong>" not in page:
                sys.exit(f"Student {n} has the wrong feedback.")


def a_round(folder: Path, count: int) -> None:
    def grade(step: str) -> None:
        options = ["submissions.zip", "--out", "out", "--roster", "class.csv"]
        reference = ROOT / "instructor/hw1.reference.json"
        seconds, said = run([*BOOTLAB, "grade", reference, *options], folder)
        print(f"| {step} | {re.findall(r'Ran ([0-9]+)', said)[0]} | {seconds:.1f} |", flush=True)

    def add_line(number: int, line: str) -> None:
        with (folder / "out/marks.csv").open("a", encoding="utf-8") as stream:
            stream.write(f'"Student, No. {number} ({1000 + number})",{line}\n')

    print("| Step | Notebooks run | Seconds |\n|---|--:|--:|")
    export(folder, count)
    download(folder, [n for n in range(count) if n not in (MISSING, LATE)])
    grade("Grade the class")
    began = time.perf_counter()
    saved = mark_everything(folder)
    print(f"| Save {saved} marks, one by one | | {time.perf_counter() - began:.1f} |")
    grade("Bring in the marks")
    download(folder, [n for n in range(count) if n != MISSING])
    add_line(LATE, "adjustment,-2,Two days late")
    grade("A late submission")
    mark_everything(folder)
    add_line(APPEALS, "case_se,3,Appeal upheld in part")
    grade("An appeal")
    require_fair_upload(folder, count)
    print(f"\nAll {count} rows of the file for Canvas are as they should be, as is the feedback.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--students", type=int, default=300)
    parser.add_argument("--keep", type=Path, metavar="DIR", help="a new folder for the files")
    options = parser.parse_args()
    if options.students <= APPEALS or (options.keep and options.keep.exists()):
        parser.error(f"give more than {APPEALS} students, and a folder that does not exist yet")
    with tempfile.TemporaryDirectory() as name:
        folder = options.keep or Path(name)
        folder.mkdir(parents=True, exist_ok=True)
        a_round(folder, options.students)


if __name__ == "__main__":
    main()
