"""Strings of 0 and 1 of any length, as the nodes of a binary tree.

The solver knows a node only through uninterpreted functions. Each operation records the facts
about the few nodes that it touches, and every such fact is true of real strings. So a proof holds
for real strings, while a counter-model may lack one.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import product
from typing import Any

import z3
from attrs import frozen

from onesixth.core.symbolic.arithmetic import Parities, add
from onesixth.core.symbolic.terms import Term, all_of, choose, equals, iff, implies, lift, negate

NODE = z3.DeclareSort("Bits")
_INT, _BOOL = z3.IntSort(), z3.BoolSort()
_LENGTH = z3.Function("length", NODE, _INT)
_ONES = z3.Function("ones", NODE, _INT)
_CHILD = z3.Function("child", NODE, _BOOL, NODE)
_PARENT = z3.Function("parent", NODE, NODE)
_LAST = z3.Function("last_bit", NODE, _BOOL)
_PREFIX = z3.Function("prefix", NODE, _INT, NODE)
_SUFFIX = z3.Function("suffix", NODE, _INT, NODE)
_BIT = z3.Function("bit", NODE, _INT, _BOOL)


@frozen(eq=False)
class Bits:
    """A string of bits that is not known."""

    node: Term
    length: Term
    made_from: "tuple[Bits, Term] | None" = None
    """The string and the bit, if this one was made by appending."""
    cut_from: "tuple[Bits, Term] | None" = None
    """The string and the place in it where this one starts, if this one is a slice."""


@frozen(eq=False)
class Extension:
    """Where `exists`, `longer` is `shorter` followed by `bit`."""

    exists: Term
    shorter: Bits
    bit: Term
    longer: Bits


EMPTY = Bits(z3.Const("empty", NODE), 0)


def is_bit_string(value: Any) -> bool:
    return isinstance(value, Bits) or (type(value) is str and not value.strip("01"))


class BitStrings:
    """Makes strings, and gives the facts about them to `assume`."""

    def __init__(self, assume: Callable[[Term], None], parities: Parities) -> None:
        self._assume, self._parities = assume, parities
        self._made: dict[int, Bits] = {}
        self.watchers: list[Callable[[Extension], None]] = []
        """Each is told of every two strings that differ by a last bit, to add its own facts."""
        self._extensions: list[Extension] = []
        self._asked: dict[tuple[str, int], Term] = {}
        assume(_LENGTH(EMPTY.node) == 0)

    @contextmanager
    def relating(self) -> Iterator[None]:
        """Tell the solver how the prefixes, bits and counts of ones that the block asks for carry
        over from each string to the next longer. The lemmas are quicker without these facts."""
        self._asked.clear()
        yield
        asked = [(question, term) for (question, _), term in self._asked.items()]
        for step, (question, at) in product(self._extensions, asked):
            sides, size = (step.shorter, step.longer), step.shorter.length
            if question == "prefix":
                fact = implies(at <= size, equals(*(self.prefix(each, at).node for each in sides)))
            elif question == "bit":
                fact = implies(at < size, iff(*(self.bit(each, at) for each in sides)))
            else:
                fact = self.ones(step.longer) == self.ones(step.shorter) + choose(step.bit, 1, 0)
            self._assume(implies(step.exists, fact))

    def _note(self, question: str, at: Term = 0) -> None:
        at = lift(at)
        self._asked[question, at.get_id()] = at

    def _is_new(self, bits: Bits) -> bool:
        if bits.node.get_id() in self._made:
            return False
        self._made[bits.node.get_id()] = bits
        self._assume(equals(_LENGTH(bits.node), bits.length))
        self._assume(implies(equals(bits.length, 0), bits.node == EMPTY.node))
        return True

    def _extends(self, extension: Extension) -> None:
        self._extensions.append(extension)
        for watcher in self.watchers:
            watcher(extension)

    def _with_parity(self, node: Term, odd: Term) -> Term:
        """The length of a node."""
        self._parities.note(length := _LENGTH(node), odd)
        return length

    def chosen(self, condition: Term, then: Bits, otherwise: Bits) -> Bits:
        if (node := choose(condition, then.node, otherwise.node)) is then.node:
            return then
        odd = choose(condition, *(self._parities.is_odd(each.length) for each in (then, otherwise)))
        return Bits(node, self._with_parity(node, odd))

    def of_node(self, node: Term) -> Bits:
        """The string that any term of the sort `NODE` stands for."""
        if self._is_new(bits := Bits(node, _LENGTH(node))):
            self._assume(bits.length >= 0)
        return bits

    def unknown(self, name: str, length: Term | None = None) -> Bits:
        """Any string, or any of a given length, which must not be negative."""
        if length is None:
            return self.of_node(z3.Const(name, NODE))
        self._is_new(bits := Bits(z3.Const(name, NODE), length))
        return bits

    def lifted(self, string: Bits | str) -> Bits:
        if isinstance(string, Bits):
            return string
        bits = EMPTY
        for digit in string:
            bits = self.appended(bits, digit == "1")
        return bits

    def appended(self, bits: Bits, bit: Term) -> Bits:
        node, odd = _CHILD(bits.node, lift(bit)), negate(self._parities.is_odd(bits.length))
        length = bits.length + 1 if isinstance(bits.length, int) else self._with_parity(node, odd)
        if self._is_new(longer := Bits(node, length, (bits, bit))):
            self._assume(equals(length, add(bits.length, 1)))
            self._assume(all_of(_PARENT(longer.node) == bits.node, iff(_LAST(longer.node), bit)))
            self._extends(Extension(True, bits, bit, longer))
        return self._made[longer.node.get_id()]

    def shortened(self, bits: Bits) -> Bits:
        """`bits[:-1]`."""
        if bits.made_from or bits is EMPTY:
            return bits.made_from[0] if bits.made_from else bits
        exists, last = bits.length > 0, _LAST(bits.node)
        node, odd = _PARENT(bits.node), all_of(exists, negate(self._parities.is_odd(bits.length)))
        if self._is_new(shorter := Bits(node, self._with_parity(node, odd))):
            self._assume(choose(exists, shorter.length == bits.length - 1, node == EMPTY.node))
            self._assume(implies(exists, bits.node == _CHILD(shorter.node, last)))
            self._extends(Extension(exists, shorter, last, bits))
        return shorter

    def last(self, bits: Bits) -> Term:
        """The last bit of a string that is not empty."""
        self.shortened(bits)
        if bits.cut_from:
            self.bit(bits, bits.length - 1)
        return bits.made_from[1] if bits.made_from else _LAST(bits.node)

    def prefix(self, bits: Bits, count: Term) -> Bits:
        """The first `count` bits: none if that is negative, and all if there are fewer."""
        self._note("prefix", count)
        length = choose(count <= 0, 0, choose(count <= bits.length, count, bits.length))
        start = Bits(_PREFIX(bits.node, lift(count)), length, cut_from=(bits, 0))
        if self._is_new(start):
            self._assume(implies(count >= bits.length, start.node == bits.node))
            if bits.made_from:
                shorter = bits.made_from[0]
                same = start.node == self.prefix(shorter, count).node
                self._assume(implies(count <= shorter.length, same))
        return start

    def suffix(self, bits: Bits, start: Term) -> Bits:
        """`bits[start:]`, where a negative `start` counts as 0."""
        start = choose(start <= 0, 0, start)
        length = choose(start <= bits.length, bits.length - start, 0)
        if self._is_new(end := Bits(_SUFFIX(bits.node, lift(start)), length, None, (bits, start))):
            self._assume(implies(equals(start, 0), end.node == bits.node))
        return end

    def bit(self, bits: Bits, index: Term) -> Term:
        """`bits[index]`, for an index from 0 to the length less 1."""
        self._note("bit", index)
        bit = _BIT(bits.node, lift(index))
        self._assume(implies(equals(add(index, 1), bits.length), bit == _LAST(bits.node)))
        if bits.made_from:
            shorter = bits.made_from[0]
            self._assume(implies(index < shorter.length, bit == self.bit(shorter, index)))
        if bits.cut_from:
            (whole, start), inside = bits.cut_from, all_of(index >= 0, index < bits.length)
            self._assume(implies(inside, bit == self.bit(whole, add(start, index))))
        return bit

    def next_prefix(self, bits: Bits, count: Term) -> Bits:
        """The first `count` + 1 bits, known to the solver as one more than the first `count`."""
        longer = self.appended(self.prefix(bits, count), self.bit(bits, count))
        inside = all_of(count >= 0, count < bits.length)
        self._assume(implies(inside, longer.node == self.prefix(bits, add(count, 1)).node))
        return longer

    def ones(self, bits: Bits) -> Term:
        """`bits.count("1")`."""
        self._note("ones")
        if bits.made_from:
            shorter, bit = bits.made_from
            self._assume(_ONES(bits.node) == self.ones(shorter) + choose(bit, 1, 0))
        self._assume(all_of(_ONES(bits.node) >= 0, _ONES(bits.node) <= bits.length))
        return _ONES(bits.node)

    def equal(self, first: Bits | str, second: Bits | str) -> Term:
        first, second = self.lifted(first), self.lifted(second)
        if first is EMPTY or second is EMPTY:
            return equals(first.length, second.length)
        return equals(first.node, second.node)

    def starts_with(self, bits: Bits | str, start: Bits | str) -> Term:
        start = self.lifted(start)
        return equals(self.prefix(self.lifted(bits), start.length).node, start.node)
