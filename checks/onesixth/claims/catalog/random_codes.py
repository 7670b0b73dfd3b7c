"""Random layered codes: Theorem 5.7, and Lemma 5.9 on which it rests."""

from fractions import Fraction
from itertools import product
from math import ceil, comb, floor
from random import Random
from typing import Annotated

from attrs import asdict, frozen

from onesixth.cases.binomial import upper_tail
from onesixth.cases.code_cases import fractions_up_to
from onesixth.cases.sensitivity import decide_sensitive
from onesixth.cases.small_codes import relabelled
from onesixth.evidence.case_test import CaseTest, is_repaired
from onesixth.evidence.claim import Claim, Finding, Judgement, Request, Severity, Verdict, held
from onesixth.evidence.records import proper_fraction, record, whole
from onesixth_spec.readings import Reading


def least_alphabet(letters: int, epsilon: Fraction) -> int:
    """An alphabet just large enough for Theorem 5.7, with the exponent rounded up."""
    return int((2 * letters) ** ceil(6 / epsilon**2)) + 1


@frozen
class Share:
    """How many of the random codes drawn on one graph were sensitive."""

    epsilon: Fraction
    depth: int
    alphabet: int
    meets_hypothesis: bool
    drawn: int
    sensitive: int
    colliding: int
    """Codes with two equal labels in some layer. Any other code is trivially sensitive."""

    @property
    def reaches_bound(self) -> bool:
        """Whether the share of failures is at most 2^(−n/4ε)."""
        exponent = self.depth / (4 * self.epsilon)
        failures = Fraction(self.drawn - self.sensitive, self.drawn)
        return failures**exponent.denominator <= Fraction(1, 2**exponent.numerator)


def measure_share(random: Random, epsilon: Fraction, depth: int, size: int, drawn: int) -> Share:
    """The graph is binary, and each vertex stands for the last input symbol."""
    graph = (((0, 1),), *[((0, 1), (0, 1))] * (depth - 1))
    tables = [relabelled(random, graph, size) for _ in range(drawn)]
    return Share(
        epsilon=epsilon,
        depth=depth,
        alphabet=size,
        meets_hypothesis=size >= least_alphabet(2, epsilon) and (1 - epsilon) * depth >= 2,
        drawn=drawn,
        sensitive=sum(decide_sensitive(table.code, depth, epsilon) for table in tables),
        colliding=sum(
            any(len(t.symbols(n)) < 2 * len(graph[n]) for n in range(depth)) for t in tables
        ),
    )


def check_shares(request: Request) -> Finding:
    random, epsilon, depth = Random(request.seed), Fraction(1, 3), 6
    drawn, needed = 5000 if request.deep else 100, least_alphabet(2, epsilon)
    sizes = (2, 4, 8, 16, 32, 64, needed)
    shares = [measure_share(random, epsilon, depth, size, drawn) for size in sizes]
    *small, large = shares
    scope = f"{drawn:,} random codes on each of {len(sizes)} alphabets, n = {depth}, ε = {epsilon}"
    notes = (
        "Sensitive codes on a binary graph of width 2, by alphabet size: "
        + ", ".join(f"{share.sensitive} of {drawn} at {share.alphabet}" for share in small)
        + ". The theorem says nothing about alphabets this small.",
        f"It needs more than 2^{needed.bit_length() - 1} symbols here. With that many, "
        f"{large.sensitive} of {drawn} codes were sensitive, and {large.colliding} had two equal "
        "labels in a layer. Only those count as cases: any other code is trivially sensitive.",
    )
    details = {"shares": [{**asdict(s), "reaches_bound": s.reaches_bound} for s in shares]}
    covered = [share for share in shares if share.meets_hypothesis]
    cases = sum(share.colliding for share in covered)
    if all(share.reaches_bound for share in covered):
        return held(Verdict.SAMPLED, scope, cases, notes=notes, details=details)
    doubt = "A sample fell short of the theorem's probability, which no one code can refute."
    return Finding(Verdict.UNKNOWN, scope, cases, notes=(doubt, *notes), details=details)


@frozen
class Tail:
    """A case of Lemma 5.9."""

    edges: Annotated[int, whole(1, 100)]
    alphabet: Annotated[int, whole(2, 2**16)]
    epsilon: Annotated[Fraction, proper_fraction(100)]


def tail_probability(tail: Tail) -> Fraction:
    """Pr[agr ≥ εs], where each of the s edges matches the word with probability 1/|Σ_out|."""
    return upper_tail(tail.edges, ceil(tail.epsilon * tail.edges), Fraction(1, tail.alphabet))


def tail_is_bounded(tail: Tail, reading: Reading) -> Judgement:
    exponent, probability = tail.epsilon * tail.edges, tail_probability(tail)
    binomial = comb(tail.edges, ceil(exponent) if is_repaired(reading) else floor(exponent))
    # Both sides are raised to the exponent's denominator, so that no root is taken.
    bounded = (probability / binomial) ** exponent.denominator <= Fraction(
        1, tail.alphabet**exponent.numerator
    )
    text = (
        f"At least εs = {exponent} of the {tail.edges} edges match with probability {probability}, "
        f"and the bound is {binomial}·{tail.alphabet}^(−{exponent})."
    )
    figures = {"probability": probability, "exponent": exponent, "binomial": binomial}
    return Judgement(not bounded or binomial > 2**tail.edges, figures, text)


def check_tails(request: Request) -> Finding:
    edges, alphabet, denominator = (40, 32, 16) if request.deep else (12, 12, 8)
    grid = product(range(1, edges + 1), range(2, alphabet + 1), fractions_up_to(denominator))
    rounding = "up" if request.repaired else "down"
    return TAIL.search(
        (Tail(*each) for each in grid),
        request,
        f"s ≤ {edges}, |Σ_out| ≤ {alphabet}, ε with a denominator ≤ {denominator}",
        assumptions=(f"where εs is not whole, the binomial coefficient rounds it {rounding}",),
        notes=("The paper does not say how to round, and uses only the outer bound, with 2^s.",),
    )


TAIL = CaseTest("lemma-5.9", record(Tail), asdict, tail_is_bounded)

CLAIMS = (
    Claim(
        id="theorem-5.7",
        title="A random layered code is sensitive",
        hypothesis="0 < ε < 1/2, n ≥ 2/(1 − ε) and |Σ_out| > (2|Σ_in|)^(6/ε²)",
        conclusion="a random code is ε-sensitive with probability at least 1 − 2^(−n/4ε)",
        check=check_shares,
        expected=Verdict.VACUOUS,
    ),
    Claim(
        id=TAIL.claim_id,
        title="Random labels seldom agree with a word",
        hypothesis="s edges have independent uniform labels from Σ_out",
        conclusion="Pr[εs or more match] ≤ |Σ_out|^(−εs)·C(s, εs) ≤ |Σ_out|^(−εs)·2^s",
        check=check_tails,
        expected=Verdict.EXHAUSTED,
        expected_printed=Verdict.REFUTED,
        repair="round εs up in the binomial coefficient",
        severity=Severity.SLIP,
        judge=TAIL.judge,
    ),
)
