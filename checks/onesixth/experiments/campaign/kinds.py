"""The kinds of block that a campaign file may hold."""

from collections.abc import Callable, Mapping

from attrs import frozen

from onesixth.experiments.campaign import hunts, simulations
from onesixth.experiments.campaign.axes import Axis
from onesixth.experiments.campaign.cells import HUNT, SIMULATION, Outcome, Settings


@frozen
class Kind:
    axes: Mapping[str, Axis]
    """Apart from the variant and the seed, which every kind has."""
    settled: Callable[[Settings], Settings]
    run: Callable[[Settings], Outcome]


KINDS = {
    SIMULATION: Kind(simulations.AXES, simulations.settled, simulations.run),
    HUNT: Kind(hunts.AXES, hunts.settled, hunts.run),
}
