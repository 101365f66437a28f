import numpy as np
import pytest

from bootlab.grading import QUANTILE_RULES, Question


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"name": "two words"}, "name must be"),
        ({"name": "total"}, "name must be"),
        ({"name": "adjustment"}, "other than .*adjustment"),
        ({"points": -1}, "points must be"),
        ({"points": "2"}, "points must be"),
        ({"digits": 0}, "digits must be"),
        ({"n_resamples": 0.5}, "number of resamples"),
        ({"choices": "ab", "n_resamples": 99}, "only a value or a function"),
        ({"choices": "ab", "written": True}, "cannot be both"),
        ({"by_hand": True}, "needs a function"),
        ({"examples": [(1,)]}, "needs cases in hidden"),
        ({"hidden": [(1,)]}, "needs examples"),
        ({"hidden": [np.ones(3)]}, "tuple or dict"),
    ],
)
def test_slips_in_a_declaration_are_named(options, said):
    with pytest.raises(ValueError, match=said):
        Question(**{"name": "se"} | options)


def test_slips_in_a_mistake_are_named():
    question = Question("se")
    with pytest.raises(ValueError, match="fraction of the points"):
        question.mistake("variance", hint="", credit=50)
    with pytest.raises(ValueError, match="list of values"):
        question.accept(method="linear")
    question.mistake("variance", hint="", answer=1)
    with pytest.raises(ValueError, match="named twice"):
        question.mistake("variance", hint="", answer=2)


def test_numpy_knows_every_quantile_rule():
    assert {np.quantile([1, 2, 3], 1.0, method=rule) for rule in QUANTILE_RULES} == {3}
