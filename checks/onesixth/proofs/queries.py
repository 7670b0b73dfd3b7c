"""One question to Z3: does a conclusion follow, and can its hypothesis be met at all?"""

import re
from collections import deque
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeAlias

import z3
from attrs import frozen

from onesixth.files.writing import write_file
from onesixth.smt.products import PlaneSolver
from onesixth.symbolic.terms import all_of, lift

EFFORT = 20_000_000
"""Z3's limit for a query, in its own count of steps, so that no verdict depends on the clock."""

SolverOptions: TypeAlias = Mapping[str, object]
Effort: TypeAlias = int | tuple[SolverOptions, ...]
"""A limit, or several settings of Z3, each with its `rlimit`, to try until one gives an answer."""
PLANES = "by_planes"
"""An option of our own: leave products of unknowns to `PlaneSolver`."""

_recent_models: deque[z3.ModelRef] = deque(maxlen=4)
"""Queries about one round share most of their hypothesis, so one model often meets the next too."""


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


def decide(query: Query, effort: Effort = EFFORT) -> None:
    """Return only if the conclusion follows from a hypothesis that can be met."""
    # In a context of its own, a query's cost does not depend on the queries before it.
    context = z3.Context()
    whole = lift(all_of(*query.hypothesis))
    hypothesis = whole.translate(context)
    answer, solver = solved(effort, hypothesis, z3.Not(lift(query.conclusion)).translate(context))
    if answer == z3.sat:
        raise UnprovedError(query, "has a counter-model", solver.model().translate(z3.main_ctx()))
    if answer != z3.unsat:
        raise UnprovedError(query, "got no answer from Z3")
    is_large = not isinstance(effort, int)
    if is_large and any(z3.is_true(each.eval(whole, True)) for each in reversed(_recent_models)):
        return
    twin, solver = solved(effort, hypothesis)
    if twin == z3.unsat:
        raise UnprovedError(query, "has a hypothesis that nothing meets", vacuous=True)
    if twin != z3.sat:
        raise UnprovedError(query, "has a hypothesis that Z3 could not show to be met")
    if is_large:
        _recent_models.append(solver.model().translate(z3.main_ctx()))


def solved(effort: Effort, *terms: Any) -> tuple[z3.CheckSatResult, z3.Solver]:
    """The first answer that is not `unknown`, if there is one, and the solver that gave it."""
    for options in ({"rlimit": effort},) if isinstance(effort, int) else effort:
        solver = z3.SimpleSolver(ctx=terms[0].ctx)
        # Z3 would turn Ctrl-C into `unknown`, which reads as a failed proof.
        solver.set(ctrl_c=False, **{name: each for name, each in options.items() if name != PLANES})
        if options.get(PLANES):
            answer = PlaneSolver(solver, z3.And(*terms)).check()
        else:
            solver.add(*terms)
            answer = solver.check()
        if answer != z3.unknown:
            break
    return answer, solver


def export(query: Query, folder: Path, prefix: str = "") -> None:
    """`NAME.smt2` is unsatisfiable if the query holds, and `NAME.twin.smt2` satisfiable."""
    name = re.sub(r"[^\w.-]+", "-", prefix + query.name)
    for suffix, doubt in {"": [z3.Not(lift(query.conclusion))], ".twin": []}.items():
        solver = z3.Solver()
        solver.add(*query.hypothesis, *doubt)
        write_file(folder / f"{name}{suffix}.smt2", f"(set-logic ALL)\n{solver.to_smt2()}")
