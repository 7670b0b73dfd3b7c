"""A user's property of one step, in every round of every run."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import z3
from attrs import evolve, frozen

from onesixth.core.kernel import Theorem, prove
from onesixth.core.model.any_step import Property
from onesixth.core.model.coins import RUN, STEP
from onesixth.core.model.runs import sends
from onesixth.core.model.transition import Transition
from onesixth.core.rounds import Runs
from onesixth.core.solver import ProofFailure, UnprovedError
from onesixth.core.statements.steps import StepStatement, every_step
from onesixth.proofs.variant_proofs import proofs_for
from onesixth_spec.constants import Constants
from onesixth_spec.noiseless import Role


@frozen(eq=False)
class StepProof:
    """An attempt at a proof, which has either a theorem or failures."""

    statement: StepStatement
    theorem: Theorem | None
    failures: tuple[ProofFailure, ...] = ()
    denials: tuple[Callable[[], Theorem], ...] = ()
    """For each sender with which the hypothesis can be met, an attempt to show that it cannot."""

    def ways_to_meet(self) -> Iterator[ProofFailure]:
        """Each has a model in which a step meets the hypothesis."""
        for deny in self.denials:
            try:
                deny()
            except UnprovedError as error:
                yield error.failure


def prove_steps(
    claim_id: str,
    given: Property | None,
    conclusion: Property,
    constants: Constants,
    *,
    injective: bool,
    uses: Sequence[StepProof] = (),
) -> StepProof:
    """For any layered code, or for any injective one. Those of `uses` that have a theorem may be
    assumed of the round before."""
    statement = every_step(claim_id, given, conclusion, constants, injective=injective)
    proofs, halves, failures, denials = proofs_for(constants), {}, [], []
    runs, met = proofs.timed_runs, statement.met(RUN, STEP + 1)
    lemmas = [each for each in uses if each.theorem]
    try:
        rounds = [runs.transition(sender, injective) for sender in Role]
        runs.invariant()
    except UnprovedError as error:
        return StepProof(statement, None, (error.failure,))

    def proof_on(any_round: Transition) -> Theorem:
        deny = partial(runs.in_every_round, "hypothesis-is-never-met", z3.Not(met), any_round)
        try:
            holds = statement.holds(RUN, STEP + 1)
            theorem = runs.in_every_round("property", holds, any_round, given=[met])
        except UnprovedError as error:
            if error.failure.vacuous:
                return deny()
            # If the lemmas do not help, this first failure is the one that a hunt can start from.
            if not (lemmas and (helped := _with_lemmas(runs, any_round, statement, lemmas))):
                raise
            theorem = helped
        denials.append(deny)
        return theorem

    for any_round in rounds:
        try:
            halves[any_round.sender] = proof_on(any_round)
        except UnprovedError as error:
            failures.append(error.failure)
    if failures:
        missing = [each.statement.claim_id for each in uses if not each.theorem]
        if missing:
            note = f"{failures[0].reason}; it uses {missing[0]}, which has no proof"
            failures[0] = evolve(failures[0], reason=note)
        return StepProof(statement, None, tuple(failures))
    theorem = proofs.for_both_senders(claim_id, statement.conclusion, halves.__getitem__)
    return StepProof(statement, theorem, (), tuple(denials))


def _with_lemmas(
    runs: Runs, plain: Transition, statement: StepStatement, lemmas: Sequence[StepProof]
) -> Theorem | None:
    """The statement for the sender of `plain`. Round 1 has no round before it, and does without."""
    sender, goal = plain.sender, statement.conclusion
    earlier = [
        z3.Implies(each.statement.met(RUN, STEP), each.statement.holds(RUN, STEP))
        for each in lemmas
    ]
    by = [
        each.theorem.at((STEP, STEP - 1)).as_claim(each.statement.claim_id)
        for each in lemmas
        if each.theorem
    ]
    try:
        if sender is Role.ALICE:
            by.append(runs.in_every_round("property-at-first", goal, plain, given=[STEP == 0]))
        second = runs.second_round(sender, plain.injective)
        by.append(runs.in_every_round("property-after-lemmas", goal, second, given=earlier))
        return prove(f"{sender}-uses-lemmas", goal, given=[*statement.given, sends(sender)], by=by)
    except UnprovedError:
        return None
