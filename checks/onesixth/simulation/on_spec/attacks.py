"""The built-in adversaries, against parties on the spec.

Under the paper's rules each makes the same moves as its compiled twin. The impostor and the greedy
look-ahead run on the spec too, so they follow a variant's rules and its potential.
"""

from fractions import Fraction
from functools import cache
from math import floor

from onesixth.cases.moves import CLEAN, ScriptedCorruption
from onesixth.simulation.on_spec.engine import SpecEngine, as_coin, as_plain, as_received
from onesixth_impl import values
from onesixth_impl.channels.messages import RESOLUTION
from onesixth_impl.mixing import below, derive_key, draw
from onesixth_impl.protocol.rules import Constants, integer_rules
from onesixth_spec.distribution import expectation, sample
from onesixth_spec.execution import deliver
from onesixth_spec.noiseless import Party, Role
from onesixth_spec.operations import op_target
from onesixth_spec.potential import total_potential
from onesixth_spec.protocol import PartyState, first_state, step
from onesixth_spec.readings import REPAIRED
from onesixth_spec.received import uncorrupted
from onesixth_spec.symbols import BITS, REWIND, Message, Transcript

_BURSTS = 16
_ANSWERS = (*BITS, REWIND)


def _noise(flips: int) -> ScriptedCorruption:
    return ScriptedCorruption(None, Fraction(flips, RESOLUTION))


def _impostor(bob: Party, key: int) -> Party:
    """His first bit is the opposite of Bob's, so that their inputs surely differ."""

    def next_bit(transcript: Transcript) -> int:
        if len(transcript) == 1:
            return 1 - bob.next_bit(transcript)
        digest = key
        for bit in transcript:
            digest = draw(digest, int(bit))
        return digest >> 1 & 1

    return Party(Role.BOB, bob.n0, cache(next_bit))


class SpecAttack:
    """The adversary called `name`. `inputs_key` seeds the impostor's input."""

    def __init__(
        self, engine: SpecEngine, constants: Constants, budget: Fraction, name: str, inputs_key: int
    ) -> None:
        self._engine, self._key = engine, derive_key(engine.seed, "adversary")
        self._rules = integer_rules(constants, engine.epsilon, RESOLUTION)
        self._share, self._left = floor(budget * RESOLUTION), 0
        self._impostor = _impostor(engine.instance.bob, inputs_key)
        self._impostor_state, self._impostor_message = (
            first_state(engine.instance.setup),
            engine.moment.message,
        )
        self._choose = {
            "none": lambda: None,
            "random": lambda: _noise(self._share),
            "burst": self._burst,
            "jam": lambda: self._jam() if self._sent.is_question else None,
            "forge": self._forge,
            "impersonate": self._impersonate,
            "greedy": self._greedy,
        }[name]

    def next_word(self, left: Fraction) -> dict[values.Message, Fraction]:
        """The codewords near the word that is to arrive, given the unspent budget."""
        self._left = floor(left * RESOLUTION)
        move = self._choose() if self._left else None
        return self._near(move if move and self._cost(move) <= self._left else CLEAN)

    @property
    def _sent(self) -> Message:
        return self._engine.moment.message

    @property
    def _receiver(self) -> PartyState:
        return self._engine.moment.state(self._engine.moment.receiver)

    def _cost(self, move: ScriptedCorruption) -> int:
        """In units of 1/RESOLUTION."""
        distance, rules = int(move.distance * RESOLUTION), self._rules
        if move.target is None or move.target == self._sent:
            return distance
        apart = rules.same_token if move.target.token == self._sent.token else rules.other_token
        # The forgery is strictly the nearer, so that no tie has to be broken.
        return max(apart - distance, distance + 1)

    def _near(self, move: ScriptedCorruption) -> dict[values.Message, Fraction]:
        corruption = Fraction(self._cost(move), RESOLUTION)
        distances = {self._sent: corruption, move.target or self._sent: move.distance}
        return {as_plain(message): distance for message, distance in distances.items()}

    def _burst(self) -> ScriptedCorruption | None:
        period, half = max(2, self._engine.rounds // _BURSTS), RESOLUTION // 2
        length = min(period, period * self._share // half)
        number, place = divmod(self._engine.round - 1, period)
        start = below(draw(self._key, number), period - length + 1)
        return _noise(half) if start <= place < start + length else None

    def _jam(self) -> ScriptedCorruption:
        limit = self._rules.question_limit if self._sent.is_question else -1
        if self._receiver.asked and self._sent.token == self._engine.awaited:
            limit = max(limit, self._rules.update_limit)
        return _noise(min(RESOLUTION, max(-1, limit) + 1))

    def _forge(self) -> ScriptedCorruption | None:
        engine, chance = self._engine, draw(self._key, self._engine.round)
        spare = self._left - self._share * (engine.rounds - engine.round)
        if not self._receiver.asked or spare < self._rules.same_token:
            return None
        guess, wrong = self._receiver.guess.transcript, REWIND
        if guess != engine.truth and (right := op_target(engine.truth, guess)) in _ANSWERS:
            wrong = _ANSWERS[(_ANSWERS.index(right) + 1 + (chance & 1)) % 3]
        forged = Message(engine.awaited, wrong)
        distance = Fraction(below(chance, max(self._rules.update_limit, 0) // 2 + 1), RESOLUTION)
        return None if forged == self._sent else ScriptedCorruption(forged, distance)

    def _impersonate(self) -> ScriptedCorruption | None:
        engine = self._engine
        if engine.moment.receiver is Role.ALICE:
            return ScriptedCorruption(self._impostor_message)
        word = uncorrupted(None, self._sent)
        reactions = step(engine.instance.setup, self._impostor, self._impostor_state, word)
        reaction = sample(reactions, as_coin(draw(self._key, engine.round + 1)))
        self._impostor_state, self._impostor_message = reaction.state, reaction.message
        return None

    def _greedy(self) -> ScriptedCorruption | None:
        instance, moment = self._engine.instance, self._engine.moment

        def potential_after(move: ScriptedCorruption) -> Fraction:
            return expectation(
                deliver(instance, moment, as_received(self._near(move))),
                lambda delivery: total_potential(instance, REPAIRED, delivery.after, Role.ALICE),
            )

        awaited, deltas = self._engine.awaited, _ANSWERS if self._receiver.asked else ()
        forgeries = [ScriptedCorruption(Message(awaited, delta)) for delta in deltas]
        moves = [move for move in (self._jam(), *forgeries) if 0 < self._cost(move) <= self._left]
        if not moves:
            return None
        clean = potential_after(CLEAN)
        harm = {move: (clean - potential_after(move)) / self._cost(move) for move in moves}
        worst = max(moves, key=harm.__getitem__)
        return worst if harm[worst] > 0 else None
