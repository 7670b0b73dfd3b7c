"""Values that are not known but have few possibilities, each of which can be tried in turn."""

import math
from collections.abc import Callable
from functools import partial
from itertools import product

import z3

from onesixth.symbolic.arithmetic import constants_of, is_unknown
from onesixth.symbolic.context import Context
from onesixth.symbolic.failures import PathEndedError, as_python_does
from onesixth.symbolic.terms import Term, all_of, lift, negate
from onesixth.symbolic.values import NO_TEXT, Choice, Log, Value, is_plain, options_of

MOST_UNKNOWN_PASSES = 32
_MOST_SPELLINGS = 256
_EFFORT = 200_000


def spelled_out(value: Value) -> Value:
    """A `Choice` between known values if there are few, and else the value itself."""
    if isinstance(value, z3.BoolRef):
        return Choice(((value, True), (negate(value), False)))
    if isinstance(value, z3.ArithRef) and (constants := constants_of(value)):
        return Choice(tuple(constants))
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

    return context.each(lambda *options: context.each(known, *map(spelled_out, options)), *values)


def seems_impossible(context: Context, condition: Term = True) -> bool:
    """Whether a quick look rules the condition out on this path. It only saves work: whoever asks
    must still put a failure on record for the case."""
    solver = z3.SimpleSolver()
    solver.set("rlimit", _EFFORT)
    return bool(solver.check(lift(all_of(context.path.term, condition))) == z3.unsat)


def upper_bound(context: Context, count: Term, otherwise: PathEndedError) -> int:
    """A small number that `count` does not exceed, such as 3 for `min(weight, 3)`."""
    if not is_unknown(count):
        return int(count)
    never_over = partial(seems_impossible, context)
    if not never_over(count > MOST_UNKNOWN_PASSES):
        raise otherwise
    most = next(
        (each for each in range(MOST_UNKNOWN_PASSES) if never_over(count > each)),
        MOST_UNKNOWN_PASSES,
    )
    context.require(count <= most, otherwise)
    return most
