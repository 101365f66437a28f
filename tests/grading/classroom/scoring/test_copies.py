"""What a copy gains is no answer, and what a student types into it still is."""

import json
from dataclasses import replace

import pytest

from bootlab.grading._classroom.scoring.choosing import choose
from bootlab.grading._classroom.scoring.finding import Found, find
from tests.grading.classroom.scoring.editing import uploads
from tests.grading.copying import EDITORS, copied, ids_lost, ids_moved
from tests.grading.helpers import code, grade, save, solved

PICTURE = "![The waits, as dots on a line](waits.png)"
MARKUP = [
    "Read [chapter 1](../01-principle.ipynb), [](../02-why.ipynb) and {doc}`../03-parametric`.",
    "```{note}\nThe waits were timed at one stop,\non six mornings in a row.\n```",
    ":::{admonition} A hint for the stuck\n:class: dropdown\n\nLook at the longest wait.\n:::",
    "```{prf:theorem} Means are smooth\n:label: smooth\n\nThey are.\n\nAnd so on.\n```",
    "As {cite:t}`efron` say {cite}`a,b`, use {eq}`se` with {math}`n` and $a +\nb$.",
    "$$\nse = s.root(n)\n$$ (se)",
    f"% A remark of the author's.\n\n(target)=\n{PICTURE}",
    "```{figure} waits.png\n:alt: Dots\n\nThe waits, with one far to the right.\n```",
]


def with_text(handout, reference, markup):
    """The quiz with more in each question, and with a caption and a data file."""
    notebook = json.loads(handout.read_bytes())
    cells = {cell["id"]: cell for cell in notebook["cells"]}
    for cell in cells.values():
        cell["source"] = "".join(cell["source"])
    for name in ("title", "q2", "q3", "q4"):
        cells[name]["source"] += f"\n\n{markup}"
    cells["a4"]["source"] = f"{markup}\n\n{cells['a4']['source']}"
    cells["setup"]["metadata"]["caption"] = "Six waits, of which one is far longer than the rest."
    cells["setup"]["source"] += '\nFILE = "quiz.ipynb"'
    return notebook, replace(reference, texts=[cells[name]["source"] for name in reference.cells])


def read(notebook, reference):
    choice = choose(uploads({"quiz.ipynb": notebook}), reference)
    assert choice.notes == []
    return [find(key, choice.cells, reference, {}) for key in reference.by_person]


def typed(notebook, start, more):
    (cell,) = [cell for cell in notebook["cells"] if cell["id"].startswith(start)]
    cell["source"] += more
    return notebook


@pytest.mark.parametrize("editor", EDITORS)
@pytest.mark.parametrize("markup", MARKUP)
def test_rewritten_markup_is_no_answer(quiz_handout, quiz_reference, markup, editor):
    handout, reference = with_text(quiz_handout, quiz_reference, markup)
    copy = copied(handout)
    assert len(copy["cells"]) == len(handout["cells"]) + 3
    assert read(editor(copy), reference) == [Found(), Found()]
    assert read(editor(typed(copy, "a4", "\n\nOne wait.")), reference)[1] == Found("One wait.")


@pytest.mark.parametrize("editor", [ids_moved, ids_lost])
@pytest.mark.parametrize("cell", ["q4", "bootlab-caption", "bootlab-files", "bootlab-last"])
def test_words_typed_into_a_given_or_added_cell_are_kept(
    quiz_handout, quiz_reference, cell, editor
):
    handout, reference = with_text(quiz_handout, quiz_reference, MARKUP[2])
    words = "It is skewed by the one wait of over twenty minutes."
    copy = typed(copied(handout), cell, "\n\n" + "# " * (cell == "bootlab-last") + words)
    assert read(editor(copy), reference)[1].text == words


def test_a_picture_pasted_under_a_given_one_is_noticed(quiz_handout, quiz_reference):
    handout, reference = with_text(quiz_handout, quiz_reference, PICTURE)
    plot, _ = read(typed(copied(handout), "q3", "\n\n![mine](attachment:a.png)"), reference)
    assert [note.cause for note in plot.notes] == ["plot not drawn"]


def test_copies_are_graded_like_the_handout(quiz_handout, quiz_reference_file, tmp_path):
    right, blank = solved(quiz_handout), json.loads(quiz_handout.read_bytes())
    shadowed = solved(quiz_handout, after={"a4": "check = waits > 3"})
    unanswered = solved(quiz_handout, {"a2": "ideal_se = ..."})
    pile = {
        "copy": ids_lost(copied(right)),
        "deleted": solved(quiz_handout, drop=["bootlab-last"]),
        "shadowed": shadowed,
        "called": right | {"cells": [*right["cells"], code("if True: check.notebook('a.ipynb')")]},
        "last": typed(copied(unanswered), "bootlab-last", "\nideal_se = spread(waits) / 6**0.5"),
        "blank": ids_lost(copied(blank)),
        "broken": copied(solved(quiz_handout, after={"a2": "1 / 0"})),
    }
    for student, notebook in pile.items():
        save(tmp_path / "pile" / f"{student}.ipynb", notebook)
    rows = grade(quiz_reference_file, tmp_path / "pile", tmp_path / "out")
    unmarked = "unmarked (histogram, why)"
    assert {student: (row["total"], row["status"]) for student, row in rows.items()} == {
        **dict.fromkeys(
            ["copy", "deleted", "shadowed", "called", "last"], ("5", f"ok; {unmarked}")
        ),
        "blank": ("0", "blank"),
        "broken": ("5", f"error in cell 11 (ZeroDivisionError); {unmarked}"),  # with the first cell
    }
