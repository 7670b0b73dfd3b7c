"""Going through a collection: item by item if its length is known, and else by a quantifier."""

from collections.abc import Iterator
from functools import partial

import z3
from attrs import frozen

from onesixth.symbolic.arithmetic import add, is_number
from onesixth.symbolic.bit_strings import Bits
from onesixth.symbolic.context import NO_VALUE, Context
from onesixth.symbolic.failures import raised, unsupported
from onesixth.symbolic.merging import entries_of, truth
from onesixth.symbolic.terms import Term, all_of, choose, implies, is_same_term, lift, negate
from onesixth.symbolic.values import (
    Choice,
    Generated,
    Guarded,
    Items,
    Log,
    Numbered,
    Sample,
    Span,
    Value,
    options_of,
)

MOST_PASSES = 256


def digit(context: Context, bit: Term) -> Value:
    return context.merger.either(bit, "1", "0")


def is_sample(value: Value) -> bool:
    if isinstance(value, Generated):
        return is_sample(value.source)
    if isinstance(value, Choice):
        return any(is_sample(option) for _, option in value.options)
    return isinstance(value, Sample)


def has_unknown_length(value: Value) -> bool:
    if isinstance(value, Log):
        return not is_same_term(value.start.length, 0)
    return isinstance(value, Bits | Span | Numbered)


def _use_up(value: Generated | Sample) -> None:
    if value.used:
        raise unsupported("a second use of one generator", "make it again, or make a tuple of it")
    value.used = True


def iterate(context: Context, value: Value, *, samples: bool = False) -> Iterator[Guarded]:
    """Each item, with the condition that it is present. Generators are run only as far as needed.

    A `Sample` is refused unless `samples`.
    """
    if isinstance(value, Choice):
        for when, option in value.options:
            listed = context.under(when, partial(listed_entries, context, option, samples))
            if listed is not NO_VALUE:
                yield from ((all_of(when, present), item) for present, item in listed)
    elif isinstance(value, Generated):
        _use_up(value)
        for present, item in iterate(context, value.source, samples=samples):
            expanded = context.under(present, partial(value.expand, item))
            if expanded is not NO_VALUE:
                yield from ((all_of(present, kept), result) for kept, result in expanded)
    elif isinstance(value, Sample):
        if not samples:
            raise unsupported("this use of the candidates", "pick from them with min or max")
        _use_up(value)
        yield from value.entries
    elif has_unknown_length(value):
        hint = "use any(...) or all(...), or count, startswith, len, an index or a slice"
        raise unsupported("a loop whose length is not known", hint)
    elif isinstance(value, Log):
        yield from entries_of(value.tail)
    elif isinstance(value, Items) and value.kind is not set:
        yield from value.entries
    elif isinstance(value, tuple | list | str | range | dict | set | frozenset | type):
        if isinstance(value, range) and value[MOST_PASSES:]:
            raise unsupported(f"a loop of over {MOST_PASSES} passes", "use a formula")
        yield from entries_of(value)
    elif value is None or is_number(value):
        raise raised("TypeError: this value is not iterable")
    else:
        raise unsupported("a loop over this value", "loop over a tuple or a list")


def listed_entries(context: Context, value: Value, samples: bool = False) -> list[Guarded]:
    return list(iterate(context, value, samples=samples))


def known_items(context: Context, value: Value) -> list[Value]:
    entries = listed_entries(context, value)
    if any(present is not True for present, _ in entries):
        raise unsupported("this use of a collection whose length varies", "use a loop")
    return [item for _, item in entries]


def first_item(context: Context, entries: Iterator[Guarded], otherwise: Value) -> Value:
    """The first item present, or else what the function `otherwise` gives."""
    for present, item in entries:
        if present is not False:
            rest = partial(first_item, context, entries, otherwise)
            return context.branch(present, lambda item=item: item, rest)  # type: ignore[misc]
    return otherwise()


def positions(entries: list[Guarded], start: Term = 0) -> Iterator[Term]:
    """For each entry and then for the end, how many before it are present."""
    yield start
    for present, _ in entries:
        yield (start := add(start, choose(present, 1, 0)))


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

    def at(self, index: Term) -> Term:
        def placed(term: Term) -> Term:
            return z3.substitute(lift(term), (self.index, lift(index)))

        exact = implies(negate(self.holds), negate(placed(self.body)))
        return all_of(
            *map(placed, self.facts),
            implies(self.holds, placed(self.body)),
            exact if index is self.exception else True,
        )


class Quantifiers:
    """`all` and `any` over a length that is not known, without a quantifier in the solver.

    Each is a variable, tied to its body at its last index and at every index that is an exception
    to one of them.
    """

    def __init__(self, context: Context) -> None:
        self._context = context
        self._made: list[_Universal] = []

    def every(self, items: Value, wanted: bool) -> Term:
        """Whether the truth of every item is `wanted`."""
        if isinstance(items, Generated) and has_unknown_length(items.source):
            return self._universal(items, wanted)
        context = self._context
        exceptions = (
            (all_of(present, negate(truth(item)) if wanted else truth(item)), False)
            for present, item in iterate(context, items)
        )
        return first_item(context, exceptions, lambda: True)

    def _universal(self, items: Generated, wanted: bool) -> Term:
        context = self._context
        _use_up(items)
        name = context.fresh_name("every")
        index, variables, known = (
            z3.Int(f"{name}_index"),
            context.variables_made,
            len(context.facts),
        )
        length, item = self._indexed(items.source, index)
        inside = all_of(index >= 0, index < length)

        def passes() -> Term:
            entries = Items(tuple, tuple(items.expand(item)))
            return self.every(entries, wanted)

        passed = context.under(inside, passes)
        if context.variables_made != variables:
            raise unsupported("one loop of unknown length inside another", "use a single loop")
        body = implies(inside, passed is not NO_VALUE and passed)
        facts, exception = tuple(context.facts[known:]), z3.Int(f"{name}_exception")
        new = _Universal(z3.Bool(name), index, body, facts, length - 1, exception)
        context.assume(all_of(new.at(new.last), new.at(new.exception)))
        for old in self._made:
            context.assume(all_of(old.at(new.exception), new.at(old.exception)))
        self._made.append(new)
        return new.holds

    def _indexed(self, source: Value, index: Term) -> tuple[Term, Value]:
        """The length of `source`, and its item at `index`."""
        context = self._context
        if isinstance(source, Span):
            return source.stop - source.start, add(source.start, index)
        if isinstance(source, Bits):
            return source.length, digit(context, context.strings.bit(source, index))
        if isinstance(source, Numbered):
            length, item = self._indexed(source.sequence, index)
            return length, (add(source.start, index), item)
        raise unsupported("a loop over all updates or the whole history", "look at the last few")


def character_bit(context: Context, character: Value) -> Term:
    """Whether a character, which must be 0 or 1, is 1."""
    options = options_of(character)
    others = [when for when, option in options if option not in ("0", "1")]
    problem = unsupported("joining a transcript to other text", "append only 0 and 1")
    context.require(all_of(*map(negate, others)), problem)
    return context.merger.equal(character, "1")
