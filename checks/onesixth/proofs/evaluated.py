"""Proofs about evaluated code, which must also show that the code raises no exception."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import TypeVar

import z3

from onesixth.proofs.kernel import Theorem, prove
from onesixth.proofs.queries import PLANES, Effort, Query, UnprovedError
from onesixth.smt.transition import Transition
from onesixth.symbolic.evaluator import NoValueError
from onesixth.symbolic.failures import Cause, PathFailure, any_failure, first_cause
from onesixth.symbolic.terms import Term, all_of, lift, negate, value_in

_Built = TypeVar("_Built")

_LINEAR = {"arith.solver": 2, "arith.nl": False, "relevancy": 0, "rlimit": 90_000_000}
ROUND_EFFORT: Effort = (_LINEAR, {**_LINEAR, PLANES: True}, {"rlimit": 60_000_000})
"""Z3's older arithmetic is the faster on a round. It gives up on a true product of unknowns."""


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
        self.query, self.model, self.vacuous = error.query, error.model, error.vacuous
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
        failed = UnprovedError(Query(name, (), z3.BoolVal(False)), "has no value")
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
    effort: Effort = ROUND_EFFORT,
) -> Theorem:
    """`given` implies `goal`, and that none of the `failures` occurs."""
    whole = lift(all_of(negate(any_failure(failures)), goal))
    try:
        return prove(name, whole, given=[lift(all_of(*given))], by=by, effort=effort)
    except UnprovedError as error:
        has_model = error.model is not None
        cause = first_cause(failures, partial(value_in, error.model)) if has_model else None
        raise CodeUnprovedError(error, transition=transition, cause=cause, length=length) from None
