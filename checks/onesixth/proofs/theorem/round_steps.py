"""What the proof of Theorem 6.6 needs to know of one round.

Each fact is written once, over a `RoundView`. It is proved on the view of the symbolic round, and
then used on the view of a run.
"""

from fractions import Fraction

import z3
from attrs import astuple, frozen

from onesixth.proofs.kernel import Formula
from onesixth.proofs.theorem.views import CodeKind, RoundView, SideView
from onesixth.rounds.statements import STATEMENTS
from onesixth.symbolic.terms import all_of, implies, lift, smaller
from onesixth_spec.constants import Constants
from onesixth_spec.noiseless import Role
from onesixth_spec.readings import Reading

FLOOR_DIFFERENCES = tuple(Fraction(halves, 2) for halves in range(-3, 4))


@frozen
class Allowances:
    """The constants that the paper's proof fixes at 10 for a credit, 40 for the gap and 2."""

    credit: Fraction
    """What Ψ may lose in round k if round k is charged."""
    early_credit: Fraction
    """What it may lose in round k if round k + 1 is charged."""
    gap: Fraction
    """How far apart the coin's two sides may leave Ψ, with the early credit."""
    ceiling: Fraction
    """How far Ψ may exceed ψ + n0/2."""

    def times(self, factor: int) -> "Allowances":
        return Allowances(*(factor * each for each in astuple(self)))


ALLOWANCES = {
    CodeKind.INJECTIVE: Allowances(
        credit=Fraction(1, 2), early_credit=Fraction(0), gap=Fraction(3, 2), ceiling=Fraction(1)
    ),
    CodeKind.SENSITIVE: Allowances(
        credit=Fraction(1), early_credit=Fraction(3, 2), gap=Fraction(7, 2), ceiling=Fraction(1)
    ),
}
"""For the paper's protocol."""


def amount_if(condition: Formula, amount: Formula) -> Formula:
    return z3.If(condition, z3.RealSort().cast(amount), z3.RealVal(0))


def stated(view: RoundView, claim: str, constants: Constants, reading: Reading) -> Formula:
    """One of Lemmas 6.10 to 6.12, in the words of its own claim."""
    return z3.And(
        [
            implies(all_of(*each.conditions), lift(each.value) >= lift(each.bound))
            for each in STATEMENTS[claim](view.facts, constants, reading)
        ]
    )


def credited(side: SideView, role: Role, allowances: Allowances) -> Formula:
    """Ψ_k with its early credit."""
    return side.potential[role] + amount_if(side.next_charged, allowances.early_credit)


def target(view: RoundView, role: Role, constants: Constants, allowances: Allowances) -> Formula:
    """What `credited` must reach in expectation."""
    bound = constants.drift_bound(view.facts.epsilon, view.facts.corruption)
    return view.potential[role] + bound - amount_if(view.charged, allowances.credit)


def potential_rises(view: RoundView, constants: Constants, allowances: Allowances) -> Formula:
    """With its credits, Ψ meets the bound of Lemma 6.12 in every round."""
    early = [amount_if(s.next_charged, s.chance * allowances.early_credit) for s in view.sides]
    return z3.And(
        [
            view.potential[role] + view.facts.drift[role] + z3.Sum(early)
            >= target(view, role, constants, allowances)
            for role in Role
        ]
    )


def coin_matters_little(view: RoundView, allowances: Allowances) -> Formula:
    """The coin does not decide whether its own round is charged, and its sides are close."""
    facts = [view.heads.charged == view.tails.charged]
    for role in Role:
        up, down = (credited(side, role, allowances) for side in view.sides)
        facts += [up - down <= allowances.gap, down - up <= allowances.gap]
    return z3.And(facts)


def floor(view: RoundView, side: SideView, role: Role, constants: Constants) -> Formula:
    """Ψ_k with the least that message k + 1 is worth, if its round is outside S.

    It does not look ahead, so its expectation can be bounded whichever sides lead into S.
    """
    facts, sender = view.facts, view.facts.sender
    answered = z3.And(z3.Not(side.asks), facts.heard_right, z3.Not(view.charged))
    psi = {each: z3.ToReal(side.psi[each]) for each in Role}
    psi[sender] += amount_if(answered, 1)
    worth = lift(constants.question_value)
    if role is sender:
        # Both hold the true transcript and wait, so the next question reads as an answer.
        finished = [each >= facts.half for each in (*facts.psi.values(), side.psi[sender.other])]
        worth = z3.If(z3.And(facts.is_question, *finished), z3.RealVal(1), worth)
    return psi[role] + smaller(psi[role.other], z3.ToReal(facts.half)) + amount_if(side.asks, worth)


def floor_holds(view: RoundView, constants: Constants, allowances: Allowances) -> Formula:
    return z3.And(
        [
            credited(side, role, allowances) >= floor(view, side, role, constants)
            for side in view.sides
            for role in Role
        ]
    )


def floor_rises(view: RoundView, constants: Constants, allowances: Allowances) -> Formula:
    """The floor's expectation reaches the target.

    Rounding the difference between the sides down to a half keeps the query linear.
    """

    def reaches(role: Role) -> Formula:
        up, down = (floor(view, side, role, constants) for side in view.sides)
        lacking = target(view, role, constants, allowances) - up
        return z3.Or(
            [z3.And(down - up >= d, view.tails.chance * d >= lacking) for d in FLOOR_DIFFERENCES]
        )

    return z3.And([reaches(role) for role in Role])


def potential_stays_near_psi(view: RoundView, ceiling: Fraction) -> Formula:
    psi, half = view.facts.psi, view.facts.half
    return z3.And([view.potential[role] <= z3.ToReal(psi[role] + half) + ceiling for role in Role])


def weights_rise_slowly(view: RoundView) -> Formula:
    """A weight is never negative, and rises by at most 1 for each message received."""
    facts = []
    for role, weight in view.facts.weight.items():
        most = weight if role is view.facts.sender else weight + 1
        facts += [weight >= 0, *(side.weight[role] <= most for side in view.sides)]
    return z3.And(facts)
