"""How much time and memory a notebook gets."""

import threading
from dataclasses import dataclass, field

DEFAULT_SECONDS, DEFAULT_MEMORY = 60, 4 * 2**30
PATIENCE = 5  # seconds on the wall clock for each second of CPU time
_LEAST_WAIT = 30  # seconds on the wall clock, however low the limit


@dataclass(frozen=True)
class Limits:
    seconds: float  # of CPU time, for one cell, or for all the cases of one function
    memory: int  # bytes
    cancelled: threading.Event = field(default_factory=threading.Event)

    @property
    def patience(self) -> float:
        """How many times its CPU limit something may take by the wall clock."""
        return max(PATIENCE, _LEAST_WAIT / self.seconds)


class Stopped(Exception):
    """The worker is gone. The message is the cause: time, memory, disk, processes or died."""
