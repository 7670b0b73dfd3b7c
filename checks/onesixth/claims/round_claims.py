"""Deciding a statement about one round: prove it for every size, or else find a run against it."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from itertools import chain

from attrs import evolve

from onesixth.agreement.comparison import Veto, vetted
from onesixth.agreement.trials import hint_at
from onesixth.claims import deciding
from onesixth.claims.deciding import NOTHING, far_apart, under
from onesixth.claims.proof_hints import hints_from, outside_subset
from onesixth.core.kernel import Theorem
from onesixth.core.solver import ProofFailure, UnprovedError
from onesixth.core.statement import Statement
from onesixth.core.statements import round_lemmas as stated
from onesixth.errors import shell_command
from onesixth.evidence.claim import Finding, Request, Verdict
from onesixth.hunting.hint import Hint
from onesixth.hunting.refutation import refute
from onesixth.hunting.target import HuntTarget
from onesixth.proofs.best_constants import NoBestBoundError, best_constants
from onesixth.proofs.round_lemmas import epsilon_range, lemma
from onesixth.proofs.steps_of_phi import steps_of_phi
from onesixth.proofs.variant_proofs import VariantProofs, proofs_for
from onesixth_spec.constants import PAPER
from onesixth_spec.readings import Reading

_DRIFT = "lemma-6.12"
_SHORT, _SHORT_ROUNDS = Hint(n0=4, epsilon=Fraction(1, 200)), 4
_WHY_UNKNOWN = (
    "Z3 knows only the invariant and the trusted facts, so its state, word or list of candidates "
    "may never occur, and the claim may be true"
)


def decide(claim: str, request: Request) -> Finding:
    about = claim, request.constants, request.reading
    finding = _decided(claim, partial(stated.round_lemma, *about), partial(lemma, *about), request)
    if claim == _DRIFT and request.constants != PAPER and finding.verdict is not Verdict.VACUOUS:
        return _pointing_to_resilience(_with_best_constants(finding, request), request)
    return finding


def decide_steps(request: Request) -> Finding:
    """Outside S, a step of Φ is the drift less its bound, so a witness of 6.12 is one here too."""
    about = request.constants, request.reading
    state, script = partial(stated.steps_of_phi, *about), partial(steps_of_phi, *about)
    return _decided(_DRIFT, state, script, request)


def _decided(
    hunted: str, state: Callable[[], Statement], script: Callable[[], Theorem], request: Request
) -> Finding:
    """`hunted` is the lemma to seek a witness against, if CPython disagrees with the proof."""

    def hunt(failure: ProofFailure) -> Finding:
        if isinstance(failure, Veto):
            return _vetoed(hunted, failure, request)
        return proofs_for(constants).recall(_refuted, request.reading, request.seed, failure)

    constants = request.constants
    scope = f"every even n0, ε in {epsilon_range(constants)}, α and weight; both parties"
    outside_s = (
        "the rounds that the hypothesis names are outside S (Definition 6.8), "
        "whichever way the coin falls; nothing else is assumed of the layered code"
    )
    return deciding.decide(
        state,
        lambda _statement: script(),
        request,
        scope=under(scope, request),
        assumptions=(far_apart(constants), outside_s),
        hunt=hunt,
    )


def _vetoed(claim: str, veto: Veto, request: Request) -> Finding:
    if veto.rules_raise:
        fault, details = veto.reason, {"spec_fault": veto.reason}
        return Finding(Verdict.UNKNOWN, NOTHING, notes=(fault,), details=details, spec_fault=fault)
    note = f"no proof: {veto.reason}"
    if veto.trial and (found := refute(_target(claim, request), [hint_at(veto.trial)])).witnesses:
        return evolve(found, notes=(*found.notes, note))
    return Finding(Verdict.UNKNOWN, NOTHING, notes=(note,))


def _refuted(proofs: VariantProofs, reading: Reading, seed: int, failure: ProofFailure) -> Finding:
    """A counter-model may be a state that no run reaches, so only a hunt can refute."""
    if outside_subset(failure):
        return Finding(Verdict.UNKNOWN, NOTHING, notes=(failure.reason,))
    if not failure.claim_id:
        return Finding(Verdict.UNKNOWN, NOTHING, notes=(f"No proof: {failure.reason}.",))
    request = Request(constants=proofs.constants, reading=reading, seed=seed)
    first, *others = _hunts(failure.claim_id, request, failure)
    if not first.witnesses:
        is_told = any(failure.reason in note for note in first.notes)
        reasons = () if is_told else (f"no proof: {failure.reason}",)
        return evolve(first, notes=(*reasons, *first.notes, _WHY_UNKNOWN))
    found = [first, *(each for each in others if each.witnesses)]
    return Finding(
        Verdict.REFUTED,
        "; ".join(finding.scope for finding in found),
        sum(finding.cases for finding in found),
        witnesses=tuple(witness for finding in found for witness in finding.witnesses),
        notes=tuple(dict.fromkeys(note for finding in found for note in finding.notes)),
    )


def _target(claim: str, request: Request) -> HuntTarget:
    return HuntTarget(
        claim=claim,
        reading=request.reading,
        constants=request.constants,
        n0=_SHORT.n0,
        rounds=_SHORT_ROUNDS,
        epsilon=_SHORT.epsilon,
        seed=request.seed,
    )


def _hunts(claim: str, request: Request, failure: ProofFailure) -> Iterator[Finding]:
    """Where a repair mends a witness of Lemma 6.12, the hunt goes on with that repair in place."""
    target = _target(claim, request)
    # As printed, the faults are near the opening or in the decoders' history, which no model has.
    opening = [] if request.repaired else [_SHORT]
    first = refute(target, (), exact_size=True) if opening and claim == _DRIFT else None
    if not (first and first.witnesses):
        first = refute(target, chain(opening, hints_from(failure)))
    yield first
    if claim == _DRIFT and (mending := first.mended_by):
        yield refute(evolve(target, reading=request.reading.with_repairs(mending)), ())


def _with_best_constants(finding: Finding, request: Request) -> Finding:
    try:
        best = best_constants(request.constants, request.reading)
        theorem = lemma(_DRIFT, request.constants, request.reading, best)
        agreement = vetted(theorem, seed=request.seed)
    except (NoBestBoundError, UnprovedError) as error:
        note, figures, agreement = f"no best bound for this variant: {error}", None, None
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
    finding = evolve(finding, notes=(*finding.notes, note), details=details)
    return finding if "agreement" in details else deciding.with_agreement(finding, agreement)


def _pointing_to_resilience(finding: Finding, request: Request) -> Finding:
    if finding.verdict is not Verdict.REFUTED:
        return finding
    command = shell_command("onesixth", "resilience", "--variant", request.variant_file or "FILE")
    note = f"the fault may be the potential's alone; for the protocol's own worth, run `{command}`"
    return evolve(finding, notes=(*finding.notes, note))
