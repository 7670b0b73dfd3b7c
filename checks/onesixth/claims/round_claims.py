"""Deciding a statement about one round: prove it for every size, or else find a run against it."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from itertools import chain

from attrs import evolve

from onesixth.claims.proof_hints import hints_from
from onesixth.core.kernel import Theorem
from onesixth.core.solver import UnprovedError
from onesixth.evidence.claim import Finding, Request, Verdict
from onesixth.files.variant import describe_constants
from onesixth.hunting.codebooks import impossible_ecc
from onesixth.hunting.hint import Hint
from onesixth.hunting.refutation import refute
from onesixth.hunting.target import HuntTarget
from onesixth.proofs.best_constants import NoBestBoundError, best_constants
from onesixth.proofs.conclusions import conclude
from onesixth.proofs.evaluated import CodeUnprovedError
from onesixth.proofs.induction import remembered
from onesixth.proofs.round_lemmas import epsilon_range, statement
from onesixth.proofs.steps_of_phi import steps_of_phi
from onesixth_spec.constants import PAPER, Constants
from onesixth_spec.readings import Reading, Repair

_DRIFT = "lemma-6.12"
_SHORT, _SHORT_ROUNDS = Hint(n0=4, epsilon=Fraction(1, 200)), 4
_NOTHING = "nothing established"
_WHY_UNKNOWN = (
    "Z3 knows only the invariant and the trusted facts, so its state, word or list of candidates "
    "may never occur, and the claim may be true"
)


def decide(claim: str, request: Request) -> Finding:
    constants = request.constants
    if reason := impossible_ecc(constants, Fraction(0)):
        return Finding(Verdict.VACUOUS, describe_constants(constants), notes=(reason,))
    finding = _decided(claim, request)
    if claim == _DRIFT and constants != PAPER:
        return _with_best_constants(finding, request)
    return finding


def decide_steps(request: Request) -> Finding:
    """Outside S, a step of Φ is the drift less its bound, so a witness of 6.12 is one here too."""
    if _failure(_DRIFT, request.constants, request.reading):
        return _decided(_DRIFT, request)
    return _proved(partial(steps_of_phi, request.constants, request.reading), request)


def _decided(claim: str, request: Request) -> Finding:
    constants, reading = request.constants, request.reading
    if (error := _failure(claim, constants, reading)) and not error.failure.vacuous:
        key = ("refutation", claim, constants, reading, request.seed)
        return remembered(key, partial(_refuted, claim, request, error))
    return _proved(partial(statement, claim, constants, reading), request)


def _failure(claim: str, constants: Constants, reading: Reading) -> UnprovedError | None:
    try:
        statement(claim, constants, reading)
    except UnprovedError as error:
        return error
    return None


def _proved(proof: Callable[[], Theorem], request: Request) -> Finding:
    constants = request.constants
    scope = f"every even n0, ε in {epsilon_range(constants)}, α and weight; both parties"
    if constants != PAPER:
        scope += f"; {describe_constants(constants)}"
    assumptions = (
        f"codewords are at least {constants.same_token} apart under one token, "
        f"and {constants.other_token} − ε apart otherwise (Lemma 6.5)",
        "the rounds that the hypothesis names are outside S (Definition 6.8), "
        "whichever way the coin falls; nothing else is assumed of the layered code",
    )
    finding = conclude(proof, scope, smt2=request.smt2, suffix=f"-{request.reading.name}")
    return evolve(finding, assumptions=assumptions)


def _refuted(claim: str, request: Request, error: UnprovedError) -> Finding:
    """A counter-model may be a state that no run reaches, so only a hunt can refute."""
    if isinstance(error, CodeUnprovedError) and error.cause and error.cause.unsupported:
        return Finding(Verdict.UNKNOWN, _NOTHING, notes=(str(error),))
    first, *others = _hunts(claim, request, error)
    if not first.witnesses:
        is_told = any(str(error) in note for note in first.notes)
        reasons = () if is_told else (f"no proof: {error}",)
        return evolve(first, notes=(*reasons, *first.notes, _WHY_UNKNOWN))
    found = [first, *(each for each in others if each.witnesses)]
    return Finding(
        Verdict.REFUTED,
        "; ".join(finding.scope for finding in found),
        sum(finding.cases for finding in found),
        witnesses=tuple(witness for finding in found for witness in finding.witnesses),
        notes=tuple(dict.fromkeys(note for finding in found for note in finding.notes)),
    )


def _hunts(claim: str, request: Request, error: UnprovedError) -> Iterator[Finding]:
    """Where a repair mends a witness of Lemma 6.12, the hunt goes on with that repair in place."""
    target = HuntTarget(
        claim=claim,
        reading=request.reading,
        constants=request.constants,
        n0=_SHORT.n0,
        rounds=_SHORT_ROUNDS,
        epsilon=_SHORT.epsilon,
        seed=request.seed,
    )
    # As printed, the faults are near the opening or in the decoders' history, which no model has.
    opening = [] if request.repaired else [_SHORT]
    first = refute(target, (), exact_size=True) if opening and claim == _DRIFT else None
    if not (first and first.witnesses):
        first = refute(target, chain(opening, hints_from(error)))
    yield first
    if claim == _DRIFT and isinstance(mending := first.details.get("mended_by"), Repair):
        yield refute(evolve(target, reading=request.reading.with_repairs(mending)), ())


def _with_best_constants(finding: Finding, request: Request) -> Finding:
    try:
        best = best_constants(request.constants, request.reading)
    except NoBestBoundError as error:
        note, figures = f"no best bound for this variant: {error}", None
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
        bound = ("gain", "epsilon_cost", "corruption_cost")
        if any(figures[key] != getattr(request.constants, key) for key in bound):
            note += f"; to claim it, set {', '.join(f'{key} = {figures[key]}' for key in bound)}"
    details = {**finding.details, "best_constants": figures}
    return evolve(finding, notes=(*finding.notes, note), details=details)
