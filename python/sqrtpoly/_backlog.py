"""Cuts the units that a run still lacks into tasks."""

import math
import time
from collections import deque
from collections.abc import Iterable

# Long enough to hide the cost of a task, and short enough that a kill loses little.
_TASK_SECONDS = 2.0
# Tasks shrink toward the end, so that the threads finish together, but not below this.
_LEAST_SECONDS = 0.1
# One client can keep up with this many, so the tasks of a large cluster are longer.
_TASKS_PER_SECOND = 50


class Backlog:
    """The units that no task has, and the speed of those that are done."""

    def __init__(self, pending: Iterable[tuple[int, int]]) -> None:
        self._gaps = deque(range(start, stop) for start, stop in pending)
        self._unsent = sum(gap.stop - gap.start for gap in self._gaps)
        self._began = time.monotonic()
        self._done = 0
        self._seconds = 0.0
        self.left = self._unsent
        """The number of units with no result yet."""

    def __bool__(self) -> bool:
        return bool(self._gaps)

    def take(self, threads: int) -> range:
        """The units of the next task, for a cluster of so many threads."""
        gap = self._gaps.popleft()
        units = range(gap.start, min(gap.stop, gap.start + self._size(threads)))
        if units.stop < gap.stop:
            self._gaps.appendleft(range(units.stop, gap.stop))
        self._unsent -= len(units)
        return units

    def finish(self, units: range, seconds: float) -> None:
        """Notes that one thread did `units` in so many seconds."""
        self._done += len(units)
        self._seconds += seconds
        self.left -= len(units)

    def remaining(self) -> float:
        """The seconds to the end, at the speed so far."""
        spent = time.monotonic() - self._began
        return spent * self.left / self._done if self._done else math.inf

    def _size(self, threads: int) -> int:
        if not self._seconds:
            return 1
        speed = self._done / self._seconds
        usual = speed * max(_TASK_SECONDS, threads / _TASKS_PER_SECOND)
        last = max(self._unsent / (4 * threads), speed * _LEAST_SECONDS)
        # A few units say little about the cost of many, so the size grows by steps.
        return max(1, int(min(usual, last, 4 * self._done)))
