"""Where to hunt once a proof has failed."""

from collections.abc import Iterator

import z3
from attrs import evolve

from onesixth.core.solver import UnprovedError
from onesixth.hunting.counter_models import round_hints, size_hints
from onesixth.hunting.hint import Hint
from onesixth.proofs.evaluated import CodeUnprovedError


def hints_from(error: UnprovedError) -> Iterator[Hint]:
    """Made one at a time, since each costs some solving. A broken invariant comes first: without
    it, the statement's own counter-model is seldom a state that a run reaches."""
    if not isinstance(error, CodeUnprovedError):
        return
    sources = [_hints(each) for each in (*error.earlier, error) if each.model is not None]
    while sources:
        source = sources.pop(0)
        if hint := next(source, None):
            yield hint
            sources.append(source)


def _hints(error: CodeUnprovedError) -> Iterator[Hint]:
    formula = z3.And(*error.query.hypothesis, z3.Not(error.query.conclusion))
    if error.transition:
        hints = round_hints(error.transition, formula, error.model)
    else:
        hints = size_hints(formula, error.model, error.length)
    return (evolve(hint, reason=str(error)) for hint in hints)
