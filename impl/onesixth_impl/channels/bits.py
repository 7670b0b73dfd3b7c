"""The `bits` channel: real codewords of the ECC, with real bits flipped."""

from fractions import Fraction
from functools import lru_cache, partial
from math import floor

import numpy as np

from onesixth_impl import ecc
from onesixth_impl.alphabet import DELTAS, QUESTION
from onesixth_impl.channels.attacks import choose_move
from onesixth_impl.channels.base import Channel, Event
from onesixth_impl.channels.bits_loop import new_wire, play_bits
from onesixth_impl.channels.corruptions import Corruption, Flips, Forgery, Noise
from onesixth_impl.channels.flipping import pick_bits
from onesixth_impl.compiling import Array, entry
from onesixth_impl.layered.codes import WIDEST
from onesixth_impl.mixing import derive_key, draw
from onesixth_impl.protocol import costs
from onesixth_impl.protocol.engine import Engine
from onesixth_impl.protocol.rules import Constants
from onesixth_impl.values import Message

_PYTHON_NANOSECONDS = 200_000
"""For each message. Each of its bits takes about one more."""

_choose_move = entry(choose_move)
_play_bits = entry(play_bits)


def checked_ecc(
    alphabet_size: int, epsilon: Fraction, constants: Constants, decoding: costs.Cost, rounds: int
) -> ecc.Ecc:
    """The ECC for a run. A run that is out of reach raises `ValueError`."""
    code = ecc.design_ecc(
        alphabet_size,
        epsilon,
        question_radius=constants.question_radius,
        same_token=constants.same_token,
        other_token=constants.other_token,
    )
    nanoseconds = decoding.nanoseconds + _PYTHON_NANOSECONDS + code.length
    remedy = "use the messages channel, lower n0 or raise epsilon"
    costs.refuse_excess(costs.Cost(nanoseconds, decoding.memory + code.length), rounds, remedy)
    return code


class BitChannel(Channel):
    def __init__(self, engine: Engine, budget: Fraction, attack: str = "none") -> None:
        size = engine.labelling.size
        self.ecc = checked_ecc(size, engine.epsilon, engine.constants, engine.cost, engine.rounds)
        super().__init__(engine, budget, attack, self.ecc.length)
        # A message, its forgery and the awaited answer often share their token.
        self._packed = lru_cache(2)(partial(ecc.pack_token, self.ecc))
        self._noise_key = derive_key(engine.seed, "noise")
        self.received = np.zeros(self.ecc.words, np.uint64)
        """The last word that `send` delivered."""
        if self.rules.fits_machine_words and engine.labelling.code.shape.width <= WIDEST:
            self._loop = partial(_play_bits, wire=new_wire(self.ecc, self._noise_key))
            self._nanoseconds += self.ecc.length

    def codeword(self, message: Message) -> Array:
        word = np.empty(self.ecc.words, np.uint64)
        ecc.encode(self.ecc, self._packed(message.token), DELTAS.index(message.delta), word)
        return word

    def _distances(self, token: tuple[int, int], word: Array) -> tuple[int, int, int, int]:
        return ecc.distances(self.ecc, self._packed(token), word)

    def _some_of(self, allowed: Array, available: int, count: int) -> Array:
        """A random `count` of the `available` bits that are set in `allowed`."""
        picked, key = np.zeros_like(allowed), draw(self._noise_key, self.engine.round)
        pick_bits(allowed.view(np.uint8), picked.view(np.uint8), min(count, available - count), key)
        return picked if 2 * count <= available else picked ^ allowed

    def _corrupt(self, word: Array, corruption: Corruption) -> int:
        """Flip the bits if the budget allows it, and return how many were flipped."""
        length = self.ecc.length
        match corruption:
            case None:
                return 0
            case Noise(distance):
                allowed, available = ~np.zeros_like(word), length
                count = floor(distance * length)
            case Forgery(message, distance):
                allowed = word ^ self.codeword(message)
                available = self._distances(message.token, word)[DELTAS.index(message.delta)]
                count = available - floor(distance * length)
            case Flips(mask):
                allowed = ecc.pack_word(self.ecc, mask)
                count = available = mask.bit_count()
            case _:
                raise ValueError(
                    f"the bits channel takes Noise, Forgery, Flips or None, not {corruption!r:.40}"
                )
        if not 0 < count <= self.left * length:
            return 0
        word ^= self._some_of(allowed, available, count)
        return count

    def _listen(self, word: Array) -> dict[Message, int]:
        """What the receiver can tell from the word alone, as far as it needs to."""
        if self.engine.receiver.state["asked"]:
            awaited = self.engine.awaited
            distances = zip(DELTAS, self._distances(awaited, word), strict=True)
            answers = {Message(awaited, d): n for d, n in distances if n <= self.rules.update_limit}
            if answers:
                return answers
        token = np.zeros((2, self.ecc.limbs), np.uint64)
        distance = ecc.decode(self.ecc, word, token)
        return (
            {Message(ecc.unpack_token(token), DELTAS[QUESTION]): distance} if distance >= 0 else {}
        )

    def send(self, corruption: Corruption = None, coin: Fraction | None = None) -> Event:
        engine, length = self.engine, self.ecc.length
        number, sent = engine.round, engine.message
        word = self.received = self.codeword(sent)
        flipped = self._corrupt(word, corruption)
        heard = self._listen(word)
        rows = [(*m.token, DELTAS.index(m.delta), distance) for m, distance in heard.items()]
        coin = engine.coin(number) if coin is None else coin
        reaction = engine.deliver_rows(rows, self.rules, coin)
        cost = Fraction(flipped, length)
        self.paid += cost
        near = {sent: cost, **{m: Fraction(distance, length) for m, distance in heard.items()}}
        return Event(number, sent, near, cost, coin, reaction)

    def play_one(self) -> Event:
        engine, move = self.engine, self.attack.state
        self._fund_attack()
        choose = _choose_move if self.rules.fits_machine_words else choose_move
        arguments = engine.labelling.code, self.rules, self.attack
        states = engine.receiver.state, engine.sender.state
        engine.trie.complete(lambda tree: choose(tree, *arguments, *states, engine.rounds))
        distance = Fraction(int(move["distance"]), self.ecc.length)
        if move["forged"]:
            return self.send(Forgery(engine.real_message(engine.round, move), distance))
        return self.send(Noise(distance) if distance else None)
