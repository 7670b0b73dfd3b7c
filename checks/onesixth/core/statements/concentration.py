"""An adaptive process rarely ends far below its start."""

import z3

from onesixth.core.axioms.exponential import exp
from onesixth.core.kernel import assume
from onesixth.core.model.coins import RUN, STEP, Run, chance, event, heads, tails
from onesixth.core.statement import Statement

score = z3.Function("any_score", Run, z3.IntSort(), z3.RealSort())
"""Of a run, after so many coins."""
STEPS = z3.Int("any_steps")
START, SHORTFALL, GAP, RATE = z3.Reals("any_start shortfall any_gap any_rate")

_p = chance(RUN, STEP)
_up, _down = (score(side(RUN, STEP), STEP + 1) for side in (heads, tails))
SMALL_FAIR_STEPS = assume(
    "the score does not fall in expectation, and each coin's two sides are close",
    z3.Implies(
        z3.And(STEP >= 0, STEPS > STEP),
        z3.And(
            _p * _up + (1 - _p) * _down >= score(RUN, STEP), _up - _down <= GAP, _down - _up <= GAP
        ),
    ),
    [RUN, STEP],
)
ENDS_LOW = event("ends_low", score(RUN, STEPS) <= START - SHORTFALL, STEPS)
IN_RANGE = (STEPS >= 0, RATE >= 0, RATE * GAP <= 1)
EXPONENT = -RATE * SHORTFALL + z3.ToReal(STEPS) * (RATE * GAP) * (RATE * GAP) / 4

CONCENTRATION = Statement(
    claim_id="concentration",
    given=(*IN_RANGE, score(RUN, 0) == START),
    conclusion=ENDS_LOW.probability <= exp(EXPONENT),
    hypotheses=(SMALL_FAIR_STEPS,),
)
