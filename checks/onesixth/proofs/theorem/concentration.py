"""A concentration bound for adaptive processes, and the union bound, over finitely many coins."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache

import z3

from onesixth.core.axioms.exponential import above_tangent, exp
from onesixth.core.kernel import (
    Formula,
    Theorem,
    assume,
    discharge,
    induction,
    prove,
)
from onesixth.core.model.coins import COINS_LEFT, RUN, STEP, SetOfRuns, chance, heads, tails
from onesixth.core.statements import concentration as stated
from onesixth.proofs.theorem.exponential import (
    increasing,
    mixture,
    never_negative,
    one_toss,
)


def tail_bound(
    unlikely: SetOfRuns,
    score: Callable[[Formula, Formula], Formula],
    *,
    floor: Formula,
    gap: Formula,
    rate: Formula,
    given: Sequence[Formula],
    by: Iterable[Theorem],
) -> Theorem:
    """`given` implies Pr[unlikely] ≤ exp(rate·(floor − score(RUN, 0)) + steps·(rate·gap)²/4).

    `score(run, k)` is a real number after k coins. From `given`, which mentions neither `RUN` nor
    `STEP`, the theorems `by` must show that steps ≥ 0, rate ≥ 0 and rate·gap ≤ 1; that in the
    event the last score is at most `floor`; and that at `STEP` < steps the score does not fall in
    expectation, and the coin's two sides are at most `gap` apart.

    For a floor that is t below the start, rate = 2t/(gap²·steps) gives exp(−t²/(gap²·steps)).
    """
    steps, setting, facts = unlikely.steps, z3.And(*given), tuple(by)
    floor, gap, rate = (z3.RealSort().cast(each) for each in (floor, gap, rate))
    p, now = chance(RUN, STEP), score(RUN, STEP)
    up, down = score(heads(RUN, STEP), STEP + 1), score(tails(RUN, STEP), STEP + 1)
    during = z3.And(setting, STEP >= 0, steps > STEP)
    in_range = assume(
        "the rate is in range", z3.Implies(setting, z3.And(steps >= 0, rate >= 0, rate * gap <= 1))
    )
    ends_low = assume(
        "in the event the score ends low",
        z3.Implies(z3.And(setting, unlikely.holds), score(RUN, steps) <= floor),
        [RUN],
    )
    rises = assume(
        "the score does not fall in expectation",
        z3.Implies(during, p * up + (1 - p) * down >= now),
        [RUN, STEP],
    )
    close = assume(
        "the sides of a coin are close",
        z3.Implies(during, z3.And(up - down <= gap, down - up <= gap)),
        [RUN, STEP],
    )

    def exponent(value: Formula, left: Formula) -> Formula:
        return tail_exponent(rate, gap, floor, value, z3.ToReal(left))

    def step(so_far: Theorem) -> list[Theorem]:
        tossed = steps - (COINS_LEFT + 1)
        sides = heads(RUN, tossed), tails(RUN, tossed)
        values = (
            *(chance(RUN, tossed), rate, gap, floor, z3.ToReal(COINS_LEFT), score(RUN, tossed)),
            *(score(side, tossed + 1) for side in sides),
            *(unlikely.remaining(COINS_LEFT, side) for side in sides),
        )
        return [
            *(so_far.at((RUN, side)) for side in sides),
            *(each.at((STEP, tossed)) for each in (rises, close, is_probability())),
            in_range,
            unlikely.remaining.unfold(COINS_LEFT + 1, RUN),
            _backward_step().at(*zip(_UNKNOWNS, values, strict=True)),
        ]

    last = exponent(score(RUN, steps), z3.IntVal(0))
    bounded = unlikely.remaining(COINS_LEFT, RUN) <= exp(
        exponent(score(RUN, steps - COINS_LEFT), COINS_LEFT)
    )
    backwards = induction(
        "backward-induction",
        COINS_LEFT,
        z3.Implies(z3.And(setting, steps >= COINS_LEFT), bounded),
        base=[
            *(in_range, ends_low, unlikely.remaining.unfold(0, RUN)),
            *(above_tangent(last), never_negative(last)),
        ],
        step=step,
        over=[RUN],
    )
    theorem = prove(
        "tail-bound",
        unlikely.probability <= exp(exponent(score(RUN, z3.IntVal(0)), steps)),
        given=given,
        by=[backwards.at((COINS_LEFT, steps)), in_range],
    ).as_claim(stated.CONCENTRATION.claim_id)
    for hypothesis in (in_range, ends_low, rises, close):
        theorem = discharge(theorem, hypothesis, facts)
    return theorem


def concentration_claim() -> Theorem:
    """`tail_bound`, for any score."""
    statement, floor = stated.CONCENTRATION, stated.START - stated.SHORTFALL
    tail = tail_bound(
        stated.ENDS_LOW,
        stated.score,
        floor=floor,
        gap=stated.GAP,
        rate=stated.RATE,
        given=stated.IN_RANGE,
        by=[stated.SMALL_FAIR_STEPS],
    )
    start, steps = stated.score(RUN, 0), z3.ToReal(stated.STEPS)
    reached = tail_exponent(stated.RATE, stated.GAP, floor, start, steps)
    by = [tail, increasing(reached, stated.EXPONENT)]
    return prove("concentration", statement.conclusion, given=statement.given, by=by)


def union_bound(
    whole: SetOfRuns, parts: Sequence[SetOfRuns], *, given: Sequence[Formula], by: Iterable[Theorem]
) -> Theorem:
    """`given` implies that Pr[whole] is at most the sum of the Pr[part].

    `by` must show that `RUN` is in a part if it is in `whole`. All have the same steps.
    """
    events, steps = (whole, *parts), whole.steps
    tossed = steps - (COINS_LEFT + 1)
    sides, p = (heads(RUN, tossed), tails(RUN, tossed)), chance(RUN, tossed)

    def total(left: Formula, run: Formula) -> Formula:
        return z3.Sum([z3.RealVal(0), *(part.remaining(left, run) for part in parts)])

    def step(so_far: Theorem) -> list[Theorem]:
        up, down = (whole.remaining(COINS_LEFT, side) for side in sides)
        return [
            *(so_far.at((RUN, side)) for side in sides),
            *(each.remaining.unfold(COINS_LEFT + 1, RUN) for each in events),
            is_probability().at((STEP, tossed)),
            mixture(p, up, total(COINS_LEFT, sides[0]), down, total(COINS_LEFT, sides[1])),
        ]

    share = whole.remaining(COINS_LEFT, RUN)
    backwards = induction(
        "union-bound",
        COINS_LEFT,
        z3.Implies(z3.And(*given), share <= total(COINS_LEFT, RUN)),
        base=[*by, *(each.remaining.unfold(0, RUN) for each in events)],
        step=step,
        over=[RUN],
    )
    return backwards.at((COINS_LEFT, steps))


def at_most_one(any_event: SetOfRuns) -> Theorem:
    """If its steps are at least 0, then Pr[any_event] ≤ 1."""
    tossed, remaining = any_event.steps - (COINS_LEFT + 1), any_event.remaining
    up, down = heads(RUN, tossed), tails(RUN, tossed)
    return induction(
        "at-most-one",
        COINS_LEFT,
        remaining(COINS_LEFT, RUN) <= 1,
        base=[remaining.unfold(0, RUN)],
        step=lambda so_far: [
            *(so_far.at((RUN, side)) for side in (up, down)),
            remaining.unfold(COINS_LEFT + 1, RUN),
            is_probability().at((STEP, tossed)),
            mixture(
                chance(RUN, tossed), remaining(COINS_LEFT, up), 1, remaining(COINS_LEFT, down), 1
            ),
        ],
        over=[RUN],
    ).at((COINS_LEFT, any_event.steps))


_UNKNOWNS = z3.Reals("p rate gap floor left now up down risk_up risk_down")


def tail_exponent(
    rate: Formula, gap: Formula, floor: Formula, value: Formula, left: Formula
) -> Formula:
    """The exponent in `tail_bound`, for a score of `value` with `left` coins to go."""
    return rate * (floor - value) + left * (rate * gap) * (rate * gap) / 4


@cache
def is_probability() -> Theorem:
    p = chance(RUN, STEP)
    return prove("chance-is-a-probability", z3.And(p >= 0, p <= 1), by=[chance.equation])


@cache
def _backward_step() -> Theorem:
    """If the bound holds after either side of a coin, it holds before the coin."""
    p, rate, gap, floor, left, now, up, down, risk_up, risk_down = _UNKNOWNS
    x, y = (tail_exponent(rate, gap, floor, side, left) for side in (up, down))
    z, width = tail_exponent(rate, gap, floor, now, left + 1), rate * gap
    close = [rate >= 0, up - down <= gap, down - up <= gap]
    rises = p * up + (1 - p) * down >= now
    return prove(
        "backward-step",
        p * risk_up + (1 - p) * risk_down <= exp(z),
        given=[p >= 0, p <= 1, width <= 1, *close, rises, risk_up <= exp(x), risk_down <= exp(y)],
        by=[
            prove("exponents-are-close", z3.And(x - y <= width, y - x <= width), given=close),
            prove(
                "exponents-fall",
                p * x + (1 - p) * y + width * width / 4 <= z,
                given=[rate >= 0, rises],
            ),
            one_toss(p, x, y, width, z),
            mixture(p, risk_up, exp(x), risk_down, exp(y)),
        ],
    )
