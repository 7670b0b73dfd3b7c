"""A party of Protocol 3 in a state that it can reach, and the words that it might receive."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import combinations

from attrs import asdict, evolve, field, frozen

from onesixth.conformance.adapters.requests import Near, RequestedCode
from onesixth.conformance.adapters.spec_side import setup_for, state_document
from onesixth.conformance.comparison import ComparisonInput
from onesixth.files.parties import party_document
from onesixth_spec.constants import Constants
from onesixth_spec.ecc import required_distance
from onesixth_spec.noiseless import Party, Role
from onesixth_spec.protocol import PartyState, Setup, awaited_token, opening, step, token_after
from onesixth_spec.received import ReceivedNear
from onesixth_spec.symbols import QUESTION, STAY, Message, Transcript


@frozen
class Listener:
    party: Party
    code: RequestedCode
    epsilon: Fraction
    constants: Constants
    state: PartyState = field()

    @state.default
    def _first_state(self) -> PartyState:
        return opening(self.setup)[0] if self.party.role is Role.ALICE else PartyState()

    @property
    def setup(self) -> Setup:
        return setup_for(self.code, self.epsilon, self.constants)

    @property
    def question_radius(self) -> Fraction:
        return self.constants.question_radius - self.epsilon

    def request(self, near: Near) -> ComparisonInput:
        return {
            "party": party_document(self.party),
            "code": asdict(self.code),
            "epsilon": self.epsilon,
            "state": state_document(self.state),
            "near": [{**asdict(message), "distance": distance} for message, distance in near],
        }

    def answer(self, delta: str) -> Message:
        """A message under the token that the party awaits."""
        return Message(awaited_token(self.setup.code, self.state), delta)

    def question(self, transcript: Transcript) -> Message:
        """What the other party would ask, if its last two edges had led it to `transcript`."""
        cut = max(0, len(transcript) - 2)
        edges = transcript[cut:].rjust(2, STAY)
        token = token_after(self.setup.code, len(self.state.history), transcript[:cut], edges)
        return Message(token, QUESTION)

    def garbled(self, message: Message, positions: Iterable[int]) -> Message:
        """The message with other labels at these positions of its token."""
        first, second = (
            (label + (position in positions)) % self.code.size
            for position, label in enumerate(message.token)
        )
        return Message((first, second), message.delta)

    def after(self, message: Message | None) -> "Listener":
        """The party once a clean `message`, or an unreadable word, has arrived. Coins are heads."""
        received = ReceivedNear(((message, Fraction(0)),) if message else ())
        (_, reaction), *_ = step(self.setup, self.party, self.state, received)
        return evolve(self, state=reaction.state)

    def weighted(self, weight: int) -> "Listener":
        """The party as it would be after a longer run, if its guess is complete."""
        if len(self.state.guess.transcript) < self.party.n0:
            return self
        guess = evolve(self.state.guess, weight=weight)
        return evolve(self, state=evolve(self.state, guess=guess))

    def is_possible(self, near: Near) -> bool:
        """Whether an ECC that meets Lemma 6.5 can have a word at these distances."""
        farthest = max(self.constants.update_radius, self.constants.question_radius)
        return (
            all(0 <= distance <= farthest for _, distance in near)
            and len({message for message, _ in near}) == len(near)
            and all(
                first + second >= required_distance(one, other, self.epsilon, self.constants)
                for (one, first), (other, second) in combinations(near, 2)
            )
        )
