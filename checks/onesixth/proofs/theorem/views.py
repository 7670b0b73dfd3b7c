"""One round, as the proof of Theorem 6.6 sees it, and that view of the spec's symbolic round."""

from collections.abc import Mapping
from enum import StrEnum
from functools import partial

import z3
from attrs import frozen

from onesixth.core.kernel import Formula
from onesixth.core.model.any_round import AnyRound
from onesixth.core.model.face_value import face_value
from onesixth.core.model.transition import CoinSide, Transition
from onesixth.core.symbolic.evaluator import NoValueError
from onesixth.core.symbolic.failures import Cause
from onesixth.core.symbolic.merging import as_term
from onesixth.core.symbolic.terms import choose, lift, negate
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

    value: Mapping[Role, Formula]
    """V_k."""
    weight: Mapping[Role, Formula]
    charged: Formula
    """Round k is charged."""


@frozen(kw_only=True, eq=False)
class RoundView:
    """Round k. Where no coin is tossed, the two sides are the same."""

    sender: Role
    epsilon: Formula
    corruption: Formula
    charged: Formula
    value: Mapping[Role, Formula]
    """V_(k−1)."""
    expected: Mapping[Role, Formula]
    """E[V_k]."""
    weight: Mapping[Role, Formula]
    sides: tuple[SideView, SideView]
    potential: Mapping[Role, Formula]
    """Ψ_(k−1). It is left out for an injective code."""
    window_outside: Formula
    """The hypothesis of Lemma 6.12. For an injective code it is false, as the lemma is not used."""


def symbolic_view(general: Transition, kind: CodeKind) -> RoundView:
    """Read `general.given` only afterwards. A sensitive code needs an `AnyRound`."""
    if len(general.sides) > 2:
        problem = "a reaction has over two outcomes, and so is no coin"
        raise NoValueError(Cause(problem, unsupported=True))
    setting, instance = general.setting, general.instance

    def as_it_stands(side: CoinSide) -> SideView:
        value = partial(setting.number, face_value, instance, side.after)
        misread = partial(setting.holds, is_misread, instance.setup, side.after, general.sender)
        is_sensitive = kind is CodeKind.SENSITIVE
        return SideView(
            value={role: general.on(side, partial(value, role)) for role in Role},
            weight={r: as_term(general.read(side.after, r, "guess", "weight")) for r in Role},
            charged=negate(general.is_outside_s(side))
            if is_sensitive
            else general.on(side, misread),
        )

    found = {side: as_it_stands(side) for side in general.sides}

    def if_possible(side: CoinSide, other: CoinSide) -> SideView:
        """The terms of a side that is not possible mean nothing, so the other's stand in."""
        mine, others, either = found[side], found[other], partial(choose, side.possible)
        return SideView(
            value={role: lift(either(mine.value[role], others.value[role])) for role in Role},
            weight={role: lift(either(mine.weight[role], others.weight[role])) for role in Role},
            charged=lift(either(mine.charged, others.charged)),
        )

    def expected(role: Role) -> Formula:
        outcomes = [(side.possible, side.chance, found[side].value[role]) for side in found]
        return setting.mean(outcomes)

    first, last, moment = general.sides[0], general.sides[-1], general.moment
    sides = if_possible(first, last), if_possible(last, first)
    analysed = general if isinstance(general, AnyRound) else None
    return RoundView(
        sender=general.sender,
        epsilon=general.epsilon,
        corruption=general.corruption,
        charged=sides[0].charged,
        value={r: as_term(general.evaluate(face_value, instance, moment, r)) for r in Role},
        expected={role: expected(role) for role in Role},
        weight={role: getattr(moment, role).guess.weight for role in Role},
        sides=sides,
        potential=analysed.potential if analysed else {},
        window_outside=analysed.facts.window_outside if analysed else z3.BoolVal(False),
    )
