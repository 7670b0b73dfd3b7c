"""A user's property of one step, in every round of every run."""

from collections.abc import Callable, Iterator
from functools import partial

import z3
from attrs import frozen

from onesixth.core.kernel import Theorem
from onesixth.core.model.any_step import Property
from onesixth.core.model.transition import Transition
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
) -> StepProof:
    """For any layered code, or for any injective one."""
    statement = every_step(claim_id, given, conclusion, constants, injective=injective)
    proofs, halves, failures, denials = proofs_for(constants), {}, [], []
    runs, met = proofs.timed_runs, statement.met
    try:
        rounds = [runs.transition(sender, injective) for sender in Role]
        runs.invariant()
    except UnprovedError as error:
        return StepProof(statement, None, (error.failure,))

    def proof_on(any_round: Transition) -> Theorem:
        deny = partial(runs.in_every_round, "hypothesis-is-never-met", z3.Not(met), any_round)
        try:
            theorem = runs.in_every_round("property", statement.holds, any_round, given=[met])
        except UnprovedError as error:
            if not error.failure.vacuous:
                raise
            return deny()
        denials.append(deny)
        return theorem

    for any_round in rounds:
        try:
            halves[any_round.sender] = proof_on(any_round)
        except UnprovedError as error:
            failures.append(error.failure)
    if failures:
        return StepProof(statement, None, tuple(failures))
    theorem = proofs.for_both_senders(claim_id, statement.conclusion, halves.__getitem__)
    return StepProof(statement, theorem, (), tuple(denials))
