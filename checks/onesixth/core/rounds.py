"""The kernel's rules about runs: from the spec's source on unknown values, to every run.

They rest on one induction. The invariant holds at the opening and is kept by every delivery, in
which no code fails. So each round of a run is an instance of the symbolic one, with the invariant.
"""

from collections.abc import Collection, Mapping, Sequence
from functools import partial
from weakref import WeakKeyDictionary

import z3
from attrs import evolve, frozen

from onesixth.core import theorems
from onesixth.core.contracts import proved_contracts
from onesixth.core.evaluated import CodeFailure, evaluated, needed, prove_of_code, trusted_locally
from onesixth.core.grounds import Ground
from onesixth.core.kernel import Formula, MisusedRuleError, Theorem, implication
from onesixth.core.memory import ProofMemory
from onesixth.core.model.any_round import AnyRound
from onesixth.core.model.coins import RUN, STEP
from onesixth.core.model.figures import Translation, moment_figure
from onesixth.core.model.opening import Opening
from onesixth.core.model.runs import INJECTIVE, sends
from onesixth.core.model.setting import EPSILON, HALF, any_size
from onesixth.core.model.transition import Growth, InvariantPart, Transition
from onesixth.core.solver import Effort, Tuning, UnprovedError
from onesixth.core.symbolic.failures import any_failure
from onesixth.core.symbolic.terms import Term, all_of, equals, lift, negate, value_in
from onesixth.core.theorems import Premise, PremiseKind
from onesixth_spec.constants import Constants
from onesixth_spec.noiseless import Role
from onesixth_spec.readings import Reading

RUNS = (
    "A run is the spec's `start`, and then its `deliver` for each word that arrives, with one "
    "outcome drawn by its probability. Each figure of a run is what its Python function gives."
)


@frozen(eq=False)
class Invariant:
    theorem: Theorem
    """Every moment of every run has the `parts`."""
    parts: tuple[str, ...]
    dropped: tuple[CodeFailure, ...]
    """Why the other parts are not among them. With changed rules, a proof may not need them."""


class Runs:
    """The runs of Protocol 3 under one variant. Each rule raises `UnprovedError` if it fails.

    `parts` are offered for the invariant. Those that are not shown to be inductive are dropped.
    """

    def __init__(self, constants: Constants, parts: Mapping[str, InvariantPart]) -> None:
        self.constants, self._parts = constants, dict(parts)
        self._memory = ProofMemory()
        self._first_rounds: dict[Role, Transition] = {}
        self._safe: WeakKeyDictionary[Transition, dict[int, Theorem]] = WeakKeyDictionary()
        """For each round made here, the proofs that its first so many failures cannot occur."""

    def transition(self, sender: Role, injective: bool = False) -> Transition:
        """A new symbolic round. What is proved on an injective one has that hypothesis."""
        build = partial(Transition, self.constants, sender, injective, self._parts)
        self._note(made := evaluated(build))
        return made

    def second_round(self, sender: Role, injective: bool = False) -> Transition:
        """A new symbolic round that follows another. What is proved on it leaves out round 1."""
        previous = evaluated(
            partial(Transition, self.constants, sender.other, injective, self._parts)
        )
        build = partial(Transition, self.constants, sender, injective, self._parts, previous)
        self._safe[made := evaluated(build)] = {}
        return made

    def any_round(self, sender: Role, reading: Reading, at_face_value: bool = False) -> AnyRound:
        """A new symbolic round, with its potentials."""
        build = partial(AnyRound, self.constants, reading, sender, at_face_value, self._parts)
        self._note(made := evaluated(build))
        return made

    def _note(self, made: Transition) -> None:
        self._safe[made] = {}
        if not made.injective:
            self._first_rounds.setdefault(made.sender, made)

    def shared_round(self, sender: Role, reading: Reading, at_face_value: bool) -> AnyRound:
        """Code that may fail on a round needs one of its own, or later proofs on it are lost."""
        return self._memory.recall(self.any_round, sender, reading, at_face_value)

    def at_opening(self, name: str, goal: Formula, effort: Effort = Tuning.ROUND) -> Theorem:
        """`goal`, about the figures at (`RUN`, 0), holds for every size in the scope."""
        first = evaluated(partial(Opening, self.constants, {}))
        translation, evaluator = Translation(first), first.setting.evaluator
        term = evaluated(partial(translation, goal))
        proof = prove_of_code(
            name, term, evaluator, given=first.given, failures=evaluator.failures, effort=effort
        )
        used = [*self._contracts(), needed(proof), *self._link(translation.pairs.values(), first)]
        formula = implication([lift(any_size(self.constants))], goal)
        return theorems.derived(formula, used, rule="at-opening", link=used[-1], proof=proof)

    def in_every_round(
        self, name: str, goal: Formula, on: Transition, given: Sequence[Formula] = ()
    ) -> Theorem:
        """`given` implies `goal` in each round `STEP` + 1 of `RUN` that has the sender of `on`."""
        if on not in self._safe:
            raise MisusedRuleError(f"{name}: the round was made for other runs")
        translation = Translation(on)
        *conditions, term = evaluated(lambda: [translation(each) for each in (*given, goal)])
        used = [INJECTIVE] if on.injective else []
        if isinstance(on, AnyRound) and on.at_face_value:
            used += self.potential_has_face_value(on.reading)
        proof = self._on_round(name, term, on, conditions)
        used += [proof, *self._link(translation.pairs.values(), on)]
        scope = [lift(any_size(self.constants)), STEP >= 0, sends(on.sender)]
        scope += [STEP >= 1] if on.previous else []
        formula = implication([*scope, *map(lift, given)], lift(goal))
        return theorems.derived(formula, used, rule="in-every-round", link=used[-1], proof=proof)

    def potential_has_face_value(self, reading: Reading) -> list[Theorem]:
        """What a round `at_face_value` takes for granted. A variant may lose it."""
        return self._memory.recall(self._face_value_proofs, reading)

    def _face_value_proofs(self, reading: Reading) -> list[Theorem]:
        rounds = [self.shared_round(sender, reading, True) for sender in Role]
        return [self._on_round("face-value", evaluated(r.has_face_value), r, ()) for r in rounds]

    def known_of(self, on: Transition) -> list[Term]:
        """All that is proved or given of a round, before any statement about it."""
        # The moment after the delivery is a moment of a run too.
        moments = [on.invariant, on.step.kept, *([on.previous.invariant] if on.previous else [])]
        parts = [each[name] for name in self.invariant().parts for each in moments]
        return [*on.given, *parts, negate(any_failure(on.step.failures))]

    def _on_round(self, name: str, goal: Term, on: Transition, given: Sequence[Term]) -> Theorem:
        invariant, known, evaluator = self.invariant(), self.known_of(on), on.setting.evaluator

        def proved(step: str, term: Term, *conditions: Term, checked: int | None = None) -> Theorem:
            proof = prove_of_code(
                f"{on.sender}-sends-{step}",
                term,
                evaluator,
                given=(*known, *conditions),
                failures=() if checked is None else evaluator.failures[checked:],
                transition=on,
            )
            if isinstance(proof, CodeFailure):
                raise UnprovedError(evolve(proof, earlier=invariant.dropped))
            return proof

        # Each of these proofs covers the code that has been evaluated since the one before.
        safe, delivery = self._safe[on], on.step.failures
        shown = any_failure(self._first_rounds[on.sender].step.failures)
        if not safe and not lift(any_failure(delivery)).eq(lift(shown)):
            safe[len(delivery)] = self._delivers(on, invariant)
        if (checked := max(safe, default=len(delivery))) < len(evaluator.failures):
            safe[len(evaluator.failures)] = proved("nothing-fails", True, checked=checked)
        proof = proved(name, goal, *given)
        used = [invariant.theorem, *safe.values(), proof]
        return theorems.derived(proof.formula, used, invariant=invariant.theorem, proof=proof)

    def _delivers(self, on: Transition, invariant: Invariant) -> Theorem:
        """The invariant's proof shows this only for the formulas of its own rounds."""
        rounds = (on, on.previous) if on.previous else (on,)
        before = (each.invariant[name] for each in rounds for name in invariant.parts)
        proof = prove_of_code(
            f"{on.sender}-sends-delivery-is-read",
            True,
            on.setting.evaluator,
            given=(*on.step.given, *before),
            failures=on.step.failures,
            transition=on,
        )
        return needed(proof)

    def _link(
        self, pairs: Collection[tuple[Formula, Term]], source: Transition | Opening
    ) -> list[Theorem]:
        """The trust that the evaluated terms are the run's figures, under this variant."""
        same = lift(all_of(*(equals(*pair) for pair in pairs)))
        sizes = frozenset(each.get_id() for each in (EPSILON, HALF))
        about_runs = Premise(PremiseKind.AXIOM, RUNS, same, (), sizes, self.constants, source)
        link = theorems.posited(about_runs, "evaluation", pairs=tuple(pairs))
        return [trusted_locally(Ground.EVALUATOR.value, same), link]

    def _contracts(self) -> list[Theorem]:
        return self._memory.recall(proved_contracts)

    def invariant(self) -> Invariant:
        """The parts that are inductive. They are the same in both readings."""
        return self._memory.recall(self._invariant)

    def _invariant(self) -> Invariant:
        loops, first = self._contracts(), evaluated(partial(Opening, self.constants, self._parts))
        rounds = [self._first_rounds.get(sender) or self.transition(sender) for sender in Role]
        parts, dropped, steps = tuple(self._parts), list[CodeFailure](), list[Theorem]()
        sources: list[Opening | Transition] = [first, *rounds]
        while len(steps) < len(sources):
            step, lost = _induction_step(sources[len(steps)], parts)
            if not isinstance(step, CodeFailure):
                steps.append(step)
            elif lost:
                parts, steps = tuple(name for name in parts if name not in lost), []
                dropped.append(step)
            else:
                raise UnprovedError(evolve(step, earlier=tuple(dropped)))
        figures = {name: moment_figure(name, self._parts[name], z3.BoolSort()) for name in parts}
        always = lift(all_of(*(figure(RUN, STEP) for figure in figures.values())))
        formula = implication([lift(any_size(self.constants)), STEP >= 0], always)
        opens = [(figure(RUN, 0), first.step.kept[name]) for name, figure in figures.items()]
        links = self._link(opens, first)
        for each in rounds:
            pairs = [(figure(RUN, STEP), each.invariant[name]) for name, figure in figures.items()]
            links += self._link([(STEP, each.moment.round - 1), *pairs], each)
        used, cases = [*loops, *steps, *links], list(zip(links[1::2], steps, strict=True))
        theorem = theorems.derived(formula, used, rule="invariant", parts=figures, cases=cases)
        return Invariant(theorem, parts, tuple(dropped))

    def only_grow(self) -> list[Theorem]:
        """That a delivery leaves the start of each path and history as it was."""
        return self._memory.recall(self._growth_proofs)

    def _growth_proofs(self) -> list[Theorem]:
        proofs = []
        for sender in Role:
            growth = evaluated(partial(Growth, self.constants, sender))
            for part, goal in growth.kept.items():
                name = f"{sender}-sends-{part}-only-grows"
                proof = prove_of_code(name, goal, growth.setting.evaluator, given=growth.given)
                if isinstance(proof, CodeFailure) and proof.model is not None:
                    reason = f"the {part} does not only grow: a delivery may change its start"
                    proof = evolve(proof, reason=reason)
                proofs.append(needed(proof))
        # `Growth` leaves out the deliveries that fail, and the invariant shows that none does.
        return [*proofs, self.invariant().theorem]


def _induction_step(
    source: Opening | Transition, parts: tuple[str, ...]
) -> tuple[Theorem | CodeFailure, list[str]]:
    """The step, and if it fails, the parts that could be dropped to mend it."""
    step, transition = source.step, source if isinstance(source, Transition) else None
    before = [transition.invariant[name] for name in parts] if transition else []
    goals = [*step.required.items(), *((name, step.kept[name]) for name in parts)]
    proof = prove_of_code(
        f"{transition.sender}-sends-invariant" if transition else "opening-invariant",
        all_of(*(goal for _, goal in goals)),
        source.setting.evaluator,
        given=(*step.given, *before),
        failures=step.failures,
        transition=transition,
    )
    if not isinstance(proof, CodeFailure) or proof.model is None or proof.cause:
        return proof, []
    lost = [name for name, goal in goals if not value_in(proof.model, goal)]
    where = f"after a message of {transition.sender.title()}'s" if transition else "at the opening"
    if lost[0] in step.required:
        return evolve(proof, reason=f"'{lost[0]}' is not shown {where}, and must hold"), []
    return evolve(proof, reason=f"the invariant '{lost[0]}' is not shown {where}"), lost
