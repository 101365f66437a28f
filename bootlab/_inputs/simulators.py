"""The user's simulators: calling them, and catching the usual slips before the long run."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from bootlab._engine.arguments import check_function
from bootlab._engine.failures import warn
from bootlab._engine.seeds import setup_rng
from bootlab._inputs.samples import Sample, copy_of

Simulate = Callable[[np.random.Generator], Any]


def simulated(simulate: Simulate, rng: np.random.Generator) -> tuple[Any, ...]:
    """Return one simulated data set as a tuple of samples."""
    data = simulate(rng)
    parts = data if isinstance(data, tuple) else (data,)
    return tuple(copy_of(part, "The simulated data") for part in parts)


def check_simulate(name: str, simulate: Simulate, samples: Sequence[Sample], seed: int) -> None:
    """Refuse a simulator whose data do not match the real ones."""
    check_generator_used(name, simulate, seed)
    drawn, wanted = len(simulated(simulate, setup_rng(seed))), len(samples)
    if drawn != wanted:
        raise ValueError(
            f"{name} returned {drawn} sample(s), and the data have {wanted}. "
            "Return a tuple exactly when the data are one."
        )


def check_generator_used(name: str, simulate: Simulate, seed: int) -> None:
    """Warn of a simulator that takes its randomness from elsewhere."""
    check_function(name, simulate, "lambda rng: rng.normal(size=20)")
    rng = setup_rng(seed)
    before = rng.bit_generator.state
    simulate(rng)
    spawned = getattr(rng.bit_generator.seed_seq, "n_children_spawned", 0)
    if rng.bit_generator.state == before and not spawned:
        warn(
            f"{name} did not draw from the generator that it was given, so rng does not fix the "
            f"result, and workers may repeat each other's data. Draw from {name}'s own argument."
        )
