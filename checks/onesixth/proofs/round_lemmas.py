"""Lemmas 6.10 to 6.12, for every round of every run."""

from fractions import Fraction

from attrs import evolve

from onesixth.core.kernel import Theorem
from onesixth.core.model.inequalities import STATEMENTS
from onesixth.core.model.runs import run_facts
from onesixth.core.solver import UnprovedError
from onesixth.core.statements.round_lemmas import inequalities, round_lemma
from onesixth.core.symbolic.terms import all_of, any_of
from onesixth.proofs.variant_proofs import VariantProofs, proofs_for
from onesixth_spec.constants import Constants
from onesixth_spec.noiseless import Role
from onesixth_spec.readings import Reading


def epsilon_range(constants: Constants) -> str:
    """The ε that the proofs cover: those at which an uncorrupted word is heard as itself."""
    least = max(Fraction(0), constants.question_radius - constants.same_token)
    most = constants.other_token - constants.update_radius
    return f"({least}, 1/6)" if most >= Fraction(1, 6) else f"({least}, {most}]"


def lemma(
    claim_id: str, constants: Constants, reading: Reading, bounds: Constants | None = None
) -> Theorem:
    """The proof of `round_lemma` with these arguments. Raises `UnprovedError` if it fails."""
    return proofs_for(constants).recall(_lemma, claim_id, reading, bounds or constants)


def _lemma(proofs: VariantProofs, claim_id: str, reading: Reading, bounds: Constants) -> Theorem:
    def proof_for(sender: Role) -> Theorem:
        parts = STATEMENTS[claim_id](run_facts(reading, sender), bounds, reading)
        # As a hypothesis of the query, it is shown to be met in some round.
        is_met = any_of(*(all_of(*each.conditions) for each in parts))
        goal = inequalities(claim_id, bounds, reading, sender)
        try:
            any_round = proofs.any_round(reading, sender)
            return proofs.runs.in_every_round("statement", goal, any_round, given=[is_met])
        except UnprovedError as error:
            failure = evolve(error.failure, claim_id=claim_id)
            if failure.model is not None and failure.query and "statement" in failure.query.name:
                arrives = f"as {sender.title()}'s message arrives"
                failure = evolve(failure, reason=f"Z3's counter-model breaks {claim_id} {arrives}")
            raise UnprovedError(failure) from None

    goal = round_lemma(claim_id, proofs.constants, reading, bounds).conclusion
    return proofs.for_both_senders(claim_id, goal, proof_for).as_claim(claim_id)
