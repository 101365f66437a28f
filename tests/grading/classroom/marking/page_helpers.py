"""A results folder with a made-up class, written without running any notebook."""

from bootlab.grading._answers.comparison import Mark
from bootlab.grading._answers.reference import load
from bootlab.grading._classroom.marking.records import Graded, save_graded
from bootlab.grading._classroom.scoring.result import Result
from tests.grading.helpers import HERE, read_csv

QUIZ = load(HERE / "frozen" / "format2" / "quiz.reference.json")
COMMAND = "bootlab grade quiz.reference.json in --out out"
NAMES = ["Ann Sample", "Bob Mock", "Cyd Dummy", "Dee Madeup"]
HOSTILE = '<img src=x onerror="window.hit=1"><script>window.hit=1</script>'


def student(name, text="The wait of $23$ minutes.", fingerprint="first", notes=()):
    waiting = Mark("unmarked", "Not marked yet.")
    return Result(
        name,
        list(notes),
        f"{name}.ipynb",
        fingerprint,
        marks={"histogram": waiting, "why": waiting},
        answers={"histogram": "", "why": text},
        pictures={"histogram": [QUIZ["histogram"].picture], "why": []},
        work={"histogram": "plt.hist(means)", "why": ""},
    )


def graded(out, results=None, reference=QUIZ):
    save_graded(out, Graded(reference, results or [student(name) for name in NAMES], COMMAND))
    return out


def write_marks(out, *lines):
    text = "\n".join(["student,question,points,comment", *lines, ""])
    (out / "marks.csv").write_text(text, encoding="utf-8")


def marks_in(out):
    rows = read_csv(out / "marks.csv")
    return [tuple(row.values()) for row in rows if row["points"] or row["comment"]]
