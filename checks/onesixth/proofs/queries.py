"""One question to Z3: does a conclusion follow, and can its hypothesis be met at all?"""

from typing import Any

import z3
from attrs import frozen

EFFORT = 20_000_000
"""Z3's limit for a query, in its own count of steps, so that no verdict depends on the clock."""


@frozen(eq=False)
class Query:
    name: str
    hypothesis: tuple[Any, ...]
    conclusion: Any


class UnprovedError(Exception):
    """A step of a proof did not go through. That alone refutes nothing."""

    def __init__(self, query: Query, reason: str, model: Any = None, vacuous: bool = False) -> None:
        super().__init__(f"the step '{query.name}' {reason}")
        self.query, self.model, self.vacuous = query, model, vacuous


def decide(query: Query, effort: int = EFFORT) -> None:
    """Return only if the conclusion follows from a hypothesis that can be met."""
    # In a context of its own, a query's cost does not depend on the queries before it.
    context = z3.Context()
    hypothesis = z3.And(query.hypothesis).translate(context)

    def solver_for(*terms: Any) -> z3.Solver:
        solver = z3.SimpleSolver(ctx=context)
        # Z3 would turn Ctrl-C into `unknown`, which reads as a failed proof.
        solver.set(rlimit=effort, ctrl_c=False)
        solver.add(*terms)
        return solver

    doubt = solver_for(hypothesis, z3.Not(query.conclusion).translate(context))
    answer = doubt.check()
    if answer == z3.sat:
        raise UnprovedError(query, "has a counter-model", doubt.model().translate(z3.main_ctx()))
    if answer != z3.unsat:
        raise UnprovedError(query, "got no answer from Z3")
    twin = solver_for(hypothesis).check()
    if twin == z3.unsat:
        raise UnprovedError(query, "has a hypothesis that nothing meets", vacuous=True)
    if twin != z3.sat:
        raise UnprovedError(query, "has a hypothesis that Z3 could not show to be met")
