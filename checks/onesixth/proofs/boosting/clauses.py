"""The scaling clauses of Definition 4.2, read from the spec, in a form that is linear in δ/ρ."""

from collections.abc import Sequence
from functools import cache

import z3
from attrs import frozen

from onesixth.core.kernel import Definition, Formula, Theorem, define, prove
from onesixth.core.symbolic.evaluator import Evaluator
from onesixth.proofs.boosting.equations import never_fails, reading
from onesixth.proofs.boosting.vocabulary import RHO, SCALE
from onesixth_spec import scaling

_LOSS, _DELTA, _MORE, _HERS, _HIS = z3.Reals("loss delta more_delta hers his")
_UNKNOWNS = (_LOSS, _DELTA, z3.Bool("hers_right"), _HERS, z3.Bool("his_right"), _HIS)

load = define("load", [_DELTA], _DELTA / RHO)
"""A share of corruption in units of ρ."""


@frozen(eq=False)
class JudgedOutput:
    is_right: Formula
    confidence: Formula


@frozen(eq=False)
class Clause:
    """The scaling clause that applies to two outputs."""

    holds: Formula
    meaning: Theorem


def is_light(loss: Formula, delta: Formula) -> Formula:
    """The first clause applies."""
    return load(delta) < 1 - loss


@frozen(eq=False)
class ScalingClauses:
    _good: Definition
    _meaning: Theorem

    def at(self, loss: Formula, delta: Formula, outputs: Sequence[JudgedOutput]) -> Clause:
        values = (loss, delta, *(part for o in outputs for part in (o.is_right, o.confidence)))
        return Clause(self._good(*values), self._meaning.at(*zip(_UNKNOWNS, values, strict=True)))


def read_clauses() -> ScalingClauses:
    """The spec's `scaling_outcome`, which only compares transcripts: here each is a number."""
    evaluator, sides = Evaluator(), list(zip(_UNKNOWNS[2::2], _UNKNOWNS[3::2], strict=True))
    # The truth is 1. With a wrong output on each side of it, no order can pass for equality.
    outputs = tuple(
        scaling.Output(z3.If(right, 1, wrong), confidence)
        for wrong, (right, confidence) in zip((0, 2), sides, strict=True)
    )
    outcome = reading(
        evaluator,
        lambda: evaluator.call(scaling.scaling_outcome, RHO, _LOSS, _DELTA, 1, outputs),
    )
    good, margin = define("scales", _UNKNOWNS, outcome.good), 1 - load(_DELTA) - _LOSS
    linear = z3.If(
        is_light(_LOSS, _DELTA),
        z3.And([z3.And(right, confidence >= margin) for right, confidence in sides]),
        z3.And([z3.Or(right, confidence <= -margin) for right, confidence in sides]),
    )
    facts = [SCALE, good.equation, load.equation, never_fails("scaling", evaluator, [SCALE])]
    return ScalingClauses(good, prove("scaling-clauses", good(*_UNKNOWNS) == linear, by=facts))


def loads_add(delta: Formula, more: Formula) -> Theorem:
    """The load of a sum is the sum of the loads, and has the sign of the corruption."""
    return _loads_add().at((_DELTA, delta), (_MORE, more))


@cache
def _loads_add() -> Theorem:
    adds = load(_DELTA + _MORE) == load(_DELTA) + load(_MORE)
    signs = z3.And((load(_MORE) >= 0) == (_MORE >= 0), load(0) == 0)
    unfolded = [load.unfold(each) for each in (_DELTA, _MORE, _DELTA + _MORE, 0)]
    return prove("loads-add", z3.And(adds, signs), by=[SCALE, *unfolded])
