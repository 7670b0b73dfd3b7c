"""The whole of `onesixth check`."""

from pathlib import Path

from onesixth.benchmarks.commands import TimedCommand
from onesixth.benchmarks.rows import Measurement


def compare(quick: bool, release: Path | None) -> list[Measurement]:
    """The better of two runs, which leaves out a first run's compiling."""
    arguments = "check lemma-5.8" if quick else "check"
    command = TimedCommand(f"`onesixth {arguments}`, once compiled", arguments)
    return [command.measured(release, 1 if quick else 2, at_most=None)]
