"""One measurement of `onesixth bench`."""

import re
import time
from collections.abc import Callable
from pathlib import Path

from attrs import frozen


@frozen(kw_only=True)
class Measurement:
    work: str
    """What was measured, and at what size."""
    value: float | None
    """`None` if it was not measured, in which case `note` says why."""
    unit: str
    at_least: float | None = None
    at_most: float | None = None
    note: str = ""
    """The raw figures behind `value`."""

    @property
    def met(self) -> bool | None:
        """`None` without a target or without a value."""
        if self.value is None or (self.at_least is None and self.at_most is None):
            return None
        too_low = self.at_least is not None and self.value < self.at_least
        too_high = self.at_most is not None and self.value > self.at_most
        return not (too_low or too_high)


def best_seconds(
    work: Callable[[], object], repeats: int = 3, clock: Callable[[], float] = time.perf_counter
) -> float:
    """The least time of several calls, which leaves out a first call's compiling."""

    def seconds() -> float:
        started = clock()
        work()
        return clock() - started

    return min(seconds() for _ in range(repeats))


def peak_bytes() -> int | None:
    """The most memory that this process has held, where the system tells."""
    status = Path("/proc/self/status")
    peak = re.search(r"VmHWM:\s*(\d+) kB", status.read_text()) if status.exists() else None
    return int(peak[1]) * 1024 if peak else None
