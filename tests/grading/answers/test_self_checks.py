import pytest

from bootlab.grading import Checks
from bootlab.grading._answers.self_checks import pack, unpack


@pytest.fixture
def check(reference):
    return Checks(pack(reference))


def test_a_verdict_is_true_only_when_right(check):
    assert check("mean_hours", 108.08)
    assert repr(check("mean_hours", 108.08)) == "✓ mean_hours: Correct."
    assert not check("mean_hours", ...)
    assert not check("se_mean", 1400)  # a mistake with partial credit
    assert check("mean_hours", 88).message.endswith("may help: That is the median.")


def test_a_withheld_check_says_the_same_of_right_and_wrong(check):
    right, wrong = check("more_resamples", "b"), check("more_resamples", "a")
    assert not right
    assert right.message == wrong.message
    assert "not among the choices" in check("more_resamples", "d").message


def test_the_verdict_is_reached_before_the_answer_can_change(check):
    answer = [108.08]
    verdict = check("mean_hours", answer)
    answer[0] = 0
    assert verdict


def test_slips_are_explained(check, reference):
    with pytest.raises(ValueError, match="one of mean_hours, se_mean"):
        check(108.08, "mean_hours")
    with pytest.raises(ValueError, match="fresh handout"):
        Checks(pack(reference)[40:])


def test_nothing_hidden_or_withheld_is_packed(reference):
    public = unpack(pack(reference))
    assert not any(case.hidden for key in public.questions for case in key.cases)
    assert [len(bands) for bands in public["basic_interval"].right] == [1, 1]
    assert public["bootstrap_se"].first_answer == []
    assert public["more_resamples"].right == public["more_resamples"].mistakes == []
    assert "17.25" in repr(reference)
    assert "17.25" not in repr(public)
    assert "mean_log" not in repr(public)
