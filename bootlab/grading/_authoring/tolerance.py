"""How far a right answer may stray: by rounding, and by Monte Carlo error.

`draws` is always seeds × numbers: what one approach gave under each seed.
"""

import numpy as np
from scipy import special

from bootlab.grading._answers.values import Floats
from bootlab.grading._notebooks.files import GradingError

SEEDS = 200
MISTAKE_SEEDS = 30

# A tenth of the promised 1 in 1,000, to leave room for errors that are not quite normal.
_REFUSAL = 1e-4
_DOUBT = 1e-3  # the chance that the true SD exceeds the bound used for it
_TAIL = 0.1
_LARGEST_LUMP = 0.25
_WILDEST = 7  # in SDs of the middle half


def rounding(values: Floats, digits: int) -> Floats:
    """Half a unit in the last significant digit, and enough for a zero that is not quite zero."""
    size = np.abs(values)
    exponent = np.floor(np.log10(np.maximum(size, 1e-300)) + 1e-9)
    floor = 1e-9 * size.max() if size.max() > 1e-12 else 1e-12
    result: Floats = np.maximum(0.500001 * 10 ** (exponent + 1 - digits), floor)
    return result


def limits(draws: Floats, n_numbers: int) -> tuple[Floats, Floats]:
    """Limits that a further draw will keep, in all `n_numbers` numbers of an answer at once.

    Each side takes the wider of two rules: a normal one with an upper confidence bound for the
    SD, and an exponential tail fitted to the outer tenth of the draws, which follows skewness.
    """
    n, chance = len(draws), _REFUSAL / (2 * n_numbers)
    sd = draws.std(axis=0, ddof=1) * np.sqrt((n - 1) / special.chdtri(n - 1, 1 - _DOUBT))
    reach = -special.ndtri(chance) * sd * np.sqrt(1 + 1 / n)

    def upper(values: Floats) -> Floats:
        ordered = np.sort(values, axis=0)
        k = round(_TAIL * n)
        start = ordered[-k - 1]
        tail = start + (ordered[-k:] - start).mean(axis=0) * np.log(_TAIL / chance)
        result: Floats = np.maximum(values.mean(axis=0) + reach, tail)
        return result

    return -upper(-draws), upper(draws)


def require_smooth(draws: Floats) -> None:
    """Refuse an answer whose rare values cannot be foreseen from its usual ones."""
    for column in draws.T:
        _, counts = np.unique([float(f"{value:.9g}") for value in column], return_counts=True)
        if len(counts) == 1:
            raise GradingError(
                f"a number in its answer was {column[0]:.6g} under all {len(column)} seeds. If it "
                "is never random, ask for it in a question without n_resamples. If it can jump, "
                "hand the function its resamples or replicates and grade it exactly."
            )
        if counts.max() > _LARGEST_LUMP * len(column):
            raise GradingError(
                f"its answer jumps between a few values (one came up under {counts.max()} of "
                f"{len(column)} seeds), so no tolerance can be trusted. Hand the function its "
                "resamples or replicates and grade it exactly, or ask for something smoother, "
                "such as a standard error. For a small p-value, raise B."
            )
        lower, middle, upper = np.quantile(column, [0.25, 0.5, 0.75])
        if np.abs(column - middle).max() > _WILDEST * (upper - lower) / 1.349:
            raise GradingError(
                "a few seeds give an answer far from the rest, so no tolerance can be trusted. "
                "Ask for something that a wild resample cannot move, such as a quantile, or hand "
                "the function its resamples and grade it exactly."
            )


def stays_outside(draws: Floats, low: Floats, high: Floats) -> bool:
    """Whether some number of a mistake keeps out of the limits, 999 times in 1,000."""
    middle = np.median(draws, axis=0)
    n, side = len(draws), np.where(middle > high, -1, 1)
    towards = np.maximum(side * (draws - middle), 0)  # only the spread towards the limits counts
    reach = np.sqrt(2 * np.mean(towards**2, axis=0))
    if n > 1:
        reach *= special.stdtrit(n - 1, 0.999) * np.sqrt(1 + 1 / n)
    reach = np.maximum(reach, towards.max(axis=0))
    return bool(((middle - reach > high) | (middle + reach < low)).any())
