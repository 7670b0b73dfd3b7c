"""`all`, `any`, `next` and `sum` over a length that is not known, with no quantifier in the solver.

Each rests on a variable for "every item passes". That is tied to the test at the last index, and at
each index that is an exception to one of these variables. All such facts are true, but they are not
all the truth, so a counter-model may be of no real run.
"""

import operator
from collections.abc import Callable
from functools import partial, reduce

import z3
from attrs import frozen

from onesixth.core.symbolic.arithmetic import add, compare, is_integer
from onesixth.core.symbolic.bit_strings import Bits
from onesixth.core.symbolic.context import NO_VALUE, Context
from onesixth.core.symbolic.failures import PathEndedError, unsupported
from onesixth.core.symbolic.iteration import (
    digit,
    first_item,
    for_any_number,
    has_unknown_length,
    use_up,
)
from onesixth.core.symbolic.merging import as_term, truth
from onesixth.core.symbolic.sequences import is_sequence, item_at, length
from onesixth.core.symbolic.terms import (
    Term,
    all_of,
    any_of,
    iff,
    implies,
    larger,
    lift,
    negate,
    smaller,
)
from onesixth.core.symbolic.values import Generated, Guarded, Numbered, Span, Value, Zipped


@frozen(eq=False)
class _Universal:
    """`holds` is true exactly if `body` is, for each value of `index`."""

    holds: Term
    index: Term
    body: Term
    facts: tuple[Term, ...]
    """Recorded while `body` was made, and true for any index."""
    last: Term
    exception: Term
    """An index at which `body` is false, if there is one."""
    is_least: bool
    """Whether `exception` is the first such index."""

    def at(self, index: Term) -> Term:
        def placed(term: Term) -> Term:
            return z3.substitute(lift(term), (self.index, lift(index)))

        exact = implies(negate(self.holds), negate(placed(self.body)))
        passed = any_of(self.holds, self.is_least and index < self.exception)
        return all_of(
            *map(placed, self.facts),
            implies(passed, placed(self.body)),
            exact if index is self.exception else True,
        )


def needs_quantifier(items: Value) -> bool:
    return isinstance(items, Generated) and has_unknown_length(items.source)


def exceptions_to(wanted: bool, entry: Guarded) -> Guarded:
    """An entry that is present where the truth of the item is not `wanted`."""
    present, item = entry
    return all_of(present, negate(truth(item)) if wanted else truth(item)), False


class Quantifiers:
    """Each method takes a generator that `needs_quantifier`."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._made: list[_Universal] = []

    def every(self, items: Generated, wanted: bool) -> Term:
        """Whether the truth of every item is `wanted`."""

        def passes(entries: list[Guarded]) -> Term:
            exceptions = map(partial(exceptions_to, wanted), entries)
            return first_item(self._context, exceptions, lambda: True)

        return self._universal(items, passes).holds

    def first(self, items: Generated, otherwise: Callable[[], Value]) -> Value:
        def is_empty(entries: list[Guarded]) -> Term:
            return negate(any_of(*(present for present, _ in entries)))

        def cannot_be() -> Value:
            raise PathEndedError

        context, empty = self._context, self._universal(items, is_empty, is_least=True)
        context.assume(all_of(empty.at(0), empty.at(empty.exception - 1)))

        def found() -> Value:
            _, item = self._indexed(items.source, empty.exception)
            return first_item(context, items.expand(item), cannot_be)

        return context.branch(empty.holds, otherwise, found)

    def count(self, items: Generated) -> Term:
        """The sum of items that are 0 or 1. All that is known is its range, and whether it is 0."""
        context = self._context
        problem = unsupported("this sum over a length that is not known", "use count or a formula")

        def is_zero(entries: list[Guarded]) -> Term:
            terms = [(present, as_term(item)) for present, item in entries]
            if terms[1:] or not all(is_integer(term) for _, term in terms):
                raise problem
            for present, term in terms:
                is_small = (compare(operator.eq, term, each) for each in (0, 1))
                context.require(implies(present, any_of(*is_small)), problem)
            return all_of(*(implies(present, negate(truth(term))) for present, term in terms))

        zero, total = self._universal(items, is_zero), z3.Int(context.fresh_name("count"))
        in_range = all_of(total >= 0, total <= larger(zero.last + 1, 0))
        context.assume(all_of(in_range, iff(zero.holds, total == 0)))
        return total

    def _universal(
        self, items: Generated, passes: Callable[[list[Guarded]], Term], is_least: bool = False
    ) -> _Universal:
        context = self._context
        use_up(context, items)
        _use_up_parts(context, items.source)
        name = context.fresh_name("every")
        index, exception = z3.Int(f"{name}_index"), z3.Int(f"{name}_exception")
        variables, known = context.variables_made, len(context.facts)
        size, item = self._indexed(items.source, index)
        inside = all_of(index >= 0, index < size)
        one_pass = partial(for_any_number, context, lambda: passes(list(items.expand(item))))
        passed = context.under(inside, one_pass)
        if context.variables_made != variables:
            raise unsupported("one loop of unknown length inside another", "use a single loop")
        body = implies(inside, passed is not NO_VALUE and passed)
        facts = tuple(context.facts[known:])
        new = _Universal(z3.Bool(name), index, body, facts, size - 1, exception, is_least)
        ends = all_of(new.at(new.last), new.at(new.exception))
        # A stand-in may have named a function after the index, where no substitution reaches.
        if str(index) in lift(ends).sexpr():
            raise unsupported("this use of the index of a loop", "look at the last few items")
        context.assume(ends)
        for old in self._made:
            context.assume(all_of(old.at(new.exception), new.at(old.exception)))
        self._made.append(new)
        return new

    def _indexed(self, source: Value, index: Term) -> tuple[Term, Value]:
        """The length of `source`, and its item at `index` if that is in range."""
        context = self._context
        if isinstance(source, Span):
            return source.stop - source.start, add(source.start, index)
        if isinstance(source, Bits):
            return source.length, digit(context, context.strings.bit(source, index))
        if isinstance(source, Numbered):
            size, item = self._indexed(source.sequence, index)
            return size, (add(source.start, index), item)
        if isinstance(source, Zipped):
            sizes, row = zip(*(self._indexed(s, index) for s in source.sequences), strict=True)
            return reduce(smaller, sizes), row
        if not (is_sequence(source) or isinstance(source, range)):
            raise unsupported("this value in a zip of unknown length", "make a tuple of it")
        size = length(source)
        inside = all_of(index >= 0, index < size)
        return size, context.cases([(inside, partial(item_at, context, source, index))])


def _use_up_parts(context: Context, source: Value) -> None:
    if isinstance(source, Numbered | Zipped):
        use_up(context, source)
        for part in source.sequences if isinstance(source, Zipped) else [source.sequence]:
            _use_up_parts(context, part)
