"""Lemmas 6.10 to 6.12 and the steps of Φ, for every round of every run."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

import z3

from onesixth.proofs.induction import TRUSTED, any_round, in_any_round, remembered
from onesixth.proofs.kernel import Theorem, axiom
from onesixth.rounds.statements import STATEMENTS
from onesixth.smt.any_round import AnyRound, Ending
from onesixth.symbolic.terms import Term, all_of, any_of, choose, implies, lift
from onesixth_spec.constants import Constants
from onesixth_spec.noiseless import Role
from onesixth_spec.readings import Reading

BAD_ROUND_CREDIT = Fraction(10)
"""What Φ, in the proof of Theorem 6.6, adds for each round in or next to S."""
STEP_LIMIT = 20


def epsilon_range(constants: Constants) -> str:
    """The ε that the proofs cover: those at which an uncorrupted word is heard as itself."""
    least = max(Fraction(0), constants.question_radius - constants.same_token)
    most = constants.other_token - constants.update_radius
    return f"({least}, 1/6)" if most >= Fraction(1, 6) else f"({least}, {most}]"


def for_both_senders(
    claim: str, constants: Constants, reading: Reading, proof_for: Callable[[AnyRound], Theorem]
) -> Theorem:
    def proof() -> Theorem:
        rounds = [any_round(constants, reading, sender) for sender in Role]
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
    # As a hypothesis, the twin shows that some round meets it.
    return in_any_round("statement", general, all_of(*holds), given=[any_of(*conditions)])


def steps_of_phi(constants: Constants, reading: Reading) -> Theorem:
    """What Azuma's inequality needs of Φ: each step is under 20, and is not negative on average.

    Where rounds k − 1 to k + 1 are outside S however the coin falls, the second is Lemma 6.12.
    """
    lemma = statement("lemma-6.12", constants, reading)

    def proof_for(general: AnyRound) -> Theorem:
        bound, goals = constants.drift_bound(general.epsilon, general.corruption), []
        for role in Role:
            step = partial(_step_of_phi, general, role, bound)
            small = (
                implies(each.side.possible, step(each) < STEP_LIMIT, step(each) > -STEP_LIMIT)
                for each in general.endings
            )
            credit = general.expected(partial(_credit, general))
            rises = general.facts.drift[role] + credit >= bound
            goals += [*small, any_of(general.facts.window_outside, rises)]
        return in_any_round("steps", general, all_of(*goals))

    near_s = for_both_senders("steps-near-s", constants, reading, proof_for).as_claim("")
    always = z3.Bool("steps-of-phi-in-every-round")
    return axiom(TRUSTED[-1], always, because=[lemma, near_s]).as_claim("theorem-6.6-steps")


def _credit(general: AnyRound, ending: Ending) -> Term:
    outside = all_of(general.previous_outside, general.facts.round_outside, ending.next_outside)
    return choose(outside, Fraction(0), BAD_ROUND_CREDIT)


def _step_of_phi(general: AnyRound, role: Role, bound: Term, ending: Ending) -> Term:
    return ending.potential[role] - general.potential[role] - bound + _credit(general, ending)
