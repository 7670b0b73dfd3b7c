"""Questions to Z3 about one formula of an unrolled run."""

from contextlib import suppress

import z3

from onesixth.symbolic.terms import Term, all_of, lift, value_in

_LINEAR = {"arith.solver": 2, "arith.nl": False, "arith.propagate_eqs": False, "relevancy": 0}
"""Z3's older arithmetic is the faster on a run. It takes a product of unknowns for a variable."""
_NONLINEAR_EFFORT = 100_000_000
"""With products of unknowns, Z3 might otherwise never end."""


class SolverGaveUpError(Exception):
    """Z3 answered `unknown`."""


class RunSolver:
    """Z3 simplifies by the terms that it is given, and not by the conditions of one question. So
    a hard question is quickest on a solver of its own."""

    def __init__(self, seed: int, *terms: Term) -> None:
        self._seed = seed % 2**31
        self._solver = self._new_solver(**_LINEAR)
        self._terms: list[Term] = []
        self.add(*terms)

    def _new_solver(self, **settings: object) -> z3.Solver:
        solver = z3.SimpleSolver()
        # Z3 would turn Ctrl-C into `unknown`.
        solver.set(random_seed=self._seed, ctrl_c=False, **settings)
        return solver

    def add(self, *terms: Term) -> None:
        self._terms.append(term := lift(all_of(*terms)))
        self._solver.add(term)

    def model(self, *conditions: Term, effort: int = 0) -> z3.ModelRef | None:
        """One in which the conditions hold too. `effort` limits Z3's count of work, unless 0."""
        self._solver.set(rlimit=effort)
        if (answer := self._solver.check(*map(lift, conditions))) == z3.unsat:
            return None
        whole = all_of(*self._terms, *conditions)
        # Z3 says `unknown` if it has passed over a product, which its model seldom depends on.
        with suppress(z3.Z3Exception):
            if answer == z3.sat or value_in(self._solver.model(), whole):
                return self._solver.model()
        solver = self._new_solver(rlimit=effort or _NONLINEAR_EFFORT)
        solver.add(whole)
        if (answer := solver.check()) == z3.unknown:
            raise SolverGaveUpError(solver.reason_unknown())
        return solver.model() if answer == z3.sat else None
