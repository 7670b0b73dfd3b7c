"""Proofs about evaluated code, which must also show that the code raises no exception."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import TypeVar

from attrs import frozen

from onesixth.core import theorems
from onesixth.core.grounds import Ground
from onesixth.core.kernel import Theorem, prove
from onesixth.core.model.transition import Transition
from onesixth.core.solver import Effort, ProofFailure, Tuning, UnprovedError
from onesixth.core.symbolic.evaluator import Evaluator, NoValueError
from onesixth.core.symbolic.failures import Cause, PathFailure, any_failure, first_cause
from onesixth.core.symbolic.terms import Term, all_of, lift, negate, value_in
from onesixth.core.theorems import Premise, PremiseKind

_Built = TypeVar("_Built")


@frozen(eq=False)
class CodeFailure(ProofFailure):
    """A step about evaluated code did not go through. It keeps what a hunt can start from."""

    transition: Transition | None = None
    """The round that the counter-model is about, if it is about one."""
    cause: Cause | None = None
    """Why the code has no value, if that is what went wrong."""
    length: Term = 0
    """Of the transcript on which a loop breaks its contract."""
    earlier: tuple["CodeFailure", ...] = ()
    """The failed steps for parts of the invariant, which this step had to do without."""


def evaluated(build: Callable[[], _Built]) -> _Built:
    """The result of `build`. The proof fails if no path through the code gives one."""
    try:
        return build()
    except NoValueError as error:
        raise UnprovedError(CodeFailure(str(error.cause), cause=error.cause)) from None


def prove_of_code(
    name: str,
    goal: Term,
    evaluator: Evaluator,
    *,
    given: Iterable[Term],
    failures: Sequence[PathFailure] = (),
    transition: Transition | None = None,
    length: Term = 0,
    effort: Effort = Tuning.ROUND,
) -> Theorem | CodeFailure:
    """`given` implies `goal`, and that none of the `failures` occurs.

    `given` holds facts of the evaluator, so the theorem carries the trusted grounds of those.
    """
    whole = lift(all_of(negate(any_failure(failures)), goal))
    try:
        proof = prove(name, whole, given=[lift(all_of(*given))], effort=effort)
    except UnprovedError as error:
        failure, model = error.failure, error.failure.model
        cause = None if model is None else first_cause(failures, partial(value_in, model))
        return CodeFailure(
            str(cause or failure.reason),
            failure.query,
            model,
            failure.vacuous,
            transition=transition,
            cause=cause,
            length=length,
        )
    facts = _facts_by_ground(evaluator)
    trusted = [trusted_locally(each.value, facts[each]) for each in facts if each.is_trusted]
    return theorems.derived(proof.formula, [*trusted, proof], facts=facts)


def needed(proof: Theorem | CodeFailure) -> Theorem:
    if isinstance(proof, CodeFailure):
        raise UnprovedError(proof)
    return proof


def _facts_by_ground(evaluator: Evaluator) -> dict[Ground, Term]:
    by_ground: dict[Ground, list[Term]] = {}
    for fact, ground in zip(evaluator.facts, evaluator.grounds, strict=True):
        by_ground.setdefault(ground, []).append(fact)
    return {ground: all_of(*by_ground[ground]) for ground in Ground if ground in by_ground}


def trusted_locally(sentence: str, formula: Term) -> Theorem:
    """An axiom about the unknowns of one evaluation. No rule's result mentions those, so it fixes
    none of that result's constants."""
    premise = Premise(PremiseKind.AXIOM, sentence, lift(formula), (), frozenset())
    return theorems.posited(premise, "facts")
