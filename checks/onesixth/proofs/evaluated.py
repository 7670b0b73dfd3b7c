"""Proofs about evaluated code, which must also show that the code raises no exception."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import TypeVar

import z3

from onesixth.core.kernel import Theorem, prove
from onesixth.core.model.transition import Transition
from onesixth.core.solver import Effort, ProofFailure, Query, Tuning, UnprovedError
from onesixth.core.symbolic.evaluator import NoValueError
from onesixth.core.symbolic.failures import Cause, PathFailure, any_failure, first_cause
from onesixth.core.symbolic.terms import Term, all_of, lift, negate, value_in

_Built = TypeVar("_Built")


class CodeUnprovedError(UnprovedError):
    """A step about evaluated code did not go through. It keeps what a hunt can start from."""

    def __init__(
        self,
        error: UnprovedError,
        *,
        transition: Transition | None = None,
        cause: Cause | None = None,
        length: Term = 0,
    ) -> None:
        Exception.__init__(self, str(cause or error))
        self.failure = failure = error.failure
        self.query, self.model, self.vacuous = failure.query, failure.model, failure.vacuous
        self.transition = transition
        """The round that the counter-model is about, if it is about one."""
        self.cause = cause
        """Why the code has no value, if that is what went wrong."""
        self.length = length
        """Of the transcript on which a loop breaks its contract."""
        self.earlier: tuple[CodeUnprovedError, ...] = ()
        """The failed steps for parts of the invariant, which this step had to do without."""


def evaluated(name: str, build: Callable[[], _Built]) -> _Built:
    """The result of `build`. The step fails if no path through the code gives one."""
    try:
        return build()
    except NoValueError as error:
        failed = UnprovedError(ProofFailure("has no value", Query(name, (), z3.BoolVal(False))))
        raise CodeUnprovedError(failed, cause=error.cause) from None


def prove_of_code(
    name: str,
    goal: Term,
    *,
    given: Iterable[Term],
    by: Iterable[Theorem] = (),
    failures: Sequence[PathFailure] = (),
    transition: Transition | None = None,
    length: Term = 0,
    effort: Effort = Tuning.ROUND,
) -> Theorem:
    """`given` implies `goal`, and that none of the `failures` occurs."""
    whole = lift(all_of(negate(any_failure(failures)), goal))
    try:
        return prove(name, whole, given=[lift(all_of(*given))], by=by, effort=effort)
    except UnprovedError as error:
        has_model = error.failure.model is not None
        cause = first_cause(failures, partial(value_in, error.failure.model)) if has_model else None
        raise CodeUnprovedError(error, transition=transition, cause=cause, length=length) from None
