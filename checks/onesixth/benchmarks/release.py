"""An earlier release of onesixth, to be timed beside this one."""

import io
import os
import subprocess
import sys
import tarfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from attrs import frozen

import onesixth
from onesixth.benchmarks.rows import Measurement
from onesixth.errors import HarnessError, InputError

BASELINE = "5dc6a4e"
"""The commit that the targets refer to. Its proofs were of a hand-written model."""

_SOURCE_FOLDERS = ("spec", "impl", "checks")
_CLONE = Path(onesixth.__file__).resolve().parents[2]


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
class Installation:
    """One copy of onesixth, which is run as a command."""

    source: Path | None
    """Its checkout, or `None` for the copy that is running."""

    def time(self, arguments: Sequence[str], folder: Path, status: int = 0) -> Timing:
        """The time of a whole command. One that gives another status is no measurement."""
        paths = [str(self.source / name) for name in _SOURCE_FOLDERS] if self.source else sys.path
        started, used = time.perf_counter(), _cpu_of_children()
        done = subprocess.run(
            [sys.executable, "-P", "-m", "onesixth", *arguments],
            cwd=folder,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(paths)},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            check=False,
        )
        if done.returncode != status:
            raise HarnessError(
                f"`onesixth {' '.join(arguments)}` of {self.source or 'this release'} ended with "
                f"status {done.returncode}, not {status}: {(done.stderr or done.stdout)[-500:]}"
            )
        return Timing(time.perf_counter() - started, _cpu_of_children() - used)


CURRENT = Installation(None)


@contextmanager
def earlier_release(given: Path | None) -> Iterator[Installation | None]:
    """The checkout that was given, or else the baseline from this clone's history, if it has it."""
    if given is not None:
        if not (given / "checks" / "onesixth").is_dir():
            raise InputError(f"{given}: is not a checkout of onesixth; it has no checks/onesixth")
        yield Installation(given.resolve())
        return
    try:
        command = ["git", "-C", str(_CLONE), "archive", BASELINE, *_SOURCE_FOLDERS]
        archive = subprocess.run(command, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        archive = b""
    if not archive:
        yield None
        return
    with TemporaryDirectory(prefix="onesixth-release-") as folder:
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            for member in files:
                if member.isfile() and (content := files.extractfile(member)):
                    target = Path(folder, member.name)
                    target.parent.mkdir(parents=True, exist_ok=True)
                    target.write_bytes(content.read())
        yield Installation(Path(folder))


def best_by_turns(
    arguments: Sequence[str], folder: Path, release: Installation | None, turns: int
) -> tuple[Timing, Timing | None]:
    """This copy's best time and the release's. Taking turns shares out any change in the load."""
    now, before = [], []
    for _ in range(turns):
        now.append(CURRENT.time(arguments, folder))
        if release:
            before.append(release.time(arguments, folder))
    return min(now), min(before, default=None)


def compared(work: str, now: Timing, earlier: Timing | None, at_most: float) -> Measurement:
    """A time as a multiple of the earlier release's, or the reason why there is no such figure."""
    if earlier is None:
        note = (
            f"{now}, with no release to compare: this is not a clone that has commit "
            f"{BASELINE}, so give a checkout of it as --release"
        )
    else:
        note = f"{now} against {earlier}"
    value = now.seconds / earlier.seconds if earlier else None
    return Measurement(work=work, value=value, unit="× the release", at_most=at_most, note=note)
