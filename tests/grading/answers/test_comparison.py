import decimal

import numpy as np
import pandas as pd
import pytest
from scipy.stats import bootstrap as renamed

import bootlab as bl
from bootlab.grading._answers.comparison import judge
from bootlab.grading._answers.reference import Band, Case, Key

HOURS = np.array([3, 5, 7, 18, 43, 85, 91, 98, 100, 130, 230, 487.0])
IDEAL_SE = HOURS.std() / np.sqrt(12)  # with infinitely many resamples

PAIR = Key(
    "pair",
    "value",
    1,
    right=[[Band([1, 2], [0.99, 1.99], [1.01, 2.01])]],
    cases=[Case(False, [2], ["lower", "upper"], [], {})],
)


@pytest.mark.parametrize(
    "answer",
    [
        [1, 2],
        (1.0, np.float32(2)),
        np.array([[1], [2]]),
        [np.array([1.0]), 2],
        pd.Series([1, 2], index=[5, 3]),
        pd.Series([1, 2], dtype="Float64"),
        pd.Series({"upper": 2, "lower": 1}),
        {"upper": 2, "lower": 1},
        pd.DataFrame({"a": [1], "b": [2]}),
        [decimal.Decimal(1), 2],
    ],
)
def test_answers_are_compared_by_value(answer):
    assert judge(PAIR, answer).result == "right"


@pytest.mark.parametrize(
    ("answer", "result", "said"),
    [
        (..., "blank", "Not answered"),
        ((..., ...), "blank", "Not answered"),
        ([2, 1], "wrong", "Not right"),
        ({"upper": 1, "lower": 2}, "wrong", "Not right"),
        (1.0, "invalid", "wrong shape: it is one number, and should be 2 numbers"),
        (np.ones((2, 3)), "invalid", "2 × 3 table"),
        (np.ones(10**5), "invalid", "100,000 numbers"),
        ([], "invalid", "0 numbers"),
        ([1, np.nan], "invalid", "NaN"),
        (pd.Series([1, None], dtype="Int64"), "invalid", "NaN"),
        ([1, np.inf], "invalid", "infinity"),
        (["1", "2"], "invalid", "is text"),
        ([1, [2, 3]], "invalid", "uneven"),
        ([1, 2 + 0j], "invalid", "should be numeric"),
        (np.mean, "invalid", "should be numeric"),
    ],
)
def test_other_answers_are_told_why(answer, result, said):
    mark = judge(PAIR, answer)
    assert (mark.result, mark.points) == (result, 0)
    assert said in mark.message


def test_rounding(reference):
    key = reference["mean_hours"]
    assert [judge(key, x).result for x in (1297 / 12, 108.1, 108, 109)] == ["right"] * 3 + ["wrong"]
    assert "3 significant digits" in judge(key, 110).message


def test_a_random_value_passes_under_any_seed_and_generator(reference):
    key = reference["se_mean"]
    assert judge(key, IDEAL_SE).result == "right"
    for seed in range(300):
        resamples = np.random.RandomState(seed).choice(HOURS, size=(12, 2000))
        assert judge(key, resamples.mean(axis=0).std()).result == "right"
    assert judge(key, 1.15 * IDEAL_SE).result == "wrong"


def test_a_named_mistake_gets_its_hint_and_credit(reference):
    mark = judge(reference["se_mean"], IDEAL_SE**2)
    assert (mark.mistake, mark.points) == ("variance", 1)
    assert "square root" in mark.message


@pytest.mark.parametrize(
    ("answer", "result"),
    [
        ("b", "right"),
        (" (B) ", "right"),
        (["b"], "right"),
        ({"b"}, "right"),
        ("a", "mistake"),
        ("c", "wrong"),
        ("a, b", "wrong"),
        (list("abc"), "wrong"),
        ("z", "invalid"),
        (2, "invalid"),
    ],
)
def test_choices(reference, answer, result):
    assert judge(reference["more_resamples"], answer).result == result


@pytest.mark.parametrize("rule", ["linear", "weibull", "hazen", "inverted_cdf", "nearest"])
def test_quantile_rules_are_accepted_and_percentile_is_not(reference, rule):
    def percentile(estimate, replicates, level):
        return np.quantile(replicates, [(1 - level) / 2, (1 + level) / 2], method=rule)

    key = reference["basic_interval"]
    assert judge(key, lambda e, *rest: 2 * e - percentile(e, *rest)[::-1]).result == "right"
    assert judge(key, percentile).mistake == "percentile"


def test_a_pasted_answer_passes_the_example_only(reference):
    key = reference["basic_interval"]

    def pasted(*args):
        return key.right[0][0].value

    assert judge(key.public(), pasted).result == "right"
    assert "not on other inputs" in judge(key, pasted).message
    assert "function itself" in judge(key, pasted()).message


@pytest.mark.parametrize(
    "wrapper",
    [
        lambda x, f, n, rng: bl.bootstrap(x, f, n_resamples=n, rng=rng).se,
        lambda x, f, n, rng: renamed((x,), f, n_resamples=n, random_state=rng).standard_error,
    ],
)
def test_a_wrapped_resampler_is_not_by_hand(reference, wrapper):
    mark = judge(reference["bootstrap_se"], wrapper)
    assert mark.points == 0
    assert "by hand" in mark.message


def test_a_student_may_call_their_own_function_bootstrap(reference):
    def bootstrap(x, f, n, rng):
        return f(rng.choice(x, (n, len(x))), axis=1).std()

    assert judge(reference["bootstrap_se"], bootstrap).result == "right"


def test_an_error_is_quoted_for_an_example_and_not_for_a_hidden_case(reference):
    def fails_at(when):
        def answer(estimate, replicates, level):
            if estimate == when:
                raise type(f"Got{estimate}", (KeyError,), {})(estimate)
            return 0, 1

        return judge(reference["basic_interval"], answer).message

    assert fails_at(3.0) == (
        "Your function raised KeyError: 3.0\n"
        "Called as: basic_interval(3, <array of 199: {}, …>, 0.9)"
    ).format(", ".join(map(str, np.random.default_rng(8675309).gamma(3, size=3).round(3))))
    assert fails_at(17.25) == "Your function raised KeyError on a hidden input."
