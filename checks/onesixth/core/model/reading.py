"""Reading the spec's source with the evaluator, and refusing source that can raise."""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

import z3

from onesixth.core.kernel import Formula, Theorem, prove
from onesixth.core.solver import ProofFailure, UnprovedError
from onesixth.core.symbolic.evaluator import Evaluator, NoValueError
from onesixth.core.symbolic.failures import any_failure, first_cause
from onesixth.core.symbolic.terms import lift, negate, value_in
from onesixth.core.symbolic.values import Value, options_of

Read = TypeVar("Read")


def _unread(reason: str) -> UnprovedError:
    return UnprovedError(ProofFailure(f"the step 'reading the spec' stopped: {reason}"))


def reading(evaluator: Evaluator, read: Callable[[], Read]) -> Read:
    """What `read` makes with the evaluator. Source that cannot be read loses the proof."""
    known = len(evaluator.facts)
    try:
        result: Read = evaluator.value_of(read)
    except NoValueError as error:
        raise _unread(str(error)) from None
    except (AttributeError, LookupError, TypeError) as error:
        raise _unread(f"the source asks of a stand-in what it cannot do ({error})") from error
    if evaluator.variables_made or evaluator.facts[known:]:
        # Such a variable would be one value for all iterations, where it may differ in each.
        raise _unread("the source has a string or a loop that no stand-in covers")
    return result


def merged(value: Value, read: Callable[[Value], Formula]) -> Formula:
    """One formula for `read` of a value that may be any of several."""
    *others, (_, last) = options_of(value)
    formula = lift(read(last))
    for condition, option in others:
        formula = z3.If(condition, lift(read(option)), formula)
    return formula


def never_fails(
    name: str, evaluator: Evaluator, by: Iterable[Theorem], given: Sequence[Formula] = ()
) -> Theorem:
    """No path of what was read raises an exception or leaves the supported subset.

    Only then do the formulas mean what the source does, so no reader returns before this has.
    """
    try:
        return prove(
            f"{name}-never-raises", negate(any_failure(evaluator.failures)), given=given, by=by
        )
    except UnprovedError as error:
        if (model := error.failure.model) is None:
            raise
        cause = first_cause(evaluator.failures, lambda condition: value_in(model, condition))
        raise _unread(str(cause)) from None
