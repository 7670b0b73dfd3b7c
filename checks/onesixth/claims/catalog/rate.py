"""For which sizes the injective code, which long runs use, fits in Theorem 5.7's alphabet."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import count, product
from math import floor, isqrt
from typing import Annotated

from attrs import asdict, evolve, frozen

from onesixth.cases.reachable_runs import transcripts_up_to
from onesixth.claims.layered_claims import GROUP, prove_or_refute
from onesixth.evidence.case_test import CaseTest
from onesixth.evidence.claim import Claim, Finding, Judgement, Request, Verdict
from onesixth.evidence.records import Epsilon, record, whole
from onesixth_spec.boosting.parameters import paper_parameters
from onesixth_spec.keyed import KeyedCode
from onesixth_spec.readings import REPAIRED, Reading
from onesixth_spec.symbols import EDGES

SHOWN = tuple(Fraction(1, denominator) for denominator in (20, 40, 100, 200, 1225))
"""The values of ε at which the rows give their limits."""

BOOSTED_ROOM = 3
"""A boosted run fits while ε·⌈log₂ n0⌉² is at most this, for ε up to `BOOSTED_EPSILON`."""
BOOSTED_EPSILON = Fraction(1, 20)

EVERY_EDGE_UP_TO = 8


@frozen
class ProtocolSize:
    n0: Annotated[int, whole(2, 2**1000)]
    epsilon: Epsilon


@frozen
class PlainSize:
    """Its n0 is smaller, as judging it makes labels of n0 bits."""

    n0: Annotated[int, whole(2, 10**7)]
    epsilon: Epsilon


def allowed_bits(epsilon: Fraction) -> Fraction:
    """Theorem 5.7 asks for more than (2|Σ_in|)^(6/ε²) symbols, which is 2 to this power."""
    return ((2 * len(EDGES)).bit_length() - 1) * 6 / epsilon**2


def symbol_bits(n0: int) -> int:
    """The fewest bits at which the keyed code drops nothing from an edge's number."""
    return KeyedCode(key=0, n0=n0, bits=1).width


def longest_plain(epsilon: Fraction) -> int:
    return floor(18 / epsilon**2) - 3


def labels_differ(n0: int) -> bool:
    """Whether edges have different labels of that many bits: all edges, or the extreme ones."""
    transcripts = transcripts_up_to(n0) if n0 <= EVERY_EDGE_UP_TO else ["", "0" * n0, "1" * n0]
    code = KeyedCode(key=0, n0=n0, bits=symbol_bits(n0))
    labels = [code.label(n0, transcript, edge) for transcript, edge in product(transcripts, EDGES)]
    return len(set(labels)) == len(labels) and max(labels).bit_length() <= code.bits


def plain_fits(size: PlainSize, _reading: Reading) -> Judgement:
    needed, allowed = symbol_bits(size.n0), allowed_bits(size.epsilon)
    fits, differ = needed <= allowed, labels_differ(size.n0)
    text = (
        f"The code's symbols have {needed} bits, and Theorem 5.7's have {allowed}. "
        f"They are {'' if differ else 'not '}enough to tell its edges apart."
    )
    figures = {"bits": needed, "allowed": allowed, "fits": fits, "too_large": not fits}
    return Judgement(not differ or fits != (size.n0 <= longest_plain(size.epsilon)), figures, text)


def check_plain(request: Request) -> Finding:
    last = 300 if request.deep else 40
    epsilons = [Fraction(1, denominator) for denominator in (*range(7, last + 1), 100, 200)]
    sizes = [
        PlainSize(n0, epsilon)
        for epsilon in dict.fromkeys(epsilons)
        for n0 in (2, longest_plain(epsilon), longest_plain(epsilon) + 1)
    ]
    sizes.append(PlainSize(EVERY_EDGE_UP_TO, epsilons[0]))
    scope = f"ε = 1/7 to 1/{last}, 1/100 and 1/200; n0 = 2, and each side of the limit"
    limits = {str(epsilon): longest_plain(epsilon) for epsilon in SHOWN}
    note = "The largest n0: " + ", ".join(f"{n0:,} at ε = {at}" for at, n0 in limits.items()) + "."
    finding = PLAIN.search(sizes, request, scope, notes=(note,))
    return evolve(finding, details={**finding.details, "largest_n0": limits})


def inner_bits(size: ProtocolSize) -> dict[str, int]:
    """The bits of an inner run's symbols, at the paper's sizes and at those of `run --boost`."""
    from onesixth.simulation.boosted.plan import practical_parameters

    return {
        "paper": symbol_bits(paper_parameters(size.n0, size.epsilon, REPAIRED).inner_length),
        "default": symbol_bits(practical_parameters(size.n0).inner_length),
    }


def worst_sizes(exponent: int, epsilon: Fraction) -> Iterator[ProtocolSize]:
    """No even n0 between two powers of two has longer inner runs than one of these has."""
    return (ProtocolSize(n0, epsilon) for n0 in (2**exponent - 2, 2**exponent) if n0)


def boosted_fits(size: ProtocolSize, _reading: Reading) -> Judgement | None:
    exponent = (size.n0 - 1).bit_length()
    if size.epsilon > BOOSTED_EPSILON or size.epsilon * exponent**2 > BOOSTED_ROOM:
        return None
    needed, allowed = inner_bits(size), allowed_bits(size.epsilon)
    text = (
        f"The inner runs' symbols have {needed['paper']} bits at the paper's sizes and "
        f"{needed['default']} at the default ones, and Theorem 5.7's have {allowed}."
    )
    return Judgement(max(needed.values()) > allowed, {"bits": needed, "allowed": allowed}, text)


def largest_exponent(epsilon: Fraction, sizes: str) -> int:
    """The greatest b for which every n0 up to 2^b fits."""
    return next(
        exponent - 1
        for exponent in count(1)
        if any(
            inner_bits(each)[sizes] > allowed_bits(epsilon)
            for each in worst_sizes(exponent, epsilon)
        )
    )


def check_boosted(request: Request) -> Finding:
    last = 300 if request.deep else 40
    denominators = dict.fromkeys((*range(BOOSTED_EPSILON.denominator, last + 1), 100, 200))
    sizes = (
        size
        for denominator in denominators
        for exponent in range(1, isqrt(BOOSTED_ROOM * denominator) + 1)
        for size in worst_sizes(exponent, Fraction(1, denominator))
    )
    limits = {
        str(epsilon): {name: largest_exponent(epsilon, name) for name in ("paper", "default")}
        for epsilon in SHOWN[:-1]
    }
    notes = tuple(
        f"At ε = {epsilon} every n0 up to 2^{limit['paper']} fits at the paper's sizes, and up to "
        f"2^{limit['default']} at the default ones."
        for epsilon, limit in limits.items()
    )
    finding = BOOSTED.search(
        sizes,
        request,
        f"ε = {BOOSTED_EPSILON} to 1/{last}, 1/100 and 1/200; n0 = 2^b − 2 and 2^b for every b",
        assumptions=("an even n0 has no longer inner runs than the next 2^b − 2 or 2^b has",),
        notes=notes,
    )
    return evolve(finding, details={**finding.details, "largest_log2_n0": limits})


PLAIN = CaseTest("rate-plain", record(PlainSize), asdict, plain_fits, ("fits", "too_large"))
BOOSTED = CaseTest("rate-boosted", record(ProtocolSize), asdict, boosted_fits)

CLAIMS = (
    Claim(
        id="definition-5.6-injective",
        title="An injective code is sensitive",
        hypothesis="in each of n layers, edges with one label lead to one vertex, and ε > 0",
        conclusion="the code is ε-sensitive at depth n",
        check=lambda request: prove_or_refute(
            "definition-5.6-injective", request, scope="every layered graph, code, depth and ε > 0"
        ),
        expected=Verdict.PROVED,
        effort=0.1,
        shares=GROUP,
    ),
    Claim(
        id=PLAIN.claim_id,
        title="Up to a length that ε sets, the injective code fits in the paper's alphabet",
        hypothesis="Protocol 3 runs on the injective code, whose symbols have n0 + 3 bits",
        conclusion="they are within the 18/ε² bits of Theorem 5.7 exactly when n0 ≤ 18/ε² − 3",
        check=check_plain,
        expected=Verdict.EXHAUSTED,
        judge=PLAIN.judge,
        effort=0.1,
    ),
    Claim(
        id=BOOSTED.claim_id,
        title="Under boosting too, the injective code fits in the paper's alphabet up to a length",
        hypothesis=f"Protocol 2 and the code have one ε ≤ {BOOSTED_EPSILON}, "
        f"and ε·⌈log₂ n0⌉² ≤ {BOOSTED_ROOM}",
        conclusion="the inner runs' injective symbols are within the 18/ε² bits of Theorem 5.7, "
        "at the paper's sizes and at the default ones",
        check=check_boosted,
        expected=Verdict.EXHAUSTED,
        judge=BOOSTED.judge,
        effort=0.3,
    ),
)
