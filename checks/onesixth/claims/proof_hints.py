"""Where to hunt once a proof has failed."""

from collections.abc import Iterator

import z3
from attrs import evolve

from onesixth.core.evaluated import CodeFailure
from onesixth.core.solver import ProofFailure
from onesixth.hunting.counter_models import round_hints, size_hints
from onesixth.hunting.hint import Hint


def outside_subset(failure: ProofFailure) -> bool:
    """Whether the proof stopped at code that the evaluator cannot read."""
    return isinstance(failure, CodeFailure) and bool(failure.cause and failure.cause.unsupported)


def hints_from(failure: ProofFailure) -> Iterator[Hint]:
    """Made one at a time, since each costs some solving. A broken invariant comes first: without
    it, the statement's own counter-model is seldom a state that a run reaches."""
    if not isinstance(failure, CodeFailure):
        return
    sources = [_hints(each) for each in (*failure.earlier, failure) if each.model is not None]
    while sources:
        source = sources.pop(0)
        if hint := next(source, None):
            yield hint
            sources.append(source)


def _hints(failure: CodeFailure) -> Iterator[Hint]:
    assert failure.query, "a counter-model is that of a query"
    formula = z3.And(*failure.query.hypothesis, z3.Not(failure.query.conclusion))
    if failure.transition:
        hints = round_hints(failure.transition, formula, failure.model)
    else:
        hints = size_hints(formula, failure.model, failure.length)
    return (evolve(hint, reason=failure.reason) for hint in hints)
