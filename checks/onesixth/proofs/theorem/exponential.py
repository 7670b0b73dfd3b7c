"""What follows from the two facts about exp that the proofs trust."""

from fractions import Fraction
from functools import cache

import z3

from onesixth.core.axioms.exponential import above_tangent, exp, product
from onesixth.core.kernel import Formula, Theorem, prove

_X, _Y, _Z, _P, _GAP = z3.Reals("exp_x exp_y exp_z exp_p exp_gap")
_CURVATURES = (Fraction(9, 10), Fraction(5, 6), Fraction(1))
"""exp(x) ≤ 1 + x + c·x², from 0 up to 1/4, 1/2 and 1."""


def never_negative(x: Formula) -> Theorem:
    """exp(x) ≥ 0."""
    return _never_negative().at((_X, x))


def increasing(x: Formula, y: Formula) -> Theorem:
    """If x ≤ y, then exp(x) ≤ exp(y)."""
    return _increasing().at((_X, x), (_Y, y))


def below_parabola(x: Formula) -> Theorem:
    """If x ≤ 1, then exp(x) ≤ 1 + x + x²."""
    return _below_parabola().at((_X, x))


def one_toss(p: Formula, x: Formula, y: Formula, gap: Formula, z: Formula) -> Theorem:
    """p·exp(x) + (1 − p)·exp(y) ≤ exp(z), for a probability p.

    It needs |x − y| ≤ gap ≤ 1, and z at least gap²/4 above the mean p·x + (1 − p)·y.
    """
    return _one_toss().at((_P, p), (_X, x), (_Y, y), (_GAP, gap), (_Z, z))


@cache
def _never_negative() -> Theorem:
    return prove("exp-is-a-square", exp(_X) >= 0, by=[product(_X / 2, _X / 2)])


@cache
def _increasing() -> Theorem:
    facts = [product(_X, _Y - _X), never_negative(_X), above_tangent(_Y - _X)]
    return prove("exp-increases", exp(_X) <= exp(_Y), given=[_X <= _Y], by=facts)


@cache
def _below_hyperbola() -> Theorem:
    """exp(x)·(1 − x) ≤ exp(x)·exp(−x) = 1."""
    one = prove("exp-of-zero", exp(0) == 1, by=[product(0, 0), above_tangent(0)])
    facts = [one, product(_X, -_X), above_tangent(-_X), never_negative(_X)]
    return prove("exp-below-a-hyperbola", exp(_X) * (1 - _X) <= 1, by=facts)


@cache
def _below_parabola() -> Theorem:
    """The hyperbola gives a parabola up to 1/8, and each squaring doubles that reach."""

    def bound(x: Formula, curvature: Fraction) -> Formula:
        return 1 + x + z3.RealVal(curvature) * x * x

    reach, curvature = Fraction(1, 8), Fraction(8, 7)
    near_zero = prove(
        "hyperbola-below-a-parabola",
        z3.And(
            z3.Implies(_X <= 0, bound(_X, Fraction(1)) >= _Y),
            z3.Implies(reach >= _X, bound(_X, curvature) >= _Y),
        ),
        given=[_Y * (1 - _X) <= 1],
    ).at((_Y, exp(_X)))
    known = first = [_below_hyperbola(), near_zero]
    squares = prove("squares-increase", _Y * _Y <= _Z * _Z, given=[_Y >= 0, _Y <= _Z])
    for flatter in _CURVATURES:
        reach, half = 2 * reach, bound(_X / 2, curvature)
        given, curvature = [_X >= 0, reach >= _X], flatter
        by = [
            *(each.at((_X, _X / 2)) for each in known),
            product(_X / 2, _X / 2),
            never_negative(_X / 2),
            squares.at((_Y, exp(_X / 2)), (_Z, half)),
            prove("a-parabola-squared", half * half <= bound(_X, flatter), given=given),
        ]
        known = [prove("exp-squared", exp(_X) <= bound(_X, flatter), given=given, by=by)]
    goal = exp(_X) <= 1 + _X + _X * _X
    return prove("exp-below-a-parabola", goal, given=[_X <= 1], by=[*first, *known])


@cache
def _one_toss() -> Theorem:
    # The algebra is done on plain unknowns, which keeps exp out of the non-linear queries.
    exp_u, exp_v, at_x, at_y, at_z = z3.Reals("exp_u exp_v at_x at_y at_z")
    mean, difference = z3.Reals("mean difference")
    chance = [_P >= 0, _P <= 1]
    near = [*chance, difference <= _GAP, -difference <= _GAP, _GAP <= 1]
    up, down = (1 - _P) * difference, -_P * difference
    small = prove("deviations-are-small", z3.And(up <= 1, down <= 1), given=near)
    variance = prove(
        "variance-of-a-coin",
        _P * (1 + up + up * up) + (1 - _P) * (1 + down + down * down) <= 1 + _GAP * _GAP / 4,
        given=near,
    )
    centred = prove(
        "centred-toss",
        _P * exp(up) + (1 - _P) * exp(down) <= exp(_GAP * _GAP / 4),
        given=near,
        by=[
            small,
            variance,
            below_parabola(up),
            below_parabola(down),
            above_tangent(_GAP * _GAP / 4),
            mixture(_P, exp(up), 1 + up + up * up, exp(down), 1 + down + down * down),
        ],
    )
    scale = z3.Real("scale")
    scaled = prove(
        "scaled-toss",
        _P * at_x + (1 - _P) * at_y <= at_z,
        given=[
            *(scale >= 0, at_x == scale * exp_u, at_y == scale * exp_v, at_z == scale * mean),
            _P * exp_u + (1 - _P) * exp_v <= mean,
        ],
    )
    centre = z3.Real("centre")
    allowance = _GAP * _GAP / 4
    around = prove(
        "toss-around-a-centre",
        _P * exp(centre + up) + (1 - _P) * exp(centre + down) <= exp(centre + allowance),
        given=near,
        by=[
            centred,
            never_negative(centre),
            *(product(centre, each) for each in (up, down, allowance)),
            scaled.at(
                (scale, exp(centre)),
                (at_x, exp(centre + up)),
                (at_y, exp(centre + down)),
                (at_z, exp(centre + allowance)),
                (exp_u, exp(up)),
                (exp_v, exp(down)),
                (mean, exp(allowance)),
            ),
        ],
    )
    average = _P * _X + (1 - _P) * _Y
    return prove(
        "one-toss",
        _P * exp(_X) + (1 - _P) * exp(_Y) <= exp(_Z),
        given=[*chance, _X - _Y <= _GAP, _Y - _X <= _GAP, _GAP <= 1, average + allowance <= _Z],
        by=[
            around.at((centre, average), (difference, _X - _Y)),
            increasing(average + allowance, _Z),
        ],
    )


def mixture(p: Formula, a: Formula, above_a: Formula, b: Formula, above_b: Formula) -> Theorem:
    """A weighted mean of a and b is at most that of two numbers above them."""
    return _mixture().at(*zip((_P, _X, _Y, _Z, _GAP), (p, a, above_a, b, above_b), strict=True))


@cache
def _mixture() -> Theorem:
    goal = _P * _X + (1 - _P) * _Z <= _P * _Y + (1 - _P) * _GAP
    return prove("means-increase", goal, given=[_P >= 0, _P <= 1, _X <= _Y, _Z <= _GAP])
