"""Homework that allows for Monte Carlo error.

A master notebook declares each `Question`. ``bootlab assign`` turns it into a student copy, in
which `Checks` gives a `Verdict` on an answer.
"""

from bootlab.grading._answers.self_checks import Verdict
from bootlab.grading._authoring.question import QUANTILE_RULES, Question
from bootlab.grading._checks import Checks

__all__ = ["QUANTILE_RULES", "Checks", "Question", "Verdict"]
