"""The kinds of block that a campaign file may hold."""

from collections.abc import Callable, Mapping

from attrs import frozen

from onesixth.campaigns import hunts, simulations
from onesixth.campaigns.axes import Axis
from onesixth.campaigns.cells import HUNT, SIMULATION, CellResult, Settings


@frozen
class Kind:
    axes: Mapping[str, Axis]
    """Apart from the variant and the seed, which every kind has."""
    settled: Callable[[Settings], Settings]
    run: Callable[[Settings], CellResult]


KINDS = {
    SIMULATION: Kind(simulations.AXES, simulations.settled, simulations.run),
    HUNT: Kind(hunts.AXES, hunts.settled, hunts.run),
}
