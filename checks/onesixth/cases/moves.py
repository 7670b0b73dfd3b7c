"""What an adversary can do to one message, and the moves that searches choose among."""

from collections.abc import Iterable
from fractions import Fraction
from math import ceil, floor

from attrs import frozen

from onesixth.cases.reachable_runs import transcripts_up_to
from onesixth_spec.ecc import required_distance
from onesixth_spec.execution import Instance, Moment
from onesixth_spec.protocol import awaited_token, token_after
from onesixth_spec.received import ReceivedNear
from onesixth_spec.symbols import DELTAS, QUESTION, STAY, Message, Token, Transcript

GRID = 768
"""The length of a witness's shortest ECC. Most distances tried are multiples of 1/GRID."""
NOISE = Fraction(1, 2)
"""The distance of a random word from any codeword."""
QUESTION_OF_NOTHING = Message((1, 1), QUESTION)
"""No edge of the numbered code has the label 1, so this question decodes to nothing."""


@frozen
class ScriptedCorruption:
    """What happens to one message. By default it arrives intact, and a coin shows heads."""

    target: Message | None = None
    """The codeword that the word is moved towards. `None` is the one sent."""
    distance: Fraction = Fraction(0)
    """The word's distance from the target."""
    tails: bool = False
    corruption: Fraction | None = None
    """α, for a word that is further than it need be from the codeword sent and not its target."""


CLEAN = ScriptedCorruption()


@frozen
class Menu:
    """The moves against the message that is pending at `moment`."""

    instance: Instance
    moment: Moment

    def corruption(self, move: ScriptedCorruption) -> Fraction:
        """α. Unless the move asks for more, it is the least that the ECC's distances allow."""
        sent, setup = self.moment.message, self.instance.setup
        if move.target is None or move.target == sent:
            return move.distance
        apart = required_distance(sent, move.target, setup.epsilon, setup.constants)
        return max(abs(apart - move.distance), move.corruption or Fraction(0))

    def received(self, move: ScriptedCorruption) -> ReceivedNear:
        """The word that arrives."""
        sent = self.moment.message
        distances = {move.target or sent: move.distance, sent: self.corruption(move)}
        return ReceivedNear(tuple(distances.items()))

    @property
    def awaited(self) -> Token:
        return awaited_token(self.instance.setup.code, self.moment.state(self.moment.receiver))

    def question_at(self, vertex: Transcript) -> Message:
        layer = 2 * self.moment.round - 2
        return Message(token_after(self.instance.setup.code, layer, vertex, STAY + STAY), QUESTION)

    def towards(self, target: Message, distance: Fraction = Fraction(0)) -> ScriptedCorruption:
        return ScriptedCorruption(None if target == self.moment.message else target, distance)

    def answers(self, deltas: Iterable[str] = DELTAS) -> list[Message]:
        """The messages under the token that the receiver awaits."""
        token = self.awaited
        return [Message(token, delta) for delta in deltas]

    def jams(self) -> list[ScriptedCorruption]:
        """Moves that are meant to make the word unreadable, cheapest first."""
        constants = self.instance.setup.constants
        radii = sorted({constants.question_radius, constants.update_radius, NOISE})
        return [ScriptedCorruption(None, radius) for radius in radii if 0 < radius <= NOISE]

    def cheapest_jam(self) -> ScriptedCorruption:
        """The fewest flips on the grid that make the word unreadable by the paper's rules."""
        setup, sent, flips = self.instance.setup, self.moment.message, 0
        if self.moment.state(self.moment.receiver).asked and sent.token == self.awaited:
            flips = ceil(setup.constants.update_radius * GRID)
        if sent.is_question:
            flips = max(flips, floor((setup.constants.question_radius - setup.epsilon) * GRID) + 1)
        return ScriptedCorruption(None, Fraction(flips, GRID))

    def every_move(self, steps: int = 2) -> list[ScriptedCorruption]:
        """Words at `steps` + 1 distances, from 0 to the radius, from each codeword that matters.

        Those are the one sent, the four that the receiver awaits, a question that names each
        vertex, and one that names none. The first move is to do nothing, and the second is to jam.
        """
        constants, sent = self.instance.setup.constants, self.moment.message
        question_radius = max(constants.question_radius - self.instance.setup.epsilon, Fraction(0))
        vertices = transcripts_up_to(min(2 * self.moment.round - 2, self.instance.n0))
        named = map(self.question_at, vertices)
        questions = [Message(sent.token, QUESTION), *named, QUESTION_OF_NOTHING]
        radii = [(answer, constants.update_radius) for answer in self.answers()]
        radii += [(question, question_radius) for question in questions]
        jams = max(constants.update_radius, constants.question_radius), constants.question_radius
        moves = [CLEAN, *(self.towards(sent, distance) for distance in jams)]
        moves += [self.towards(to, r * i / steps) for to, r in radii for i in range(steps + 1)]
        return list(dict.fromkeys(moves))
