import pytest

from bootlab.grading._running.meter import Meter


@pytest.mark.parametrize(
    ("cpu", "wall", "overdue", "starved"),
    [
        (59, 299, False, False),
        (61, 62, True, False),
        (30, 301, True, True),
        (0.1, 301, True, False),
    ],
    ids=["slow grader", "slow code", "overloaded grader", "asleep"],
)
def test_only_an_overloaded_grader_is_blamed_for_a_timeout(cpu, wall, overdue, starved):
    meter = Meter(60, patience=5)
    meter.begin({"step": 1})
    meter.charge(cpu, wall)
    assert (meter.overdue, meter.starved) == (overdue, starved)
