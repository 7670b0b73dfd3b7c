"""Protocol 3 on the spec, played through given words and coins."""

from fractions import Fraction

from onesixth_spec.distribution import sample
from onesixth_spec.execution import Delivery, Instance, deliver, start
from onesixth_spec.received import Received


class SpecPlayer:
    """One run. `moment` is where it stands, so the next word can depend on the pending message."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.moment = start(instance)

    def play(self, received: Received, coin: Fraction) -> Delivery:
        """The pending message arrives as `received`, and `coin` in [0, 1) picks the outcome."""
        delivery = sample(deliver(self.instance, self.moment, received), coin)
        self.moment = delivery.after
        return delivery
