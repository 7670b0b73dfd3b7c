"""Sums, sequences and quantifiers, as shorthand for the kernel's definitions.

Z3 never sees a quantifier. "For all x" is defined as "for a chosen x that fails, if any does", and
each proof names the instances that it needs, which keeps every query small and its cost steady.

A notion for a function of the spec that is not read names, in `mirrors`, the sentence that says so.
"""

from collections.abc import Callable, Sequence

import z3
from attrs import evolve, field, frozen

from onesixth.core import kernel
from onesixth.core.axioms.layered import mirroring
from onesixth.core.kernel import Definition, Formula

epsilon = z3.Real("epsilon")
"""A last parameter of each definition that depends on it, which callers leave out."""


@frozen(eq=False)
class Notion:
    """A defined function or predicate. Calling it gives a term."""

    definition: Definition
    parameters: tuple[Formula, ...]
    """Those of the symbol, in its order."""
    written: tuple[Formula, ...]
    """The parameters that callers give, in their order."""
    body: Formula
    bound: tuple[Formula, ...] = ()
    """The index of a sequence, or the variables of a quantifier."""

    def __call__(self, *arguments: Formula) -> Formula:
        given = {each.get_id(): value for each, value in zip(self.written, arguments, strict=True)}
        return self.definition(*(given.get(each.get_id(), each) for each in self.parameters))


@frozen(eq=False)
class Quantified(Notion):
    """`body` holds for all values of `bound`, or for some."""

    universal: bool = field(kw_only=True)
    choice: Definition = field(kw_only=True)


NOTIONS: dict[int, Notion] = {}
"""Every notion, under Z3's id of its symbol."""


def _with_epsilon(parameters: Sequence[Formula], *bodies: Formula) -> tuple[Formula, ...]:
    unchanged = all(z3.substitute(body, (epsilon, z3.RealVal(0))).eq(body) for body in bodies)
    return tuple(parameters) if unchanged else (*parameters, epsilon)


def _registered(notion: Notion, mirrors: str) -> Notion:
    if mirrors:
        notion = evolve(notion, definition=mirroring(mirrors, notion.definition))
    NOTIONS[notion.definition.symbol.get_id()] = notion
    return notion


def recursive(
    name: str,
    parameters: Sequence[Formula],
    base: Formula,
    step: Callable[[Formula], Formula],
    mirrors: str = "",
) -> Notion:
    """`base` where the last parameter is 0, and otherwise `step` of the value one before."""
    *others, number = parameters
    rest = _with_epsilon(others, base, step(z3.FreshConst(base.sort())))
    definition = kernel.define_recursively(
        name, [number, *rest], base, lambda previous: step(previous(*rest))
    )
    body = definition.equation.formula.arg(1)
    return _registered(Notion(definition, (number, *rest), tuple(parameters), body), mirrors)


def total(
    name: str, parameters: Sequence[Formula], term: Callable[[Formula], Formula], mirrors: str = ""
) -> Notion:
    """The sum of `term` from 0 to just below the last parameter. A true condition counts as 1."""
    added = term(parameters[-1] - 1)
    added = z3.If(added, 1, 0) if z3.is_bool(added) else added
    return recursive(name, parameters, z3.IntVal(0), lambda before: before + added, mirrors)


def sequence(name: str, parameters: Sequence[Formula], index: Formula, body: Formula) -> Notion:
    """The sequence that has `body` at `index`."""
    full = _with_epsilon(parameters, body)
    definition = kernel.define_sequence(name, full, index, body)
    return _registered(Notion(definition, full, tuple(parameters), body, (index,)), "")


def for_all(
    name: str,
    parameters: Sequence[Formula],
    bound: Sequence[Formula],
    body: Formula,
    mirrors: str = "",
) -> Notion:
    return _quantified(name, parameters, bound, body, mirrors, universal=True)


def exists(
    name: str,
    parameters: Sequence[Formula],
    bound: Sequence[Formula],
    body: Formula,
    mirrors: str = "",
) -> Notion:
    return _quantified(name, parameters, bound, body, mirrors, universal=False)


def _quantified(
    name: str,
    parameters: Sequence[Formula],
    bound: Sequence[Formula],
    body: Formula,
    mirrors: str,
    *,
    universal: bool,
) -> Notion:
    record = z3.Datatype(f"{name}_values")
    record.declare(f"{name}_of", *((f"{name}_{each}", each.sort()) for each in bound))
    candidate, full = z3.Const("candidate", record.create()), _with_epsilon(parameters, body)

    def body_at(values: Formula) -> Formula:
        return z3.substitute(body, *zip(bound, parts_of(values), strict=True))

    settles = z3.Not(body_at(candidate)) if universal else body_at(candidate)
    choice = kernel.define_choice(f"{name}_choice", full, candidate, settles)
    definition = kernel.define(name, full, body_at(choice(*full)))
    shared = (definition, full, tuple(parameters), body, tuple(bound))
    return _registered(Quantified(*shared, universal=universal, choice=choice), mirrors)


def parts_of(record: Formula) -> list[Formula]:
    sort = record.sort()
    return [sort.accessor(0, place)(record) for place in range(sort.constructor(0).arity())]
