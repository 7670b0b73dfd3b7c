"""The evaluated terms that a proof has used, by what each claims to be."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TypeAlias

from attrs import asdict, field, frozen

from onesixth.core.kernel import Theorem
from onesixth.core.model.any_round import AnyRound
from onesixth.core.model.coins import RUN, STEP
from onesixth.core.model.figures import SIDES
from onesixth.core.model.opening import Opening
from onesixth.core.model.transition import Transition
from onesixth.core.symbolic.failures import any_failure
from onesixth.core.symbolic.terms import Term, all_of, lift
from onesixth.core.symbolic.values import Items, Value
from onesixth.proofs.theorem.every_round import OWN_VALUE

Topic: TypeAlias = tuple[str, object]
"""Something that is compared: its name for the user, and what tells it from others of that name."""

MOMENT: Topic = "the state before the delivery", None
OUTCOMES: Topic = "the outcomes of the delivery", None
GIVEN: Topic = "the facts that Z3 is given", None
FAILS: Topic = "whether the code raises", None
INVARIANT, FACTS, POTENTIAL, CLAIM = (
    "the invariant",
    "the potentials and the other facts of the lemmas",
    "the potential",
    "the claim's hypothesis or conclusion",
)

_POTENTIALS: list[tuple[Term, Topic]] = [
    (figure(*place), (POTENTIAL, (role, outcome)))
    for role, figure in OWN_VALUE.items()
    for place, outcome in [
        ((RUN, 0), None),
        ((RUN, STEP), None),
        ((SIDES[0], STEP + 1), 0),
        ((SIDES[1], STEP + 1), -1),
    ]
]
"""A variant's own potential, before the delivery or after its first or its last outcome."""


@frozen
class Use:
    """What a proof has read of one evaluated round, or opening."""

    source: Transition | Opening
    is_whole: bool = True
    """Otherwise only the invariant's proof has read it. Its other terms may then be those of
    another claim, or of an attempt that failed."""
    figures: Mapping[Topic, Term] = field(factory=dict, eq=frozenset)

    @property
    def terms(self) -> dict[Topic, Value]:
        source, terms = self.source, dict(self.figures)
        given, failures, invariant = source.step.given, source.step.failures, source.step.kept
        if self.is_whole:
            given, failures = source.given, tuple(source.setting.evaluator.failures)
        if isinstance(source, Transition):
            outcomes = tuple((side.possible, (side.chance, side.delivery)) for side in source.sides)
            terms[OUTCOMES], invariant = Items(tuple, outcomes), source.invariant
            terms |= claim_terms(source) if self.is_whole else {}
        if isinstance(source, AnyRound) and self.is_whole:
            terms[FACTS, source.reading] = asdict(source.facts, recurse=False)
        terms |= {(INVARIANT, name): part for name, part in invariant.items()}
        return terms | {MOMENT: source.moment, GIVEN: all_of(*given), FAILS: any_failure(failures)}


def claim_terms(source: Transition) -> dict[Topic, Value]:
    return {
        (CLAIM, claim): {"met": terms.met, "holds": terms.holds}
        for claim, terms in source.step_terms.items()
    }


def uses_in(theorems: Sequence[Theorem]) -> list[Use]:
    of_invariant, figures = set(), dict[object, dict[Topic, Term]]()
    for step in _steps(theorems):
        rule, parameters = step.derivation.rule, step.derivation.parameters
        if rule == "invariant":
            of_invariant |= {link.premises[0] for link, _ in parameters["cases"]}
        for figure, term in parameters["pairs"] if rule == "evaluation" else ():
            # A figure that the source says nothing of is an unknown, which claims nothing.
            if not lift(term).decl().name().startswith("unbound_"):
                own = {topic: term for known, topic in _POTENTIALS if known.eq(figure)}
                figures.setdefault(step.premises[0].source, {}).update(own)
    is_whole: dict[Transition | Opening, bool] = {}
    for premise in (each for theorem in theorems for each in theorem.premises):
        if isinstance(source := premise.source, Transition | Opening):
            is_whole[source] = is_whole.get(source, False) or premise not in of_invariant
    return [Use(source, whole, figures.get(source, {})) for source, whole in is_whole.items()]


def _steps(theorems: Sequence[Theorem]) -> Iterator[Theorem]:
    """Each theorem on the way to these, once."""
    waiting, seen = list(theorems), set(theorems)
    while waiting:
        yield (step := waiting.pop())
        waiting += (new := [each for each in step.derivation.used if each not in seen])
        seen.update(new)
