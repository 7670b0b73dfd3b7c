"""Deciding a user's step claim for every size: prove it, or else find a run against it."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import chain, zip_longest

from attrs import evolve

from onesixth.claims.own_steps import StepProperty, under
from onesixth.claims.proof_hints import hints_from
from onesixth.core.kernel import Theorem
from onesixth.core.solver import UnprovedError
from onesixth.core.variants.applying import applied, followed_by
from onesixth.evidence.claim import Finding, Request, Verdict
from onesixth.files.variant import describe_constants
from onesixth.hunting.codebooks import impossible_ecc
from onesixth.hunting.guided_search import WORK
from onesixth.hunting.hint import Hint
from onesixth.hunting.rule_faults import describe_hint
from onesixth.hunting.step_hunt import find_step
from onesixth.proofs.conclusions import conclude
from onesixth.proofs.evaluated import CodeUnprovedError
from onesixth.proofs.round_lemmas import epsilon_range
from onesixth.proofs.step_claims import StepProof, prove_steps

_BRIEF_WORK = WORK // 5
"""For a search on which the verdict does not depend."""


def decide(stated: StepProperty, request: Request) -> Finding:
    """Short runs come first: they give the plainest witness, and need no subset of Python."""
    constants = request.constants
    if reason := impossible_ecc(constants, Fraction(0)):
        return Finding(Verdict.VACUOUS, describe_constants(constants), notes=(reason,))
    with applied(constants):
        step, is_met = stated.first_look(constants)
        if step:
            return stated.refuted(step, request)
        # The runs that a claim is asked of have an injective code, so that case settles it.
        proof = _attempt(stated, request, injective=True)
        if proof.theorem is None:
            return _unproved(proof.failures, stated, request)
        finding = _proved(proof.theorem, request, "any injective layered code")
        if not proof.denials:
            note = "no step meets the hypothesis, as is proved for this whole scope"
            return evolve(finding, verdict=Verdict.VACUOUS, cases=0, notes=(note,))
        if wider := _attempt(stated, request, injective=False).theorem:
            finding = _proved(wider, request, "any layered code")
        if is_met or _is_met_in_a_run(proof, stated, request):
            return finding
    note = "no run was found that meets the hypothesis, so the claim may hold for want of one"
    return evolve(finding, notes=(note,))


def _attempt(stated: StepProperty, request: Request, *, injective: bool) -> StepProof:
    own, constants = stated.own, request.constants
    with followed_by(own.namespaces):
        return prove_steps(own.claim_id, own.given, own.conclusion, constants, injective=injective)


def _proved(theorem: Theorem, request: Request, codes: str) -> Finding:
    constants = request.constants
    scope = f"every even n0, ε in {epsilon_range(constants)}, round and α; {codes}"
    distances = (
        f"codewords are at least {constants.same_token} apart under one token, "
        f"and {constants.other_token} − ε apart otherwise (Lemma 6.5)"
    )
    finding = conclude(lambda: theorem, under(scope, request), smt2=request.smt2)
    return evolve(finding, assumptions=(distances,))


def _is_met_in_a_run(proof: StepProof, stated: StepProperty, request: Request) -> bool:
    """The solver's states include some that no run reaches."""
    hints = _hints(proof.ways_to_meet())
    step = find_step(stated.meets, request.constants, hints, seed=request.seed, work=_BRIEF_WORK)
    return step is not None


def _unproved(
    failures: tuple[UnprovedError, ...], stated: StepProperty, request: Request
) -> Finding:
    if all(error.failure.vacuous for error in failures):
        return Finding(Verdict.VACUOUS, "nothing established", notes=(f"no proof: {failures[0]}",))
    outside, taken = _outside_subset(failures), list[Hint]()

    def noted(hint: Hint) -> Hint:
        taken.append(hint)
        return hint

    own_size = Hint(n0=stated.n0, epsilon=stated.epsilon)
    hints = chain(map(noted, _hints(failures)), [own_size])
    if step := find_step(stated.breaks, request.constants, hints, seed=request.seed, work=WORK):
        return stated.refuted(step, request)
    notes = [str(outside) if outside else f"no proof: {failures[0]}"]
    if taken and not outside:
        notes.append(f"the proof fails at a state that no run may reach: {describe_hint(taken[0])}")
    notes.append("a search on the spec found no run that breaks the claim, which rules nothing out")
    return Finding(Verdict.UNKNOWN, "nothing established", notes=tuple(notes))


def _outside_subset(failures: Iterable[UnprovedError]) -> UnprovedError | None:
    about_code = (error for error in failures if isinstance(error, CodeUnprovedError))
    return next((error for error in about_code if error.cause and error.cause.unsupported), None)


def _hints(failures: Iterable[UnprovedError]) -> Iterator[Hint]:
    """The senders take turns, as only one of them may have a state that a run reaches."""
    return filter(None, chain.from_iterable(zip_longest(*map(hints_from, failures))))
