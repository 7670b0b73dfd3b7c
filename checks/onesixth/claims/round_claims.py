"""Deciding a statement about one round: prove it for every size, or else find a run against it."""

from collections.abc import Iterable, Iterator
from fractions import Fraction

from attrs import evolve

from onesixth.evidence.claim import Finding, Request, Verdict
from onesixth.files.variant import describe_constants
from onesixth.hunting.codebooks import impossible_ecc
from onesixth.hunting.hunt import search
from onesixth.hunting.target import HuntTarget
from onesixth.proofs.best_constants import best_constants
from onesixth.proofs.induction_by_hand import (
    EPSILON,
    epsilon_range,
    statement_obligations,
    step_obligations,
)
from onesixth.proofs.obligations import Obligation, Proof, discharge
from onesixth.proofs.spec_agreement import check_link
from onesixth.smt.by_hand.terms import value_in
from onesixth_spec.constants import PAPER, Constants
from onesixth_spec.readings import Repair

_SMALL_EPSILON, _LARGE_EPSILON = Fraction(1, 200), Fraction(1, 7)
_TINY_EPSILONS = (Fraction(1, 2400), Fraction(1, 24000))
_SHORT_RUNS = ((4, 8), (2, 8))
_LONG_RUN = (10, 40)
"""Pairs (n0, rounds)."""


def _assumptions(constants: Constants) -> tuple[str, ...]:
    return (
        f"codewords are at least {constants.same_token} apart under one token, "
        f"and {constants.other_token} − ε apart otherwise (Lemma 6.5)",
        "the rounds that the hypothesis names are outside S (Definition 6.8), "
        "whichever way the coin falls; nothing else is assumed of the layered code",
    )


def _prove(claim: str, obligations: Iterable[Obligation], request: Request) -> Proof:
    prefix = f"{claim}-{request.reading.name}"
    return discharge((evolve(o, name=f"{prefix}-{o.name}") for o in obligations), request.smt2)


def _linked(proof: Proof, request: Request) -> Finding:
    """A proof about the model counts only while the model still describes the spec."""
    constants = request.constants
    scope = f"every even n0, ε in {epsilon_range(constants)}, α and weight; both parties"
    if constants != PAPER:
        scope += f"; {describe_constants(constants)}"
    link = check_link(constants, request.reading, request.seed, request.deep)
    if link.problem:
        return Finding(Verdict.UNKNOWN, "nothing established", notes=(link.problem,))
    note = f"the model agreed with the spec on {link.transitions:,} concrete transitions"
    return proof.finding(scope, _assumptions(constants), (note,))


def decide_steps(request: Request) -> Finding:
    return _linked(_prove("theorem-6.6-steps", step_obligations(request.reading), request), request)


def decide(claim: str, request: Request) -> Finding:
    constants = request.constants
    if reason := impossible_ecc(constants, Fraction(0)):
        return Finding(Verdict.VACUOUS, describe_constants(constants), notes=(reason,))
    obligations = statement_obligations(claim, constants, request.reading)
    proof = _prove(claim, obligations, request)
    if proof.verdict is Verdict.PROVED:
        finding = _linked(proof, request)
    else:
        finding = _refute(claim, request, proof, obligations)
    if claim == "lemma-6.12" and constants != PAPER:
        finding = _with_best_constants(finding, request)
    return finding


def _refute(claim: str, request: Request, proof: Proof, obligations: list[Obligation]) -> Finding:
    """A counter-model may be a state that no run reaches, so only a hunt can refute."""
    found: list[Finding] = []
    reading = request.reading
    for target, method in _targets(claim, request, proof, obligations):
        finding = search(evolve(target, reading=reading), method)
        if finding.verdict is Verdict.REFUTED:
            found.append(finding)
            mending = finding.details["mended_by"]
            if claim != "lemma-6.12" or not isinstance(mending, Repair):
                break
            reading = reading.with_repairs(mending)
            if _holds(claim, evolve(request, reading=reading)):
                break
    if not found:
        note = "no run that the hunts tried shows it; try `onesixth hunt` at other sizes"
        return Finding(proof.verdict, "nothing established", notes=(proof.reason, note))
    return Finding(
        Verdict.REFUTED,
        "; ".join(finding.scope for finding in found),
        sum(finding.cases for finding in found),
        witnesses=tuple(witness for finding in found for witness in finding.witnesses),
        notes=tuple(note for finding in found for note in finding.notes),
    )


def _holds(claim: str, request: Request) -> bool:
    obligations = statement_obligations(claim, request.constants, request.reading)
    return discharge(obligations).verdict is Verdict.PROVED


def _targets(
    claim: str, request: Request, proof: Proof, obligations: list[Obligation]
) -> Iterator[tuple[HuntTarget, str]]:
    """Where to hunt, likeliest first."""

    def target(size: tuple[int, int], epsilon: Fraction) -> HuntTarget:
        return HuntTarget(
            claim=claim,
            reading=request.reading,
            constants=request.constants,
            n0=size[0],
            rounds=size[1] + 4 * request.deep,
            epsilon=epsilon,
            seed=request.seed,
        )

    def breaks_at(epsilon: Fraction) -> bool:
        queries = (obligation.counterexample_query() for obligation in obligations)
        return any(str(query.check(epsilon == EPSILON)) == "sat" for query in queries)

    simple = (_SMALL_EPSILON, Fraction(1, 20), _LARGE_EPSILON, *_TINY_EPSILONS)
    chosen = value_in(proof.counter_model, EPSILON) if proof.counter_model else _SMALL_EPSILON
    epsilon = next(filter(breaks_at, simple), chosen)
    short = [(target(size, epsilon), "z3") for size in _SHORT_RUNS]
    if request.reading.has(Repair.CLEAN_QUESTIONS):
        yield from short
        return
    # In a short run every clean question decodes. If that would be enough, only long runs can fail.
    decoding = evolve(request, reading=request.reading.with_repairs(Repair.CLEAN_QUESTIONS))
    if not _holds(claim, decoding):
        yield short[0]
    yield target(_LONG_RUN, _LARGE_EPSILON), "beam"


def _with_best_constants(finding: Finding, request: Request) -> Finding:
    best = best_constants(request.constants, request.reading)
    if best is None or check_link(request.constants, request.reading, request.seed, False).problem:
        note, figures = "no bound with a positive gain could be proved for this variant", None
    else:
        resilience = best.gain / best.corruption_cost
        figures = {
            "gain": best.gain,
            "epsilon_cost": best.epsilon_cost,
            "corruption_cost": best.corruption_cost,
            "resilience": resilience,
        }
        note = (
            f"best bound proved: drift ≥ {best.gain} − {best.epsilon_cost}·ε − "
            f"{best.corruption_cost}·α, which gives resilience {resilience} as ε → 0"
        )
    return evolve(finding, notes=(*finding.notes, note), details={"best_constants": figures})
