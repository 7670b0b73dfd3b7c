"""The `messages` channel: a received word is its nearest codewords and their distances."""

from collections.abc import Mapping
from fractions import Fraction
from itertools import combinations

from onesixth_impl.alphabet import DELTAS
from onesixth_impl.channels.base import Channel, Event
from onesixth_impl.channels.corruptions import Corruption, Forgery, Heard, Noise
from onesixth_impl.channels.messages_loop import play_messages
from onesixth_impl.compiling import entry
from onesixth_impl.protocol import costs
from onesixth_impl.protocol.engine import Engine
from onesixth_impl.protocol.rules import Constants
from onesixth_impl.values import Message

RESOLUTION = 7_207_200
"""The built-in adversaries' distances are multiples of 1 over this: 10 · lcm(1, …, 16)."""

_UNCOMPILED_SLOWDOWN = 1000

_play_messages = entry(play_messages)


def separation(
    first: Message, second: Message, epsilon: Fraction, constants: Constants
) -> Fraction:
    """The least distance between the codewords of two different messages (Lemma 6.5)."""
    return constants.same_token if first.token == second.token else constants.other_token - epsilon


def least_cost(
    sent: Message, near: Mapping[Message, Fraction], epsilon: Fraction, constants: Constants
) -> Fraction:
    """The least share of flips that the ECC's distances allow for such a word."""
    for first, second in combinations(near, 2):
        if near[first] + near[second] < (apart := separation(first, second, epsilon, constants)):
            raise ValueError(
                f"no word is at distances {near[first]} and {near[second]} "
                f"from two codewords that are at least {apart} apart"
            )
    if sent in near:
        return near[sent]
    # A codeword may be left out only if it is too far away for any case to apply.
    too_far = max(constants.update_radius, constants.question_radius - epsilon)
    return max([too_far, *(separation(sent, m, epsilon, constants) - d for m, d in near.items())])


def near_codewords(
    sent: Message, corruption: Corruption, epsilon: Fraction, constants: Constants
) -> dict[Message, Fraction]:
    """The word that a corruption makes of `sent`, by its distances to nearby codewords."""
    match corruption:
        case None:
            return {sent: Fraction(0)}
        case Noise(distance):
            return {sent: distance}
        case Forgery(message, distance):
            apart = separation(sent, message, epsilon, constants)
            if message == sent or distance >= apart:
                return {sent: Fraction(0)}
            return {sent: apart - distance, message: distance}
        case Heard(near):
            return dict(near)
    raise ValueError(
        f"the messages channel takes Noise, Forgery, Heard or None, not {corruption!r:.40}"
    )


class MessageChannel(Channel):
    def __init__(self, engine: Engine, budget: Fraction, attack: str = "none") -> None:
        super().__init__(engine, budget, attack, RESOLUTION)
        self._step = _play_messages
        if not self.rules.fits_machine_words:
            self._step, self._nanoseconds = play_messages, self._nanoseconds * _UNCOMPILED_SLOWDOWN
            remedy = "give the variant's slopes and adopt_base smaller denominators"
            costs.refuse_excess(costs.Cost(self._nanoseconds, 0), engine.rounds, remedy)
        self._loop = self._step

    def send(self, corruption: Corruption = None, coin: Fraction | None = None) -> Event:
        engine = self.engine
        number, sent = engine.round, engine.message
        near = near_codewords(sent, corruption, engine.epsilon, engine.constants)
        cost = least_cost(sent, near, engine.epsilon, engine.constants)
        if cost > self.left:
            near, cost = {sent: Fraction(0)}, Fraction(0)
        coin = engine.coin(number) if coin is None else coin
        reaction = engine.deliver(near, coin)
        self.paid += cost
        return Event(number, sent, near, cost, coin, reaction)

    def play_one(self) -> Event:
        engine = self.engine
        number, sent = engine.round, engine.message
        count = self._play_until(self._step, number)
        near = {
            Message(engine.real_token(number, first, second), DELTAS[delta]): Fraction(
                d, RESOLUTION
            )
            for first, second, delta, d in self.attack.near[:count].tolist()
        }
        return Event(number, sent, near, near[sent], engine.coin(number), engine.conclude_message())
