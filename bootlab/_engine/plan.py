"""The one loop behind every method: batches, workers, progress and failures."""

import os
import sys
import time
import warnings
from collections import Counter
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager, nullcontext
from contextvars import ContextVar
from dataclasses import dataclass
from functools import lru_cache
from importlib import import_module
from numbers import Integral
from typing import Any, Self

import numpy as np
from threadpoolctl import ThreadpoolController

from bootlab._engine.arguments import check_count
from bootlab._engine.failures import Cause, Outcome, report
from bootlab._engine.seeds import Batch, root_seed
from bootlab._engine.types import Floats, Seed

MAX_RESAMPLES = 10**7
MAX_STORED = 10**8  # replicates times terms: 800 MB
MAX_ROWS_DRAWN = 10**12  # hours of drawing alone

_GIVE_UP_AFTER = 200  # failures without a success mean a bug, which should not take long to see
_QUIET_SECONDS = 2.0

_working: ContextVar[bool] = ContextVar("working", default=False)

Work = Callable[[Batch], Outcome]


@dataclass(frozen=True)
class Plan:
    """How many resamples to compute, from which seed, and on how many workers."""

    count: int
    seed: int
    n_jobs: int = 1
    progress: bool | None = None
    unit: str = "resamples"

    @classmethod
    def checked(
        cls, count: int, rng: Seed, n_jobs: int, progress: bool | None, unit: str = "resamples"
    ) -> Self:
        """Make a plan from the user's arguments."""
        count = check_count(f"n_{unit}", count, 2, MAX_RESAMPLES)
        if not isinstance(n_jobs, Integral) or n_jobs == 0:
            raise ValueError(f"n_jobs is a number of workers, or -1 for all, not {n_jobs!r}.")
        if progress not in (None, True, False):
            raise TypeError(f"progress must be True, False or None, not {progress!r}.")
        return cls(count, root_seed(rng), int(n_jobs), progress, unit)

    def check_size(self, rows: int) -> None:
        """Refuse work that would draw too many rows to finish."""
        if self.count * rows > MAX_ROWS_DRAWN:
            raise ValueError(
                f"{self.count:,} {self.unit} of {rows:,} rows each are past the limit of "
                f"{MAX_ROWS_DRAWN:.0e} rows drawn. Lower n_{self.unit}."
            )

    def loop_size(self, rows: int = 1) -> int:
        """Return a batch size for work done one at a time: small enough to share and to show."""
        return max(1, min(32, self.count // 100, 2**20 // rows))

    def collect(self, work: Work, batch_size: int, width: int) -> tuple[Floats, Counter[Cause]]:
        """Return the rows that succeeded and a count of the failures, which are reported."""
        if self.count * width > MAX_STORED:
            raise ValueError(
                f"{self.count:,} {self.unit} of {width:,} values each are past the limit of "
                f"{MAX_STORED:,} stored numbers. Lower n_{self.unit}, or compute fewer terms."
            )
        values, filled = np.empty((self.count, width)), 0

        def store(rows: Floats) -> None:
            nonlocal filled
            values[filled : filled + len(rows)] = rows
            filled += len(rows)

        failures = self.run(work, batch_size, store)
        return values[:filled], failures

    def repeat(
        self, one: Callable[[np.random.Generator], Floats], width: int
    ) -> tuple[Floats, Counter[Cause]]:
        """Collect the values of a function that makes its own random draws."""

        def work(batch: Batch) -> Outcome:
            rng = batch.rng()
            return Outcome.of(lambda _: one(rng), len(batch), width).finite()

        return self.collect(work, self.loop_size(), width)

    def run(self, work: Work, batch_size: int, consume: Callable[[Floats], None]) -> Counter[Cause]:
        """Pass the rows of the successes to consume, in order; report the rest."""
        failures: Counter[Cause] = Counter()
        done = 0
        with closing(self.outcomes(work, batch_size)) as outcomes:
            for outcome in outcomes:
                done += len(outcome.values)
                failures.update(outcome.causes.values())
                consume(outcome.values[outcome.kept] if outcome.causes else outcome.values)
                if failures.total() == done >= _GIVE_UP_AFTER:
                    break
        report(failures, done, self.unit)
        return failures

    def outcomes(self, work: Work, batch_size: int) -> Generator[Outcome, None, None]:
        """Yield each batch's outcome, in order. Closing the generator stops the workers."""
        batches = Batch(self.seed, 0, self.count).split(batch_size)
        # Threads that each set and restore the warning filters can leave them switched off.
        filters = nullcontext() if self.n_jobs == 1 else warnings.catch_warnings()
        with closing(_Bar(self)) as bar, _work_settings(), filters:
            if self.n_jobs == 1:
                outcomes = (work(batch) for batch in batches)
            else:
                from joblib import Parallel, delayed

                workers = Parallel(n_jobs=self.n_jobs, return_as="generator")
                config = sys.modules["sklearn"].get_config() if "sklearn" in sys.modules else None
                outcomes = workers(delayed(_on_worker)(work, batch, config) for batch in batches)
            with closing(outcomes):
                for outcome in outcomes:
                    bar.advance(len(outcome.values))
                    yield outcome


def _on_worker(work: Work, batch: Batch, config: dict[str, Any] | None) -> Outcome:
    """Work under the caller's scikit-learn settings, which no other thread or process sees."""
    settings = import_module("sklearn").config_context(**config) if config else nullcontext()
    with settings, _work_settings():
        return work(batch)


@lru_cache(maxsize=1)
def _thread_pools(modules_loaded: int) -> Any:
    # The scan is slow, and can find something new only after an import.
    return ThreadpoolController()


@contextmanager
def _work_settings() -> Iterator[None]:
    """Use one BLAS thread, so rounding is the same on every worker.

    NumPy's floating-point warnings are off because non-finite values are counted instead.
    """
    token = _working.set(True)
    try:
        with _thread_pools(len(sys.modules)).limit(limits=1), np.errstate(all="ignore"):
            yield
    finally:
        _working.reset(token)


class _Bar:
    """A progress bar that appears only once the work has proved slow."""

    def __init__(self, plan: Plan) -> None:
        unasked = plan.progress is None and os.environ.get("BOOTLAB_PROGRESS") != "0"
        self.wanted = plan.progress or (unasked and not _working.get())
        self.due = time.monotonic() + (0 if plan.progress else _QUIET_SECONDS)
        self.plan, self.done = plan, 0
        self.shown: Any = None

    def advance(self, count: int) -> None:
        self.done += count
        if self.shown is not None:
            self.shown.update(count)
        elif self.wanted and time.monotonic() >= self.due:
            from bootlab._progress import Progress

            unit = f" {self.plan.unit}"
            self.shown = Progress(total=self.plan.count, initial=self.done, unit=unit, leave=False)

    def close(self) -> None:
        if self.shown is not None:
            self.shown.close()
