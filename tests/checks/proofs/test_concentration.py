"""The concentration bound: true of real coins, and lost with any one of its hypotheses."""

from fractions import Fraction
from math import comb, exp

import pytest
import z3

from onesixth.core.kernel import assume
from onesixth.core.model.coins import RUN, STEP, Run, chance, event, heads, tails
from onesixth.core.solver import UnprovedError
from onesixth.proofs.theorem import exponential
from onesixth.proofs.theorem.concentration import tail_bound, union_bound

score = z3.Function("any_score", Run, z3.IntSort(), z3.RealSort())
steps, (floor, gap, rate) = z3.Int("any_steps"), z3.Reals("any_floor any_gap any_rate")
up, down = score(heads(RUN, STEP), STEP + 1), score(tails(RUN, STEP), STEP + 1)
GIVEN = {"steps": steps >= 0, "rate": rate >= 0, "small-rate": rate * gap <= 1}
FACTS = {
    "rises": chance(RUN, STEP) * up + (1 - chance(RUN, STEP)) * down >= score(RUN, STEP),
    "above": up - down <= gap,
    "below": down - up <= gap,
}


def bound(without="", excess=0):
    return tail_bound(
        event("low", score(RUN, steps) <= floor + excess, steps),
        score,
        floor=floor,
        gap=gap,
        rate=rate,
        given=[each for name, each in GIVEN.items() if name != without],
        by=[assume(name, each, [RUN, STEP]) for name, each in FACTS.items() if name != without],
    )


def test_the_bound_trusts_two_facts_about_exp_and_keeps_only_the_callers_hypotheses():
    theorem = bound()
    assert [sentence[:3] for sentence in theorem.trusts] == ["exp"] * 2
    assert {each.sentence for each in theorem.hypotheses} == set(FACTS)
    assert theorem.rests_on == ("concentration",)


@pytest.mark.parametrize("hypothesis", [*GIVEN, *FACTS])
def test_each_hypothesis_is_needed(hypothesis):
    with pytest.raises(UnprovedError):
        bound(without=hypothesis)


def test_the_event_must_end_below_the_floor():
    with pytest.raises(UnprovedError, match="ends low"):
        bound(excess=1)


def test_the_union_bound_needs_parts_that_cover_the_event():
    value = score(RUN, steps)
    whole = event("whole", value <= 0, steps)
    parts = [event("under", value < 0, steps), event("at", value == 0, steps)]
    union_bound(whole, parts, given=[steps >= 0], by=[])
    with pytest.raises(UnprovedError):
        union_bound(whole, parts[:1], given=[steps >= 0], by=[])


def as_float(term):
    """The value of a closed term, with Python's exp for the uninterpreted one."""
    if z3.is_rational_value(term):
        return float(term.as_fraction())
    if term.decl().eq(exponential.exp):
        return exp(as_float(z3.simplify(term.arg(0))))
    values = [z3.RealVal(Fraction(as_float(child))) for child in term.children()]
    return as_float(z3.simplify(term.decl()(*values)))


@pytest.mark.parametrize("shortfall", [1, 10, 25, 50])
def test_the_bound_is_above_the_exact_tail_of_fair_coins(shortfall):
    values = [(steps, 100), (floor, -shortfall), (gap, 1), (rate, Fraction(shortfall, 50))]
    pairs = [(term, term.sort().cast(value)) for term, value in [*values, (score(RUN, 0), 0)]]
    promised = as_float(z3.substitute(bound().formula.arg(1).arg(1), *pairs))
    assert promised == pytest.approx(exp(-(shortfall**2) / 100))
    assert sum(comb(100, k) for k in range(51 - shortfall)) / 2**100 <= promised


def test_the_trusted_facts_hold_of_the_real_exp():
    x, y = z3.Reals("exp_x exp_y")
    axioms = [each.formula for each in bound().premises if each.sentence.startswith("exp")]
    assert len(axioms) == 2
    for axiom in axioms:
        for sixteenths in range(-80, 80):
            values = (x, z3.RealVal(Fraction(sixteenths, 16))), (y, z3.RealVal("3/7"))
            instance = z3.substitute(axiom, *values)
            if z3.is_implies(instance):
                if z3.is_false(z3.simplify(instance.arg(0))):
                    continue
                instance = instance.arg(1)
            left, right = map(as_float, instance.children())
            if z3.is_eq(instance):
                assert left == pytest.approx(right)
            else:
                assert left <= right if z3.is_le(instance) else left >= right
