"""The whole of `onesixth check`, against the earlier release's."""

from pathlib import Path
from tempfile import TemporaryDirectory

from onesixth.benchmarks.release import CURRENT, Installation, compared
from onesixth.benchmarks.rows import Measurement


def compare(quick: bool, release: Installation | None) -> list[Measurement]:
    """The better of two runs each, taken by turns. That leaves out a first run's compiling."""
    arguments = ("check", "lemma-5.8") if quick else ("check",)
    now, before = [], []
    with TemporaryDirectory(prefix="onesixth-") as name:
        for _ in range(1 if quick else 2):
            now.append(CURRENT.seconds(arguments, Path(name)))
            if release:
                before.append(release.seconds(arguments, Path(name)))
    work = f"`onesixth {' '.join(arguments)}`, once compiled"
    return [compared(work, min(now), min(before, default=None), at_most=1)]
