"""Slips that no master names, made as a student would make them."""

import numpy as np
import pytest

from bootlab.grading._answers.comparison import judge
from bootlab.grading._answers.reference import Band, Case, Key

HOURS = np.array([3, 5, 7, 18, 43, 85, 91, 98, 100, 130, 230, 487.0])


def key_of(right, slack, n_resamples=None):
    values = np.ravel(right)
    band = Band(list(values), list(values - slack), list(values + slack))
    case = Case(False, list(np.shape(right)), [], [], {})
    return Key("q", "value", 1, n_resamples, right=[[band]], cases=[case])


@pytest.mark.parametrize(
    ("key", "answer", "slip"),
    [
        (key_of(0.043, 0.005, 2000), 4.1, "percent for proportion"),
        (key_of(43, 0.5), 0.43, "proportion for percent"),
        (key_of([1, 2], 0.1), [2, 1], "ends reversed"),
        (key_of([[1, 2], [3, 4], [5, 6]], 0.1), [[2, 1], [4, 3], [6, 5]], "ends reversed"),
        (key_of([40, 190], 5, 2000), [97.5, 97.5], "every resample the same"),
        (key_of(37, 3, 2000), 1.4e-14, "every resample the same"),
        (key_of(37, 3, 2000), 42.123, "near miss, as with too small a B"),
        (key_of(37, 3, 2000), 80.123, ""),
        (key_of(37, 0.05), 0, ""),  # nothing was to be drawn
        (key_of([1, 2], 0.1), [2, 1.5], ""),
    ],
)
def test_a_slip_is_named_and_earns_nothing(key, answer, slip):
    mark = judge(key, answer)
    assert (mark.result, mark.points, mark.mistake) == ("wrong", 0, slip)


def test_reseeding_is_offered_beside_a_named_mistake_with_the_same_answer(reference):
    means = [np.random.default_rng(1).choice(HOURS, 12).mean() for _ in range(2000)]
    message = judge(reference["se_mean"], np.std(means)).message
    assert "Draw with replacement" in message
    assert "seeded inside the loop" in message


def test_most_refusals_with_a_twentieth_of_b_point_to_b(reference):
    draws = np.random.default_rng(5).choice(HOURS, size=(300, 100, 12)).mean(axis=2).std(axis=1)
    refused = [m for m in (judge(reference["se_mean"], se) for se in draws) if not m.points]
    assert len(refused) > 50
    assert sum("fewer resamples" in mark.message for mark in refused) > 0.95 * len(refused)


def test_a_failure_shows_the_first_example_that_fails(quiz_reference):
    def typed_in_n(x):
        return np.sqrt(np.sum((x - x.mean()) ** 2) / 6)

    lines = judge(quiz_reference["spread"], typed_in_n).message.split("\n")
    # The deviations are -2, -1 and 3, and the root of 14 / 6 is 1.52753.
    assert lines[1:] == ["Called as: spread(<array of 3: 1, 2, 6>)", "It returned: 1.52753"]


def test_a_hidden_case_is_never_shown(quiz_reference):
    message = judge(quiz_reference["spread"], lambda x: 9.0 if len(x) == 4 else x.std()).message
    assert message == (
        "Not right. It works on the examples but not on other inputs. Does it use only its "
        "arguments?"
    )
