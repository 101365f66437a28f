"""An answer that is in the notebook, but that running it does not give, is flagged."""

import json
from dataclasses import replace

import pytest

from bootlab.grading._answers.reference import load
from bootlab.grading._classroom.scoring.finding import find
from bootlab.grading._classroom.scoring.unrun import unrun_notes
from bootlab.grading._notebooks.scripts import parse_script
from tests.grading.classroom.scoring.editing import cells_of, inserted, text, with_new_ids
from tests.grading.classroom.scoring.test_exports import exports
from tests.grading.helpers import HERE, code, grade, save, solved

OLD, QUIZ = HERE / "frozen/example.ipynb", HERE / "frozen/format2/quiz.ipynb"
REFERENCES = {path: load(path.with_suffix(".reference.json")) for path in (OLD, QUIZ)}
IN_TEXT, NOT_SET = "answer in a text cell", "answer written but not set"
NO_SE, NO_CHOICE = solved(QUIZ, {"a2": "ideal_se = ..."}), solved(OLD, {"a5": ""})


def retyped(handout, cell_id, kind="markdown"):
    cells = solved(handout)["cells"]
    return {"cells": [c | {"cell_type": kind} if c["id"] == cell_id else c for c in cells]}


@pytest.mark.parametrize("saved", [dict, with_new_ids])
@pytest.mark.parametrize(
    ("handout", "name", "notebook", "causes"),
    [
        (QUIZ, "spread", retyped(QUIZ, "a1"), [IN_TEXT]),
        (QUIZ, "ideal_se", retyped(QUIZ, "a2", "raw"), [IN_TEXT]),
        (OLD, "more_resamples", retyped(OLD, "a5"), [IN_TEXT]),
        (OLD, "basic_interval", retyped(OLD, "a3"), [IN_TEXT]),
        (QUIZ, "ideal_se", inserted(NO_SE, "a4", text("`ideal_se = 3`")), [IN_TEXT]),
        (QUIZ, "ideal_se", inserted(NO_SE, "a2", text("I get 2.9 minutes.")), [IN_TEXT]),
        (OLD, "more_resamples", inserted(NO_CHOICE, "r5", text("Answer: B")), [IN_TEXT]),
        (OLD, "more_resamples", inserted(NO_CHOICE, "r5", text("I'd need a hint.")), []),
        (QUIZ, "ideal_se", inserted(NO_SE, "a2", text("No time for question 2.")), []),
        (QUIZ, "ideal_se", solved(QUIZ, {"a2": "ideal_se = 3\nideal_se = ..."}), [NOT_SET]),
        (QUIZ, "ideal_se", solved(QUIZ, {"a2": "def main():\n    ideal_se = 3"}), [NOT_SET]),
        (QUIZ, "ideal_se", NO_SE, []),
    ],
)
def test_an_answer_that_did_not_run(handout, name, notebook, causes, saved):
    reference = REFERENCES[handout]
    notes = unrun_notes([reference[name]], cells_of(saved(notebook)), reference, False)
    assert [note.cause for note in notes if not note.harmless] == causes


@pytest.mark.parametrize("handout", REFERENCES)
def test_a_blank_handout_has_none_however_it_is_saved(handout):
    reference, blank = REFERENCES[handout], json.loads(handout.read_bytes())
    copies = [cells_of(blank), cells_of(with_new_ids(blank))]
    copies += [parse_script(script.encode(), "hw.py") for script in exports(blank).values()]
    for cells in copies:
        assert unrun_notes(reference.automatic, cells, reference, False) == []


def test_given_code_is_no_attempt():
    stub = "def spread(x):\n    result = None\n    # Your code here\n    return result"
    texts = [stub if t.startswith("def spread") else t for t in REFERENCES[QUIZ].texts]
    reference, cells = replace(REFERENCES[QUIZ], texts=texts), cells_of(solved(QUIZ, {"a1": stub}))
    assert unrun_notes([reference["spread"]], cells, reference, False) == []


def test_a_plot_s_code_in_a_text_cell_is_flagged():
    reference = REFERENCES[QUIZ]
    (note,) = find(reference["histogram"], cells_of(retyped(QUIZ, "a3")), reference, {}).notes
    assert (note.cause, note.harmless) == ("plot not drawn", False)


def test_a_choice_is_no_part_of_a_written_answer():
    cells = cells_of(inserted(NO_CHOICE, "a6", code('more_resamples = "b"')))
    found = find(REFERENCES[OLD]["why_skewed"], cells, REFERENCES[OLD], {})
    assert found.text == "The time of 487 hours."


def test_the_status_is_not_ok(tmp_path):
    save(tmp_path / "in/ann.ipynb", retyped(QUIZ, "a2"))
    row = grade(QUIZ.with_suffix(".reference.json"), tmp_path / "in", tmp_path / "out")["ann"]
    assert row["status"].startswith(f"{IN_TEXT} (ideal_se)")
