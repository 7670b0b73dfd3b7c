"""Timing whole commands, of this copy of onesixth and of another that it is compared with."""

import os
import subprocess
import sys
import time
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

from attrs import field, frozen

from onesixth.benchmarks.rows import Measurement
from onesixth.errors import HarnessError

_SOURCE_FOLDERS = ("spec", "impl", "checks")


@frozen(order=True)
class Timing:
    seconds: float
    """By the clock, which is what the targets are about."""
    cpu_seconds: float
    """Of all its processes. On a busy machine this says more."""

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s ({self.cpu_seconds:.1f} of CPU)"


def _cpu_of_children() -> float:
    times = os.times()
    return times.children_user + times.children_system


@frozen
class TimedCommand:
    work: str
    arguments: str
    status: int = 0
    """A command that ends with any other status is no measurement."""
    files: Mapping[str, str] = field(factory=dict)
    """The name and the text of each file that it reads."""

    def measured(self, release: Path | None, turns: int, at_most: float | None) -> Measurement:
        """Its best time in seconds, or as a multiple of that of the checkout `release`, which is
        what `at_most` limits. The two take turns, so that a change in the load falls on both."""
        checkouts = [None, release] if release else [None]
        timings = [[self._time(checkout) for checkout in checkouts] for _ in range(turns)]
        ours, theirs = (min(turn[side] for turn in timings) for side in (0, -1))
        if release is None:
            return Measurement(work=self.work, value=ours.seconds, unit="s", note=str(ours))
        return Measurement(
            work=self.work,
            value=ours.seconds / theirs.seconds,
            unit="× the release",
            at_most=at_most,
            note=f"{ours} against {theirs}",
        )

    def _time(self, checkout: Path | None) -> Timing:
        """With no `checkout`, it is the copy that is running."""
        paths = [str(checkout / name) for name in _SOURCE_FOLDERS] if checkout else sys.path
        with TemporaryDirectory(prefix="onesixth-") as folder:
            for name, text in self.files.items():
                Path(folder, name).write_text(text, "utf-8")
            started, used = time.perf_counter(), _cpu_of_children()
            done = subprocess.run(
                [sys.executable, "-P", "-m", "onesixth", *self.arguments.split()],
                cwd=folder,
                env={**os.environ, "PYTHONPATH": os.pathsep.join(paths)},
                stdin=subprocess.DEVNULL,
                capture_output=True,
                text=True,
            )
        if done.returncode != self.status:
            raise HarnessError(
                f"`onesixth {self.arguments}` of {checkout or 'this copy'} ended with status "
                f"{done.returncode}, not {self.status}: {(done.stderr or done.stdout)[-500:]}"
            )
        return Timing(time.perf_counter() - started, _cpu_of_children() - used)
