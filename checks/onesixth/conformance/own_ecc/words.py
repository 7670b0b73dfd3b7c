"""Which tokens of a code are tried, and which damaged words."""

from collections.abc import Iterator
from itertools import product
from math import ceil, floor, isqrt
from random import Random

from attrs import frozen

from onesixth.cases.error_patterns import PATTERNS_FOR_ANY_CODE, error_pattern
from onesixth.conformance.own_ecc.asking import AskedCode
from onesixth_spec.ecc import Codebook
from onesixth_spec.symbols import DELTAS, QUESTION, Message, Token

_BITS_COMPARED = 2 * 10**10
"""Between all pairs of codewords of one code at size 1, counting 2,000 extra for each pair."""


def chosen_tokens(size: int, length: int, effort: int, random: Random) -> list[Token]:
    """Every token if there is time. Otherwise the corners, their neighbours and random ones."""
    most = max(8, isqrt(2 * _BITS_COMPARED * effort // (length + 2000)) // len(DELTAS))
    if size * size <= most:
        return list(product(range(size), range(size)))
    # Labels that differ in one bit show a code that drops that bit, the highest above all.
    powers = [1 << bit for bit in reversed(range((size - 1).bit_length()))]
    ends = [(0, 0), (size - 1, size - 1), (0, size - 1), (size - 1, 0)]
    neighbours = [token for power in powers for token in ((power, 0), (0, power))]
    tokens = dict.fromkeys([*ends, *neighbours][: most * 3 // 4])
    while len(tokens) < most:
        tokens[random.randrange(size), random.randrange(size)] = None
    return list(tokens)


@frozen
class DamagedWord:
    sent: Message
    flips: int
    pattern: str
    bits: int
    awaited: Token | None


def radii(asked: AskedCode) -> dict[str, int]:
    """The most flips at which each case of Protocol 3 still hears a codeword."""
    constants, length = asked.constants, asked.length
    return {
        "question": floor((constants.question_radius - asked.code.epsilon) * length),
        "update": ceil(constants.update_radius * length) - 1,
    }


def damaged_words(asked: AskedCode, repeats: int, random: Random) -> Iterator[DamagedWord]:
    """Words at and around both radii, the least damaged first."""
    length, messages = asked.length, list(asked.words)
    ecc = Codebook(length, asked.words)
    around = (radius + step for radius in radii(asked).values() for step in (-1, 0, 1))
    counts = sorted({0, 1, *around, length // 4, length // 2} & set(range(length + 1)))
    for flips, pattern, _ in product(counts, PATTERNS_FOR_ANY_CODE, range(repeats)):
        token, other = (random.choice(messages).token for _ in range(2))
        for delta, awaited in (
            (QUESTION, random.choice((None, other))),
            (random.choice(DELTAS), token),
            (random.choice(DELTAS[:-1]), random.choice((None, other))),
        ):
            sent = Message(token, delta)
            rival = random.choice((Message(other, QUESTION), Message(token, random.choice(DELTAS))))
            apart = asked.words[sent] ^ asked.words[rival]
            errors = error_pattern(ecc, pattern, apart, flips, random.getrandbits(32))
            yield DamagedWord(sent, flips, pattern, asked.words[sent] ^ errors, awaited)
