"""Coding slips that can spoil any question, and so are recognised once for all of them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from bootlab.grading._answers.reference import Key
from bootlab.grading._answers.values import Floats

# With a twentieth of B, an answer strays about 4.5 times as far, and so seldom past this.
_NEAR = 4  # in half-widths of the tolerance


@dataclass(frozen=True)
class Slip:
    name: str
    hint: str


PERCENT = Slip(
    "percent for proportion",
    "It is 100 times too large. Perhaps you gave a percentage, such as 5, for a proportion, 0.05.",
)
PROPORTION = Slip(
    "proportion for percent",
    "It is 100 times too small. Perhaps a percentage is wanted, or you divided by 100 once more.",
)
REVERSED = Slip(
    "ends reversed",
    "The right numbers seem to be there, in the other order. An interval starts at its lower end.",
)
NO_SPREAD = Slip(
    "every resample the same",
    "Your replicates seem not to vary. That happens if the generator is made or seeded inside the "
    "loop, or if you draw without replacement.",
)


def common_slip(
    key: Key, answer: list[Floats], passes: Callable[[list[Floats]], bool]
) -> Slip | None:
    """The slip, if any, that would explain a wrong answer."""
    if key.kind == "choice":
        return None
    tables = [v.reshape(case.shape or [1]) for v, case in zip(answer, key.cases, strict=True)]
    if passes([values / 100 for values in answer]):
        return PERCENT
    if passes([values * 100 for values in answer]):
        return PROPORTION
    for axis in (-1, 0):
        pairs = all(table.shape[axis] == 2 for table in tables)
        if pairs and passes([np.flip(table, axis).ravel() for table in tables]):
            return REVERSED
    if key.n_resamples and all(map(_is_flat, tables, (band.value for band in key.right[0]))):
        return NO_SPREAD
    return None


def _is_flat(table: Floats, right: list[float]) -> bool:
    """Whether this is a spread of zero, or an interval of no width."""
    zero = 1e-9 * np.abs(right).max()
    widths = np.diff(table) if table.shape[-1] == 2 else table
    return bool((np.abs(widths) <= zero).all() or (np.abs(table) <= zero).all())


def too_few_resamples(key: Key, answer: list[Floats]) -> Slip | None:
    """A random answer that misses by no more than a much smaller B would."""
    if not key.n_resamples:
        return None
    for values, band in zip(answer, key.right[0], strict=True):
        if (np.abs(values - band.value) > _NEAR * np.subtract(band.high, band.low) / 2).any():
            return None
    return Slip(
        "near miss, as with too small a B",
        f"It is close, but further off than Monte Carlo error with B = {key.n_resamples:,} "
        "explains. Likely causes are fewer resamples than that, a neighbouring method or level, "
        "or a row that can never be drawn.",
    )
