"""Probabilities over finitely many coins, and a concentration bound for adaptive processes.

A run is a sequence of coins, each with a bias that may depend on the coins before it. That covers
an adaptive adversary: fix her strategy, and the coins decide everything else.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import cache

import z3
from attrs import frozen

from onesixth.proofs.kernel import (
    Definition,
    Formula,
    Theorem,
    assume,
    define,
    define_recursively,
    discharge,
    induction,
    prove,
)
from onesixth.proofs.theorem.exponential import (
    above_tangent,
    exp,
    mixture,
    never_negative,
    one_toss,
)

CLAIM_ID = "concentration"

Run = z3.DeclareSort("Run")
RUN, STEP = z3.Const("run", Run), z3.Int("step")
"""Any run, and any number of coins tossed so far."""

heads = z3.Function("heads", Run, z3.IntSort(), Run)
"""heads(run, k) is `run` with coin k + 1 set to heads."""
tails = z3.Function("tails", Run, z3.IntSort(), Run)

_BIAS = z3.Function("bias", Run, z3.IntSort(), z3.RealSort())(RUN, STEP)
chance = define("chance", [RUN, STEP], z3.If(_BIAS < 0, 0, z3.If(_BIAS > 1, 1, _BIAS)))
"""chance(run, k) is the probability of heads after the first k coins: any number in [0, 1]."""

_LEFT = z3.Int("coins_left")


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
    tossed = steps - _LEFT
    p = chance(RUN, tossed)
    remaining = define_recursively(
        f"probability_{name}",
        [_LEFT, RUN],
        z3.If(holds, z3.RealVal(1), z3.RealVal(0)),
        lambda later: p * later(heads(RUN, tossed)) + (1 - p) * later(tails(RUN, tossed)),
    )
    return SetOfRuns(holds, steps, remaining)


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
        tossed = steps - (_LEFT + 1)
        sides = heads(RUN, tossed), tails(RUN, tossed)
        values = (
            *(chance(RUN, tossed), rate, gap, floor, z3.ToReal(_LEFT), score(RUN, tossed)),
            *(score(side, tossed + 1) for side in sides),
            *(unlikely.remaining(_LEFT, side) for side in sides),
        )
        return [
            *(so_far.at((RUN, side)) for side in sides),
            *(each.at((STEP, tossed)) for each in (rises, close, is_probability())),
            in_range,
            unlikely.remaining.unfold(_LEFT + 1, RUN),
            _backward_step().at(*zip(_UNKNOWNS, values, strict=True)),
        ]

    last = exponent(score(RUN, steps), z3.IntVal(0))
    bounded = unlikely.remaining(_LEFT, RUN) <= exp(exponent(score(RUN, steps - _LEFT), _LEFT))
    backwards = induction(
        "backward-induction",
        _LEFT,
        z3.Implies(z3.And(setting, steps >= _LEFT), bounded),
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
        by=[backwards.at((_LEFT, steps)), in_range],
    ).as_claim(CLAIM_ID)
    for hypothesis in (in_range, ends_low, rises, close):
        theorem = discharge(theorem, hypothesis, facts)
    return theorem


def union_bound(
    whole: SetOfRuns, parts: Sequence[SetOfRuns], *, given: Sequence[Formula], by: Iterable[Theorem]
) -> Theorem:
    """`given` implies that Pr[whole] is at most the sum of the Pr[part].

    `by` must show that `RUN` is in a part if it is in `whole`. All have the same steps.
    """
    events, steps = (whole, *parts), whole.steps
    tossed = steps - (_LEFT + 1)
    sides, p = (heads(RUN, tossed), tails(RUN, tossed)), chance(RUN, tossed)

    def total(left: Formula, run: Formula) -> Formula:
        return z3.Sum([z3.RealVal(0), *(part.remaining(left, run) for part in parts)])

    def step(so_far: Theorem) -> list[Theorem]:
        up, down = (whole.remaining(_LEFT, side) for side in sides)
        return [
            *(so_far.at((RUN, side)) for side in sides),
            *(each.remaining.unfold(_LEFT + 1, RUN) for each in events),
            is_probability().at((STEP, tossed)),
            mixture(p, up, total(_LEFT, sides[0]), down, total(_LEFT, sides[1])),
        ]

    share = whole.remaining(_LEFT, RUN)
    backwards = induction(
        "union-bound",
        _LEFT,
        z3.Implies(z3.And(*given), share <= total(_LEFT, RUN)),
        base=[*by, *(each.remaining.unfold(0, RUN) for each in events)],
        step=step,
        over=[RUN],
    )
    return backwards.at((_LEFT, steps))


def at_most_one(any_event: SetOfRuns) -> Theorem:
    """If its steps are at least 0, then Pr[any_event] ≤ 1."""
    tossed, remaining = any_event.steps - (_LEFT + 1), any_event.remaining
    up, down = heads(RUN, tossed), tails(RUN, tossed)
    return induction(
        "at-most-one",
        _LEFT,
        remaining(_LEFT, RUN) <= 1,
        base=[remaining.unfold(0, RUN)],
        step=lambda so_far: [
            *(so_far.at((RUN, side)) for side in (up, down)),
            remaining.unfold(_LEFT + 1, RUN),
            is_probability().at((STEP, tossed)),
            mixture(chance(RUN, tossed), remaining(_LEFT, up), 1, remaining(_LEFT, down), 1),
        ],
        over=[RUN],
    ).at((_LEFT, any_event.steps))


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
