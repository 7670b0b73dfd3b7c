"""Probabilities over finitely many coins.

A run is a sequence of coins, each with a bias that may depend on the coins before it. That covers
an adaptive adversary: fix her strategy, and the coins decide everything else.
"""

import z3
from attrs import frozen

from onesixth.core.kernel import Definition, Formula, define, define_recursively

Run = z3.DeclareSort("Run")
RUN, STEP = z3.Const("run", Run), z3.Int("step")
"""Any run, and any number of coins tossed so far."""

heads = z3.Function("heads", Run, z3.IntSort(), Run)
"""heads(run, k) is `run` with coin k + 1 set to heads."""
tails = z3.Function("tails", Run, z3.IntSort(), Run)

_BIAS = z3.Function("bias", Run, z3.IntSort(), z3.RealSort())(RUN, STEP)
chance = define("chance", [RUN, STEP], z3.If(_BIAS < 0, 0, z3.If(_BIAS > 1, 1, _BIAS)))
"""chance(run, k) is the probability of heads after the first k coins: any number in [0, 1]."""

COINS_LEFT = z3.Int("coins_left")


@frozen(eq=False)
class SetOfRuns:
    """A set of runs of `steps` coins."""

    holds: Formula
    """Whether `RUN` is in the set."""
    steps: Formula
    remaining: Definition
    """remaining(m, run) is its probability, given all but the last m coins of `run`."""

    @property
    def probability(self) -> Formula:
        return self.remaining(self.steps, RUN)


def event(name: str, holds: Formula, steps: Formula) -> SetOfRuns:
    """The probability of `holds`, a formula about `RUN`, by backward induction over the coins."""
    tossed = steps - COINS_LEFT
    p = chance(RUN, tossed)
    remaining = define_recursively(
        f"probability_{name}",
        [COINS_LEFT, RUN],
        z3.If(holds, z3.RealVal(1), z3.RealVal(0)),
        lambda later: p * later(heads(RUN, tossed)) + (1 - p) * later(tails(RUN, tossed)),
    )
    return SetOfRuns(holds, steps, remaining)
