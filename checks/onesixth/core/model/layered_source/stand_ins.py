"""What the spec's code is handed in the place of a term. Any other use of one is refused."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import z3
from attrs import define, evolve, frozen

from onesixth.core.kernel import Formula
from onesixth.core.model.layered import VERTEX, root
from onesixth.core.model.layered_source import sorts
from onesixth.core.model.layered_source.sorts import (
    ANSWER,
    INT,
    LETTERS,
    REAL,
    SYMBOLS,
    TABLES,
    packed,
)
from onesixth.core.model.notions import parts_of
from onesixth.core.model.reading import merged
from onesixth.core.symbolic.failures import raised, unsupported
from onesixth.core.symbolic.terms import choose, larger, lift, smaller
from onesixth.core.symbolic.values import OneShot, StandIn, Value

if TYPE_CHECKING:
    from onesixth.core.model.layered_source.reader import Reader


class Opaque(StandIn):
    """A value that has only the attributes that it is given."""

    term: Formula = None

    def __init__(self, **attributes: Value) -> None:
        vars(self).update(attributes)

    def __bool__(self) -> bool:
        raise unsupported("the truth of this value", "write the condition out")


class Element(Opaque):
    """A vertex, a letter or a symbol. It can only be compared with another."""

    def __eq__(self, other: Value) -> Formula:
        return other is not None and self.term == term_of(other, self.term.sort())

    __hash__ = object.__hash__


@define(eq=False)
class Passes(Opaque, OneShot):
    """An iterator: `item` gives the value of each of its `length` passes."""

    _reader: "Reader"
    length: Formula
    item: Callable[[Formula], Value]

    def loop(self, variables: Value, body: Value) -> Value:
        return self._reader.loop(self, variables, body)


@frozen(eq=False)
class Stretch(Opaque):
    """A finite path or word, or the alphabet."""

    _reader: "Reader"
    source: Formula
    start: Formula
    length: Formula

    @property
    def term(self) -> Formula:
        return sorts.part_of(self.source, self.start, self.length)

    def passes(self) -> Passes:
        return Passes(self._reader, self.length, self._entry)

    def _entry(self, place: Formula) -> Element:
        return Element(term=self.source[self.start + place])

    def loop(self, variables: Value, body: Value) -> Value:
        return self.passes().loop(variables, body)

    def __len__(self) -> Formula:
        return self.length

    def _within(self, end: Value) -> Formula:
        end = term_of(end, INT)
        return choose(end < 0, larger(end + self.length, 0), smaller(end, self.length))

    def __getitem__(self, ends: Value) -> Value:
        if not isinstance(ends, slice) or ends.step is not None:
            raise unsupported("this index", "take a slice with no step")
        if type(ends.start) is int and ends.start == -2 and ends.stop is None:
            # A token is unpacked and compared entry by entry, so its length must be known.
            self._reader.evaluator.require(
                self.length >= 2, unsupported("half a token", "send two")
            )
            last = evolve(self, start=self.start + self.length - 2, length=2)
            return (last._entry(0), last._entry(1)) if self.term.sort() == SYMBOLS else last
        low = 0 if ends.start is None else self._within(ends.start)
        high = self.length if ends.stop is None else self._within(ends.stop)
        return evolve(self, start=self.start + low, length=larger(high - low, 0))


@frozen(eq=False)
class Members(Opaque):
    """A set."""

    _reader: "Reader"
    term: Formula

    @property
    def _kind(self) -> sorts.FiniteSort:
        return sorts.FINITE[self.term.sort()]

    def _key(self, key: Value) -> Formula:
        return term_of(key, self._kind.key.range())

    def passes(self) -> Passes:
        key = self._kind.key
        return Passes(
            self._reader, self.__len__(), lambda k: value_of(self._reader, key(self.term, k))
        )

    def __len__(self) -> Formula:
        return self._kind.size(self.term)

    def __contains__(self, key: Value) -> Formula:
        return self._kind.has(self.term, self._key(key))


class DeficitTable(Members):
    """A dictionary from vertices to fractions."""

    def __getitem__(self, key: Value) -> Formula:
        self._reader.evaluator.require(self.__contains__(key), raised("KeyError"))
        return TABLES.value(self.term, self._key(key))

    def with_item(self, key: Value, value: Value) -> "DeficitTable":
        return evolve(self, term=TABLES.put(self.term, self._key(key), term_of(value, REAL)))

    def items(self) -> Passes:
        def pair(place: Formula) -> Value:
            key = TABLES.key(self.term, place)
            return Element(term=key), TABLES.value(self.term, key)

        return Passes(self._reader, self.__len__(), pair)


def value_of(reader: "Reader", term: Formula) -> Value:
    """What stands for the term in evaluated code."""
    sort = term.sort()
    if sort in sorts.ELEMENTS:
        return Element(term=term)
    if sort in (LETTERS, SYMBOLS):
        return Stretch(reader, *parts_of(term))
    if sort in sorts.FINITE:
        return (DeficitTable if sort == TABLES.sort else Members)(reader, term)
    if sort == ANSWER:
        found, vertex = parts_of(term)
        return reader.evaluator.merger.either(found, Element(term=vertex), None)
    if sort == sorts.MOMENT:
        number, alices, bobs, hers, his = (value_of(reader, each) for each in parts_of(term))
        alice = Opaque(guess=Opaque(updates=alices), history=hers)
        return Opaque(
            round=number, alice=alice, bob=Opaque(guess=Opaque(updates=bobs), history=his)
        )
    return term


def term_of(value: Value, sort: Any = None) -> Formula:
    """The term for a value of evaluated code, which must be of this `sort` if one is given."""

    def of_option(option: Value) -> Formula:
        if sort is not None and sort == ANSWER:
            vertex = root if option is None else term_of(option, VERTEX)
            return packed(ANSWER, option is not None, vertex)
        term = option.term if isinstance(option, Opaque) else lift(option)
        if not z3.is_expr(term) or (sort is not None and term.sort() != sort):
            raise unsupported("a value of this type", "keep to the annotated types")
        return term

    return merged(value, of_option)
