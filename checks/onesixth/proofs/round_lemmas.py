"""Lemmas 6.10 to 6.12 and the steps of Φ, for every round of every run."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

import z3

from onesixth.core.kernel import Theorem
from onesixth.core.model.any_round import AnyRound
from onesixth.core.model.inequalities import STATEMENTS
from onesixth.core.symbolic.terms import Term, all_of, any_of, implies, lift
from onesixth.proofs.evaluated import CodeUnprovedError
from onesixth.proofs.induction import TRUSTED, any_round, in_any_round, remembered
from onesixth.proofs.trusting import axiom
from onesixth_spec.constants import Constants
from onesixth_spec.noiseless import Role
from onesixth_spec.readings import Reading


def epsilon_range(constants: Constants) -> str:
    """The ε that the proofs cover: those at which an uncorrupted word is heard as itself."""
    least = max(Fraction(0), constants.question_radius - constants.same_token)
    most = constants.other_token - constants.update_radius
    return f"({least}, 1/6)" if most >= Fraction(1, 6) else f"({least}, {most}]"


def for_both_senders(
    claim: str, constants: Constants, reading: Reading, proof_for: Callable[[AnyRound], Theorem]
) -> Theorem:
    def proof() -> Theorem:
        rounds = (any_round(constants, reading, sender) for sender in Role)
        always = z3.Bool(f"{claim}-in-every-round")
        return axiom(TRUSTED[-1], always, because=map(proof_for, rounds)).as_claim(claim)

    return remembered((claim, constants, reading), proof)


def statement(claim: str, constants: Constants, reading: Reading) -> Theorem:
    """One of `STATEMENTS`. Raises `UnprovedError` if the proof does not go through."""
    return for_both_senders(claim, constants, reading, partial(statement_in, claim, constants))


def statement_in(claim: str, bounds: Constants, general: AnyRound) -> Theorem:
    """For one sender, with the right-hand sides that `bounds` has."""
    inequalities = STATEMENTS[claim](general.facts, bounds, general.reading)
    conditions = [all_of(*each.conditions) for each in inequalities]
    holds: list[Term] = [
        implies(condition, lift(each.value) >= lift(each.bound))
        for condition, each in zip(conditions, inequalities, strict=True)
    ]
    try:
        # As a hypothesis, the twin shows that some round meets it.
        return in_any_round("statement", general, all_of(*holds), given=[any_of(*conditions)])
    except CodeUnprovedError as error:
        if error.model is not None and error.query.name.endswith("-statement"):
            sender = general.sender.title()
            error.args = (f"Z3's counter-model breaks the claim as {sender}'s message arrives",)
        raise
