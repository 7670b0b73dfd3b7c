"""What the proof of Theorem 6.6 needs to know of each round, and of the opening."""

from collections.abc import Mapping
from fractions import Fraction
from functools import partial

import z3
from attrs import frozen

from onesixth.core.kernel import Formula, Theorem, prove
from onesixth.core.model.coins import RUN, STEP
from onesixth.core.model.figures import SIDES, RunFigure, moment_figure
from onesixth.core.model.runs import sends, value, weight
from onesixth.core.promises import CREDITS, GAP, RISE_CLAIMS, CodeKind
from onesixth.core.statement import Statement
from onesixth.core.statements.round_lemmas import (
    any_round_of,
    inequalities,
    value_is_the_potential,
    value_rises,
)
from onesixth.proofs.round_lemmas import lemma
from onesixth.proofs.variant_proofs import VariantProofs, proofs_for
from onesixth_spec.constants import Constants
from onesixth_spec.execution import Instance, Moment
from onesixth_spec.noiseless import Role
from onesixth_spec.potential import total_potential
from onesixth_spec.readings import REPAIRED, Reading


def _own_potential(instance: Instance, moment: Moment, role: Role) -> Fraction:
    return total_potential(instance, REPAIRED, moment, role)


OWN_VALUE = {
    role: moment_figure(f"{role}_own_potential", partial(_own_potential, role=role), z3.RealSort())
    for role in Role
}


@frozen
class Allowances:
    """The constants that the paper's proof fixes at 10 for a credit, 40 for the gap and 2."""

    credit: Fraction
    """What V may lose in a round that is charged."""
    gap: Fraction
    """How far apart the coin's two sides may leave V."""
    ceiling: Fraction
    """How far V may exceed ψ + n0/2. So with a wrong guess, it is at most n0 + `ceiling` − 1."""
    slope: Fraction = Fraction(1)
    """What stands before the n0 there."""
    debt: Fraction = Fraction(0)
    """How far below 0 it may start."""
    is_own: bool = False
    """They are about the variant's own potential, in the place of V."""

    @property
    def value(self) -> Mapping[Role, RunFigure]:
        return OWN_VALUE if self.is_own else value

    def times(self, factor: int) -> "Allowances":
        return Allowances(factor * self.credit, factor * self.gap, factor * self.ceiling)


ALLOWANCES = {kind: Allowances(CREDITS[kind], GAP, ceiling=Fraction(1)) for kind in CodeKind}
"""For the paper's protocol."""


def _weights_rise_slowly() -> Formula:
    """A weight rises by at most 1 for each message received."""
    most = {role: weight[role](RUN, STEP) + z3.If(sends(role), 0, 1) for role in Role}
    return z3.And([weight[role](side, STEP + 1) <= most[role] for role in Role for side in SIDES])


def rises(
    constants: Constants, reading: Reading, kind: CodeKind, allowances: Allowances
) -> Theorem:
    """With its credit V rises in every round, the coin moves it little, and weights rise slowly."""
    theorem = proofs_for(constants).recall(_rises, reading, kind, allowances)
    return theorem if allowances.is_own else theorem.as_claim(RISE_CLAIMS[kind])


def _rises(
    proofs: VariantProofs, reading: Reading, kind: CodeKind, allowances: Allowances
) -> Theorem:
    constants, name = proofs.constants, "the-round-is-paid-for"
    rising = value_rises(constants, kind, allowances.credit, allowances.gap, allowances.value)
    if allowances.is_own:
        return proofs.in_every_round("the-potential-rises", rising, partial(proofs.round_on, kind))
    is_paid = z3.And(rising, _weights_rise_slowly())
    if kind is CodeKind.INJECTIVE:
        # Lemma 6.12 leaves out far more rounds than are charged here, so it is of no help.
        return proofs.in_every_round(name, is_paid, partial(proofs.round_on, kind))
    away_from_s = lemma("lemma-6.12", constants, reading)

    def proof_for(sender: Role) -> Theorem:
        drifts = inequalities("lemma-6.12", constants, reading, sender)
        any_round = proofs.any_round(reading, sender)
        near_s = proofs.runs.in_every_round(name, is_paid, any_round, given=[drifts])
        given = [*any_round_of(constants), sends(sender)]
        return prove(
            f"{sender}-sends-near-s-or-not", is_paid, given=given, by=[away_from_s, near_s]
        )

    return proofs.for_both_senders(name, is_paid, proof_for)


def rise_claim(
    kind: CodeKind, constants: Constants, reading: Reading, statement: Statement
) -> Theorem:
    """The proof of `lemma-6.12-credited` or of `lemma-6.12-injective`."""
    proofs, by = proofs_for(constants), [rises(constants, reading, kind, ALLOWANCES[kind])]
    if kind is CodeKind.SENSITIVE:
        same, round_for = value_is_the_potential(reading), partial(proofs.any_round, reading)
        by.append(proofs.in_every_round("the-value-is-the-potential", same, round_for))
    by = [each.as_claim("") for each in by]
    return prove("the-value-rises", statement.conclusion, given=statement.given, by=by)


def opens_well(constants: Constants, allowances: Allowances) -> Theorem:
    """V_0 is at least minus the `debt`, and there is no weight."""
    return proofs_for(constants).recall(_opens_well, allowances)


def _opens_well(proofs: VariantProofs, allowances: Allowances) -> Theorem:
    values = (figure(RUN, 0) >= -allowances.debt for figure in allowances.value.values())
    weights = (figure(RUN, 0) == 0 for figure in weight.values())
    return proofs.runs.at_opening("opens-well", z3.And(*values, *weights))
