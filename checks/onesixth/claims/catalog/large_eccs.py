"""The spec's ECCs over large alphabets: their distances, and that a near question is found."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations, product
from math import floor
from random import Random
from typing import Annotated

from attrs import asdict, frozen

from onesixth.cases.large_sizes import drawn_cases, judging, spread
from onesixth.evidence.case_test import CaseTest
from onesixth.evidence.claim import Claim, Finding, Request, Verdict
from onesixth.evidence.records import Seed, exactly, proper_fraction, record, whole
from onesixth.files.located import Located
from onesixth_spec.concatenated_ecc import ConcatenatedEcc
from onesixth_spec.ecc import Codebook, HadamardEcc
from onesixth_spec.received import Ecc, Received, ReceivedBits, ReceivedNear, uncorrupted
from onesixth_spec.symbols import DELTAS, QUESTION, Message, Token

MOST_ALPHABET = {"hadamard": 270, "codebook": 66, "concatenated": 2**66}
LEAST_EPSILON, MOST_EPSILON = Fraction(1, 400), Fraction(1, 7)


@frozen
class NoisyQuestion:
    """One token of a code. The seed draws the others that it is held against, and the noise."""

    ecc: Annotated[str, lambda node: node.choice(MOST_ALPHABET)]
    alphabet: Annotated[int, whole(2)]
    epsilon: Annotated[Fraction, proper_fraction(LEAST_EPSILON.denominator)]
    token: Annotated[Token, exactly(2, whole(0))]
    seed: Seed

    def built(self) -> Ecc:
        if self.ecc == "concatenated":
            return ConcatenatedEcc.over_alphabet(self.alphabet, self.epsilon)
        hadamard = HadamardEcc.over_alphabet(self.alphabet)
        if self.ecc == "hadamard":
            return hadamard
        return Codebook(hadamard.length, _hadamard_words(self.alphabet, hadamard.length // 3))


def _hadamard_words(alphabet: int, width: int) -> dict[Message, int]:
    """A whole code that is made without the spec. Each row is a sum of the generator's rows."""
    rows, ones = [0], (1 << width) - 1
    while len(rows) < alphabet**2:
        generator = ones // ((1 << len(rows)) + 1)
        rows += [row ^ generator for row in rows]
    thirds = (0, ones, ones << width, ones << 2 * width)
    inverted = [third and (1 << 3 * width) - 1 - third for third in thirds]
    return {
        Message(token, delta): tripled ^ mask
        for token, row in zip(product(range(alphabet), range(alphabet)), rows, strict=False)
        for tripled in [row | row << width | row << 2 * width]
        for delta, mask in zip(DELTAS, inverted, strict=True)
    }


def read_question(node: Located) -> NoisyQuestion:
    case = record(NoisyQuestion)(node)
    if not max(case.token) < case.alphabet <= MOST_ALPHABET[case.ecc]:
        node.fail(f"needs labels below an alphabet of at most {MOST_ALPHABET[case.ecc]:,}")
    if case.epsilon > MOST_EPSILON:
        node.fail(f"needs an epsilon of at most {MOST_EPSILON}")
    return case


def _neighbours(case: NoisyQuestion, random: Random) -> list[Token]:
    """Tokens that a code would confuse with this one if it lost a bit of a label, or of the
    token's place among all. Also one that is drawn."""
    size, (first, second) = case.alphabet, case.token
    bits = [1 << place for place in range((size - 1).bit_length())]
    tokens = [(first ^ bit, second) for bit in bits] + [(first, second ^ bit) for bit in bits]
    if case.ecc != "concatenated":
        places = (first * size + second ^ 1 << place for place in range(2 * len(bits)))
        tokens += [divmod(place, size) for place in places]
    tokens.append((random.randrange(size), random.randrange(size)))
    return [each for each in dict.fromkeys(tokens) if max(each) < size and each != case.token]


def _lowest_ones(word: int, count: int) -> int:
    low, high = 0, word.bit_length()
    while low < high:
        middle = (low + high + 1) // 2
        fits = (word & (1 << middle) - 1).bit_count() <= count
        low, high = (middle, high) if fits else (low, middle - 1)
    return word & (1 << low) - 1


def _noises(random: Random, length: int, flips: int, to_another: int) -> list[int]:
    """Each has as many ones as it may: scattered, or towards another codeword in whole blocks."""
    scattered = random.getrandbits(length) & random.getrandbits(length)
    third = length // 3
    in_each_copy = _lowest_ones(to_another & (1 << third) - 1, flips // 3)
    return [_lowest_ones(scattered, flips), in_each_copy * (1 + (1 << third) + (1 << 2 * third))]


def promises(case: NoisyQuestion) -> dict[str, bool]:
    ecc, random, question = case.built(), Random(case.seed), Message(case.token, QUESTION)
    length, radius, sent = ecc.length, Fraction(1, 6) - case.epsilon, ecc.encode(question)
    own = [ecc.encode(Message(case.token, delta)) for delta in DELTAS]
    neighbours = _neighbours(case, random)
    others = [ecc.encode(Message(token, random.choice(DELTAS))) for token in neighbours]
    rival = ecc.encode(Message(random.choice(neighbours), QUESTION))
    noises = _noises(random, length, floor(radius * length), sent ^ rival)
    words: list[Received] = [ReceivedBits(ecc, sent ^ noise) for noise in noises]
    half, labels = Fraction(1, 2), range(min(case.alphabet, MOST_ALPHABET["hadamard"]))
    far = [(Message((label, case.alphabet), QUESTION), half) for label in labels]
    described = ReceivedNear((*far, (question, radius)))
    return {
        "each codeword has the code's length": all(0 <= w < 1 << length for w in (*own, *others)),
        "the codewords of one token are 2/3 apart": all(
            3 * (one ^ other).bit_count() >= 2 * length for one, other in combinations(own, 2)
        ),
        "the codewords of two tokens are 1/2 − ε apart": all(
            (one ^ other).bit_count() >= (Fraction(1, 2) - case.epsilon) * length
            for one, other in product(own, others)
        ),
        "a word's distance is its share of flipped bits": (
            [each.distance(question) for each in (*words, uncorrupted(ecc, question), described)]
            == [*(Fraction(noise.bit_count(), length) for noise in noises), 0, radius]
        ),
        "a question within 1/6 − ε is among the candidates": all(
            case.token in word.candidates(radius) for word in (*words, described)
        ),
    }


def _cases(random: Random) -> Iterator[NoisyQuestion]:
    def drawn(ecc: str, alphabet: int, epsilon: Fraction) -> NoisyQuestion:
        """The token is often among the last, which a list that is cut short would lose."""
        token = alphabet - 1, random.randrange(alphabet)
        if alphabet < MOST_ALPHABET[ecc] and random.getrandbits(1):
            token = random.randrange(alphabet), random.randrange(alphabet)
        return NoisyQuestion(ecc, alphabet, epsilon, token, random.getrandbits(32))

    for ecc in ("hadamard", "codebook"):
        for alphabet in spread(random, 2, MOST_ALPHABET[ecc], factor=3):
            yield drawn(ecc, alphabet, LEAST_EPSILON)
    for alphabet in spread(random, 2, MOST_ALPHABET["concatenated"], factor=256):
        yield drawn("concatenated", alphabet, Fraction(1, random.randint(7, 12)))
    for inverse in spread(random, 12, LEAST_EPSILON.denominator, factor=4):
        yield drawn("concatenated", random.randrange(2**6, 2**9), Fraction(1, inverse))


def check(request: Request) -> Finding:
    cases = drawn_cases(_cases, request)
    scope = (
        f"drawn tokens of the Hadamard code with up to {MOST_ALPHABET['hadamard'] ** 2:,} tokens, "
        f"of a codebook with up to {MOST_ALPHABET['codebook'] ** 2:,}, and of the Reed–Solomon "
        f"code with |Σ| up to 2^66 or ε down to {LEAST_EPSILON}"
    )
    return LARGE_CODES.search(cases, request, scope, verdict=Verdict.SAMPLED)


LARGE_CODES = CaseTest("lemma-6.5-large", read_question, asdict, judging(promises))

CLAIMS = (
    Claim(
        id=LARGE_CODES.claim_id,
        title="The spec's ECCs keep their distances and decode, at large sizes",
        hypothesis="a question is sent, and at most a share 1/6 − ε of its bits are flipped",
        conclusion="its token is among the word's candidates, and its codewords are as far from "
        "others as Lemma 6.5 says",
        check=check,
        expected=Verdict.SAMPLED,
        judge=LARGE_CODES.judge,
        effort=1.5,
    ),
)
