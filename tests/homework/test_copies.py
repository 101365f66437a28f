"""Each shipped set is read alike as a handout, as a plain copy and as a download from the app."""

import json

import pytest

from bootlab.grading._classroom.scoring.choosing import choose
from bootlab.grading._classroom.scoring.finding import Found, find
from bootlab.grading._classroom.scoring.unrun import unrun_notes
from tests.grading.classroom.scoring.editing import uploads
from tests.grading.copying import EDITORS, copied
from tests.homework.helpers import SETS, handout_file, reference

each_copy = pytest.mark.parametrize(("name", "editor"), [(n, e) for n in SETS for e in EDITORS])


def copy_of(name):
    return copied(json.loads(handout_file(name).read_bytes()))


@pytest.mark.parametrize("name", SETS)
def test_a_handout_from_before_the_last_cell_is_of_the_same_edition(name):
    notebook = json.loads(handout_file(name).read_bytes())
    del notebook["cells"][-1]
    opening = "".join(notebook["cells"][0]["source"])
    notebook["cells"][0]["source"] = earlier = opening.replace("its last cell, or ", "")
    assert earlier != opening
    assert earlier == reference(name).texts[0]
    assert choose(uploads({"hw.ipynb": notebook}), reference(name)).notes == []


@each_copy
def test_a_blank_copy_holds_no_answer(name, editor):
    choice = choose(uploads({"hw.ipynb": editor(copy_of(name))}), reference(name))
    assert choice.notes == []
    assert unrun_notes(reference(name).automatic, choice.cells, reference(name), False) == []
    drawn = {n: ["given"] for n, cell in enumerate(choice.cells, 1) if "plt." in cell.source}
    for key in reference(name).by_person:
        assert find(key, choice.cells, reference(name), drawn) == Found()


@each_copy
@pytest.mark.parametrize("public", [False, True], ids=["grade", "check"])
def test_the_words_and_the_plot_are_found_in_a_copy(name, editor, public):
    copy, against = copy_of(name), reference(name).public() if public else reference(name)
    for cell in copy["cells"]:
        cell["source"] = cell["source"].replace("*Write here.*", "See [this](a.html).\n\n> **No**")
        if cell["source"].startswith("# Your plot"):
            cell["source"] += "\nplt.plot([1, 2])"
    choice = choose(uploads({"hw.ipynb": editor(copy)}), against)
    drawn = {n: ["PNG"] for n, cell in enumerate(choice.cells, 1) if "([1, 2])" in cell.source}
    found = {key.kind: find(key, choice.cells, against, drawn) for key in against.by_person}
    assert found["written"] == Found("See [this](a.html).\n\n> **No**")
    assert (found["plot"].pictures, found["plot"].notes, choice.notes) == (["PNG"], [], [])
