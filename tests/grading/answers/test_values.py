import pytest

from bootlab.grading._answers.values import is_blank

STUBS = [
    "...",
    "pass",
    "return",
    "return None",
    "return ...",
    "return ..., ...",
    "return None, None, None",
    "'Find the standard error.'",
    "'Find the standard error.'\n    # Your code here\n    ...\n    return None",
]
WORK = [
    "return 0",
    "return True",
    "return 'a'",
    "return 1.5, None",
    "return ()",
    "return x",
    "calls.append(1)",
    "yield",
    "while True: pass",
    "raise ValueError",
]


@pytest.mark.parametrize("parameters", ["x", "x, /, y=1, *rest, z, **more"])
@pytest.mark.parametrize("body", STUBS + WORK)
def test_a_stub_is_told_from_work_without_running_the_work(parameters, body):
    names = {"calls": []}
    exec(f"def answer({parameters}):\n    {body}", names)
    assert is_blank(names["answer"]) == (body in STUBS)
    assert not names["calls"]
