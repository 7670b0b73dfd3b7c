"""The `messages` channel between two parties on the spec."""

from collections.abc import Callable
from fractions import Fraction

from onesixth.core.variants.applying import applied
from onesixth.simulation.on_spec.attacks import SpecAttack
from onesixth.simulation.on_spec.engine import SpecEngine
from onesixth_impl.channels.base import Event
from onesixth_impl.channels.corruptions import Corruption, Heard
from onesixth_impl.channels.messages import least_cost, near_codewords
from onesixth_impl.protocol.rules import Constants


class SpecChannel:
    """It prices words as the compiled engine's channel does, and holds to the budget likewise."""

    def __init__(
        self, engine: SpecEngine, constants: Constants, budget: Fraction, attack: SpecAttack
    ) -> None:
        self.engine, self._constants = engine, constants
        self._allowance, self.paid = budget * engine.rounds, Fraction(0)
        self._attack = attack

    @property
    def left(self) -> Fraction:
        return self._allowance - self.paid

    @property
    def corruption(self) -> Fraction:
        return self.paid / self.engine.rounds

    def send(self, corruption: Corruption = None, coin: Fraction | None = None) -> Event:
        engine = self.engine
        number, sent = engine.round, engine.message
        near = near_codewords(sent, corruption, engine.epsilon, self._constants)
        cost = least_cost(sent, near, engine.epsilon, self._constants)
        if cost > self.left:
            near, cost = {sent: Fraction(0)}, Fraction(0)
        coin = engine.coin(number) if coin is None else coin
        reaction = engine.deliver(near, coin)
        self.paid += cost
        return Event(number, sent, near, cost, coin, reaction)

    def play_one(self) -> Event:
        with applied(self.engine.instance.setup.constants):
            return self.send(Heard(self._attack.next_word(self.left)))

    def play(self, progress: Callable[[int, int], None] | None = None) -> None:
        while not self.engine.finished:
            event = self.play_one()
            if progress:
                progress(event.round, self.engine.rounds)
