"""Whether a set's cases expose the slips that its master does not name."""

from dataclasses import replace

from benchmarks.answers import ANSWERS
from benchmarks.answers.register import UNNAMED
from bootlab.grading._answers.comparison import judge
from tests.homework.helpers import reference


def _on_hidden_cases(key):
    kept = [number for number, case in enumerate(key.cases) if case.hidden]
    right = [[bands[number] for number in kept] for bands in key.right]
    return replace(key, cases=[key.cases[number] for number in kept], right=right, mistakes=[])


def unexposed(name):
    """The wrong functions that would pass the self-check, or the hidden cases alone."""
    found = []
    for key in reference(name).automatic:
        if key.kind != "function":
            continue
        slips = [answer for answer in ANSWERS[key.name] if answer.mistake == UNNAMED]
        assert len(slips) >= 6, key.name
        key = replace(key, by_hand=False)  # so that only its numbers can fail a slip
        for where, part in [("examples", key.on_examples()), ("hidden", _on_hidden_cases(key))]:
            passed = [slip for slip in slips if judge(part, slip.under(1), 1).result == "right"]
            found += [f"{key.name}, {where}: {slip}" for slip in passed]
    return found
