"""Answers to the homework sets, written another way and sharing no code with the masters."""

from benchmarks.answers import hw1, hw2, hw3, hw4, hw5, hw6, hw7
from benchmarks.answers.register import ANSWERS, Answer

__all__ = ["ANSWERS", "Answer", "hw1", "hw2", "hw3", "hw4", "hw5", "hw6", "hw7"]
