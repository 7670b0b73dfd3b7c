"""The rules by which small Z3 queries are chained into long proofs.

A `Theorem` says that its formula holds whenever its premises do, for every value of the constants
that the premises leave free. Only this module makes one: from Z3's `unsat`, by induction, by a
definition, or from a premise that the theorem then carries by name. So what a result assumes,
trusts and rests on is read off the result.
"""

from collections.abc import Callable, Iterable, Sequence
from enum import Enum, auto
from itertools import count
from typing import Any, TypeAlias

import z3
from attrs import evolve, field, frozen

from onesixth.proofs.queries import EFFORT, Effort, Query, decide

Formula: TypeAlias = Any
"""A Z3 expression, or a Python number or truth value where one can stand for it."""

_SEAL = object()
_DEFINITIONS = count(1)


class MisusedRuleError(Exception):
    """A proof broke a rule's side condition. That is a fault in the proof, not a verdict."""


class PremiseKind(Enum):
    HYPOTHESIS = auto()
    """Part of the statement."""
    AXIOM = auto()
    """Trusted without proof."""
    DEFINITION = auto()
    """True of a new symbol whatever the older ones mean."""


@frozen(eq=False)
class Premise:
    """`formula` holds for every value of the constants in `over`."""

    kind: PremiseKind
    sentence: str
    formula: Formula
    over: tuple[Formula, ...]
    fixed: frozenset[int] = field(init=False, repr=False)
    """Z3's ids of the other constants in `formula`."""

    @fixed.default
    def _other_constants(self) -> frozenset[int]:
        return _constants_in(self.formula) - {each.get_id() for each in self.over}


@frozen(eq=False)
class Theorem:
    formula: Formula
    premises: tuple[Premise, ...]
    queries: tuple[Query, ...]
    """Every query that the proof put to Z3, those of the theorems that it uses included."""
    rests_on: tuple[str, ...]
    """The ids of the claims that the proof uses directly."""
    claim: str = ""
    _seal: object = field(default=None, kw_only=True, repr=False)

    def __attrs_post_init__(self) -> None:
        if self._seal is not _SEAL:
            raise MisusedRuleError("only a rule of the kernel makes a theorem")
        # Spent, so that a copy with another formula is refused too.
        object.__setattr__(self, "_seal", None)

    @property
    def trusts(self) -> tuple[str, ...]:
        return _unique(each.sentence for each in self.premises if each.kind is PremiseKind.AXIOM)

    @property
    def hypotheses(self) -> tuple[Premise, ...]:
        return tuple(each for each in self.premises if each.kind is PremiseKind.HYPOTHESIS)

    def at(self, *pairs: tuple[Formula, Formula]) -> "Theorem":
        """The instance in which each (constant, value) pair is substituted, all at once."""
        _require_free([constant for constant, _ in pairs], self.premises)
        values = [(constant, constant.sort().cast(value)) for constant, value in pairs]
        return evolve(self, formula=z3.substitute(self.formula, *values), seal=_SEAL)

    def as_claim(self, claim_id: str) -> "Theorem":
        """The same theorem. Whatever is proved from it rests on `claim_id`."""
        return evolve(self, claim=claim_id, seal=_SEAL)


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
    decide(query, effort)
    return _derived(z3.Implies(z3.And(conditions), goal) if conditions else goal, used, query)


def assume(sentence: str, formula: Formula, over: Sequence[Formula] = ()) -> Theorem:
    """A hypothesis, for all values of `over`. It stays with every result until `discharge`."""
    return _posited(PremiseKind.HYPOTHESIS, sentence, formula, over)


def axiom(
    sentence: str, formula: Formula, over: Sequence[Formula] = (), because: Iterable[Theorem] = ()
) -> Theorem:
    """A fact that is trusted, for all values of `over`. It appears in every result's `trusts`.

    Where the trust is only that some theorems carry over to `formula`, `because` names them.
    """
    posited = _posited(PremiseKind.AXIOM, sentence, formula, over)
    return _derived(formula, (*because, posited))


def discharge(theorem: Theorem, hypothesis: Theorem, by: Iterable[Theorem]) -> Theorem:
    """`theorem` without a hypothesis that `assume` made, which is proved from `by` instead."""
    (premise,) = hypothesis.premises
    proof = prove(premise.sentence, premise.formula, by=by)
    _require_free(premise.over, proof.premises)
    return _derived(theorem.formula, (_without(theorem, premise), proof))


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
    following = _without(following, so_far.premises[0])
    theorem = _derived(z3.Implies(number >= 0, statement), (first, following))
    _require_free([number, *over], theorem.premises)
    return theorem


def define(name: str, parameters: Sequence[Formula], body: Formula) -> Definition:
    """f(parameters) = body."""
    symbol = _new_symbol(name, parameters, body.sort())
    return _defined(symbol, parameters, symbol(*parameters) == body)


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
    symbol = _new_symbol(name, parameters, base.sort())
    if not z3.is_int(number):
        raise MisusedRuleError(f"{name}: recursion needs an integer as its first parameter")
    later = step(lambda *others: symbol(number - 1, *others))
    return _defined(symbol, parameters, symbol(*parameters) == z3.If(number <= 0, base, later))


def define_sequence(
    name: str, parameters: Sequence[Formula], index: Formula, body: Formula
) -> Definition:
    """The array with f(parameters)[index] = body. `unfold` takes the index last."""
    symbol = _new_symbol(name, parameters, z3.ArraySort(index.sort(), body.sort()))
    return _defined(symbol, [*parameters, index], symbol(*parameters)[index] == body)


def choose(
    name: str, parameters: Sequence[Formula], candidate: Formula, condition: Formula
) -> Definition:
    """f(parameters) meets `condition` if any `candidate` does. `unfold` takes a candidate last."""
    symbol = _new_symbol(name, parameters, candidate.sort())
    chosen = z3.substitute(condition, (candidate, symbol(*parameters)))
    return _defined(symbol, [*parameters, candidate], z3.Implies(condition, chosen))


def _new_symbol(name: str, parameters: Sequence[Formula], sort: Any) -> Any:
    sorts = [each.sort() for each in parameters]
    return z3.Function(f"{name}!{next(_DEFINITIONS)}", *sorts, sort)


def _defined(symbol: Any, parameters: Sequence[Formula], equation: Formula) -> Definition:
    if len({each.get_id() for each in parameters}) < len(parameters):
        raise MisusedRuleError(f"{symbol.name()}: a parameter is repeated")
    meaning = _posited(PremiseKind.DEFINITION, symbol.name(), equation, parameters)
    return Definition(symbol, tuple(parameters), meaning)


def _posited(
    kind: PremiseKind, sentence: str, formula: Formula, over: Sequence[Formula]
) -> Theorem:
    _require_free(over, ())
    return Theorem(formula, (Premise(kind, sentence, formula, tuple(over)),), (), (), seal=_SEAL)


def _derived(formula: Formula, used: Sequence[Theorem], *asked: Query) -> Theorem:
    claims = ((each.claim,) if each.claim else each.rests_on for each in used)
    return Theorem(
        formula,
        _unique(premise for each in used for premise in each.premises),
        _unique((*(query for each in used for query in each.queries), *asked)),
        _unique(claim for ids in claims for claim in ids),
        seal=_SEAL,
    )


def _without(theorem: Theorem, premise: Premise) -> Theorem:
    kept = tuple(each for each in theorem.premises if each is not premise)
    return evolve(theorem, premises=kept, seal=_SEAL)


def _require_free(constants: Iterable[Formula], premises: Sequence[Premise]) -> None:
    for constant in constants:
        if not z3.is_const(constant) or constant.decl().kind() != z3.Z3_OP_UNINTERPRETED:
            raise MisusedRuleError(f"{constant} is not a constant that can take any value")
        identity = constant.get_id()
        for premise in premises:
            if identity in premise.fixed:
                raise MisusedRuleError(f"{constant} is fixed by the premise '{premise.sentence}'")


def _constants_in(formula: Formula) -> frozenset[int]:
    seen, constants, waiting = set(), set(), [formula]
    while waiting:
        term = waiting.pop()
        if (identity := term.get_id()) not in seen:
            seen.add(identity)
            children = term.children() if not z3.is_var(term) else []
            waiting += children
            if not children:
                constants.add(identity)
    return frozenset(constants)


def _unique(items: Iterable[Any]) -> tuple[Any, ...]:
    return tuple(dict.fromkeys(items))
