"""Both parties run on the spec, behind the same interface as the compiled engine has."""

from collections.abc import Mapping
from fractions import Fraction

from onesixth.cases.spec_player import SpecPlayer
from onesixth.core.variants.applying import applied
from onesixth_impl import values
from onesixth_impl.mixing import BITS, derive_key, draw
from onesixth_impl.protocol.engine import Guess, Reaction
from onesixth_spec.execution import Instance, Moment
from onesixth_spec.noiseless import Role
from onesixth_spec.protocol import awaited_token, output
from onesixth_spec.received import ReceivedNear
from onesixth_spec.symbols import Message, Token


def as_received(near: Mapping[values.Message, Fraction]) -> ReceivedNear:
    return ReceivedNear(tuple((Message(*message), distance) for message, distance in near.items()))


def as_plain(message: Message) -> values.Message:
    return values.Message(message.token, message.delta)


def as_coin(number: int) -> Fraction:
    return Fraction(number, 1 << BITS)


class SpecEngine:
    """A run in which message number `round` is pending. A seed gives the engine's own coins."""

    decoder = "spec"

    def __init__(self, instance: Instance, rounds: int, seed: int) -> None:
        self.instance, self.rounds, self.seed = instance, rounds, seed
        self.n0, self.epsilon, self.truth = instance.n0, instance.setup.epsilon, instance.truth
        self.labelling = instance.setup.code
        self._player, self._coins = SpecPlayer(instance), derive_key(seed, "coins")

    @property
    def moment(self) -> Moment:
        return self._player.moment

    @property
    def round(self) -> int:
        return self.moment.round

    @property
    def finished(self) -> bool:
        return self.round > self.rounds

    @property
    def message(self) -> values.Message:
        return as_plain(self.moment.message)

    @property
    def awaited(self) -> Token:
        return awaited_token(self.labelling, self.moment.state(self.moment.receiver))

    def guess(self, role: str) -> Guess:
        state = self.moment.state(Role(role))
        return Guess(state.guess.transcript, state.guess.weight, state.asked)

    def output(self, role: str) -> values.Output:
        found = output(self.moment.state(Role(role)), self.rounds)
        return values.Output(found.transcript, found.confidence)

    def coin(self, number: int) -> Fraction:
        return as_coin(draw(self._coins, number))

    def deliver(self, near: Mapping[values.Message, Fraction], coin: Fraction) -> Reaction:
        with applied(self.instance.setup.constants):
            reaction = self._player.play(as_received(near), coin).reaction
        heard = as_plain(reaction.heard) if reaction.heard else None
        edges = reaction.state.guess.updates[-2:]
        return Reaction(reaction.case.value, heard, reaction.instruction, edges, self.message)
