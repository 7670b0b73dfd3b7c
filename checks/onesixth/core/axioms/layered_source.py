"""What is trusted in reading the spec's functions on layered codes from their source."""

from functools import cache

import z3

from onesixth.core.grounds import Ground
from onesixth.core.kernel import Formula, Theorem, prove
from onesixth.core.model.layered import LETTER, below
from onesixth.core.model.layered_source.functions import read
from onesixth.core.model.layered_source.reader import PASSES, SpecFunction
from onesixth.core.model.layered_source.sorts import (
    FINITE,
    FiniteSort,
    alphabet,
    letters,
    place_of_letter,
)
from onesixth.core.theorems import axiom

STAND_INS = (
    "The formulas for Python's loops, slices, finite sets and dictionaries mean what CPython "
    "computes. A layered code's `move` and `label` are functions, no vertex is `None`, and a "
    "path's letters are in the alphabet."
)

_letter = z3.Const("letter", LETTER)
_place = place_of_letter(_letter)
_IN_ALPHABET = axiom(
    STAND_INS, z3.And(below(_place, letters), alphabet[_place] == _letter), [_letter]
)


def as_read(function: SpecFunction) -> Theorem:
    """The equations for the function's result and loops, for all its arguments and `PASSES`.

    They are true only of source that raises no exception, so they carry the proof of that.
    """
    found, over = read(function), (*function.constants, *PASSES)
    # Every reading uses the stand-ins, so it carries their sentence too.
    trusted = axiom(Ground.EVALUATOR.value, found.equations, over), _IN_ALPHABET
    return prove(f"{function.name}-as-read", found.equations, by=[*trusted, found.never_raises])


@cache
def _laws(kind: FiniteSort) -> tuple[Theorem, Theorem, list[Formula]]:
    whole, (key, other) = z3.Const("whole", kind.sort), z3.Consts("key other", kind.key.range())
    value, number = z3.Real("value"), z3.Int("number")
    larger, place = kind.put(whole, other, value), kind.place(whole, key)
    met = kind.key(whole, number)
    building = z3.And(
        z3.Not(kind.has(kind.empty, key)),
        kind.size(kind.empty) == 0,
        kind.has(larger, key) == z3.Or(key == other, kind.has(whole, key)),
        kind.value(larger, key) == z3.If(key == other, value, kind.value(whole, key)),
        kind.size(larger) == kind.size(whole) + z3.If(kind.has(whole, other), 0, 1),
    )
    listing = z3.And(
        kind.size(whole) >= 0,
        z3.Implies(
            kind.has(whole, key),
            z3.And(below(place, kind.size(whole)), kind.key(whole, place) == key),
        ),
        z3.Implies(
            below(number, kind.size(whole)),
            z3.And(kind.has(whole, met), kind.place(whole, met) == number),
        ),
    )
    over = [whole, key, other, value, number]
    return axiom(STAND_INS, building, over), axiom(STAND_INS, listing, over), over


def after_putting(whole: Formula, other: Formula, value: Formula, key: Formula) -> Theorem:
    """The size and `key` of a set or dictionary: when empty, and once `other` is put in `whole`."""
    building, _, over = _laws(FINITE[whole.sort()])
    return building.at(*zip(over, (whole, key, other, value), strict=False))


def each_key_once(whole: Formula, key: Formula, number: Formula) -> Theorem:
    """A loop over `whole` meets `key` if that is in it, and after `number` passes a new member."""
    _, listing, over = _laws(FINITE[whole.sort()])
    return listing.at((over[0], whole), (over[1], key), (over[-1], number))


def in_alphabet(letter: Formula) -> Theorem:
    return _IN_ALPHABET.at((_letter, letter))
