"""One party of Protocol 3 on the engine, for when its partner runs somewhere else."""

from fractions import Fraction

from onesixth_impl.layered.labelling import AnyLabelling, Keyed
from onesixth_impl.protocol.engine import Engine
from onesixth_impl.protocol.rules import PAPER, Constants
from onesixth_impl.transcripts.store import NextBit
from onesixth_impl.values import Message, Near, Output


class LoneParty:
    """An engine in which the other party's turns are skipped. It receives up to `most` words."""

    def __init__(
        self,
        role: str,
        n0: int,
        next_bit: NextBit,
        *,
        code: Keyed | AnyLabelling,
        epsilon: Fraction,
        most: int,
        constants: Constants = PAPER,
    ) -> None:
        self._role = role
        self._engine = Engine(
            n0, next_bit, next_bit, epsilon=epsilon, rounds=2 * most, code=code, constants=constants
        )
        self.opening = self._engine.message if role == "alice" else None
        if self.opening:
            self._skip_turn()

    def _skip_turn(self) -> None:
        self._engine.round += 1
        self._engine.labelling.prepare(self._engine.round)

    def receive(self, near: Near, coin: Fraction) -> Message:
        """The party's next message. A toss gives heads when `coin` < p."""
        message = self._engine.deliver(near, coin).message
        self._skip_turn()
        return message

    def output(self, rounds: int) -> Output:
        guess = self._engine.guess(self._role)
        return Output(guess.transcript, Fraction(2 * guess.weight, rounds))
