"""The two facts about exp that the proofs trust."""

import z3

from onesixth.core.theorems import Formula, Theorem, axiom

exp = z3.Function("exponential", z3.RealSort(), z3.RealSort())

_X, _Y = z3.Reals("exp_x exp_y")

_PRODUCT = axiom(
    "exp(x + y) = exp(x)·exp(y) for all real x and y.", exp(_X + _Y) == exp(_X) * exp(_Y), [_X, _Y]
)
_LOWER = axiom("exp(x) ≥ 1 + x for all real x.", exp(_X) >= 1 + _X, [_X])


def product(x: Formula, y: Formula) -> Theorem:
    """exp(x + y) = exp(x)·exp(y)."""
    return _PRODUCT.at((_X, x), (_Y, y))


def above_tangent(x: Formula) -> Theorem:
    """exp(x) ≥ 1 + x."""
    return _LOWER.at((_X, x))
