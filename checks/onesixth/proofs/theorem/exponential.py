"""What follows from the three facts about exp that the proofs trust."""

from functools import cache

import z3

from onesixth.core.axioms.exponential import above_tangent, below_parabola, exp, product
from onesixth.core.kernel import Formula, Theorem, prove

_X, _Y, _Z, _P, _GAP = z3.Reals("exp_x exp_y exp_z exp_p exp_gap")


def never_negative(x: Formula) -> Theorem:
    """exp(x) ≥ 0."""
    return _never_negative().at((_X, x))


def increasing(x: Formula, y: Formula) -> Theorem:
    """If x ≤ y, then exp(x) ≤ exp(y)."""
    return _increasing().at((_X, x), (_Y, y))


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
