"""Expectations, in a form that the solver can decide.

p·A + (1 − p)·B multiplies unknowns, though A and B differ by little. It is evaluated as
A + E[value − A], which `core.contracts` shows to be the same for the spec's `expectation`.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial, reduce
from math import lcm

import z3

from onesixth.core.solver import LINEAR, new_solver
from onesixth.core.symbolic import arithmetic
from onesixth.core.symbolic.arithmetic import as_fraction, is_unknown
from onesixth.core.symbolic.context import NO_VALUE
from onesixth.core.symbolic.evaluator import Evaluator
from onesixth.core.symbolic.failures import raised
from onesixth.core.symbolic.iteration import listed_entries
from onesixth.core.symbolic.merging import as_term, sequence_of
from onesixth.core.symbolic.terms import (
    Term,
    all_of,
    any_of,
    choose,
    equals,
    implies,
    lift,
    negate,
    value_in,
)
from onesixth.core.symbolic.values import Choice, Guarded, Native, Value, options_of
from onesixth.core.variants.python import PythonVariant, own_rule
from onesixth_spec.constants import Constants
from onesixth_spec.distribution import expectation

MOST_OUTCOMES = 3
"""The contract is proved up to this size. Larger distributions are evaluated as written."""

_WIDEST, _FINEST_PARTS, _ANY_PARTS = 2, 24, 12
_MOST_DIFFERENCES = 200


def usual_differences(constants: Constants) -> tuple[Fraction, ...]:
    """What the two sides of a coin are likely to differ by. A wrong guess only costs time.

    There is no telling for a variant's own potential, so that gets none, and Z3 is asked instead.
    """
    if own_rule(constants, "potential"):
        return ()
    clean = (constants.update_probability(Fraction(0)), constants.adopt_probability(Fraction(0)))
    parts = lcm(2, *(Fraction(each).denominator for each in (*clean, constants.question_value)))
    if isinstance(constants, PythonVariant) and {"val", "rho"} & set(constants.replaced):
        parts = lcm(parts, _ANY_PARTS)
    parts = parts if parts <= _FINEST_PARTS else 2
    return tuple(Fraction(each, parts) for each in range(-_WIDEST * parts, _WIDEST * parts + 1))


def outcomes_of(evaluator: Evaluator, distribution: Value) -> list[tuple[Term, Term, Value]]:
    """Each outcome's presence, chance and value. It is a failure if they are no distribution."""
    outcomes = []
    for present, pair in listed_entries(evaluator, distribution):
        if type(pair) is not tuple or len(pair) != 2:
            raise raised("TypeError: a distribution is made of pairs (probability, outcome)")
        outcomes.append((present, as_fraction(as_term(pair[0])), pair[1]))
    chances = [choose(present, chance, Fraction(0)) for present, chance, _ in outcomes]
    positive = (implies(present, chance > 0) for present, chance, _ in outcomes)
    evaluator.require(
        all_of(*positive, equals(reduce(arithmetic.add, chances, Fraction(0)), 1)),
        raised("ValueError: the probabilities must be positive and add up to 1"),
    )
    return outcomes


def _found_values(evaluator: Evaluator, difference: Term, where: Term) -> list[Fraction]:
    if not is_unknown(difference):
        return []
    # The facts rule out few values, and make each answer ten times slower.
    for facts in ((), evaluator.facts):
        context, found = z3.Context(), list[Fraction]()
        solver, value = new_solver(context, **LINEAR), z3.Real("difference", context)
        solver.add(lift(all_of(*facts, where)).translate(context))
        solver.add(value == difference.translate(context))
        while len(found) < _MOST_DIFFERENCES and solver.check() == z3.sat:
            found.append(value_in(solver.model(), value))
            solver.add(value != z3.RealVal(str(found[-1]), context))
        if len(found) < _MOST_DIFFERENCES:
            break
    return sorted(found)


def by_usual_values(difference: Term, usual: Sequence[Fraction]) -> Value:
    """The same number, as a choice that makes a product with it linear in the usual cases."""
    if not is_unknown(difference):
        return difference
    options: list[Guarded] = [(difference == lift(each), each) for each in usual]
    return Choice((*options, (negate(any_of(*(when for when, _ in options))), difference)))


def centred_expectation(
    evaluator: Evaluator, usual: Sequence[Fraction], distribution: Value, value: Value
) -> Value:
    outcomes = outcomes_of(evaluator, distribution)
    values = [evaluator.under(o[0], partial(evaluator.call, value, o[2])) for o in outcomes]
    reached = [(o[0], o[1], v) for o, v in zip(outcomes, values, strict=True) if v is not NO_VALUE]
    known = not any(is_unknown(each) for *_, v in reached for _, each in options_of(v))
    if known or len(reached) > MOST_OUTCOMES:
        return mean(evaluator, reached)
    return centred_mean(evaluator, usual, reached)


def mean(evaluator: Evaluator, outcomes: Sequence[tuple[Term, Term, Value]]) -> Value:
    """The spec's `expectation` of values that are already computed."""
    pairs = sequence_of(tuple, [(present, (chance, value)) for present, chance, value in outcomes])
    itself = Native(lambda value: value, takes_choices=True)
    return evaluator.call_as_written(expectation, pairs, itself)


def centred_mean(
    evaluator: Evaluator, usual: Sequence[Fraction], outcomes: Sequence[tuple[Term, Term, Value]]
) -> Term:
    centre = as_fraction(as_term(outcomes[0][2]))
    differences = []
    for present, chance, value in outcomes:
        difference = arithmetic.subtract(as_term(value), centre)
        likely = usual or _found_values(evaluator, difference, all_of(present, outcomes[0][0]))
        differences.append((present, chance, by_usual_values(difference, likely)))
    return arithmetic.add(centre, as_term(mean(evaluator, differences)))
