"""Lemma 6.5, on the spec's two codes, and the remark that follows it."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import combinations, product
from random import Random
from typing import Annotated

from attrs import asdict, evolve, frozen

from onesixth.claims.deductions import prove
from onesixth.evidence.case_test import CaseTest, is_repaired
from onesixth.evidence.claim import Claim, Finding, Judgement, Request, Severity, Verdict
from onesixth.evidence.records import Epsilon, exactly, proper_fraction, record, whole
from onesixth.files.located import Located
from onesixth_spec.concatenated_ecc import ConcatenatedEcc
from onesixth_spec.constants import PAPER
from onesixth_spec.ecc import HadamardEcc, required_distance
from onesixth_spec.readings import Reading
from onesixth_spec.received import Ecc, ReceivedBits
from onesixth_spec.symbols import DELTAS, QUESTION, Message, Token

MOST_ALPHABET = {"hadamard": 32, "concatenated": 2**32}
MOST_COMPARED_BITS = 2**37


@frozen
class Codewords:
    """The codewords of some tokens."""

    ecc: str
    alphabet: int
    epsilon: Fraction
    tokens: tuple[Token, ...]

    def built(self) -> Ecc:
        if self.ecc == "hadamard":
            return HadamardEcc.over_alphabet(self.alphabet)
        return ConcatenatedEcc.over_alphabet(self.alphabet, self.epsilon)


def read_token(node: Located, alphabet: int) -> Token:
    first, second = (label.integer(0, alphabet - 1) for label in node.items(2))
    return first, second


def read_codewords(node: Located) -> Codewords:
    fields = node.fields(["ecc", "alphabet", "epsilon", "tokens"])
    name = fields["ecc"].choice(MOST_ALPHABET)
    alphabet = fields["alphabet"].integer(1, MOST_ALPHABET[name])
    tokens = tuple(dict.fromkeys(read_token(token, alphabet) for token in fields["tokens"].items()))
    case = Codewords(name, alphabet, proper_fraction(1000)(fields["epsilon"]), tokens)
    with node.blamed():
        bits = case.built().length
    if not 1 <= len(tokens) <= 1024 or 8 * len(tokens) ** 2 * bits > MOST_COMPARED_BITS:
        fields["tokens"].fail("holds none, or too many to compare; two are enough")
    return case


def tightest_pair(case: Codewords) -> tuple[Message, Message, Fraction]:
    """The two messages with the least distance to spare, and their distance."""
    ecc = case.built()
    words = {z: [(Message(z, d), ecc.encode(Message(z, d))) for d in DELTAS] for z in case.tokens}
    within = (pair for row in words.values() for pair in combinations(row, 2))
    across = (pair for rows in combinations(words.values(), 2) for pair in product(*rows))
    closest = [
        (first, second, Fraction((one ^ other).bit_count(), ecc.length))
        for pairs in ([within, across] if len(words) > 1 else [within])
        for (first, one), (second, other) in [min(pairs, key=_flips)]
    ]
    return min(closest, key=lambda p: p[2] - required_distance(p[0], p[1], case.epsilon))


def _flips(pair: tuple[tuple[Message, int], ...]) -> int:
    return (pair[0][1] ^ pair[1][1]).bit_count()


def are_apart(case: Codewords, _reading: Reading) -> Judgement:
    first, second, distance = tightest_pair(case)
    required = required_distance(first, second, case.epsilon)
    text = f"{first} and {second} are {distance} apart, and the lemma asks for {required}."
    return Judgement(distance < required, {"distance": distance, "required": required}, text)


def closest_tokens(case: Codewords) -> Iterator[Codewords]:
    tokens = tuple(dict.fromkeys(message.token for message in tightest_pair(case)[:2]))
    if len(tokens) < len(case.tokens):
        yield evolve(case, tokens=tokens)


def check_distances(request: Request) -> Finding:
    most, random = 20 if request.deep else 9, Random(request.seed)
    epsilons = (Fraction(1, 7), Fraction(1, 20), Fraction(1, 101))
    codes = [("hadamard", epsilons[-1]), *(("concatenated", epsilon) for epsilon in epsilons)]
    cases = [
        Codewords(name, size, epsilon, tuple(product(range(size), range(size))))
        for size, (name, epsilon) in product(range(1, most + 1), codes)
    ]
    for size, epsilon in product((2**8, 2**16, 2**32), epsilons):
        drawn = ((random.randrange(size), random.randrange(size)) for _ in range(most))
        cases.append(Codewords("concatenated", size, epsilon, tuple(dict.fromkeys(drawn))))
    notes = (
        "A case is one code, with all its pairs of codewords. The Reed–Solomon code is built for "
        f"ε = 1/7, 1/20 and 1/101, and also tried on {most} random tokens at |Σ| up to 2^32.",
        "The length M = O(|Σ|) is not checked. The plain Hadamard code is longer: 3|Σ|² or more.",
    )
    scope = f"the Hadamard and Reed–Solomon∘Hadamard codes, for every |Σ| ≤ {most}"
    return DISTANCES.search(cases, request, scope, notes=notes)


SMALL_ECC = HadamardEcc.over_alphabet(2)


def read_word(node: Located) -> str:
    word = node.text("01")
    if len(word) != SMALL_ECC.length:
        node.fail(f"must have {SMALL_ECC.length} bits")
    return word


@frozen
class RemarkCase:
    """A word of the Hadamard code for |Σ| = 2, and the token z' of the remark."""

    word: Annotated[str, read_word]
    token: Annotated[Token, exactly(2, whole(0, 1))]
    epsilon: Epsilon


def is_unambiguous(case: RemarkCase, reading: Reading) -> Judgement | None:
    received = ReceivedBits(SMALL_ECC, int(case.word[::-1], 2))

    def within(tokens: Iterable[Token], radius: Fraction) -> list[tuple[Token, str]]:
        return [(z, d) for z in tokens for d in DELTAS if received.distance(Message(z, d)) < radius]

    first = within([case.token], PAPER.update_radius)
    if not first:
        return None
    tokens = [z for z in SMALL_ECC.tokens if z != case.token or not is_repaired(reading)]
    second = within(tokens, PAPER.question_radius - case.epsilon)
    text = f"The word is within 1/3 of {first}, and within 1/6 − ε of {second}."
    return Judgement(bool(second), {"first_condition": first, "second_condition": second}, text)


def check_remark(request: Request) -> Finding:
    from onesixth.core.statements import arithmetic

    tokens, length = SMALL_ECC.tokens[: None if request.deep else 1], SMALL_ECC.length
    cases = (
        RemarkCase(format(question ^ flips, f"0{length}b")[::-1], token, Fraction(1, 200))
        for flips in sorted(range(2**length), key=int.bit_count)
        for token in tokens
        for question in [SMALL_ECC.encode(Message(token, QUESTION))]
    )
    searched = REMARK.search(cases, request, f"every word of the {length}-bit Hadamard code")
    scope = "every code with the distances of Lemma 6.5, every word and every ε"
    finding = prove(arithmetic.triangles, request, searched, scope)
    repaired = "it is not within 1/6 − ε of a codeword with any token z other than z'"
    return evolve(finding, conclusion=repaired if request.repaired else "")


DISTANCES = CaseTest("lemma-6.5", read_codewords, asdict, are_apart, smaller=closest_tokens)
REMARK = CaseTest("lemma-6.5-remark", record(RemarkCase), asdict, is_unambiguous)

CLAIMS = (
    Claim(
        id=DISTANCES.claim_id,
        title="The spec's ECCs have the distances that the protocol needs",
        hypothesis="two messages differ",
        conclusion="their codewords are 2/3 apart under one token, and otherwise 1/2 − ε apart",
        check=check_distances,
        expected=Verdict.EXHAUSTED,
        judge=DISTANCES.judge,
        effort=0.3,
    ),
    Claim(
        id=REMARK.claim_id,
        title="A word is not near two codewords at once",
        hypothesis="the ECC meets Lemma 6.5, and a word is within 1/3 of a codeword with token z'",
        conclusion="it is not within 1/6 − ε of a codeword with any token z",
        check=check_remark,
        expected=Verdict.PROVED,
        expected_printed=Verdict.REFUTED,
        repair="ask that z ≠ z'; for z = z' the order of Protocol 3's cases decides",
        severity=Severity.SLIP,
        judge=REMARK.judge,
        effort=0.2,
    ),
)
