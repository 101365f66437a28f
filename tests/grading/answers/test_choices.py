import pytest

from bootlab.grading._answers.choices import picked


@pytest.mark.parametrize(
    ("typed", "letters"),
    [
        ("b) stays about the same", "b"),
        ("(B) Stays about the same, as a larger B adds no data.", "b"),
        ("**(b)** It needs more simulated samples.", "b"),
        ("b. stays", "b"),
        ("b: stays", "b"),
        ("b - stays", "b"),
        ("b stays about the same", "b"),
        ("b, because a resample is no new data", "b"),
        ("Option c", "c"),
        ("Answer: c", "c"),
        ("a) halves", "a"),
        ("A The interval covers too seldom", "a"),
        ("b) stays, unlike in (c)", "b"),
        ("a and c", "ac"),
        ("(a) halves; (c) doubles", "ac"),
        ("b or c", "bc"),  # a hedge is not a pick
        ("b) stays, or (c) doubles", "bc"),
        ("b, or maybe c", "bc"),
        ("a larger B is needed", None),
        ("both", None),
        ("z) halves", None),
        ("", None),
    ],
)
def test_a_letter_may_come_with_its_words(typed, letters):
    expected = letters and [letter in letters for letter in "abc"]
    assert picked(list("abc"), [typed]) == expected


def test_choices_that_are_words_must_be_whole():
    assert picked(["mean", "median"], ["Median."]) == [False, True]
    assert picked(["mean", "median"], ["mean of the logs"]) is None
