"""The rules by which small Z3 queries are chained into long proofs.

A proof gets a `Theorem` from Z3's `unsat`, by induction, by a definition, or from a hypothesis that
the theorem then carries by name. The rules about runs of the spec are in `core.rounds`.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import count
from typing import Any

import z3
from attrs import frozen

from onesixth.core import theorems
from onesixth.core.solver import EFFORT, Effort, Query, decide
from onesixth.core.theorems import (
    Derivation,
    Formula,
    MisusedRuleError,
    Premise,
    PremiseKind,
    Theorem,
)

__all__ = [
    "Definition",
    "Derivation",
    "Formula",
    "MisusedRuleError",
    "Theorem",
    "assume",
    "define",
    "define_choice",
    "define_recursively",
    "define_sequence",
    "discharge",
    "implication",
    "induction",
    "log_query",
    "logging_queries",
    "new_symbol",
    "prove",
]

_SYMBOLS = count(1)
_logs: list[list[Query]] = []


@frozen(eq=False)
class Definition:
    """A new function. Calling it gives a term."""

    symbol: Any
    parameters: tuple[Formula, ...]
    equation: Theorem
    """Its meaning, in terms of `parameters`."""

    def __call__(self, *arguments: Formula) -> Formula:
        return self.symbol(*arguments)

    def unfold(self, *arguments: Formula) -> Theorem:
        """The equation at these arguments."""
        return self.equation.at(*zip(self.parameters, arguments, strict=True))


def prove(
    name: str,
    goal: Formula,
    *,
    given: Sequence[Formula] = (),
    by: Iterable[Theorem] = (),
    effort: Effort = EFFORT,
) -> Theorem:
    """`given` implies `goal`. Z3 sees the formulas of `by` as they stand, so pass instances.

    Raises `UnprovedError` unless Z3 shows both that, and that `given` and `by` can hold together.
    """
    used = tuple(by)
    conditions = [z3.BoolSort().cast(each) for each in given]
    goal = z3.BoolSort().cast(goal)
    query = Query(name, (*(each.formula for each in used), *conditions), goal)
    log_query(query)
    decide(query, effort)
    return theorems.derived(implication(conditions, goal), used, query, rule="solve", name=name)


def log_query(query: Query) -> None:
    for log in _logs:
        log.append(query)


@contextmanager
def logging_queries() -> Iterator[list[Query]]:
    """The queries that are put to Z3 meanwhile. Those of a failed proof are in no theorem."""
    _logs.append([])
    try:
        yield _logs[-1]
    finally:
        _logs.pop()


def implication(given: Sequence[Formula], goal: Formula) -> Formula:
    """The formula of the theorem that `prove` makes."""
    return z3.Implies(z3.And(*given), goal) if given else goal


def assume(sentence: str, formula: Formula, over: Sequence[Formula] = ()) -> Theorem:
    """A hypothesis, for all values of `over`. It stays with every result until `discharge`."""
    premise = Premise(PremiseKind.HYPOTHESIS, sentence, formula, tuple(over))
    return theorems.posited(premise, "hypothesis")


def discharge(theorem: Theorem, hypothesis: Theorem, by: Iterable[Theorem]) -> Theorem:
    """`theorem` without a hypothesis that `assume` made, which is proved from `by` instead."""
    (premise,) = hypothesis.premises
    proof = prove(premise.sentence, premise.formula, by=by)
    theorems.require_free(premise.over, proof.premises)
    used = theorems.without(theorem, premise), proof
    return theorems.derived(theorem.formula, used, rule="discharge", hypothesis=hypothesis)


def induction(
    name: str,
    number: Formula,
    statement: Formula,
    *,
    base: Iterable[Theorem] = (),
    step: Callable[[Theorem], Iterable[Theorem]],
    over: Sequence[Formula] = (),
    effort: int = EFFORT,
) -> Theorem:
    """`statement` holds for every integer `number` ≥ 0.

    `base` proves it at 0. `step` is handed the theorem "`number` ≥ 0 and `statement`", which it
    may instantiate at the constants in `over`, and returns what proves it at `number` + 1.
    """
    if not z3.is_int(number) or any(number.eq(each) for each in over):
        raise MisusedRuleError(f"{name}: induction needs an integer that is not in `over`")
    at_zero = z3.substitute(statement, (number, z3.IntVal(0)))
    first = prove(f"{name}-base", at_zero, by=base, effort=effort)
    so_far = assume(f"{name} so far", z3.And(number >= 0, statement), over)
    at_next = z3.substitute(statement, (number, number + 1))
    following = prove(f"{name}-step", at_next, by=step(so_far), effort=effort)
    following = theorems.without(following, so_far.premises[0])
    formula = z3.Implies(number >= 0, statement)
    theorem = theorems.derived(formula, (first, following), rule="induction", hypothesis=so_far)
    theorems.require_free([number, *over], theorem.premises)
    return theorem


def define(name: str, parameters: Sequence[Formula], body: Formula) -> Definition:
    """f(parameters) = body."""
    symbol = _symbol_of(name, parameters, body.sort())
    return _defined("define", symbol, parameters, symbol(*parameters) == body, body)


def define_recursively(
    name: str,
    parameters: Sequence[Formula],
    base: Formula,
    step: Callable[[Callable[..., Formula]], Formula],
) -> Definition:
    """f(n, rest) is `base` for n ≤ 0, and otherwise `step(previous)`.

    n is the first parameter, and `previous(*others)` is f(n − 1, others) for any `others`.
    """
    number = parameters[0]
    symbol = _symbol_of(name, parameters, base.sort())
    if not z3.is_int(number):
        raise MisusedRuleError(f"{name}: recursion needs an integer as its first parameter")
    later = base.sort().cast(step(lambda *others: symbol(number - 1, *others)))
    if not all(use.arg(0).eq(number - 1) for use in _uses(symbol, later)):
        raise MisusedRuleError(f"{name}: a recursion may use its own function only at n − 1")
    equation = symbol(*parameters) == z3.If(number <= 0, base, later)
    return _defined("define-recursively", symbol, parameters, equation, base)


def define_sequence(
    name: str, parameters: Sequence[Formula], index: Formula, body: Formula
) -> Definition:
    """The array with f(parameters)[index] = body. `unfold` takes the index last."""
    symbol = _symbol_of(name, parameters, z3.ArraySort(index.sort(), body.sort()))
    equation = symbol(*parameters)[index] == body
    return _defined("define-sequence", symbol, [*parameters, index], equation, body)


def define_choice(
    name: str, parameters: Sequence[Formula], candidate: Formula, condition: Formula
) -> Definition:
    """f(parameters) meets `condition` if any `candidate` does. `unfold` takes a candidate last."""
    symbol = _symbol_of(name, parameters, candidate.sort())
    chosen = z3.substitute(condition, (candidate, symbol(*parameters)))
    meaning = z3.Implies(condition, chosen)
    return _defined("define-choice", symbol, [*parameters, candidate], meaning, condition)


def new_symbol(name: str, *sorts: Any) -> Any:
    """A function with a name of its own. The last sort is that of its result."""
    return z3.Function(f"{name}!{next(_SYMBOLS)}", *sorts)


def _symbol_of(name: str, parameters: Sequence[Formula], sort: Any) -> Any:
    return new_symbol(name, *(each.sort() for each in parameters), sort)


def _uses(symbol: Any, formula: Formula) -> list[Formula]:
    return [term for term in theorems.subterms(formula) if term.decl().eq(symbol)]


def _defined(
    rule: str, symbol: Any, parameters: Sequence[Formula], equation: Formula, body: Formula
) -> Definition:
    """`body` is the part of `equation` that must be made of older symbols alone."""
    if len({each.get_id() for each in parameters}) < len(parameters):
        raise MisusedRuleError(f"{symbol.name()}: a parameter is repeated")
    if _uses(symbol, body) or theorems.is_spoken_of(symbol):
        raise MisusedRuleError(f"{symbol.name()} is used before it is defined")
    meaning = Premise(PremiseKind.DEFINITION, symbol.name(), equation, tuple(parameters))
    return Definition(symbol, tuple(parameters), theorems.posited(meaning, rule, symbol=symbol))
