"""Z3's search for the earliest round that breaks a statement, and its cheapest attack."""

from collections.abc import Sequence
from math import lcm

import z3

from onesixth.files.parties import NextBitTable
from onesixth.hunting.codebooks import HADAMARD, Distances
from onesixth.hunting.realisation import Plan, PlannedWord, UnrealisedError
from onesixth.hunting.target import HuntTarget
from onesixth.rounds.statements import STATEMENTS, Term
from onesixth.rounds.witness_file import MOST_ECC_BITS, Scenario
from onesixth.smt.by_hand.history import Label
from onesixth.smt.by_hand.reaction import Rules, cases
from onesixth.smt.by_hand.terms import Move, all_of, any_of, choose, lift, value_in
from onesixth.smt.by_hand.transcripts import Bits, Noiseless
from onesixth.smt.by_hand.unrolled_run import RunState, RunStep
from onesixth_spec.constants import PAPER
from onesixth_spec.labellings import edge_number
from onesixth_spec.noiseless import Role
from onesixth_spec.protocol import Case
from onesixth_spec.symbols import BITS, QUESTION, REWIND, STAY, Message

_LEAST_ECC_BITS = 768
# Z3's count of work, which unlike a time-out gives the same answer on every machine.
_MINIMISING_EFFORT = 20_000_000


class SolverGaveUpError(Exception):
    """Z3 answered `unknown`."""


class BoundedSearch:
    def __init__(self, target: HuntTarget) -> None:
        self.target = target
        self.solver = z3.Solver()
        self.solver.set("random_seed", target.seed % 2**31)
        self.steps: list[RunStep] = []
        self.reached: set[Case] = set()
        self.queries = 0
        self.least_corruption = True
        self._rows: list[Sequence[Term]] = []
        self._on_hadamard = z3.Bool("on_hadamard")
        closest = target.closest_distances.other_token
        distance = choose(self._on_hadamard, HADAMARD.other_token, closest)
        constants = target.constants
        rules = Rules(constants, target.reading, target.epsilon, distance)
        self._state = RunState.opening(rules, Noiseless(target.n0, self._next_bit))

    def _next_bit(self, prefix: Sequence[Term]) -> Term:
        if not prefix:
            return True
        self._rows.append(tuple(prefix))
        table = z3.Function(f"bit_after_{len(prefix)}", *[z3.BoolSort()] * (len(prefix) + 1))
        return table(*map(lift, prefix))

    def _model(self, *conditions: Term) -> z3.ModelRef | None:
        answer = self.solver.check(*map(lift, conditions))
        if answer == z3.unknown:
            raise SolverGaveUpError(self.solver.reason_unknown())
        return self.solver.model() if answer == z3.sat else None

    def run(self) -> Plan | None:
        """One round at a time, so the first violation found is the earliest."""
        target = self.target
        for _ in range(target.rounds):
            step = RunStep.fresh(self._state)
            self.steps.append(step)
            self.solver.add(lift(step.constraints()))
            claimed = STATEMENTS[target.claim](
                step.round().facts(), target.constants, target.reading
            )
            violated = any_of(*(all_of(*c.conditions, c.value < c.bound) for c in claimed))
            self.queries += 1
            if self._model(violated):
                return self._cheapest_plan(violated)
            # The twin: which cases the scope reaches in a round that meets the hypothesis.
            in_scope = any_of(*(all_of(*c.conditions) for c in claimed))
            for case, taken in cases(step.heard, step.decoded).items():
                if case not in self.reached and self._model(in_scope, taken):
                    self.reached.add(case)
            self._state = step.after(step.heads)[1]
        return None

    def _cheapest_plan(self, violated: Term) -> Plan:
        self.solver.add(lift(violated), *(lift(step.on_shortest_path()) for step in self.steps))
        constants = self.target.constants
        built_in = (constants.same_token, constants.other_token) == (
            PAPER.same_token,
            PAPER.other_token,
        )
        on_hadamard = built_in and self._model(self._on_hadamard) is not None
        self.solver.add(self._on_hadamard == on_hadamard)
        distances = HADAMARD if on_hadamard else self.target.closest_distances
        flips = [z3.Int(f"flips_{step.state.round}") for step in self.steps]
        grid = lcm(distances.unit_length(), _LEAST_ECC_BITS if on_hadamard else 24)
        while grid <= MOST_ECC_BITS:
            pairs = zip(self.steps, flips, strict=True)
            whole = all_of(*(step.heard.corruption * grid == count for step, count in pairs))
            if grid >= _LEAST_ECC_BITS and (model := self._model(whole)):
                self.solver.add(whole)
                return self._plan(self._minimised(model, z3.Sum(flips)), distances, grid)
            grid *= 2
        raise UnrealisedError(f"no ECC of up to {MOST_ECC_BITS} bits carries the attack found")

    def _minimised(self, model: z3.ModelRef, cost: Term) -> z3.ModelRef:
        self.solver.set("rlimit", _MINIMISING_EFFORT)
        least = 0
        while least < (best := int(value_in(model, cost))):
            middle = (least + best - 1) // 2
            try:
                cheaper = self._model(cost <= middle)
            except SolverGaveUpError:
                cheaper, self.least_corruption = None, False
            model, least = (cheaper, least) if cheaper else (model, middle + 1)
        return model

    def _plan(self, model: z3.ModelRef, distances: Distances, grid: int) -> Plan:
        rows: dict[Role, dict[str, int]] = {Role.ALICE: {"": 1}, Role.BOB: {}}
        for turn in sorted({_digits(model, row) for row in self._rows}, key=lambda t: (len(t), t)):
            bit = value_in(model, self._next_bit([digit == "1" for digit in turn]))
            rows[Role.BOB if len(turn) % 2 else Role.ALICE][turn] = int(bit)
        target = self.target
        tables = {role: NextBitTable(rows[role], default=0) for role in Role}
        return Plan(
            claim=target.claim,
            reading=target.reading,
            scenario=Scenario(
                n0=target.n0, epsilon=target.epsilon, constants=target.constants, tables=tables
            ),
            words=tuple(_planned_word(model, step) for step in self.steps),
            distances=distances,
            grid=grid,
        )


def _digits(model: z3.ModelRef, bits: Sequence[Term]) -> str:
    return "".join(BITS[value_in(model, bit)] for bit in bits)


def _transcript(model: z3.ModelRef, bits: Bits) -> str:
    return _digits(model, bits.bits)[: _digits(model, bits.used).count("1")]


def _symbol(model: z3.ModelRef, move: Move, idle: str) -> str:
    if value_in(model, move.appends):
        return _digits(model, [move.bit])
    return REWIND if value_in(model, move.rewinds) else idle


def _label(model: z3.ModelRef, label: Label) -> int:
    """1 is the number of no edge."""
    if not value_in(model, label.valid):
        return 1
    return edge_number(_transcript(model, label.tail), _symbol(model, label.edge, STAY))


def _planned_word(model: z3.ModelRef, step: RunStep) -> PlannedWord:
    heard, heads = step.heard, value_in(model, step.heads)
    if not value_in(model, heard.interpreted):
        return PlannedWord(None, value_in(model, heard.corruption), heads)
    token = _label(model, step.token[0]), _label(model, step.token[1])
    message = Message(token, _symbol(model, heard.delta, QUESTION))
    return PlannedWord(message, value_in(model, heard.distance), heads)
