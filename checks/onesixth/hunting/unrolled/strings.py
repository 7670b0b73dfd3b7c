"""Strings of at most a known number of bits, position by position."""

import operator
from collections.abc import Iterable
from functools import reduce
from itertools import zip_longest

import z3
from attrs import frozen

from onesixth.core.symbolic.arithmetic import add, compare, is_unknown
from onesixth.core.symbolic.bit_strings import Bits, BitStrings
from onesixth.core.symbolic.context import Context, identity
from onesixth.core.symbolic.failures import unsupported
from onesixth.core.symbolic.terms import (
    Term,
    all_of,
    any_of,
    choose,
    iff,
    implies,
    negate,
    value_in,
)
from onesixth_spec.symbols import BITS, Transcript


@frozen(eq=False)
class Positions:
    """Position i is part of the string if `used[i]`. One that is not holds 0."""

    used: tuple[Term, ...]
    ones: tuple[Term, ...]

    def has_length(self, length: int) -> Term:
        reaches = (True, *self.used, False)
        return all_of(reaches[length], negate(reaches[length + 1]))

    def text_in(self, model: z3.ModelRef) -> Transcript:
        pairs = zip(self.used, self.ones, strict=True)
        return "".join(BITS[value_in(model, one)] for used, one in pairs if value_in(model, used))


def _paired(first: Iterable[Term], second: Iterable[Term]) -> Iterable[tuple[Term, Term]]:
    return zip_longest(first, second, fillvalue=False)


class ShortStrings(BitStrings):
    """The `node` of each string is its `Positions`. Strings that are written alike are one object,
    so the evaluator remembers the calls on them."""

    def __init__(self, context: Context, capacity: int) -> None:
        self._context, self._capacity = context, capacity
        self._strings: dict[object, Bits] = {}
        self._by_length: dict[object, Bits] = {}
        self._equal: dict[tuple[int, int], Term] = {}

    def _string(self, used: Iterable[Term], ones: Iterable[Term]) -> Bits:
        used = tuple(each for each in used if each is not False)
        node = Positions(used, tuple(ones)[: len(used)])
        if (key := tuple(map(identity, node.used + node.ones))) not in self._strings:
            length: Term = 0
            for count, reaches in enumerate(used, 1):
                length = choose(reaches, count, length)
            self._strings[key] = self._by_length[identity(length)] = Bits(node, length)
        return self._strings[key]

    def any_string(self, name: str, longest: int) -> Bits:
        used: list[Term] = []
        for at in range(longest):
            used.append(all_of(*used[-1:], z3.Bool(f"{name}_uses_{at}")))
        return self._string(used, (all_of(u, z3.Bool(f"{name}_{i}")) for i, u in enumerate(used)))

    def _exceeds(self, number: Term, count: int) -> list[Term]:
        """Whether `number` is over 0, over 1, and so on."""
        if measured := self._by_length.get(identity(number)):
            return [*measured.node.used, *[False] * count][:count]
        return [compare(operator.gt, number, at) for at in range(count)]

    def below(self, number: Term) -> list[Term] | None:
        """For 0, 1 and so on, whether it is below `number`, if that is the length of a string."""
        measured = self._by_length.get(identity(number))
        return list(measured.node.used) if measured else None

    def chosen(self, condition: Term, then: Bits, otherwise: Bits) -> Bits:
        first, second = then.node, otherwise.node
        return self._string(
            (choose(condition, *pair) for pair in _paired(first.used, second.used)),
            (choose(condition, *pair) for pair in _paired(first.ones, second.ones)),
        )

    def lifted(self, string: Bits | str) -> Bits:
        if isinstance(string, Bits):
            return string
        return self._string([True] * len(string), (digit == "1" for digit in string))

    def appended(self, bits: Bits, bit: Term) -> Bits:
        node = bits.node
        used = (True, *node.used)
        if len(used) > self._capacity and is_unknown(used[-1]):
            problem = unsupported("a transcript of over n0 bits", "stop a guess at n0 bits")
            self._context.require(negate(used[-1]), problem)
            used = used[:-1]
        places = zip(used, (*node.used, False), (*node.ones, False), strict=False)
        return self._string(used, (choose(old, one, all_of(new, bit)) for new, old, one in places))

    def shortened(self, bits: Bits) -> Bits:
        return self._masked(bits, bits.node.used[1:])

    def _masked(self, bits: Bits, used: Iterable[Term]) -> Bits:
        used = tuple(used)
        return self._string(used, map(all_of, used, bits.node.ones))

    def last(self, bits: Bits) -> Term:
        node = bits.node
        return any_of(*(all_of(node.has_length(at), one) for at, one in enumerate(node.ones, 1)))

    def prefix(self, bits: Bits, count: Term) -> Bits:
        node = bits.node
        if not is_unknown(count):
            return self._string(node.used[: max(count, 0)], node.ones)
        return self._masked(bits, map(all_of, node.used, self._exceeds(count, len(node.used))))

    def suffix(self, bits: Bits, start: Term) -> Bits:
        rest, node = bits, bits.node
        for skipped, is_over in enumerate(self._exceeds(start, len(node.used)), 1):
            rest = self.chosen(
                is_over, self._string(node.used[skipped:], node.ones[skipped:]), rest
            )
        return rest

    def bit(self, bits: Bits, index: Term) -> Term:
        ones = bits.node.ones
        over = self._exceeds(index, len(ones))
        is_index = map(all_of, (True, *over), map(negate, over))
        return any_of(*map(all_of, is_index, ones))

    def ones(self, bits: Bits) -> Term:
        return reduce(add, bits.node.ones, 0)

    def equal(self, first: Bits | str, second: Bits | str) -> Term:
        ours, theirs = self.lifted(first).node, self.lifted(second).node
        if (key := (id(ours), id(theirs))) not in self._equal:
            pairs = (*_paired(ours.used, theirs.used), *_paired(ours.ones, theirs.ones))
            self._equal[key] = self._equal[key[::-1]] = all_of(*(iff(*pair) for pair in pairs))
        return self._equal[key]

    def _shared(self, first: Bits, second: Bits) -> list[Term]:
        """Whether each position is part of the common prefix."""
        ours, theirs, shared = first.node, second.node, [True]
        for *used, one, other in zip(ours.used, theirs.used, ours.ones, theirs.ones, strict=False):
            shared.append(all_of(shared[-1], *used, iff(one, other)))
        return shared[1:]

    def starts_with(self, bits: Bits | str, start: Bits | str) -> Term:
        start = self.lifted(start)
        shared = self._shared(self.lifted(bits), start)
        return all_of(*(implies(*pair) for pair in _paired(start.node.used, shared)))

    def within(self, first: Bits, second: Bits, distance: int) -> Term:
        """Whether at most `distance` edges of the tree lie between the two."""
        shared = self._shared(first, second)
        edges = [
            all_of(used, negate(common))
            for each in (first, second)
            for used, common in _paired(each.node.used, shared)
        ]
        open_ones = [edge for edge in edges if is_unknown(edge)]
        left = distance - sum(edge is True for edge in edges)
        return left >= 0 and (len(open_ones) <= left or z3.AtMost(*open_ones, left))
