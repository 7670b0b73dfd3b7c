"""Values that are not known but have few possibilities, each of which can be tried in turn.

A solver finds the possibilities, but is not trusted: any other one is put on record as a failure.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from itertools import product

import z3

from onesixth.core.solver import new_solver
from onesixth.core.symbolic.arithmetic import is_integer, is_unknown
from onesixth.core.symbolic.context import Context
from onesixth.core.symbolic.failures import PathEndedError, as_python_does, unsupported
from onesixth.core.symbolic.terms import Term, all_of, any_of, larger, lift, negate, value_in
from onesixth.core.symbolic.values import NO_TEXT, Choice, Log, Value, is_plain, options_of

MOST_UNKNOWN_PASSES = 32
_MOST_SPELLINGS = 256
_EFFORT = 1_000_000


def _solver_for(*conditions: Term) -> z3.Solver:
    solver = new_solver(rlimit=_EFFORT)
    solver.add(lift(all_of(*conditions)))
    return solver


def seems_impossible(context: Context) -> bool:
    """Whether a quick look rules out the current path."""
    return bool(_solver_for(context.path.term).check() == z3.unsat)


def narrowed(context: Context, value: Value) -> Value:
    """`value` without the options that the current path rules out."""
    if not isinstance(value, Choice):
        return value
    solver = _solver_for(context.path.term)
    kept = [option for option in value.options if solver.check(lift(option[0])) != z3.unsat]
    problem = unsupported("a case that seemed impossible", "write it more plainly")
    context.require(any_of(*(when for when, _ in kept)), problem)
    return context.merger.select(kept)


def _values_of(number: Term, given: Sequence[Term]) -> list[Term] | None:
    solver = _solver_for(*given)
    found: list[Term] = []
    while (answer := solver.check()) == z3.sat and len(found) <= MOST_UNKNOWN_PASSES:
        value = value_in(solver.model(), number)
        found.append(int(value) if is_integer(number) else value)
        solver.add(number != lift(found[-1]))
    return sorted(found) if answer == z3.unsat else None


def _possible_values(context: Context, number: Term, otherwise: PathEndedError) -> list[Term]:
    values = _values_of(number, [context.path.term])
    if values is None:
        values = _values_of(number, [context.path.term, *context.facts])
    context.require(any_of(*(number == lift(each) for each in values or ())), otherwise)
    return values or []


def _spelled_out(context: Context, otherwise: PathEndedError, value: Value) -> Value:
    """A `Choice` between known values if there are few, and else the value itself."""
    if isinstance(value, z3.BoolRef):
        return Choice(((value, True), (negate(value), False)))
    if isinstance(value, z3.ArithRef):
        values = _possible_values(context, value, otherwise)
        return Choice(tuple((value == lift(each), each) for each in values))
    if isinstance(value, Log) and value.start is NO_TEXT:
        places = [options_of(character) for character in value.tail]
        if math.prod(map(len, places)) <= _MOST_SPELLINGS:
            return Choice(
                tuple(
                    (all_of(*(when for when, _ in picks)), "".join(each for _, each in picks))
                    for picks in product(*places)
                )
            )
    return value


def on_known_values(
    context: Context, function: Callable[..., Value], *values: Value, otherwise: PathEndedError
) -> Value:
    """What Python's own pure `function` gives for each possibility."""

    def known(*values: Value) -> Value:
        if not is_plain(values):
            raise otherwise
        return as_python_does(function, *values)

    spelled = partial(_spelled_out, context, otherwise)
    return context.each(lambda *options: context.each(known, *map(spelled, options)), *values)


def upper_bound(context: Context, count: Term, otherwise: PathEndedError) -> int:
    """A small number that `count` does not exceed, such as 3 for `min(weight, 3)`."""
    if not is_unknown(count):
        return int(count)
    if (most := max(_possible_values(context, larger(count, 0), otherwise))) > MOST_UNKNOWN_PASSES:
        raise otherwise
    return int(most)
