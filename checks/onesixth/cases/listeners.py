"""A party of Protocol 3 in a state that it can reach, and the words that it might receive."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import combinations
from typing import Self, TypeAlias

from attrs import evolve, field, frozen

from onesixth.cases.draws import Draw, nudged
from onesixth.cases.guesses import WEIGHTS, drawn_transcript
from onesixth_spec.distribution import Distribution
from onesixth_spec.ecc import required_distance
from onesixth_spec.noiseless import Party, Role
from onesixth_spec.protocol import (
    PartyState,
    Reaction,
    Setup,
    awaited_token,
    first_state,
    opening,
    step,
    token_after,
)
from onesixth_spec.received import ReceivedNear
from onesixth_spec.symbols import QUESTION, STAY, Message, Transcript

Near: TypeAlias = tuple[tuple[Message, Fraction], ...]
"""A received word, as the messages whose codewords are near it, each with its distance."""


@frozen
class Listener:
    """A party that waits for a word. By default, it is at the start of a run."""

    setup: Setup
    party: Party
    state: PartyState = field()

    @state.default
    def _first_state(self) -> PartyState:
        is_first = self.party.role is Role.ALICE
        return opening(self.setup)[0] if is_first else first_state(self.setup)

    @property
    def question_radius(self) -> Fraction:
        return self.setup.constants.question_radius - self.setup.epsilon

    @property
    def update_radius(self) -> Fraction:
        return self.setup.constants.update_radius

    def answer(self, delta: str) -> Message:
        """A message under the token that the party awaits."""
        return Message(awaited_token(self.setup.code, self.state), delta)

    def question(self, transcript: Transcript) -> Message:
        """What the other party would ask, if its last two edges had led it to `transcript`."""
        layer, edges = len(self.state.history), transcript[-2:].rjust(2, STAY)
        return Message(token_after(self.setup.code, layer, transcript[:-2], edges), QUESTION)

    def garbled(self, message: Message, positions: Iterable[int]) -> Message:
        """The message with other labels at these positions of its token."""
        first, second = (
            (label + (position in positions)) % self.setup.code.size
            for position, label in enumerate(message.token)
        )
        return Message((first, second), message.delta)

    def reactions(self, near: Near) -> Distribution[Reaction]:
        return step(self.setup, self.party, self.state, ReceivedNear(near))

    def after(self, message: Message | None) -> Self:
        """The party once a clean `message`, or an unreadable word, has arrived. Coins are heads."""
        (_, reaction), *_ = self.reactions(((message, Fraction(0)),) if message else ())
        return evolve(self, state=reaction.state)

    def weighted(self, weight: int) -> Self:
        """The party as it would be after a longer run, if its guess is complete."""
        if len(self.state.guess.transcript) < self.party.n0:
            return self
        guess = evolve(self.state.guess, weight=weight)
        return evolve(self, state=evolve(self.state, guess=guess))

    def keeps_apart(self, near: Near) -> bool:
        """Whether the distances of Lemma 6.5 allow one word to be this near to each codeword."""
        epsilon, constants = self.setup.epsilon, self.setup.constants
        return all(
            first + second >= required_distance(one, other, epsilon, constants)
            for (one, first), (other, second) in combinations(near, 2)
        )

    def is_possible(self, near: Near) -> bool:
        """Whether an ECC can produce this word, and it lists only near codewords, once each."""
        farthest = max(self.update_radius, self.setup.constants.question_radius)
        is_near = all(0 <= distance <= farthest for _, distance in near)
        return is_near and len(dict(near)) == len(near) and self.keeps_apart(near)

    def possible_part(self, near: Near) -> Near:
        """The word without each codeword that no ECC could put so close to the earlier ones."""
        kept: Near = ()
        for each in near:
            if self.is_possible((*kept, each)):
                kept = (*kept, each)
        return kept

    def bordering_distances(self) -> tuple[list[Fraction], list[Fraction]]:
        """Distances within the question radius, and those beyond it up to the update radius."""
        zero, inner, outer = Fraction(0), self.question_radius, self.update_radius
        sixth = self.setup.constants.question_radius
        within = [zero, inner, inner / 3, nudged(inner, -1), nudged(zero, 1)]
        return within, [nudged(inner, 1), sixth, (sixth + outer) / 2, nudged(outer, -1), outer]


def _drawn_message(draw: Draw, listener: Listener) -> Message:
    if draw.one_in(2):
        length = listener.party.n0 - draw.choice((0, 0, *range(listener.party.n0 + 1)))
        message = listener.question(drawn_transcript(draw, listener.party, length))
    else:
        message = listener.answer(draw.choice("10<?"))
    return listener.garbled(message, draw.choice(([], [], [], [], [0], [1])))


def drawn_state(draw: Draw, setup: Setup, party: Party) -> PartyState:
    """The state after a few messages, at times with the weight of a far longer run."""
    listener = Listener(setup, party)
    for _ in range(draw.below(2 + 8 // party.n0)):
        listener = listener.after(None if draw.one_in(5) else _drawn_message(draw, listener))
    if draw.one_in(4):
        listener = listener.weighted(draw.choice(WEIGHTS))
    return listener.state


def drawn_near(draw: Draw, listener: Listener) -> Near:
    """A word near one or two codewords, mostly at a distance that borders on a radius."""
    within, beyond = listener.bordering_distances()
    anywhere = listener.update_radius * Fraction(draw.below(48), 48)
    first = _drawn_message(draw, listener), draw.choice([*within, *within, *beyond, anywhere])
    second = _drawn_message(draw, listener), draw.choice([*beyond, anywhere])
    return listener.possible_part((first, second))
