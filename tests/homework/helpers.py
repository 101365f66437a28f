"""Find and open the shipped sets."""

from functools import cache
from pathlib import Path

from bootlab.grading._answers.reference import load
from bootlab.grading._authoring.master import Master

ROOT = Path(__file__).parents[2]
SETS = [f"hw{number}" for number in range(1, 8)]


def master_file(name, root=ROOT):
    return root / "instructor" / f"{name}.ipynb"


def reference_file(name, root=ROOT):
    return root / "instructor" / f"{name}.reference.json"


def handout_file(name, root=ROOT):
    return root / "book" / "homework" / f"{name}.ipynb"


@cache
def reference(name):
    return load(reference_file(name))


@cache
def solved(name):
    """The variables of a master that has been run from the top."""
    return Master(master_file(name)).namespace
