"""The one door to Z3. A query asks: does a conclusion follow, and can its hypothesis be met?"""

from collections import deque
from enum import Enum
from typing import Any, TypeAlias

import z3
from attrs import frozen

from onesixth.core.products import PlaneSolver

EFFORT = 20_000_000
"""Z3's limit for a query, in its own count of steps, so that no verdict depends on the clock."""

_PLANES = "by_planes"
"""An option of our own: leave products of unknowns to `PlaneSolver`."""
LINEAR = {"arith.solver": 2, "arith.nl": False, "relevancy": 0, "rlimit": 90_000_000}


class Tuning(Enum):
    """Settings of Z3 to try in turn. A proof may name these, and cannot give any of its own."""

    ROUND = (LINEAR, {**LINEAR, _PLANES: True}, {"rlimit": 60_000_000})
    """Z3's older arithmetic is the faster on a round. It gives up on a true product of unknowns."""
    UNLIMITED = ({"rlimit": 0},)
    """For a query in a process that is stopped when a user's time-out runs out."""


Effort: TypeAlias = int | Tuning

_recent_models: deque[z3.ModelRef] = deque(maxlen=4)
"""Queries about one round share most of their hypothesis, so one model often meets the next too."""


@frozen(eq=False)
class Query:
    name: str
    hypothesis: tuple[Any, ...]
    conclusion: Any


@frozen(eq=False)
class ProofFailure:
    """Why a proof did not go through. That alone refutes nothing."""

    reason: str
    query: Query | None = None
    model: Any = None
    """A counter-model of the query, if Z3 found one."""
    vacuous: bool = False
    """Nothing meets the query's hypothesis."""
    claim_id: str = ""
    """The claim whose own proof this step is part of, if that is known."""


class UnprovedError(Exception):
    """Ends a proof at the step that failed."""

    def __init__(self, failure: ProofFailure) -> None:
        super().__init__(failure.reason)
        self.failure = failure


def new_solver(context: z3.Context | None = None, **options: object) -> z3.Solver:
    """For a search too, whose answers make no theorem."""
    solver = z3.SimpleSolver(ctx=context)
    # Z3 would turn Ctrl-C into `unknown`, which reads as a failed proof.
    solver.set(ctrl_c=False, **options)
    return solver


def decide(query: Query, effort: Effort = EFFORT) -> None:
    """Return only if the conclusion follows from a hypothesis that can be met."""
    # In a context of its own, a query's cost does not depend on the queries before it.
    context = z3.Context()
    whole = query.hypothesis[0] if len(query.hypothesis) == 1 else z3.And(*query.hypothesis)
    hypothesis = whole.translate(context)

    def unproved(problem: str, model: Any = None, vacuous: bool = False) -> UnprovedError:
        reason = f"the step '{query.name}' {problem}"
        return UnprovedError(ProofFailure(reason, query, model, vacuous))

    answer, solver = _solved(effort, hypothesis, z3.Not(query.conclusion).translate(context))
    if answer == z3.sat:
        raise unproved("has a counter-model", solver.model().translate(z3.main_ctx()))
    if answer != z3.unsat:
        raise unproved("got no answer from Z3")
    is_large = isinstance(effort, Tuning)
    if is_large and any(z3.is_true(each.eval(whole, True)) for each in reversed(_recent_models)):
        return
    twin, solver = _solved(effort, hypothesis)
    if twin == z3.unsat:
        raise unproved("has a hypothesis that nothing meets", vacuous=True)
    if twin != z3.sat:
        raise unproved("has a hypothesis that Z3 could not show to be met")
    if is_large:
        _recent_models.append(solver.model().translate(z3.main_ctx()))


def _solved(effort: Effort, *terms: Any) -> tuple[z3.CheckSatResult, z3.Solver]:
    """The first answer that is not `unknown`, if there is one, and the solver that gave it."""
    for options in effort.value if isinstance(effort, Tuning) else ({"rlimit": effort},):
        solver = new_solver(terms[0].ctx, **{k: v for k, v in options.items() if k != _PLANES})
        if options.get(_PLANES):
            answer = PlaneSolver(solver, z3.And(*terms)).check()
        else:
            solver.add(*terms)
            answer = solver.check()
        if answer != z3.unknown:
            break
    return answer, solver
