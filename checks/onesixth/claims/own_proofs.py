"""Deciding a user's step claim for every size: prove it, or else find a run against it."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, zip_longest

from attrs import evolve

from onesixth.agreement.comparison import Veto, vetted
from onesixth.agreement.trials import hint_at
from onesixth.cases.steps import Step, outcomes
from onesixth.claims import deciding
from onesixth.claims.deciding import NOTHING, far_apart, under, without_a_code
from onesixth.claims.own.steps import StepProperty
from onesixth.claims.proof_hints import hints_from, outside_subset
from onesixth.core.solver import ProofFailure, UnprovedError
from onesixth.core.variants.applying import applied, followed_by
from onesixth.evidence.claim import Finding, Request, Verdict
from onesixth.evidence.witness import UnsteadyError
from onesixth.hunting.guided_search import WORK
from onesixth.hunting.hint import Hint
from onesixth.hunting.rule_faults import RuleFaultError, describe_hint
from onesixth.hunting.step_hunt import find_step
from onesixth.proofs.round_lemmas import epsilon_range
from onesixth.proofs.step_claims import StepProof, prove_steps

_BRIEF_WORK = WORK // 5
"""For a search on which the verdict does not depend."""


def decide(stated: StepProperty, request: Request) -> Finding:
    """Short runs come first: they give the plainest witness, and need no subset of Python."""
    constants = request.constants
    if empty := without_a_code(constants):
        return empty
    with applied(constants):
        step, is_met = stated.first_look(constants)
        if step:
            return _refuted(step, stated, request)
        # The runs that a claim is asked of have an injective code, so that case settles it.
        proof = _attempt(stated, request, injective=True)
        if proof.theorem is None:
            return _unproved(proof.failures, stated, request)
        wider = _attempt(stated, request, injective=False) if proof.denials else proof
        best = wider if wider.theorem else proof
        try:
            with followed_by(stated.own.namespaces):
                agreement = vetted(best.theorem or proof.theorem, seed=request.seed)
        except UnprovedError as error:
            return _vetoed(error.failure, stated, request)
        if not proof.denials:
            note = "no step meets the hypothesis, as is proved for this whole scope"
            scope = _scope(proof, request)
            empty = Finding(Verdict.VACUOUS, scope, 0, (far_apart(constants),), notes=(note,))
            return deciding.with_agreement(empty, agreement)
        finding = _proved(best, request)
        if is_met or _is_met_in_a_run(proof, stated, request):
            return finding
    note = "no run was found that meets the hypothesis, so the claim may hold for want of one"
    return evolve(finding, notes=(*finding.notes, note))


def _refuted(step: Step, stated: StepProperty, request: Request) -> Finding:
    if (finding := stated.refuted(step, request)).verdict is not Verdict.REFUTED:
        raise UnsteadyError
    return finding


def _vetoed(veto: ProofFailure, stated: StepProperty, request: Request) -> Finding:
    """The round on which CPython disagrees may break the claim, or else one near it may."""
    assert isinstance(veto, Veto)
    if veto.rules_raise:
        raise RuleFaultError(veto.reason)
    note = f"no proof: {veto.reason}"
    if trial := veto.trial:
        run = trial.run
        script = evolve(run.arena.script, moves=run.words)
        steps = (step for _, step in outcomes(script, run.instance, run.moment, trial.word))
        step = next(filter(stated.breaks, steps), None) or find_step(
            stated.breaks, request.constants, [hint_at(trial)], seed=request.seed, work=_BRIEF_WORK
        )
        # Code that keeps state may break the claim once and not again, and so has no witness.
        with suppress(UnsteadyError):
            if step:
                found = _refuted(step, stated, request)
                return evolve(found, notes=(*found.notes, note))
    return Finding(Verdict.UNKNOWN, NOTHING, notes=(note,))


def _attempt(stated: StepProperty, request: Request, *, injective: bool) -> StepProof:
    own, constants = stated.own, request.constants
    uses = [_attempt(lemma, request, injective=injective) for lemma in stated.uses()]
    with followed_by(own.namespaces):
        return prove_steps(
            own.claim_id, own.given, own.conclusion, constants, injective=injective, uses=uses
        )


def _scope(proof: StepProof, request: Request) -> str:
    codes = "any injective layered code" if proof.statement.hypotheses else "any layered code"
    sizes = f"every even n0, ε in {epsilon_range(request.constants)}, round and α"
    return under(f"{sizes}; {codes}", request)


def _proved(proof: StepProof, request: Request) -> Finding:
    theorem = proof.theorem
    assert theorem, "only a finished proof is ruled on"
    return deciding.decide(
        lambda: proof.statement,
        lambda _statement: theorem,
        request,
        scope=_scope(proof, request),
        assumptions=(far_apart(request.constants),),
    )


def _is_met_in_a_run(proof: StepProof, stated: StepProperty, request: Request) -> bool:
    """The solver's states include some that no run reaches."""
    hints = _hints(proof.ways_to_meet())
    step = find_step(stated.meets, request.constants, hints, seed=request.seed, work=_BRIEF_WORK)
    return step is not None


def _unproved(
    failures: tuple[ProofFailure, ...], stated: StepProperty, request: Request
) -> Finding:
    if all(each.vacuous for each in failures):
        return Finding(Verdict.VACUOUS, NOTHING, notes=(f"no proof: {failures[0].reason}",))
    outside, taken = next(filter(outside_subset, failures), None), list[Hint]()

    def noted(hint: Hint) -> Hint:
        taken.append(hint)
        return hint

    own_size = Hint(n0=stated.n0, epsilon=stated.epsilon)
    hints = chain(map(noted, _hints(failures)), [own_size])
    if step := find_step(stated.breaks, request.constants, hints, seed=request.seed, work=WORK):
        return _refuted(step, stated, request)
    notes = [outside.reason if outside else f"no proof: {failures[0].reason}"]
    if taken and not outside:
        notes.append(f"the proof fails at a state that no run may reach: {describe_hint(taken[0])}")
    notes.append("a search on the spec found no run that breaks the claim, which rules nothing out")
    return Finding(Verdict.UNKNOWN, NOTHING, notes=tuple(notes))


def _hints(failures: Iterable[ProofFailure]) -> Iterator[Hint]:
    """The senders take turns, as only one of them may have a state that a run reaches."""
    return filter(None, chain.from_iterable(zip_longest(*map(hints_from, failures))))
