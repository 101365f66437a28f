"""A written answer or a plot is found or flagged, wherever it was put."""

import json
from dataclasses import replace

import pytest

from bootlab.grading._answers.reference import Key, Reference, load
from bootlab.grading._classroom.scoring.finding import Found, find
from tests.grading.classroom.scoring.editing import cells_of, inserted, text, with_new_ids
from tests.grading.helpers import HERE, QUIZ_ANSWERS, code, solved

QUIZ = HERE / "frozen/format2/quiz.ipynb"
REFERENCE = load(QUIZ.with_suffix(".reference.json"))
ESSAY = "The histogram is skewed because one wait is far longer than the rest."
HEADING = "**Your answer** (`why`)"
EMPTY = f"{HEADING}\n\n*Write here.*"
QUESTION = "## 4. In words\n\nWhy is the histogram skewed?"
UNANSWERED = solved(QUIZ, {"a4": EMPTY})
ASTRAY, NOT_FOUND = "written answer out of place", "written answer not found"


def in_own_cell(source):
    return solved(QUIZ, {"a4": source})


def remade(cell):
    return inserted(solved(QUIZ, drop=["a4"]), "q4", cell)


IN_PLACE = {
    "as asked": in_own_cell(f"{HEADING}\n\n{ESSAY}"),
    "after the placeholder": in_own_cell(f"{EMPTY} {ESSAY}"),
    "heading deleted": in_own_cell(ESSAY),
    "heading retyped": in_own_cell(f"### Your answer (why): {ESSAY}"),
    "remade": remade(text(ESSAY)),
    "raw": remade(text(ESSAY, kind="raw")),
    "comments": remade(code(f"# {ESSAY}")),
    "string": remade(code(f'why = """\n{ESSAY}\n"""')),
    "printed": remade(code(f'print("{ESSAY}")')),
    "turned into code": remade(code(f"# {HEADING}\n# {ESSAY}", "a4")),
    "above": inserted(UNANSWERED, "q4", text(ESSAY)),
    "below": inserted(UNANSWERED, "a4", text(ESSAY)),
    "under a copy of the question": inserted(UNANSWERED, "a4", text(f"{QUESTION}\n{ESSAY}")),
    "moved": inserted(solved(QUIZ, drop=["a4"]), "a1", text(f"{HEADING}\n{ESSAY}", "a4")),
    "blank copy below": inserted(in_own_cell(f"{HEADING}\n{ESSAY}"), "a4", text(EMPTY)),
}
WITH_THE_HANDOUTS_WORDS = {
    "in the question": solved(QUIZ, {"q4": f"{QUESTION}\n\n{ESSAY}", "a4": EMPTY}),
    "on its line": solved(QUIZ, {"q4": f"{QUESTION} {ESSAY}", "a4": EMPTY}),
    "above the heading": in_own_cell(f"{ESSAY}\n\n{EMPTY}"),
    "cells merged": solved(QUIZ, {"q4": f"{QUESTION}\n\n{ESSAY}\n\n{EMPTY}"}, drop=["a4"]),
}
ELSEWHERE = {
    "at the top": inserted(UNANSWERED, "title", text(ESSAY)),
    "under another question": inserted(UNANSWERED, "r1", text(ESSAY)),
    "typed as code": inserted(UNANSWERED, "a4", code(ESSAY)),
    "among code": inserted(UNANSWERED, "a4", code(f"# {ESSAY}\nwaits.max()")),
}


@pytest.fixture(params=["ids kept", "ids new"])
def saved(request):
    return lambda notebook: cells_of(
        notebook if request.param == "ids kept" else with_new_ids(notebook)
    )


@pytest.fixture(params=["texts", "no texts"])
def quiz(request):
    return REFERENCE if request.param == "texts" else replace(REFERENCE, texts=[])


def written(cells, reference, name="why"):
    found = find(reference[name], cells, reference, {})
    return found.text, [note.cause for note in found.notes if not note.harmless]


@pytest.mark.parametrize("case", IN_PLACE)
def test_an_answer_by_its_question_is_found(case, saved, quiz):
    assert written(saved(IN_PLACE[case]), quiz) == (ESSAY, [])


@pytest.mark.parametrize("case", WITH_THE_HANDOUTS_WORDS)
def test_an_answer_is_told_from_the_question_or_flagged(case, saved, quiz):
    expected = (ESSAY, []) if quiz.texts else ("", [NOT_FOUND])
    assert written(saved(WITH_THE_HANDOUTS_WORDS[case]), quiz) == expected


@pytest.mark.parametrize("case", ELSEWHERE)
def test_words_from_elsewhere_are_passed_on_and_flagged(case, quiz):
    assert written(cells_of(ELSEWHERE[case]), quiz) == (ESSAY, [ASTRAY])


@pytest.mark.parametrize("case", ELSEWHERE)
def test_words_from_elsewhere_are_flagged_under_new_ids(case, quiz):
    assert written(cells_of(with_new_ids(ELSEWHERE[case])), quiz) in [
        (ESSAY, [ASTRAY]),
        *[("", [NOT_FOUND])] * (not quiz.texts),
    ]


def test_nothing_is_made_of_a_blank_or_a_skipped_answer(saved, quiz):
    blank = saved(json.loads(QUIZ.read_bytes()))
    assert [find(key, blank, quiz, {}) for key in quiz.by_person] == [Found(), Found()]
    assert written(saved(UNANSWERED), quiz) == ("", [])


def test_an_answer_in_another_question_s_code_is_flagged(saved, quiz):
    notebook = solved(QUIZ, {"a3": f"plt.hist(waits)\n# {ESSAY}", "a4": EMPTY})
    assert written(saved(notebook), quiz) == (
        (ESSAY, [ASTRAY]) if quiz.texts else ("", [NOT_FOUND])
    )


def test_a_name_and_comments_on_code_are_no_answer(saved):
    commented = {"a2": "# divide by the root of n\nideal_se = 1", "a4": EMPTY}
    notebook = inserted(solved(QUIZ, commented), "title", text("Name: Ann Sample"))
    assert written(saved(notebook), REFERENCE) == ("", [])


def test_remarks_elsewhere_stay_out_of_an_answer_unless_it_points_to_them(saved):
    for answer, expected in [
        ("One long wait.", ("One long wait.", [])),
        ("See above.", (f"See above.\n\n{ESSAY}", [ASTRAY])),
    ]:
        notebook = inserted(in_own_cell(f"{HEADING}\n\n{answer}"), "r2", text(ESSAY))
        assert written(saved(notebook), REFERENCE) == expected


def test_a_pasted_picture_and_a_long_text_are_flagged(quiz):
    pasted = in_own_cell(f"{HEADING}\n\n![scan](data:image/png;base64,{'A' * 30_000})")
    assert written(cells_of(pasted), quiz) == ("[picture]", ["picture in a written answer"])
    answer, causes = written(cells_of(in_own_cell("word " * 5000)), quiz)
    assert answer.endswith("[cut short]")
    assert causes == ["written answer cut short"]


def test_the_code_behind_an_answer_is_kept_apart(saved, quiz):
    notebook = inserted(in_own_cell(f"{HEADING}\n\n{ESSAY}"), "a4", code("waits.max()"))
    assert find(quiz["why"], saved(notebook), quiz, {}) == Found(ESSAY, work="waits.max()")


TWO = {
    "q1": "## 1. Bias\n\nIs the mean biased?",
    "a1": "**Your answer** (`bias`)\n\n*Write here.*",
    "q2": "## 2. Spread\n\nIs it precise?",
    "a2": "**Your answer** (`spread`)\n\n*Write here.*",
    "end": "Save the notebook before you hand it in.",
}


def test_two_answers_are_kept_apart_and_from_the_closing_words(saved):
    keys = [Key("bias", "written", 1, cells=["a1"]), Key("spread", "written", 1, cells=["a2"])]
    two = Reference("two", keys, list(TWO), texts=list(TWO.values()))
    blank = {"cells": [text(source, name) for name, source in TWO.items()]}
    first, second = text("No, it is not.", "first"), text("Hardly.", "second")

    both = saved(inserted(inserted(blank, "a1", first), "a2", second))
    assert written(both, two, "bias") == ("No, it is not.", [])
    assert written(both, two, "spread") == ("Hardly.", [])
    one = saved(inserted(blank, "a1", first))
    assert written(one, two, "spread") == ("", [])
    assert written(one, replace(two, texts=[]), "spread")[0] == ""
    together = saved(inserted(blank, "a2", first, second))
    assert ASTRAY in written(together, two, "bias")[1]
    assert written(saved(inserted(blank, "end", second)), two, "spread") == ("Hardly.", [ASTRAY])


PLOT = QUIZ_ANSWERS["a3"]
NO_PLOT = solved(QUIZ, {"a3": REFERENCE.texts[REFERENCE.cells.index("a3")]})
STORED = [{"output_type": "display_data", "data": {"application/vnd.plotly.v1+json": {}}}]


def plotted(cells, reference):
    drawn = {n: ["PNG"] for n, cell in enumerate(cells, 1) if "plt.hist" in cell.source}
    found = find(reference["histogram"], cells, reference, drawn)
    return found.pictures, found.work, [note.cause for note in found.notes if not note.harmless]


@pytest.mark.parametrize(
    ("notebook", "causes"),
    [
        (solved(QUIZ), []),
        (inserted(NO_PLOT, "a3", code(PLOT)), []),
        (inserted(solved(QUIZ, drop=["a3"]), "q3", code(PLOT)), []),
        (inserted(NO_PLOT, "a4", code(PLOT)), ["plot out of place"]),
        (inserted(solved(QUIZ), "r1", code("plt.hist(waits)")), []),
    ],
)
def test_a_plot_is_found(notebook, causes, saved, quiz):
    assert plotted(saved(notebook), quiz) == (["PNG"], PLOT, causes)


def test_a_plot_that_was_not_drawn_is_flagged(saved, quiz):
    def detail(cell):
        cells = saved(inserted(solved(QUIZ, drop=["a3"]), "q3", cell))
        (note,) = find(quiz["histogram"], cells, quiz, {}).notes
        assert (note.cause, note.harmless) == ("plot not drawn", False)
        return note.detail

    assert "shows a picture in cell 12" in detail(code("px.histogram(waits)") | {"outputs": STORED})
    assert "shows a picture in cell 12" in detail(text("![](attachment:image.png)"))
    assert "drew no matplotlib figure" in detail(code("np.histogram(waits)"))
    assert plotted(saved(NO_PLOT), quiz) == ([], "", [])
