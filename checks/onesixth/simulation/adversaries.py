"""Adversaries written in Python: what they see, and what they may return."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from random import Random
from typing import TypeAlias

from onesixth.errors import InputError, quoted
from onesixth.simulation.on_spec.channel import SpecChannel
from onesixth.simulation.protocols import NoiselessProtocol
from onesixth_impl.alphabet import EDGES, REWIND, ROLES
from onesixth_impl.channels.base import Channel, Event
from onesixth_impl.channels.bits import BitChannel
from onesixth_impl.channels.corruptions import Corruption, Flips, Forgery, Heard, Noise
from onesixth_impl.ecc import unpack_word
from onesixth_impl.mixing import derive_key
from onesixth_impl.protocol.engine import Guess
from onesixth_impl.values import Message
from onesixth_spec.noiseless import Role
from onesixth_spec.transcript_graph import move

__all__ = ["Adversary", "Corruption", "Flips", "Forgery", "Heard", "Message", "Noise", "View"]


def _checked_role(role: str) -> Role:
    if role not in ROLES:
        raise InputError(f"a party is alice or bob, not {quoted(role)}")
    return Role(role)


class View:
    """A run while a message is on its way. It shows everything so far, and no coin to come.

    An adversary is given one, and need not make one. It has the noiseless `protocol` with its `n0`,
    the run's `epsilon` and `rounds`, and the `past` messages. The rest is read from the `channel`.
    """

    def __init__(
        self, protocol: NoiselessProtocol, channel: Channel | SpecChannel, past: Sequence[Event]
    ) -> None:
        self._channel, self._engine = channel, channel.engine
        self.protocol = protocol
        self.n0, self.epsilon, self.rounds = protocol.n0, self._engine.epsilon, self._engine.rounds
        self.past = past
        """The fate of each earlier message, with its coin."""
        self.random = Random(derive_key(self._engine.seed, "python adversary"))
        """For the adversary's own choices. It is seeded apart from the parties' coins."""

    @property
    def round(self) -> int:
        """The pending message's number, from 1. Alice sends the odd ones."""
        return self._engine.round

    @property
    def sender(self) -> str:
        """`alice` or `bob`."""
        return ROLES[1 - self.round % 2]

    @property
    def receiver(self) -> str:
        """The other of the two."""
        return ROLES[self.round % 2]

    @property
    def message(self) -> Message:
        """The message on its way, as it was sent."""
        return self._engine.message

    @property
    def awaited(self) -> tuple[int, int]:
        """The token under which the receiver, if it asked, takes an answer."""
        return self._engine.awaited

    @property
    def truth(self) -> str:
        """The transcript of a run without noise."""
        return self._engine.truth

    @property
    def spent(self) -> Fraction:
        """In messages: flipping a third of one message's bits spends 1/3."""
        return self._channel.paid

    @property
    def left(self) -> Fraction:
        """The unspent budget, in the unit of `spent`."""
        return self._channel.left

    def party(self, role: str) -> Guess:
        """The transcript, weight and `asked` of the party whose `role` is "alice" or "bob"."""
        return self._engine.guess(_checked_role(role))

    def memory(self, role: str) -> object:
        """What the party with that `role` keeps under a variant's `MEMORY`, or else `None`."""
        owner = _checked_role(role)
        if isinstance(self._channel, SpecChannel):
            return self._channel.engine.moment.state(owner).memory
        return None

    def token(self, transcript: str, edges: str = "..") -> tuple[int, int]:
        """The labels, in this message's two layers, of two `edges` that start at `transcript`."""
        layer = 2 * self.round - 2
        if set(transcript) - set(EDGES[:REWIND]) or len(transcript) > min(layer, self.n0):
            raise InputError(f"{quoted(transcript)} is no transcript of layer {layer}")
        if len(edges) != 2 or set(edges) - set(EDGES):
            raise InputError(f"a token labels two of the edges {EDGES}, not {quoted(edges)}")
        label, middle = self._engine.labelling.label, move(transcript, edges[0], self.n0)
        return label(layer, transcript, edges[0]), label(layer + 1, middle, edges[1])

    @property
    def codeword_bits(self) -> int:
        """The length of a codeword, on the `bits` channel."""
        return self._bit_channel().ecc.length

    def codeword(self, message: Message) -> int:
        """The codeword of `message`. Bit i of the integer is position i of the word."""
        return unpack_word(self._bit_channel().codeword(message))

    def _bit_channel(self) -> BitChannel:
        if not isinstance(self._channel, BitChannel):
            raise InputError("only the bits channel has codewords")
        return self._channel


Adversary: TypeAlias = Callable[[View], Corruption]
