"""Count the time that one request takes: CPU time, with the wall clock as a backstop."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

_GRACE = 3.0  # seconds for a worker to obey an order to stop before it is killed
_LEAST_SHARE = 0.05  # of the limit, which a step gets even if earlier steps have used it all
_ASLEEP = 0.01  # the share of a core below which a step is waiting, and not working


@dataclass
class _Tally:
    cpu: float = 0.0
    wall: float = 0.0


class Meter:
    """A worker announces each step with its account, and each account has its own seconds.

    The announcements can be false, so the total is bounded as well.
    """

    def __init__(self, seconds: float, patience: float, **accounts: float) -> None:
        self.seconds, self._patience = seconds, patience
        self._allowed = {"work": seconds, **accounts}
        self._used: dict[str, _Tally] = defaultdict(_Tally)
        self._step = _Tally()
        self.account = "work"
        self.progress: dict[str, Any] = {}  # the last announcement
        self.waited = False  # the backstop ended a step that had CPU time left
        self.starved = False  # and the step was working, not asleep, so the machine was too busy
        self.overdue = False

    def begin(self, progress: dict[str, Any]) -> None:
        self.progress, self._step, self.overdue = progress, _Tally(), False
        self.account = next((a for a in self._allowed if a == progress.get("account")), "work")

    def charge(self, cpu: float, wall: float) -> None:
        used = self._used[self.account]
        for tally in (used, self._step):
            tally.cpu += cpu
            tally.wall += wall
        # Between steps there is nothing to interrupt.
        late = self._excess() > 0 if self.progress.get("step") is not None else self.hopeless
        if late and not self.overdue:
            self.overdue = True
            least = _LEAST_SHARE * self.seconds
            self.waited |= used.cpu <= self._allowed[self.account] or self._step.cpu <= least
            self.starved |= self.waited and self._step.cpu > _ASLEEP * self._step.wall

    def spent(self, account: str) -> float:
        return self._cost(self._used[account])

    @property
    def hopeless(self) -> bool:
        most = sum(self._allowed.values()) + self.seconds + _GRACE
        total = sum(map(self.spent, self._allowed))
        return self._excess() > min(_GRACE, max(self.seconds, 0.5)) or total > most

    def _cost(self, tally: _Tally) -> float:
        return max(tally.cpu, tally.wall / self._patience)

    def _excess(self) -> float:
        return min(
            self.spent(self.account) - self._allowed[self.account],
            self._cost(self._step) - _LEAST_SHARE * self.seconds,
        )
