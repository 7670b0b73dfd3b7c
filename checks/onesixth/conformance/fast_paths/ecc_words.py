"""The compiled ECC against the spec's: codewords, distances, and decoding around the radius."""

from fractions import Fraction
from functools import partial
from itertools import product
from math import floor

import numpy as np

from onesixth.cases.draws import Draw
from onesixth.cases.error_patterns import PATTERNS, error_pattern
from onesixth.conformance.adapters.requests import read_token
from onesixth.conformance.cases import first_failure, observed
from onesixth.conformance.comparison import (
    ComparisonInput,
    Difference,
    Failure,
    Trial,
    first_difference,
)
from onesixth.files.located import Located
from onesixth_impl import ecc
from onesixth_spec.concatenated_ecc import ConcatenatedEcc, label_bits
from onesixth_spec.received import ReceivedBits
from onesixth_spec.symbols import DELTAS, QUESTION, Message, Token

_FIELDS = ("size", "epsilon", "question_radius", "token", "delta", "rival", "pattern", "flips")
_LARGEST_SIZE, _SMALLEST_EPSILON = 2**72, Fraction(1, 200)

# Alphabet sizes and 1/ε. They give 1 to 72 blocks, and labels of one or two machine words.
_SMALL_CODES = ((2**7, 7), (3, 100), (100, 20), (2**5, 200), (2**11, 20), (2**64 + 5, 8))
_REAL_CODE = (2**35, 100)
_PLACES = ("at the radius", "one flip beyond", "anywhere")


def _spec_answer(word: ReceivedBits, tokens: list[Token], radius: Fraction) -> ComparisonInput:
    length = word.ecc.length
    questions = {z: word.distance(Message(z, QUESTION)) for z in word.candidates(radius)}
    return {
        "distances": [[int(word.distance(Message(z, d)) * length) for d in DELTAS] for z in tokens],
        "questions": [[*z, int(d * length)] for z, d in questions.items() if d <= radius],
    }


def _impl_answer(
    code: ecc.Ecc, sent: Message, codeword: int, bits: int, tokens: list[Token]
) -> ComparisonInput:
    word, encoded = ecc.pack_word(code, bits), np.zeros(code.words, np.uint64)
    found = ecc.pack_token(code, sent.token)
    ecc.encode(code, found, DELTAS.index(sent.delta), encoded)
    found[:] = np.iinfo(np.uint64).max
    flips = ecc.decode(code, word, found)
    return {
        "wrong_bits_in_codeword": (ecc.unpack_word(encoded) ^ codeword).bit_count(),
        "distances": [list(ecc.distances(code, ecc.pack_token(code, z), word)) for z in tokens],
        "questions": [[*ecc.unpack_token(found), flips]] if flips >= 0 else [],
    }


def compare(node: Located, trial: Trial) -> Difference | None:
    fields = node.fields([*_FIELDS, "seed"])
    size = fields["size"].integer(1, _LARGEST_SIZE)
    epsilon = fields["epsilon"].rational(_SMALLEST_EPSILON, Fraction(1, 6))
    question_radius = fields["question_radius"].rational(0, Fraction(1, 4))
    spec = ConcatenatedEcc.over_alphabet(size, epsilon)
    # A rival may lie outside the alphabet, where its codeword must not be taken for a question.
    wider = ConcatenatedEcc(1 << label_bits(size), spec.outer)
    sent = Message(read_token(fields["token"], size), fields["delta"].choice(DELTAS))
    rival = Message(read_token(fields["rival"], wider.size), QUESTION)
    pattern, flips = fields["pattern"].choice(PATTERNS), fields["flips"].integer(0, spec.length)

    codeword, seed = spec.encode(sent), fields["seed"].integer(0)
    bits = codeword ^ error_pattern(spec, pattern, codeword ^ wider.encode(rival), flips, seed)
    tokens = [z for z in (sent.token, rival.token) if max(z) < size]
    expected = _spec_answer(ReceivedBits(spec, bits), tokens, question_radius - epsilon)
    trial.count(pattern, "question found" if expected["questions"] else "no question")

    def impl_answer() -> ComparisonInput:
        code = ecc.design_ecc(size, epsilon, question_radius=question_radius)
        return _impl_answer(code, sent, codeword, bits, tokens)

    return first_difference({"wrong_bits_in_codeword": 0, **expected}, observed(impl_answer))


def _case(
    codes: tuple[tuple[int, int], ...], pattern: str, place: str, radii: tuple[int, ...], draw: Draw
) -> ComparisonInput:
    size, inverse = draw.choice(codes)
    epsilon, question_radius = Fraction(1, inverse), Fraction(1, draw.choice(radii))
    length = ConcatenatedEcc.over_alphabet(size, epsilon).length
    if place == "anywhere":
        delta, flips = draw.choice(DELTAS), length * draw.below(25) // 36
    else:
        delta = QUESTION
        flips = floor((question_radius - epsilon) * length) + (place == "one flip beyond")
    token, rival = (
        [draw.below(limit) for _ in range(2)] for limit in (size, 1 << label_bits(size))
    )
    values = size, epsilon, question_radius, token, delta, rival, pattern, flips
    return {**dict(zip(_FIELDS, values, strict=True)), "seed": draw.below(1000)}


def run(trial: Trial) -> Failure | None:
    # The widest radius on a code of many blocks is where one erasure threshold is not enough.
    plans = [(partial(_case, ((2**11, 20),), "forged-blocks", "at the radius", (4,)), 4)]
    for pattern, place in product(PATTERNS, _PLACES):
        plans.append((partial(_case, _SMALL_CODES, pattern, place, (6, 5, 4)), 6))
    plans.append((partial(_case, (_REAL_CODE,), "forged-blocks", "at the radius", (6, 5, 4)), 2))
    return first_failure(trial, compare, (), *plans)
