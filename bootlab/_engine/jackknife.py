"""The jackknife, which gives the BCa interval its acceleration (chapter 5)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bootlab._engine.failures import Outcome, complete
from bootlab._engine.layout import Layout
from bootlab._engine.plan import Plan
from bootlab._engine.seeds import setup_rng
from bootlab._engine.types import Floats, Ints

DELETE_ONE_UP_TO = 5000
MAX_DELETIONS = 20_000
_GROUPS = 500  # the noise that grouping adds to the acceleration is about 0.4 / groups


@dataclass(frozen=True)
class Jackknife:
    """The statistic after each deletion, and each deletion's stratum."""

    values: Floats
    strata: Ints

    @cached_property
    def acceleration(self) -> Floats:
        """Return a sixth of the skewness of the summed influence values."""
        influence = np.empty_like(self.values)
        for rows in np.split(np.arange(len(influence)), np.diff(self.strata).nonzero()[0] + 1):
            change = self.values[rows] - self.values[rows[0]]  # exactly 0 if nothing moves
            influence[rows] = (len(rows) - 1) / len(rows) * (change.mean(axis=0) - change)
        largest = np.abs(influence).max(axis=0)
        u = influence / np.where(largest > 0, largest, 1)  # cubes of tiny units would underflow
        acceleration: Floats = (u**3).sum(axis=0) / (6 * np.maximum((u**2).sum(axis=0), 1) ** 1.5)
        return acceleration


class Deletion(NamedTuple):
    """Units to leave out of one sample, and the stratum that they count towards."""

    sample: int
    stratum: int
    units: Ints

    def remaining(self, layout: Layout) -> Ints:
        """Return the units that stay."""
        stays = np.ones(layout.n_units, dtype=bool)
        stays[self.units] = False
        return stays.nonzero()[0]


def jackknife(
    layouts: Sequence[Layout],
    without: Callable[[Sequence[Deletion]], Outcome],
    plan: Plan,
    batch_size: int,
) -> Jackknife:
    """Compute the statistic without each deletion."""
    listed = deletions(layouts, plan.seed)
    plan = replace(plan, count=len(listed), unit="jackknife fits")
    outcomes = plan.outcomes(lambda batch: without(listed[batch.start : batch.stop]), batch_size)
    strata = np.array([deletion.stratum for deletion in listed])
    return Jackknife(complete(list(outcomes)), strata)


def deletions(layouts: Sequence[Layout], seed: int) -> list[Deletion]:
    """List what to leave out: each unit in turn, or random groups of them in large data."""
    total, rng = sum(layout.n_units for layout in layouts), setup_rng(seed)
    strata = [(k, units) for k, layout in enumerate(layouts) for units in layout.stratum_members()]
    listed: list[Deletion] = []
    for stratum, (sample, units) in enumerate(strata):
        if len(units) == 1:
            continue  # it is in every resample, so it has no influence
        groups = len(units)
        if total > DELETE_ONE_UP_TO:
            share = max(_GROUPS * len(units) // total, 2 * _GROUPS // len(strata), 3)
            groups, units = min(groups, share, _GROUPS), rng.permutation(units)
        listed += [Deletion(sample, stratum, units[k::groups]) for k in range(groups)]
        if len(listed) > MAX_DELETIONS:
            raise ValueError(
                f"BCa would need more than {MAX_DELETIONS:,} jackknife fits for so many strata. "
                "Use the percentile or basic interval."
            )
    return listed
