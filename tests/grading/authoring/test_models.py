import base64
import io
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image
from scipy import stats

from bootlab.grading._answers.cases import encode
from bootlab.grading._answers.comparison import judge
from bootlab.grading._answers.reference import Case, Key, load, to_data
from bootlab.grading._assign import assign
from bootlab.grading._authoring.variety import unvaried
from bootlab.grading._notebooks.files import GradingError
from tests.grading.authoring.aids import unproved  # noqa: F401
from tests.grading.helpers import QUIZ, master, save


def test_a_plot_and_a_written_answer_count_and_keep_their_models(quiz_reference):
    assert quiz_reference.possible == 2 + 3 + 2 + 3
    assert quiz_reference["why"].model.startswith("Each copy of the longest wait")
    picture = Image.open(io.BytesIO(base64.b64decode(quiz_reference["histogram"].picture)))
    assert (31, 119, 180) in {pixel[:3] for _, pixel in picture.getcolors(10**6)}  # the bars' blue


def test_students_get_no_model_and_no_stand_in(quiz_reference):
    public = str(to_data(quiz_reference.public()))
    assert not any(part in public for part in ("Each copy", "plt.hist", "iVBOR", "np.sqrt"))


@pytest.mark.parametrize(("stated", "points"), [("", 0), (", points=1", 1)])
@pytest.mark.usefixtures("unproved")
def test_a_written_question_is_scored_only_if_it_states_points(tmp_path, stated, points):
    text = QUIZ.read_bytes().replace(b"written=True, points=3", f"written=True{stated}".encode())
    assign(save(tmp_path / "quiz.ipynb", text))
    assert load(tmp_path / "quiz.reference.json")["why"].points == points


def test_a_plot_question_needs_a_figure(tmp_path):
    with pytest.raises(GradingError, match="must draw a matplotlib figure"):
        assign(master(tmp_path, "y = 1", "Question('picture', plot=True)"))


def test_examples_must_vary_as_the_hidden_cases_do():
    def key(*cases):
        built = [Case(hidden, [], [], encode(list(args)), {}) for hidden, *args in cases]
        return Key("f", "function", 1, cases=built)

    hidden = (True, np.ones(5), 0.8, "mean")
    first = (False, np.zeros(3), 0.9, "mean")
    assert unvaried(key(first, hidden)) == ["argument 1", "argument 2"]
    same_length = key(first, (False, np.ones(3), 0.7, "mean"), hidden)
    assert unvaried(same_length) == ["the length of argument 1"]
    assert unvaried(key(first, (False, np.ones(4), 0.7, "mean"), hidden)) == []
    assert unvaried(replace(same_length, self_check=False)) == []


def test_a_formula_with_the_bootstrap_s_own_limit_is_known_by_its_digits(tmp_path):
    solution = "def se(x, rng):\n    return rng.choice(x, (500, len(x))).mean(axis=1).std()"
    rubric = (
        "q = Question('se', n_resamples=500, examples=[(x, rng)], hidden=[(x[:5], rng)])\n"
        "q.mistake('formula', hint='Resample.')(lambda x, rng: x.std() / len(x) ** 0.5)"
    )
    assign(master(tmp_path, solution, rubric))
    key = load(tmp_path / "hw.reference.json")["se"]
    for view in (key, key.public()):
        assert judge(view, lambda x, rng: stats.sem(x, ddof=0)).mistake == "formula"
        assert judge(view, lambda x, rng: 1.0001 * stats.sem(x, ddof=0)).result == "right"
