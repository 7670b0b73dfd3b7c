"""Sums, quantifiers and lemmas, as shorthand for the kernel's rules. Nothing here is trusted.

Z3 never sees a quantifier. "For all x" is defined as "for a chosen x that fails, if any does", and
each proof names the instances that it needs, which keeps every query small and its cost steady.
"""

from collections.abc import Callable, Sequence
from functools import cached_property

import z3
from attrs import frozen

from onesixth.core import kernel
from onesixth.core.kernel import Definition, Formula, Theorem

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


@frozen(eq=False, kw_only=True)
class Quantified(Notion):
    """`body` holds for all values of `bound`, or for some."""

    universal: bool
    choice: Definition

    def decided_by(self, term: Formula) -> list[Formula]:
        """The values that settle `term`: a counterexample or an example, if there is one."""
        return _parts(self.choice(*term.children()))


NOTIONS: dict[int, Notion] = {}
"""Every notion, under Z3's id of its symbol."""


def _with_epsilon(parameters: Sequence[Formula], *bodies: Formula) -> tuple[Formula, ...]:
    unchanged = all(z3.substitute(body, (epsilon, z3.RealVal(0))).eq(body) for body in bodies)
    return tuple(parameters) if unchanged else (*parameters, epsilon)


def _registered(notion: Notion) -> Notion:
    NOTIONS[notion.definition.symbol.get_id()] = notion
    return notion


def recursive(
    name: str, parameters: Sequence[Formula], base: Formula, step: Callable[[Formula], Formula]
) -> Notion:
    """`base` where the last parameter is 0, and otherwise `step` of the value one before."""
    *others, number = parameters
    rest = _with_epsilon(others, base, step(z3.FreshConst(base.sort())))
    definition = kernel.define_recursively(
        name, [number, *rest], base, lambda previous: step(previous(*rest))
    )
    body = definition.equation.formula.arg(1)
    return _registered(Notion(definition, (number, *rest), tuple(parameters), body))


def total(name: str, parameters: Sequence[Formula], term: Callable[[Formula], Formula]) -> Notion:
    """The sum of `term` from 0 to just below the last parameter. A true condition counts as 1."""
    added = term(parameters[-1] - 1)
    added = z3.If(added, 1, 0) if z3.is_bool(added) else added
    return recursive(name, parameters, z3.IntVal(0), lambda before: before + added)


def sequence(name: str, parameters: Sequence[Formula], index: Formula, body: Formula) -> Notion:
    """The sequence that has `body` at `index`."""
    full = _with_epsilon(parameters, body)
    definition = kernel.define_sequence(name, full, index, body)
    return _registered(Notion(definition, full, tuple(parameters), body, (index,)))


def for_all(
    name: str, parameters: Sequence[Formula], bound: Sequence[Formula], body: Formula
) -> Notion:
    return _quantified(name, parameters, bound, body, universal=True)


def exists(
    name: str, parameters: Sequence[Formula], bound: Sequence[Formula], body: Formula
) -> Notion:
    return _quantified(name, parameters, bound, body, universal=False)


def _quantified(
    name: str,
    parameters: Sequence[Formula],
    bound: Sequence[Formula],
    body: Formula,
    *,
    universal: bool,
) -> Notion:
    record = z3.Datatype(f"{name}_values")
    record.declare(f"{name}_of", *((f"{name}_{each}", each.sort()) for each in bound))
    candidate, full = z3.Const("candidate", record.create()), _with_epsilon(parameters, body)

    def body_at(values: Formula) -> Formula:
        return z3.substitute(body, *zip(bound, _parts(values), strict=True))

    settles = z3.Not(body_at(candidate)) if universal else body_at(candidate)
    choice = kernel.define_choice(f"{name}_choice", full, candidate, settles)
    definition = kernel.define(name, full, body_at(choice(*full)))
    shared = (definition, full, tuple(parameters), body, tuple(bound))
    return _registered(Quantified(*shared, universal=universal, choice=choice))


def _parts(record: Formula) -> list[Formula]:
    sort = record.sort()
    return [sort.accessor(0, place)(record) for place in range(sort.constructor(0).arity())]


def unfold(*terms: Formula) -> list[Theorem]:
    """The definition of each term's outermost notion, or of the sequence that it indexes."""
    theorems = []
    for term in terms:
        applied, *index = term.children() if z3.is_select(term) else [term]
        definition = NOTIONS[applied.decl().get_id()].definition
        theorems.append(definition.unfold(*applied.children(), *index))
    return theorems


def _quantifier_of(term: Formula) -> Quantified:
    notion = NOTIONS[term.decl().get_id()]
    if not isinstance(notion, Quantified):
        raise kernel.MisusedRuleError(f"{term.decl()} is not defined by a quantifier")
    return notion


def deciding(term: Formula) -> list[Formula]:
    """The values at which `unfold` states a quantified term: a counterexample, or an example."""
    return _quantifier_of(term).decided_by(term)


def instance(term: Formula, *values: Formula) -> list[Theorem]:
    """That a "for all" holds at `values`, or that `values` are enough for a "there is"."""
    choice = _quantifier_of(term).choice
    candidate = choice.symbol.range().constructor(0)(*values)
    return [*unfold(term), choice.unfold(*term.children(), candidate)]


@frozen(eq=False, slots=False)
class Lemma:
    """A theorem that is proved when first used. Calling it gives an instance."""

    variables: tuple[Formula, ...]
    build: Callable[[], Theorem]
    claim: str

    @cached_property
    def theorem(self) -> Theorem:
        return self.build()

    def __call__(self, *values: Formula) -> Theorem:
        theorem = self.theorem.at(*zip(self.variables, values, strict=True))
        return theorem.as_claim(self.claim) if self.claim else theorem


def lemma(*variables: Formula, claim: str = "") -> Callable[[Callable[[], Theorem]], Lemma]:
    """Whatever uses a lemma with a `claim` rests on that claim."""
    return lambda build: Lemma(variables, build, claim)
