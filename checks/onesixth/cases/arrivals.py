"""The language of scripted runs: what arrives in place of each message, and how the coin falls.

A label depends on its layer, and a probability on the constants. A script therefore names tokens
and coins by their meaning, and keeps its sense when messages are taken out of it.
"""

from enum import Enum
from fractions import Fraction
from typing import TypeAlias

from attrs import evolve, frozen

from onesixth.cases.draws import Draw, nudged
from onesixth.cases.guesses import table_party
from onesixth.cases.listeners import Listener, Near
from onesixth_spec.distribution import sample
from onesixth_spec.noiseless import Party, Role
from onesixth_spec.protocol import Reaction, Setup, opening, token_after
from onesixth_spec.symbols import QUESTION, STAY, Message, Transcript

SENT = "sent"
"""The token, or the δ, of the message that the other party sent."""
AWAITED = "awaited"
"""The token under which the receiver awaits an answer."""

Label: TypeAlias = str | int
"""A label itself, or the name of the token to take it from. A name is `SENT`, `AWAITED`, or a
transcript and two edges out of it, such as `10:<.`."""


class Toss(Enum):
    """A coin, by its place beside the probability p of heads."""

    AT_P = "at p"
    UNDER_P = "just under p"

    def coin(self, chance: Fraction) -> Fraction:
        return chance if self is Toss.AT_P and chance < 1 else nudged(chance, -1)


@frozen
class Codeword:
    token: str | tuple[Label, Label]
    """The name of a token, or its two labels."""
    delta: str
    distance: Fraction = Fraction(0)


@frozen
class Arrival:
    """One received word, as the codewords near it, with the receiver's coin."""

    near: tuple[Codeword, ...] = ()
    coin: Fraction | Toss = Fraction(0)


JAMMED = Arrival()
CLEAN = Arrival((Codeword(SENT, SENT),))


def answer(
    delta: str, distance: Fraction = Fraction(0), coin: Fraction | Toss = Fraction(0)
) -> Arrival:
    return Arrival((Codeword(AWAITED, delta, distance),), coin)


def question(
    about: Transcript, distance: Fraction = Fraction(0), coin: Fraction | Toss = Fraction(0)
) -> Arrival:
    token = f"{about[:-2]}:{about[-2:].rjust(2, STAY)}"
    return Arrival((Codeword(token, QUESTION, distance),), coin)


def near_of(listener: Listener, arrival: Arrival, sent: Message | None = None) -> Near:
    """The word that an arrival describes at this point of a run, in place of the message `sent`."""
    code, layer = listener.setup.code, len(listener.state.history)

    def label(given: Label, place: int) -> int:
        if isinstance(given, int):
            return given % code.size
        if given == AWAITED:
            return listener.answer(QUESTION).token[place]
        if sent and given == SENT:
            return sent.token[place]
        transcript, edges = given.split(":")
        return token_after(code, layer, transcript[: listener.party.n0], edges)[place]

    def message(each: Codeword) -> Message:
        first, second = (each.token, each.token) if isinstance(each.token, str) else each.token
        delta = sent.delta if sent and each.delta == SENT else each.delta
        return Message((label(first, 0), label(second, 1)), delta)

    return tuple((message(each), each.distance) for each in arrival.near)


@frozen
class Reception:
    """What one arrival came to on the spec."""

    before: Listener
    near: Near
    coin: Fraction
    chance: Fraction
    """The probability p of heads."""
    reaction: Reaction

    @property
    def after(self) -> Listener:
        return evolve(self.before, state=self.reaction.state)


def receive(listener: Listener, near: Near, coin: Fraction | Toss) -> Reception:
    reactions = listener.reactions(near)
    chance = reactions[0][0]
    number = coin.coin(chance) if isinstance(coin, Toss) else coin
    return Reception(listener, near, number, chance, sample(reactions, number))


class Conversation:
    """A party talks on the spec to one that is drawn, in words that a real ECC could produce."""

    def __init__(self, draw: Draw, setup: Setup, party: Party) -> None:
        other = table_party(party.role.other, party.n0, draw.below(256))
        alice, bob = (party, other) if party.role is Role.ALICE else (other, party)
        self.listener, self._sender = Listener(setup, bob), Listener(setup, alice)
        self._party, (_, self._sent) = party, opening(setup)

    def deliver(self, arrival: Arrival) -> Reception | None:
        """Gives `None` for a word that goes to the other party."""
        near = self.listener.possible_part(near_of(self.listener, arrival, self._sent))
        reception = receive(self.listener, near, arrival.coin)
        self.listener, self._sender = self._sender, reception.after
        self._sent = reception.reaction.message
        return reception if reception.before.party is self._party else None
