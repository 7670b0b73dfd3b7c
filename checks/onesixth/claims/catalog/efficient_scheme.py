"""Corollary 6.7: Protocol 2, applied four times over to Protocol 3."""

from bisect import bisect_left
from fractions import Fraction
from itertools import product
from math import ceil

from attrs import asdict

from onesixth.cases.boosting_cases import Size, read_size
from onesixth.cases.enclosures import at_most, below, exactly, inverse, times
from onesixth.evidence.case_test import CaseTest, is_repaired
from onesixth.evidence.claim import Claim, Finding, Judgement, Request, Severity, Verdict
from onesixth_spec.boosting.logarithms import Enclosure, ln, log_fourth
from onesixth_spec.readings import Reading

SHRINK = 256
"""The proof starts from ε' = ε/256."""
STRETCH = 8 * 800 * 1224
"""C is this over ε'², or more."""
ANNOUNCED, MADE = 3, 4
"""How many applications of Theorem 4.3 the proof announces, and how many it makes."""
STATED_RATE = Fraction(1, 40)
"""The corollary's failure probability is exp(−ε·n0/log⁴ n0) to this power."""

EPSILONS = [Fraction(1, n) for n in (7, 12, 100, 1000, 10**6)]


def stretch(epsilon: Fraction) -> int:
    """The least C that the proof allows."""
    return ceil(STRETCH * (SHRINK / epsilon) ** 2)


def inner_length(n0: int, epsilon: Fraction) -> Enclosure:
    return times(stretch(epsilon), log_fourth(n0))


def unmet_hypotheses(size: Size, applications: int) -> list[str]:
    """Those of Theorem 4.3, were any application given n0 bits, and the proof's condition on C."""
    start, c = size.epsilon / SHRINK, stretch(size.epsilon)
    length = inner_length(size.n0, size.epsilon)
    log_of_length = log_fourth(length[0])[0], log_fourth(length[1])[1]
    holds = {"condition on C": below(ln(1 / start), times(start * c / 10, inverse(log_fourth(c))))}
    # μ = scale·exp(−decay), at first by Theorem 6.6.
    epsilon, scale, decay = start, 2, times(start / (800 * 1224), length)
    for number in range(1, applications + 1):
        holds[f"application {number}: ε < 1/4"] = 4 * epsilon < 1
        holds[f"application {number}: C ≥ 100/ε + 1"] = c >= 100 / epsilon + 1
        holds[f"application {number}: μ < ε/4"] = below(ln(4 * scale / epsilon), decay)
        epsilon, scale, decay = 4 * epsilon, 1, times(epsilon / 10, length, inverse(log_of_length))
    return [name for name, met in holds.items() if not met]


def closes(size: Size, applications: int) -> Judgement | None:
    if 6 * size.epsilon >= 1:
        return None
    unmet = unmet_hypotheses(size, applications)
    final = size.epsilon / SHRINK * 4**applications
    rate, resilience = final / 4 / 10 / size.epsilon, (1 - final) / 6
    text = (
        f"After {applications} applications the scheme scales with ε = {final}, and fails with "
        f"probability exp(−{rate}·ε·n0/log⁴ n0); the corollary has {STATED_RATE}. "
        f"Unmet hypotheses: {', '.join(unmet) or 'none'}."
    )
    reached = rate >= STATED_RATE and resilience > Fraction(1, 6) - size.epsilon
    figures = {"unmet": unmet, "final_epsilon": final, "rate": rate, "resilience": resilience}
    return Judgement(bool(unmet) or not reached, figures, text)


def closes_as_announced(size: Size, reading: Reading) -> Judgement | None:
    return closes(size, MADE if is_repaired(reading) else ANNOUNCED)


def _check_chain(statement: CaseTest[Size], request: Request) -> Finding:
    powers = range(1, 101) if request.deep else (1, 2, 4, 8, 16, 23, 30, 100)
    lengths = [2, 4, *(10**power for power in powers)]
    return statement.search(
        (Size(*each) for each in product(lengths, EPSILONS)),
        request,
        f"{len(lengths)} values of n0 from 2 to 10^100, and {len(EPSILONS)} of ε from 1/7 to 10^−6",
        assumptions=("Theorems 4.3 and 6.6 as stated; running times are not checked",),
    )


def shortens(n0: int, epsilon: Fraction) -> bool:
    """Whether the inner protocols of an application are shorter than the one that it is given."""
    return not at_most(exactly(n0), inner_length(n0, epsilon))


def biting_power(epsilon: Fraction) -> int:
    """The least k for which boosting shortens a protocol of length 10^k."""
    return 1 + bisect_left(range(1, 200), True, key=lambda power: shortens(10**power, epsilon))


def check_corollary(_request: Request) -> Finding:
    most = 12
    sizes = [Size(10**power, epsilon) for power in range(1, most + 1) for epsilon in EPSILONS]
    biting = [size for size in sizes if shortens(size.n0, size.epsilon)]
    powers = {epsilon: biting_power(epsilon) for epsilon in EPSILONS}
    notes = (
        "The statement is asymptotic, and its construction gains nothing until the inner length "
        "C·log⁴ n0 is below n0. The least power of ten at which it is: "
        + ", ".join(f"10^{power} at ε = {epsilon}" for epsilon, power in powers.items())
        + ".",
        "corollary-6.7-chain checks its constants, and `onesixth run --boost` runs one application "
        "with practical ones.",
    )
    scope = f"the proof's construction for n0 ≤ 10^{most}, at {len(EPSILONS)} values of ε < 1/6"
    if biting:
        reason = "The construction shortens some of these protocols, and is too large to run."
        return Finding(Verdict.UNKNOWN, scope, len(biting), notes=(reason, *notes))
    return Finding(Verdict.VACUOUS, scope, notes=notes, details={"bites_from_power_of_ten": powers})


CHAIN = CaseTest("corollary-6.7-chain", read_size, asdict, lambda size, _: closes(size, MADE))
COUNT = CaseTest("corollary-6.7-count", read_size, asdict, closes_as_announced)

CLAIMS = (
    Claim(
        id="corollary-6.7",
        title="An efficient scheme resilient to 1/6 − ε",
        hypothesis="n0 is large enough that Protocol 2, with the proof's C, shortens the protocol",
        conclusion="1/6 − ε of errors is survived with probability 1 − exp(−εn0/(40·log⁴ n0))",
        check=check_corollary,
        expected=Verdict.VACUOUS,
        effort=0,
    ),
    Claim(
        id=CHAIN.claim_id,
        title="The chain of constants in the proof of Corollary 6.7",
        hypothesis="ε < 1/6, ε' = ε/256 and C = ⌈8·800·1224/ε'²⌉",
        conclusion="Theorem 4.3 applies four times, and ends at the stated ε and probability",
        check=lambda request: _check_chain(CHAIN, request),
        expected=Verdict.EXHAUSTED,
        judge=CHAIN.judge,
        effort=0.1,
    ),
    Claim(
        id=COUNT.claim_id,
        title="The number of applications in the proof of Corollary 6.7",
        hypothesis="Theorem 4.3 is applied as often as the proof announces",
        conclusion="the chain ends at the stated ε and probability",
        check=lambda request: _check_chain(COUNT, request),
        expected=Verdict.EXHAUSTED,
        expected_printed=Verdict.REFUTED,
        repair="announce four applications, which is how many the proof makes",
        severity=Severity.SLIP,
        judge=COUNT.judge,
        effort=0.1,
    ),
)
