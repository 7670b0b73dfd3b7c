"""One round, as the proof of Theorem 6.6 sees it, and that view of the spec's symbolic round."""

from collections.abc import Mapping
from enum import StrEnum
from fractions import Fraction
from functools import partial

import z3
from attrs import frozen

from onesixth.proofs.kernel import Formula
from onesixth.rounds.statements import RoundFacts
from onesixth.smt.any_round import AnyRound, Ending
from onesixth.smt.transition import CoinSide
from onesixth.symbolic.evaluator import NoValueError
from onesixth.symbolic.failures import Cause
from onesixth.symbolic.merging import as_term
from onesixth.symbolic.terms import choose, lift, negate
from onesixth_spec.execution import Moment
from onesixth_spec.noiseless import Role
from onesixth_spec.protocol import Setup, last_token


class CodeKind(StrEnum):
    INJECTIVE = "injective"
    """No two edges of a layer share a label. A round is charged if `is_misread`."""
    SENSITIVE = "sensitive"
    """Definition 5.6. A round is charged if it is in S."""


def is_misread(setup: Setup, after: Moment, sender: Role) -> bool:
    """The sender's token has just arrived, and does not decode to the sender's guess."""
    path = after.state(sender).guess.updates
    word = after.state(sender.other).history[:-2]
    arrived = last_token(setup.code, path) == word[-2:]
    return arrived and setup.decode(word) != setup.code.graph.end(path)


@frozen(kw_only=True, eq=False)
class SideView:
    """What follows one side of the coin of round k."""

    chance: Formula
    potential: Mapping[Role, Formula]
    """Ψ_k."""
    psi: Mapping[Role, Formula]
    weight: Mapping[Role, Formula]
    asks: Formula
    """Message k + 1 is a question."""
    charged: Formula
    """Round k is charged."""
    next_charged: Formula
    """Round k + 1 is charged. With an injective code Ψ never pays early, and this is false."""


@frozen(kw_only=True, eq=False)
class RoundView:
    """Round k. Where no coin is tossed, the two sides are the same."""

    facts: RoundFacts
    potential: Mapping[Role, Formula]
    """Ψ_(k−1)."""
    heads: SideView
    tails: SideView

    @property
    def charged(self) -> Formula:
        return self.heads.charged

    @property
    def sides(self) -> tuple[SideView, SideView]:
        return self.heads, self.tails


def symbolic_view(general: AnyRound, kind: CodeKind) -> RoundView:
    """For an injective code this evaluates more of the spec, so `general` must not be shared."""
    if len(general.endings) > 2:
        raise NoValueError(
            Cause("a reaction with over two outcomes is not a coin", unsupported=True)
        )

    def is_charged(side: CoinSide) -> Formula:
        if kind is CodeKind.SENSITIVE:
            return negate(general.is_outside_s(side))
        holds, setup = general.setting.holds, general.instance.setup
        return general.on(side, partial(holds, is_misread, setup, side.after, general.sender))

    def side_view(own: Ending, other: Ending, chance: Formula) -> SideView:
        """The terms of a side that is not possible mean nothing, so the other's stand in."""

        def either(mine: Formula, others: Formula) -> Formula:
            return lift(choose(own.side.possible, as_term(mine), as_term(others)))

        def read(*names: str) -> Formula:
            return either(*(general.read(each.side.after, *names) for each in (own, other)))

        next_in_s = z3.Not(either(own.next_outside, other.next_outside))
        return SideView(
            chance=lift(chance),
            potential={role: either(own.potential[role], other.potential[role]) for role in Role},
            psi={role: read(f"{role}_psi") for role in Role},
            weight={role: read(role.value, "guess", "weight") for role in Role},
            asks=read("message", "is_question"),
            charged=either(is_charged(own.side), is_charged(other.side)),
            next_charged=next_in_s if kind is CodeKind.SENSITIVE else z3.BoolVal(False),
        )

    first, last = general.endings[0], general.endings[-1]
    return RoundView(
        facts=general.facts,
        potential=general.potential,
        heads=side_view(first, last, first.side.chance),
        tails=side_view(last, first, Fraction(0) if last is first else last.side.chance),
    )
