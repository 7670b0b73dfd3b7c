"""Logic that works alike on Python values and on Z3 terms.

On plain values a formula evaluates itself, which is how it is compared with the spec. On a mix,
the known parts fold away.
"""

from collections.abc import Iterable
from fractions import Fraction
from typing import TypeAlias

import z3
from attrs import frozen

from onesixth.rounds.statements import Term
from onesixth_spec.symbols import BITS, REWIND


def lift(value: Term) -> Term:
    """A Z3 term for any value."""
    if isinstance(value, bool):
        return z3.BoolVal(value)
    if isinstance(value, int):
        return z3.IntVal(value)
    return z3.RealVal(str(value)) if isinstance(value, Fraction) else value


def negate(condition: Term) -> Term:
    return not condition if isinstance(condition, bool) else z3.Not(condition)


def all_of(*conditions: Term) -> Term:
    if any(condition is False for condition in conditions):
        return False
    open_ones = [condition for condition in conditions if condition is not True]
    return z3.And(open_ones) if len(open_ones) > 1 else next(iter(open_ones), True)


def any_of(*conditions: Term) -> Term:
    if any(condition is True for condition in conditions):
        return True
    open_ones = [condition for condition in conditions if condition is not False]
    return z3.Or(open_ones) if len(open_ones) > 1 else next(iter(open_ones), False)


def implies(condition: Term, *consequences: Term) -> Term:
    return any_of(negate(condition), all_of(*consequences))


def iff(first: Term, second: Term) -> Term:
    if isinstance(first, bool):
        return second if first else negate(second)
    return iff(second, first) if isinstance(second, bool) else first == second


def choose(condition: Term, then: Term, otherwise: Term) -> Term:
    if isinstance(condition, bool):
        return then if condition else otherwise
    if then is otherwise:
        return then
    if isinstance(then, bool) or isinstance(otherwise, bool):
        return any_of(all_of(condition, then), all_of(negate(condition), otherwise))
    return z3.If(condition, lift(then), lift(otherwise))


def smaller(first: Term, second: Term) -> Term:
    return choose(first <= second, first, second)


def larger(first: Term, second: Term) -> Term:
    return choose(first >= second, first, second)


def at_most(conditions: Iterable[Term], count: int) -> Term:
    listed = list(conditions)
    open_ones = [condition for condition in listed if not isinstance(condition, bool)]
    left = count - sum(condition is True for condition in listed)
    return left >= 0 and (len(open_ones) <= left or z3.AtMost(*open_ones, left))


Sum: TypeAlias = list[tuple[Term, Fraction]]
"""Constants that each count under a condition. A probability times such a sum stays linear."""


def only_if(condition: Term, addends: Sum) -> Sum:
    return [(all_of(condition, own), amount) for own, amount in addends]


def total(addends: Sum, factor: Term = Fraction(1)) -> Term:
    zero = Fraction(0)
    return sum(
        (choose(when, amount * factor, zero) for when, amount in addends if when is not False), zero
    )


@frozen(eq=False)
class Move:
    """An edge, an instruction or a δ. One that neither rewinds nor appends is • or ?."""

    rewinds: Term = False
    appends: Term = False
    bit: Term = False

    @classmethod
    def of(cls, symbol: str) -> "Move":
        return cls(symbol == REWIND, symbol in BITS, symbol == "1")

    @classmethod
    def fresh(cls, name: str) -> "Move":
        rewinds = z3.Bool(f"{name}_rewinds")
        appends = all_of(negate(rewinds), z3.Bool(f"{name}_appends"))
        return cls(rewinds, appends, all_of(appends, z3.Bool(f"{name}_bit")))

    @property
    def idle(self) -> Term:
        return negate(any_of(self.rewinds, self.appends))

    def equals(self, other: "Move") -> Term:
        return all_of(
            iff(self.rewinds, other.rewinds),
            iff(self.appends, other.appends),
            iff(self.bit, other.bit),
        )

    def when(self, condition: Term, otherwise: "Move | None" = None) -> "Move":
        """This move if the condition holds, and else `otherwise` or the idle move."""
        other = otherwise or Move()
        return Move(
            choose(condition, self.rewinds, other.rewinds),
            choose(condition, self.appends, other.appends),
            choose(condition, self.bit, other.bit),
        )


def rewind_or_bit(rewinds: Term, bit: Term) -> Move:
    return Move.of(REWIND).when(rewinds, Move(False, True, bit))


def value_in(model: z3.ModelRef, term: Term) -> Term:
    """A term's value in a model, as a `bool` or a `Fraction`."""
    value = model.eval(lift(term), model_completion=True)
    return z3.is_true(value) if z3.is_bool(value) else Fraction(value.as_string())
