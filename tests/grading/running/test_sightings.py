"""Which of a notebook's values is the answer, and what is said of the others."""

import pytest

from bootlab.grading._answers.reference import Band, Case, Key, Reference
from bootlab.grading._answers.self_checks import pack

CASE = Case(False, [], [], [], {})
RIGHT = [[Band([7.0], [7.0], [7.0])]]
PASSED = "right answer passed over (X)"
CHECK = "check('X', X)"

# The cells above, the question's own two, and those below, with X for its name. The right answer is
# 7. Then the value that is taken, the later one, whether it was assigned again, and the note.
VALUES = {
    "stray": (["", "X = 7", CHECK, "check('X', 0)"], 7, None, False, ""),
    "stray_beside": (["", "X = 7", f"{CHECK}\ncheck('X', X * 2)", ""], 7, None, False, ""),
    "check_retyped": (["", "X = 7", "check('X', 0)", ""], 7, None, False, ""),
    "only_checked": (["", "X = ...", "check('X', 7)", ""], 7, None, False, ""),
    "renamed": (["", "X = 1\nmine = 7", "check('X', mine)", ""], 7, None, False, ""),
    "guessed": (["", "X = 1", CHECK, "check('X', 7)"], 1, None, False, PASSED),
    "below_check": (["", "", CHECK, "X = 7"], 7, None, False, ""),
    "corrected": (["", "X = 1", CHECK, "X = 7", "X = 2"], 1, 7, True, ""),
    "rechecked": (["", "X = 1", CHECK, f"X = 7\n{CHECK}"], 7, None, False, ""),
    "reused": (["", "X = 7", CHECK, "X = 2"], 7, 2, True, ""),
    "mutated": (["", "X = [7]", CHECK, "X[0] = 2"], 7, 2, False, ""),
    "overwritten": (["X = 7", "X = 1", CHECK, ""], 1, None, False, PASSED),
    "avg": (["", "Avg = 7", CHECK, ""], None, None, False, "answer may be misnamed (Avg for X)"),
    "se_mean": (
        ["", "mean_se = 7", "", ""],
        None,
        None,
        False,
        "answer may be misnamed (mean_se for X)",
    ),
    "length": (
        ["", "lenght = 7", "", ""],
        None,
        None,
        False,
        "answer may be misnamed (lenght for X)",
    ),
    "hour": (["hours = 3", "X = ...", CHECK, ""], None, None, False, ""),
    "bias": (["biases = 3", "X = ...", CHECK, ""], None, None, False, ""),
}
FUNCTIONS = {
    "redefined": (["", "def X(): return 1", CHECK, "def X(): return 7"], 1, 7, False, ""),
    "helper_mended": (
        ["def part(): return 1", "def X(): return part()", CHECK, "def part(): return 7"],
        *(1, 7, False, ""),
    ),
    "stale": (["def X(): return 7", "def X(): return 1", CHECK, ""], 1, None, False, PASSED),
    "tried": (["", "def X(): return 7", CHECK, "check('X', lambda: 0)"], 7, None, False, ""),
    "case_se": (
        ["", "def caseSE(): return 7", "", ""],
        None,
        None,
        False,
        "answer may be misnamed (caseSE for X)",
    ),
}
CASES = VALUES | FUNCTIONS


@pytest.fixture(scope="module")
def run(execute):
    keys, cells = [], []
    for name, (sources, *_) in CASES.items():
        kind, ids = "value" if name in VALUES else "function", [name, f"{name}-check"]
        keys.append(Key(name, kind, 1, cells=ids, right=RIGHT, cases=[CASE]))
        cells += zip(["", *ids, "", ""], (s.replace("X", name) for s in sources), strict=False)
    reference = Reference("hw", keys, texts=["hours = 3"])
    checks = f"from bootlab.grading import Checks\ncheck = Checks({pack(reference)!r})"
    return execute(reference, [checks, *cells])


@pytest.mark.parametrize("name", CASES)
def test_the_answer_is_found_or_flagged(run, name):
    def number(outcomes):
        return outcomes[0].values[0] if outcomes and outcomes[0].values else None

    notes = "".join(
        str(n).replace(f"{name})", "X)")
        for n in run.notes
        if n.where.endswith((f"({name})", f" {name})"))
    )
    found = number(run.outcomes[name]), number(run.later.get(name)), name in run.changed, notes
    assert found == CASES[name][1:]


def test_every_doubt_needs_a_look_and_nothing_else_is_noted(run):
    assert [note.harmless for note in run.notes] == [False for case in CASES.values() if case[-1]]
