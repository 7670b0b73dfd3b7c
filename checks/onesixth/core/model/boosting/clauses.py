"""The two scaling clauses of Definition 4.2, read from the spec."""

from collections.abc import Iterable

import z3
from attrs import frozen

from onesixth.core.kernel import Definition, Formula, Theorem, define
from onesixth.core.model.boosting.vocabulary import RHO, SCALE
from onesixth.core.model.reading import never_fails, reading
from onesixth.core.symbolic.evaluator import Evaluator
from onesixth_spec import scaling


@frozen(eq=False)
class JudgedOutput:
    is_right: Formula
    confidence: Formula


@frozen(eq=False)
class ScalingClauses:
    good: Definition
    """Its parameters are ε and δ, and then each party's two parts of a `JudgedOutput`."""
    never_raises: Theorem

    def hold(self, epsilon: Formula, delta: Formula, outputs: Iterable[JudgedOutput]) -> Formula:
        """Alice's and Bob's `outputs` meet the clause that the corruption `delta` selects."""
        parts = (part for each in outputs for part in (each.is_right, each.confidence))
        return self.good(epsilon, delta, *parts)


def read_clauses() -> ScalingClauses:
    """The spec's `scaling_outcome`, which only compares transcripts: here each is a number."""
    epsilon, delta, hers, his = z3.Reals("loss delta hers his")
    hers_right, his_right = z3.Bools("hers_right his_right")
    # The truth is 1. One wrong output is below it and one above, so that ≤ or ≥ differs from =.
    outputs = (
        scaling.Output(z3.If(hers_right, 1, 0), hers),
        scaling.Output(z3.If(his_right, 1, 2), his),
    )
    evaluator = Evaluator()
    outcome = reading(
        evaluator, lambda: evaluator.call(scaling.scaling_outcome, RHO, epsilon, delta, 1, outputs)
    )
    good = define("scales", (epsilon, delta, hers_right, hers, his_right, his), outcome.good)
    return ScalingClauses(good, never_fails("scaling", evaluator, [SCALE]))
