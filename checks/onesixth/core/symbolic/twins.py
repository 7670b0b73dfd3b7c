"""Twins are values that are equal and can still be told apart, such as 1 and True.

Which twin a set or a cache keeps depends on an order that the evaluator does not follow.
"""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations, product
from typing import TypeAlias

from onesixth.core.symbolic.context import Context
from onesixth.core.symbolic.equality import compared_fields, family_of, type_of
from onesixth.core.symbolic.failures import unsupported
from onesixth.core.symbolic.origins import is_generated, is_harness
from onesixth.core.symbolic.terms import all_of, negate
from onesixth.core.symbolic.values import Guarded, Route, Value, field_names, parts_of

Types: TypeAlias = set[tuple[Route, type]]
"""The types that each part of some values may have."""


def types_in(*values: Value) -> Types:
    return {(route, type_of(part)) for value in values for route, part in parts_of(value)}


def _facing(first: Types, second: Types) -> Iterator[tuple[type, type]]:
    """The types of the parts that a comparison may set against each other."""
    for (route, one), (other_route, other) in product(first, second):
        steps = zip(route, other_route, strict=False)
        if len(route) == len(other_route) and all(x == y or None in (x, y) for x, y in steps):
            yield one, other


def _hides_differences(cls: Value) -> bool:
    """Whether its `==` may leave something out."""
    if is_harness(cls.__module__):
        return False
    family, names = family_of(cls), field_names(cls)
    if family not in (None, object) and names is not None:
        return len(compared_fields(cls)) < len(names) or not is_generated(cls.__init__)
    return family in (None, range)


def may_be_twins(first: Types, second: Types) -> bool:
    return any(
        (one is not other and family_of(one) is family_of(other))
        or _hides_differences(one)
        or _hides_differences(other)
        for one, other in _facing(first, second)
        if object not in (family_of(one), family_of(other))
    )


def require_no_twins(context: Context, entries: Sequence[Guarded]) -> None:
    """Among items that come in the order of a set."""
    types = types_in(*(item for _, item in entries))
    if not may_be_twins(types, types):
        return
    problem = unsupported("keeping one of two equal items from a set", "give them one type")
    for (here, one), (there, other) in combinations(entries, 2):
        if may_be_twins(types_in(one), types_in(other)):
            context.require(negate(all_of(here, there, context.merger.equal(one, other))), problem)


def is_totally_ordered(values: Iterable[Value]) -> bool:
    """Whether any two values of these types can be compared, and are equal if neither is less."""
    types = types_in(*values)
    return all(
        family_of(one) is family_of(other) and family_of(one) in (Fraction, str, tuple, list)
        for one, other in _facing(types, types)
    )
