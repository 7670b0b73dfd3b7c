"""From what the evaluator makes of the spec's source to theorems of the kernel."""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from onesixth.core.kernel import Formula, Theorem, prove
from onesixth.core.solver import ProofFailure, UnprovedError
from onesixth.core.symbolic.evaluator import Evaluator, NoValueError
from onesixth.core.symbolic.failures import any_failure, first_cause
from onesixth.core.symbolic.terms import negate, value_in
from onesixth.proofs.boosting.transcripts import COUNT, NODE, PLACE
from onesixth.proofs.boosting.vocabulary import BOOSTED_RUN, ITERATION
from onesixth.proofs.trusting import axiom

Read = TypeVar("Read")

AS_READ = (
    "The equations that are read from the source of Protocol 2 hold for its runs: formulas stand "
    "for its strings, sets and dictionaries, which tests compare with Python on small cases."
)


def as_read(equation: Formula) -> Theorem:
    """It holds in every run, for every iteration, node, place and number of passes."""
    return axiom(AS_READ, equation, [BOOSTED_RUN, ITERATION, COUNT, PLACE, *NODE.parts])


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


def never_fails(
    name: str, evaluator: Evaluator, by: Iterable[Theorem], given: Sequence[Formula] = ()
) -> Theorem:
    """No path of what was read raises an exception or leaves the supported subset."""
    try:
        return prove(
            f"{name}-never-raises", negate(any_failure(evaluator.failures)), given=given, by=by
        )
    except UnprovedError as error:
        if (model := error.failure.model) is None:
            raise
        cause = first_cause(evaluator.failures, lambda condition: value_in(model, condition))
        raise _unread(str(cause)) from None
