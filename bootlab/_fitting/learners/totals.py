"""Running sums of the losses on each resample, and the gaps in them."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from bootlab._engine.failures import warn
from bootlab._engine.types import Array, Floats
from bootlab._fitting.design import ROOM


class Totals:
    """Sums that stand in for a table of n × B losses, so that memory does not grow with B.

    They are kept for several groups of resamples. Leaving out each group in turn gives the
    Monte Carlo errors, by the jackknife.
    """

    def __init__(self, n: int, count: int) -> None:
        groups = min(count, int(np.clip(ROOM // n, 8, 40)))
        self._out_loss = np.zeros((groups, n))
        self._out_times = np.zeros((groups, n), dtype=np.int32)
        # Resamples; their errors on themselves and on the data; those with rows out; that error.
        self._sums = np.zeros((groups, 5))
        self._seen = 0

    def add(self, rows: Floats) -> None:
        """Take in resamples, each a row of n losses followed by n counts."""
        for loss, times in zip(*np.hsplit(rows, 2), strict=True):
            group, out = self._seen % len(self._sums), times == 0
            self._seen += 1
            out_loss, n_out = loss * out, np.count_nonzero(out)
            self._out_loss[group] += out_loss
            self._out_times[group] += out
            own, left_out = times @ loss / times.sum(), out_loss.sum() / max(n_out, 1)
            self._sums[group] += 1, own, loss.mean(), n_out > 0, left_out

    def estimates(self, table: Callable[..., dict[str, float]]) -> tuple[Any, Any]:
        """Return what `table` makes of the totals, and its Monte Carlo errors."""
        parts: list[Array] = [self._sums, self._out_loss, self._out_times]
        totals = [part.sum(axis=0) for part in parts]
        if not totals[2].any():
            raise ValueError("No resample left out any row. Use more rows or more resamples.")

        groups = range(min(self._seen, len(self._sums)))
        with np.errstate(invalid="ignore", divide="ignore"):
            without = pd.DataFrame(
                table(*(total - part[g] for total, part in zip(totals, parts, strict=True)))
                for g in groups
            )
        errors = (without - without.iloc[0]).std(ddof=0) * np.sqrt(len(groups) - 1)
        return pd.Series(table(*totals), name="estimate"), errors.rename("mc_error")

    def report_gaps(self) -> tuple[int, int]:
        """Count, and warn of, rows never left out and resamples that left none out."""
        never = int((self._out_times.sum(axis=0) == 0).sum())
        none = self._seen - int(self._sums[:, 3].sum())
        gaps = []
        if never:
            gaps.append(
                f"{never:,} row(s) were never left out of a resample that succeeded, so "
                "loo_bootstrap, .632 and .632+ leave them out. More resamples will mend this, "
                "unless no fit is possible without those rows."
            )
        if none:
            gaps.append(
                f"{none:,} resample(s) left no row out, as happens in tiny samples, so "
                "out_of_bootstrap is the mean over the rest."
            )
        if gaps:
            warn(" ".join(gaps))
        return never, none
