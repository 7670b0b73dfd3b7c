"""What the proof of Theorem 6.6 needs to know of one round.

Each fact is written once, over a `RoundView`. It is proved on the view of the symbolic round, and
then used on the view of a run.
"""

from fractions import Fraction

import z3
from attrs import astuple, frozen

from onesixth.core.kernel import Formula
from onesixth.proofs.theorem.views import CodeKind, RoundView
from onesixth_spec.constants import Constants
from onesixth_spec.noiseless import Role


@frozen
class Allowances:
    """The constants that the paper's proof fixes at 10 for a credit, 40 for the gap and 2."""

    credit: Fraction
    """What V may lose in a round that is charged."""
    gap: Fraction
    """How far apart the coin's two sides may leave V."""
    ceiling: Fraction
    """How far V may exceed ψ + n0/2."""

    def times(self, factor: int) -> "Allowances":
        return Allowances(*(factor * each for each in astuple(self)))


ALLOWANCES = {
    CodeKind.INJECTIVE: Allowances(credit=Fraction(1, 2), gap=Fraction(3, 2), ceiling=Fraction(1)),
    CodeKind.SENSITIVE: Allowances(credit=Fraction(2), gap=Fraction(3, 2), ceiling=Fraction(1)),
}
"""For the paper's protocol."""


def amount_if(condition: Formula, amount: Formula) -> Formula:
    return z3.If(condition, z3.RealSort().cast(amount), z3.RealVal(0))


def value_rises(view: RoundView, constants: Constants, credit: Fraction) -> Formula:
    """With its credit, V meets the bound of Lemma 6.12."""
    least = constants.drift_bound(view.epsilon, view.corruption) - amount_if(view.charged, credit)
    return z3.And([view.expected[role] - view.value[role] >= least for role in Role])


def coin_matters_little(view: RoundView, gap: Fraction) -> Formula:
    """The coin does not decide whether its own round is charged, and its sides are close."""
    up, down = view.sides
    apart = [up.value[role] - down.value[role] for role in Role]
    return z3.And(
        *(side.charged == view.charged for side in view.sides),
        *(z3.And(each <= gap, -each <= gap) for each in apart),
    )


def value_is_the_potential(view: RoundView) -> Formula:
    return z3.Or(view.charged, z3.And([view.value[role] == view.potential[role] for role in Role]))


def weights_rise_slowly(view: RoundView) -> Formula:
    """A weight rises by at most 1 for each message received."""
    facts = []
    for role, weight in view.weight.items():
        most = weight if role is view.sender else weight + 1
        facts += [side.weight[role] <= most for side in view.sides]
    return z3.And(facts)
