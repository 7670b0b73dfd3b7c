"""The sorts of the values that the spec's functions on layered codes take and give."""

from typing import Any

import z3
from attrs import frozen

from onesixth.core.kernel import Formula
from onesixth.core.model.layered import LETTER, PATH, SYMBOL, VERTEX, WORD

INT, REAL, BOOL = z3.IntSort(), z3.RealSort(), z3.BoolSort()


def _record(name: str, **fields: Any) -> Any:
    sort = z3.Datatype(name)
    sort.declare(f"{name}_of", *((f"{name}_{field}", each) for field, each in fields.items()))
    return sort.create()


def packed(sort: Any, *parts: Formula) -> Formula:
    return sort.constructor(0)(*parts)


LETTERS = _record("Letters", source=PATH, start=INT, length=INT)
"""A finite path: so many entries of an endless one, from some place on."""
SYMBOLS = _record("Symbols", source=WORD, start=INT, length=INT)
"""A finite word, in the same way."""
ANSWER = _record("Answer", found=BOOL, vertex=VERTEX)
"""A vertex, or `None`."""
MOMENT = _record("Moment", round=INT, alice=LETTERS, bob=LETTERS, hers=SYMBOLS, his=SYMBOLS)
"""The round of a `Moment`, each party's path, and each party's history."""
ELEMENTS = (VERTEX, LETTER, SYMBOL)

alphabet, letters = z3.Const("alphabet", PATH), z3.Int("letters")
"""The graph's alphabet is the first so many entries."""
place_of_letter = z3.Function("place_of_letter", LETTER, INT)


def part_of(sequence: Formula, start: Formula, length: Formula) -> Formula:
    """So many entries of an endless path or word, from `start` on."""
    return packed(LETTERS if sequence.sort() == PATH else SYMBOLS, sequence, start, length)


@frozen(eq=False)
class FiniteSort:
    """Python's dictionaries from some keys to fractions. A set is one whose values are not used."""

    sort: Any
    empty: Formula
    put: Any
    """A copy in which a key has a value."""
    has: Any
    value: Any
    size: Any
    key: Any
    """The key that a loop meets after so many others."""
    place: Any
    """How many keys a loop meets before this one."""

    @classmethod
    def named(cls, name: str, keys: Any) -> "FiniteSort":
        sort = z3.DeclareSort(name.title().replace("_", ""))
        return cls(
            sort,
            z3.Const(f"{name}_empty", sort),
            z3.Function(f"{name}_put", sort, keys, REAL, sort),
            z3.Function(f"{name}_has", sort, keys, BOOL),
            z3.Function(f"{name}_value", sort, keys, REAL),
            z3.Function(f"{name}_size", sort, INT),
            z3.Function(f"{name}_key", sort, INT, keys),
            z3.Function(f"{name}_place", sort, keys, INT),
        )


TABLES = FiniteSort.named("deficit_table", VERTEX)
VERTEX_SETS = FiniteSort.named("vertex_set", VERTEX)
NUMBER_SETS = FiniteSort.named("number_set", INT)
FINITE = {each.sort: each for each in (TABLES, VERTEX_SETS, NUMBER_SETS)}
