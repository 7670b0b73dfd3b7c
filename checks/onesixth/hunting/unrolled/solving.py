"""Questions to Z3 about one formula of an unrolled run."""

from contextlib import suppress
from itertools import product

import z3

from onesixth.core.products import PlaneSolver
from onesixth.core.solver import new_solver
from onesixth.core.symbolic.terms import Term, all_of, lift, value_in

_LINEAR = {"arith.solver": 2, "arith.nl": False, "arith.propagate_eqs": False, "relevancy": 0}
"""Z3's older arithmetic is the faster on a run. It takes a product of unknowns for a variable."""
_FIRST_EFFORT, _LATER_EFFORTS = 15_000_000, (30_000_000, 150_000_000, 2_000_000_000)
"""Z3 now and then strays on an easy question, so it starts afresh with a higher limit."""


class SolverGaveUpError(Exception):
    """Z3 answered `unknown`."""


class RunSolver:
    """Z3 simplifies by the terms that it is given, and not by the conditions of one question. So
    a hard question is quickest on a solver of its own."""

    def __init__(self, seed: int, *terms: Term) -> None:
        self._seed = seed % 2**31
        self._solver = self._new_solver(None, **_LINEAR)
        self._terms: list[Term] = []
        self.add(*terms)

    def _new_solver(self, context: z3.Context | None, **settings: object) -> z3.Solver:
        return new_solver(context, random_seed=self._seed, **settings)

    def add(self, *terms: Term) -> None:
        self._terms.append(term := lift(all_of(*terms)))
        self._solver.add(term)

    def model(self, *conditions: Term, effort: int = 0) -> z3.ModelRef | None:
        """One in which the conditions hold too. `effort` limits Z3's count of work."""
        self._solver.set(rlimit=effort or _FIRST_EFFORT)
        if (answer := self._solver.check(*map(lift, conditions))) == z3.unsat:
            return None
        whole = all_of(*self._terms, *conditions)
        # Z3 says `unknown` if it has passed over a product, which its model seldom depends on.
        with suppress(z3.Z3Exception):
            if answer == z3.sat or value_in(self._solver.model(), whole):
                return self._solver.model()
        for limit, by_planes in product([effort] if effort else _LATER_EFFORTS, (True, False)):
            context = z3.Context()
            solver = self._new_solver(context, rlimit=limit, **(_LINEAR if by_planes else {}))
            formula = lift(whole).translate(context)
            if by_planes:
                answer = PlaneSolver(solver, formula).check()
            else:
                solver.add(formula)
                answer = solver.check()
            if answer != z3.unknown:
                return solver.model().translate(z3.main_ctx()) if answer == z3.sat else None
        raise SolverGaveUpError(solver.reason_unknown())
