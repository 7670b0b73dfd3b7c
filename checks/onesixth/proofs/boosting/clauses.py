"""The scaling clauses of Definition 4.2, in a form that is linear in δ/ρ."""

from functools import cache

import z3

from onesixth.core.kernel import Formula, Theorem, define, prove
from onesixth.core.model.boosting.clauses import ScalingClauses
from onesixth.core.model.boosting.vocabulary import RHO, SCALE

_DELTA, _MORE = z3.Reals("delta more_delta")

load = define("load", [_DELTA], _DELTA / RHO)
"""A share of corruption in units of ρ."""


def is_light(loss: Formula, delta: Formula) -> Formula:
    """The first clause applies."""
    return load(delta) < 1 - loss


def meaning(clauses: ScalingClauses, clause: Formula) -> Theorem:
    """What a formula that `clauses.hold` made says of the outputs and the load."""
    return _meaning(clauses).at(*zip(clauses.good.parameters, clause.children(), strict=True))


@cache
def _meaning(clauses: ScalingClauses) -> Theorem:
    good = clauses.good
    loss, delta, *outputs = good.parameters
    sides, margin = list(zip(outputs[::2], outputs[1::2], strict=True)), 1 - load(delta) - loss
    linear = z3.If(
        is_light(loss, delta),
        z3.And([z3.And(right, confidence >= margin) for right, confidence in sides]),
        z3.And([z3.Or(right, confidence <= -margin) for right, confidence in sides]),
    )
    facts = [SCALE, good.equation, load.unfold(delta), clauses.never_raises]
    return prove("scaling-clauses", good(*good.parameters) == linear, by=facts)


def loads_add(delta: Formula, more: Formula) -> Theorem:
    """The load of a sum is the sum of the loads, and has the sign of the corruption."""
    return _loads_add().at((_DELTA, delta), (_MORE, more))


@cache
def _loads_add() -> Theorem:
    adds = load(_DELTA + _MORE) == load(_DELTA) + load(_MORE)
    signs = z3.And((load(_MORE) >= 0) == (_MORE >= 0), load(0) == 0)
    unfolded = [load.unfold(each) for each in (_DELTA, _MORE, _DELTA + _MORE, 0)]
    return prove("loads-add", z3.And(adds, signs), by=[SCALE, *unfolded])
