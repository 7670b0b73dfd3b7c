"""Shorthand for proofs about the notions of `core.model.notions`."""

from collections.abc import Callable, Iterable
from functools import cached_property

import z3
from attrs import frozen

from onesixth.core import kernel
from onesixth.core.kernel import Formula, Theorem
from onesixth.core.model.notions import NOTIONS, Quantified, parts_of
from onesixth.core.statements.layered import STATEMENTS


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
    return parts_of(_quantifier_of(term).choice(*term.children()))


def instance(term: Formula, *values: Formula) -> list[Theorem]:
    """That a "for all" holds at `values`, or that `values` are enough for a "there is"."""
    choice = _quantifier_of(term).choice
    candidate = choice.symbol.range().constructor(0)(*values)
    return [*unfold(term), choice.unfold(*term.children(), candidate)]


def prove_claim(claim_id: str, name: str, by: Iterable[Theorem]) -> Theorem:
    """The last step of a claim's proof, whose goal is the statement without its contracts."""
    statement = STATEMENTS[claim_id]
    return kernel.prove(name, statement.conclusion.arg(0), given=statement.given, by=by)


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
