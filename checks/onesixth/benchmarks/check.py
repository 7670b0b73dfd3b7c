"""The whole of `onesixth check`, against the earlier release's."""

from pathlib import Path
from tempfile import TemporaryDirectory

from onesixth.benchmarks.release import Installation, best_by_turns, compared
from onesixth.benchmarks.rows import Measurement


def compare(quick: bool, release: Installation | None) -> list[Measurement]:
    """The better of two runs each, which leaves out a first run's compiling."""
    arguments = ("check", "lemma-5.8") if quick else ("check",)
    with TemporaryDirectory(prefix="onesixth-") as name:
        now, earlier = best_by_turns(arguments, Path(name), release, 1 if quick else 2)
    work = f"`onesixth {' '.join(arguments)}`, once compiled"
    return [compared(work, now, earlier, at_most=1)]
