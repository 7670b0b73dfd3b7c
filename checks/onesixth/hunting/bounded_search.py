"""Z3's search for the earliest round that breaks a statement, and its cheapest attack."""

from functools import partial
from math import lcm

import z3
from attrs import evolve

from onesixth.cases.moves import GRID, ScriptedCorruption
from onesixth.cases.steps import tabled_script
from onesixth.core.model.inequalities import STATEMENTS
from onesixth.core.symbolic.evaluator import NoValueError
from onesixth.core.symbolic.failures import any_failure, first_cause
from onesixth.core.symbolic.terms import Term, all_of, any_of, choose, negate, value_in
from onesixth.hunting.codebooks import HADAMARD, Distances
from onesixth.hunting.realisation import Plan, UnrealisedError
from onesixth.hunting.target import HuntTarget
from onesixth.hunting.unrolled.code import message_in
from onesixth.hunting.unrolled.run import UnrolledRound, UnrolledRun
from onesixth.hunting.unrolled.solving import RunSolver, SolverGaveUpError
from onesixth.hunting.unrolled.words import Separation
from onesixth.rounds.witness_file import MOST_ECC_BITS
from onesixth_spec.constants import PAPER
from onesixth_spec.protocol import Case

# Z3's count of work, which unlike a time-out gives the same answer on every machine.
_MINIMISING_EFFORT = 20_000_000


class BoundedSearch:
    """Raises `NoValueError` where a run reaches code that fails, or that leaves the subset."""

    def __init__(self, target: HuntTarget) -> None:
        self.target = target
        self.rounds: list[UnrolledRound] = []
        self.reached: set[Case] = set()
        self.queries = 0
        self.least_corruption = True
        self._on_hadamard = z3.Bool("on_hadamard")
        closest = target.closest_distances
        other_token = choose(self._on_hadamard, HADAMARD.other_token, closest.other_token)
        self._run = UnrolledRun(
            target.constants,
            target.reading,
            target.n0,
            target.epsilon,
            Separation(closest.same_token, other_token, closest.other_token),
            with_drift=target.claim == "lemma-6.12",
        )
        self._failures_ruled_out = 0

    def _solver(self, *terms: Term) -> RunSolver:
        return RunSolver(self.target.seed, *self._run.given, *terms)

    def _on_closest(self, *terms: Term) -> RunSolver:
        """A word that any ECC allows is one that the closest distances allow."""
        return self._solver(negate(self._on_hadamard), *terms)

    def run(self, last_round: int) -> Plan | None:
        """One round at a time, so the first violation found is the earliest. A later call goes on
        from there."""
        while len(self.rounds) < min(last_round, self.target.rounds):
            in_scope, violated = self._next_round()
            failures = self._run.failures[self._failures_ruled_out :]
            self._failures_ruled_out += len(failures)
            fails = any_failure(failures)
            self.queries += 1
            failing = self._on_closest(fails).model()
            # Where the code fails, the other terms mean nothing.
            violated = all_of(violated, not failing or negate(fails))
            if self._on_closest(violated).model():
                return self._cheapest_plan(violated)
            if failing:
                cause = first_cause(failures, partial(value_in, failing))
                assert cause
                raise NoValueError(cause)
            self._note_cases(in_scope)
        return None

    def reach_cases(self) -> None:
        """Go on only to see which cases occur, once the statement is known to hold."""
        while len(self.rounds) < self.target.rounds and len(self.reached) < len(Case):
            self._note_cases(self._next_round()[0])

    def _next_round(self) -> tuple[Term, Term]:
        """The conditions under which it meets the statement's hypothesis, and breaks it."""
        target = self.target
        self.rounds.append(self._run.advance())
        claimed = STATEMENTS[target.claim](self.rounds[-1].facts, target.constants, target.reading)
        return (
            any_of(*(all_of(*each.conditions) for each in claimed)),
            any_of(*(all_of(*each.conditions, each.value < each.bound) for each in claimed)),
        )

    def _note_cases(self, in_scope: Term) -> None:
        """Note the cases in which the latest round can meet the hypothesis. If the scope reaches
        none, finding no violation means nothing."""
        cases = self.rounds[-1].cases
        while missed := [case for case in Case if case not in self.reached]:
            is_new = any_of(*(cases[case] for case in missed))
            if not (model := self._on_closest(in_scope, is_new).model()):
                return
            self.reached.add(next(case for case in missed if value_in(model, cases[case])))

    def _cheapest_plan(self, violated: Term) -> Plan:
        constants, plain = self.target.constants, [each.is_plain for each in self.rounds]
        built_in = (constants.same_token, constants.other_token) == (
            PAPER.same_token,
            PAPER.other_token,
        )
        solver = self._solver(self._on_hadamard, violated, *plain)
        if not (on_hadamard := built_in and solver.model() is not None):
            solver = self._on_closest(violated, *plain)
        distances = HADAMARD if on_hadamard else self.target.closest_distances
        flips = [z3.Int(f"flips_{at}") for at in range(len(self.rounds))]
        grid = lcm(distances.unit_length(), GRID if on_hadamard else 24)
        while grid <= MOST_ECC_BITS:
            pairs = zip(self.rounds, flips, strict=True)
            whole = all_of(*(each.corruption * grid == count for each, count in pairs))
            if grid >= GRID and (model := solver.model(whole)):
                solver.add(whole)
                return self._plan(self._minimised(solver, model, z3.Sum(flips)), distances, grid)
            grid *= 2
        raise UnrealisedError(f"no ECC of up to {MOST_ECC_BITS} bits carries the attack found")

    def _minimised(self, solver: RunSolver, model: z3.ModelRef, cost: Term) -> z3.ModelRef:
        least = 0
        while least < (best := int(value_in(model, cost))):
            middle = (least + best - 1) // 2
            try:
                cheaper = solver.model(cost <= middle, effort=_MINIMISING_EFFORT)
            except SolverGaveUpError:
                cheaper, self.least_corruption = None, False
            model, least = (cheaper, least) if cheaper else (model, middle + 1)
        return model

    def _plan(self, model: z3.ModelRef, distances: Distances, grid: int) -> Plan:
        target, rows = self.target, self._run.protocol.rows_in(model)
        script = tabled_script(target.n0, target.epsilon, target.constants, rows)
        moves = tuple(_move_in(model, each) for each in self.rounds)
        return Plan(evolve(script, moves=moves), distances, grid)


def _move_in(model: z3.ModelRef, played: UnrolledRound) -> ScriptedCorruption:
    heard, corruption = message_in(model, played.heard), value_in(model, played.corruption)
    distance = value_in(model, played.distance) if heard else corruption
    return ScriptedCorruption(heard, distance, not value_in(model, played.heads), corruption)
