"""The proof of Theorem 6.6, with a variant's own `potential` in the place of V.

The proof needs to know how that potential starts, how far a coin moves it, what a charged round
costs it, and how high it can be while a guess is wrong. A search finds those numbers, and is not
trusted: the proof then shows each of them.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import reduce
from math import ceil

import z3

from onesixth.core.evaluated import evaluated
from onesixth.core.kernel import Formula
from onesixth.core.model.coins import RUN, STEP
from onesixth.core.model.figures import SIDES, Translation
from onesixth.core.model.opening import Opening
from onesixth.core.model.runs import charged, correct
from onesixth.core.model.setting import HALF
from onesixth.core.products import PlaneSolver
from onesixth.core.promises import CodeKind
from onesixth.core.solver import LINEAR, ProofFailure, UnprovedError, new_solver
from onesixth.core.statements.round_lemmas import least_drift
from onesixth.core.symbolic.terms import Term, all_of, larger, lift, smaller, value_in
from onesixth.proofs.theorem.every_round import OWN_VALUE, Allowances
from onesixth.proofs.variant_proofs import VariantProofs, proofs_for
from onesixth_spec.constants import Constants
from onesixth_spec.noiseless import Role

_MOST_DOUBLINGS, _LARGE_HALF = 24, 10**6
_PARTS = 12
"""A potential may have any scale, so each number is found to within `corruption_cost` over this."""


class _Bounds:
    """Upper bounds on terms, wherever some facts hold."""

    def __init__(self, facts: Callable[[], Sequence[Term]], translation: Translation) -> None:
        self._facts, self._translation = facts, translation

    def above(self, term: Formula, where: Formula, grid: Fraction, problem: str) -> Fraction:
        """The least multiple of `grid`, from 0 up, that `term` does not exceed."""
        term, where = evaluated(lambda: [self._translation(each) for each in (term, where)])
        # In a context of its own, as Z3 is slower in one that holds much else.
        solver = new_solver(context := z3.Context(), **LINEAR)
        value = z3.Real("bounded_value")
        known = lift(all_of(*self._facts(), where, value == term)).translate(context)
        term = value.translate(context)
        solver.add(known)
        planes: PlaneSolver | None = None

        def check(condition: Term) -> z3.CheckSatResult:
            """A curved probability needs planes, which are slow to set up."""
            nonlocal solver, planes
            if planes is None:
                if (answer := solver.check(condition)) != z3.unknown:
                    return answer
                planes = PlaneSolver(solver := new_solver(context, **LINEAR), known)
            return planes.check(condition)

        def exceeding(steps: int) -> int | None:
            """So many steps are needed, if `steps` are too few."""
            limit = z3.RealVal(str(steps * grid), context)
            if (answer := check(term > limit)) == z3.unknown:
                raise UnprovedError(ProofFailure(f"Z3 could not tell whether {problem}"))
            return None if answer == z3.unsat else ceil(value_in(solver.model(), term) / grid)

        least, enough = 0, 0
        for doubling in range(_MOST_DOUBLINGS):
            if (needed := exceeding(enough)) is None:
                break
            least, enough = needed, needed + (1 << doubling) // 2
        else:
            raise UnprovedError(ProofFailure(f"it is not shown that {problem}"))
        while least < enough:
            middle = (least + enough) // 2
            needed = exceeding(middle)
            least, enough = (least, middle) if needed is None else (needed, enough)
        return enough * grid


def own_allowances(constants: Constants, kind: CodeKind) -> Allowances:
    """Raises `UnprovedError` if one of them has no bound."""
    return proofs_for(constants).recall(_own_allowances, kind)


def _own_allowances(proofs: VariantProofs, kind: CodeKind) -> Allowances:
    constants, true = proofs.constants, z3.BoolVal(True)
    grid = (constants.corruption_cost or Fraction(1)) / _PARTS
    if grid < 0:
        raise UnprovedError(ProofFailure("a flipped bit cannot be a gain: corruption_cost < 0"))

    def on_round(sender: Role) -> _Bounds:
        on = proofs.round_on(kind, sender)
        # Code that fails has no value to bound, and this says where it fails.
        values = [each(side, STEP + 1) for each in OWN_VALUE.values() for side in SIDES]
        reads = z3.Sum(*values, *(each(RUN, STEP) for each in OWN_VALUE.values()))
        proofs.runs.in_every_round("potential-has-a-value", reads + 1 > reads, on)
        return _Bounds(lambda: proofs.runs.known_of(on), Translation(on))

    rounds = {sender: on_round(sender) for sender in Role}
    now = [figure(RUN, STEP) for figure in OWN_VALUE.values()]
    after = [[figure(side, STEP + 1) for side in SIDES] for figure in OWN_VALUE.values()]

    def in_any_round(terms: list[Formula], where: Formula, problem: str) -> Fraction:
        return max(
            each.above(reduce(larger, terms), where, grid, problem) for each in rounds.values()
        )

    # A run ends with a message of Alice's on its way.
    last, lower = rounds[Role.ALICE], smaller(*now)
    wrong = z3.Not(z3.And([correct[role](RUN, STEP) for role in Role]))
    implies_right = "a high potential implies a right output"
    at_large = z3.And(wrong, HALF == _LARGE_HALF)
    slope = last.above(lower / (2 * _LARGE_HALF) - grid / 100, at_large, grid / 10, implies_right)
    ceiling = last.above(lower - slope * 2 * z3.ToReal(HALF), wrong, grid, implies_right)
    apart = [each for up, down in after for each in (up - down, down - up)]
    gap = in_any_round(apart, true, "a coin moves the potential by a bounded amount")
    lost = [old - new for old, sides in zip(now, after, strict=True) for new in sides]
    credit = in_any_round(
        [each + least_drift(constants) for each in lost],
        charged[kind](SIDES[0], STEP + 1),
        "a round in which decoding fails costs the potential a bounded amount",
    )
    first = evaluated(lambda: Opening(constants, {}))
    debt = _Bounds(lambda: first.given, Translation(first)).above(
        reduce(larger, [-figure(RUN, 0) for figure in OWN_VALUE.values()]),
        true,
        grid,
        "the potential starts above a fixed number",
    )
    return Allowances(credit, max(gap, grid), ceiling + 1, slope, debt, is_own=True)
