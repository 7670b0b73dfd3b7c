"""The kinds of block that a campaign file may hold."""

from collections.abc import Callable, Mapping

from attrs import frozen

from onesixth.campaigns import hunts, simulations
from onesixth.campaigns.axes import Axis
from onesixth.campaigns.cells import HUNT, SIMULATION, CellResult, Settings
from onesixth.runtime.compilation import compile_off_the_clock


@frozen
class CellKind:
    axes: Mapping[str, Axis]
    """Apart from the variant and the seed, which every kind has."""
    settled: Callable[[Settings], Settings]
    run: Callable[[Settings], CellResult]


KINDS = {
    SIMULATION: CellKind(simulations.AXES, simulations.settled, simulations.run),
    HUNT: CellKind(hunts.AXES, hunts.settled, hunts.run),
}


def prepare_worker() -> None:
    """A cell's time-out covers its own work: not these imports, and not Numba's compiling."""
    compile_off_the_clock()
