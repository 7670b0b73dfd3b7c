"""What a theorem is, and the ways to make one with no proof. Only the core may import this.

A `Theorem` says that its formula holds whenever its premises do, for every value of the constants
that the premises leave free. So what a result assumes, trusts and rests on is read off the result.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from enum import Enum, auto
from typing import Any, TypeAlias, TypeVar

import z3
from attrs import evolve, field, frozen

from onesixth.core.solver import Query

Formula: TypeAlias = Any
"""A Z3 expression, or a Python number or truth value where one can stand for it."""

_Item = TypeVar("_Item")
_SEAL = object()
_spoken_of: set[str] = set()
"""The name of each function in a premise so far."""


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
    fixed: frozenset[int] = field(repr=False)
    """Z3's ids of the constants whose value the premise depends on."""
    rules: object = field(default=None, repr=False)
    """The constants or the variant that the runs follow, if the premise is about runs."""
    source: object = field(default=None, repr=False)
    """The evaluated round or opening that it ties to those runs."""

    @fixed.default
    def _other_constants(self) -> frozenset[int]:
        terms = list(subterms(self.formula))
        _spoken_of.update(each.decl().name() for each in terms)
        constants = {each.get_id() for each in terms if z3.is_const(each)}
        return frozenset(constants - {each.get_id() for each in self.over})


@frozen(eq=False, repr=False)
class Derivation:
    """How a theorem was made, for a certificate. No verdict depends on it."""

    rule: str
    """Its name in `certificates.verify`, which must be able to replay it."""
    used: tuple["Theorem", ...]
    parameters: Mapping[str, Any]


@frozen(eq=False)
class Theorem:
    formula: Formula
    premises: tuple[Premise, ...]
    queries: tuple[Query, ...]
    """Every query that the proof put to Z3, those of the theorems that it uses included."""
    rests_on: tuple[str, ...]
    """The ids of the claims that the proof uses directly."""
    claim: str = ""
    derivation: Derivation = field(default=Derivation("", (), {}), kw_only=True, repr=False)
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
        require_free([constant for constant, _ in pairs], self.premises)
        values = [(constant, constant.sort().cast(value)) for constant, value in pairs]
        formula = z3.substitute(self.formula, *values)
        derivation = Derivation("instance", (self,), {"values": values})
        return evolve(self, formula=formula, derivation=derivation, seal=_SEAL)

    def as_claim(self, claim_id: str) -> "Theorem":
        """The same theorem. Whatever is proved from it rests on `claim_id`."""
        return evolve(self, claim=claim_id, seal=_SEAL)


def axiom(sentence: str, formula: Formula, over: Sequence[Formula] = ()) -> Theorem:
    """A fact that is trusted, for all values of `over`. It appears in every result's `trusts`."""
    return posited(Premise(PremiseKind.AXIOM, sentence, formula, tuple(over)), "axiom")


def posited(premise: Premise, rule: str, **parameters: Any) -> Theorem:
    """The theorem that a premise follows from itself."""
    require_free(premise.over, ())
    derivation = Derivation(rule, (), parameters)
    return Theorem(premise.formula, (premise,), (), (), derivation=derivation, seal=_SEAL)


def derived(
    formula: Formula, used: Sequence[Theorem], *asked: Query, rule: str = "same", **parameters: Any
) -> Theorem:
    """The result of a rule, which vouches that `formula` follows from the theorems `used`.

    By the rule "same", it is the formula of one of them, and the others are its side conditions.
    """
    claims = ((each.claim,) if each.claim else each.rests_on for each in used)
    return Theorem(
        formula,
        _unique(premise for each in used for premise in each.premises),
        _unique((*(query for each in used for query in each.queries), *asked)),
        _unique(claim for ids in claims for claim in ids),
        derivation=Derivation(rule, tuple(used), parameters),
        seal=_SEAL,
    )


def without(theorem: Theorem, premise: Premise) -> Theorem:
    """For a rule that has shown the premise to hold."""
    kept = tuple(each for each in theorem.premises if each is not premise)
    return evolve(theorem, premises=kept, seal=_SEAL)


def is_spoken_of(symbol: Any) -> bool:
    """Whether some premise says something of it, so that a definition could contradict that."""
    return symbol.name() in _spoken_of


def require_free(constants: Iterable[Formula], premises: Sequence[Premise]) -> None:
    for constant in constants:
        if not z3.is_const(constant) or constant.decl().kind() != z3.Z3_OP_UNINTERPRETED:
            raise MisusedRuleError(f"{constant} is not a constant that can take any value")
        identity = constant.get_id()
        for premise in premises:
            if identity in premise.fixed:
                raise MisusedRuleError(f"{constant} is fixed by the premise '{premise.sentence}'")


def subterms(formula: Formula) -> Iterator[Formula]:
    """Each once. No rule is written for bound variables, so a formula may have none."""
    seen, waiting = set(), [formula]
    while waiting:
        term = waiting.pop()
        if (identity := term.get_id()) not in seen:
            if not z3.is_app(term):
                raise MisusedRuleError("a formula may not hold a quantifier or a bound variable")
            seen.add(identity)
            waiting += term.children()
            yield term


def _unique(items: Iterable[_Item]) -> tuple[_Item, ...]:
    return tuple(dict.fromkeys(items))
