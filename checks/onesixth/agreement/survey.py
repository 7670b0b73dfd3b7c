"""What CPython gives on real rounds that reach the branches of a user's code."""

import gc
from collections.abc import Iterable, Mapping
from functools import cache
from itertools import islice, product
from math import inf
from types import CodeType, FrameType

from attrs import asdict, frozen

from onesixth.agreement.aiming import MarkedRound
from onesixth.agreement.branches import BranchWatch, CodeBranch
from onesixth.agreement.meanings import Meanings, Scene
from onesixth.agreement.trials import hinted_trials, plain_trials
from onesixth.agreement.uses import (
    CLAIM,
    FACTS,
    FAILS,
    GIVEN,
    INVARIANT,
    MOMENT,
    OUTCOMES,
    POTENTIAL,
    Topic,
)
from onesixth.core.model.any_step import Property, answer_of
from onesixth.core.model.facts import round_facts
from onesixth.core.model.step import Step, steps_from
from onesixth.core.model.transition import InvariantPart
from onesixth.core.symbolic.failures import Cause
from onesixth.core.symbolic.terms import Term
from onesixth.hunting.runs import RuleFault, SearchBudget, TrialRound
from onesixth.proofs.invariant import TIMED_PARTS
from onesixth.runtime.neighbours import is_users
from onesixth_spec.constants import Constants
from onesixth_spec.execution import deliver
from onesixth_spec.noiseless import Role
from onesixth_spec.potential import total_potential
from onesixth_spec.readings import REPAIRED, Reading

_WORK, _MOST_AIMS, _HINTS_EACH = 3_000_000, 16, 2
_KEPT = 6
"""The most rounds that are compared for one path that is aimed at."""
_FAR, _CACHED = 1000, type(cache(abs))
_PATIENCE = 3
"""The hints that may lead to no new branch, for each sender."""
_ALWAYS_ANALYSED = 5
"""The last round in which the lemmas' facts are compared, if the potential is the paper's."""


@frozen
class Subject:
    """What a proof has read of a user's."""

    constants: Constants
    parts: tuple[tuple[str, InvariantPart], ...]
    readings: tuple[Reading, ...]
    """Those in which it has read the facts of the lemmas."""
    reads_potential: bool
    claims: tuple[tuple[Property | None, Property], ...]
    functions: frozenset[CodeType]

    @property
    def has_own_potential(self) -> bool:
        return bool({"val", "rho", "potential"} & set(getattr(self.constants, "replaced", ())))


@frozen(eq=False)
class RealRound:
    trial: TrialRound
    scene: Scene
    values: Mapping[Topic, object]
    branches: set[CodeBranch]


class RaisedError(Exception):
    """The user's code raised in a real round."""

    def __init__(self, fault: RuleFault, in_claim: bool = False) -> None:
        self.fault, self.in_claim = fault, in_claim


class Survey:
    """Making one plays the `rounds`, or raises `RaisedError`. The variant must be applied."""

    def __init__(self, subject: Subject, seed: int) -> None:
        self._subject, self._budget = subject, SearchBudget(_WORK)
        self._files = {code.co_filename for code in subject.functions}
        self.rounds: list[RealRound] = []
        self.watch = BranchWatch(self._is_users)
        for code in subject.functions:
            self.watch.expect(code)
        caches = [each for each in gc.get_objects() if self._is_users_cache(each)]
        for each in caches:
            each.cache_clear()
        for trial in plain_trials(subject.constants, self._budget, seed, self._is_done):
            self.rounds.append(self._play(trial))
        self._aim_at_the_rest()
        # A run may come to any of these rounds with nothing in a cache.
        for real in self.rounds.copy() if caches else ():
            for each in caches:
                each.cache_clear()
            self.rounds.append(self._play(real.trial))
        self._require_no_fault()

    def _is_done(self) -> bool:
        return not self.watch.unreached

    def _is_users(self, frame: FrameType) -> bool:
        file = frame.f_code.co_filename
        # A dataclass's generated methods have the globals of the user's module, and no file.
        return file in self._files or (is_users(frame) and not file.startswith("<"))

    def _is_users_cache(self, candidate: object) -> bool:
        if type(candidate) is not _CACHED:
            return False
        code = getattr(getattr(candidate, "__wrapped__", None), "__code__", None)
        return code is not None and code.co_filename in self._files

    def _require_no_fault(self) -> None:
        if self._budget.fault:
            raise RaisedError(self._budget.fault)

    def _play(self, trial: TrialRound) -> RealRound:
        self._require_no_fault()
        trial.run.charge(4)
        subject, moment = self._subject, trial.run.moment
        is_analysed = subject.has_own_potential or moment.round <= _ALWAYS_ANALYSED
        scene = scene_of(trial, is_analysed and bool(subject.readings))
        instance, received, alpha = scene.instance, scene.received, scene.corruption
        values: dict[Topic, object] = {MOMENT: moment, GIVEN: True, FAILS: False}
        in_claim = False
        try:
            with self.watch.watching() as branches:
                values[OUTCOMES] = outcomes = deliver(instance, moment, received)
                values |= _invariant(scene, (p for p in subject.parts if p[0] not in TIMED_PARTS))
                for reading in subject.readings if is_analysed else ():
                    facts = round_facts(instance, reading, moment, received, alpha)
                    values[FACTS, reading] = asdict(facts, recurse=False)
                for role, at in product(Role, (None, 0, -1)) if subject.reads_potential else ():
                    when = moment if at is None else outcomes[at][1].after
                    values[POTENTIAL, (role, at)] = total_potential(instance, REPAIRED, when, role)
                for claim in subject.claims:
                    steps, in_claim = steps_from(instance, moment, received, alpha), True
                    values[CLAIM, claim] = _answers(*claim, (step for _, step in steps))
            # These call the rules too, but show too little of their results to count as reaching.
            in_claim = False
            values |= _invariant(scene, (p for p in subject.parts if p[0] in TIMED_PARTS))
        except (Exception, SystemExit) as error:
            fault = RuleFault(trial.run, trial.word, error)  # type: ignore[arg-type]
            raise RaisedError(fault, in_claim) from None
        return RealRound(trial, scene, values, branches)

    def _aim_at_the_rest(self) -> None:
        subject = self._subject
        readings = (*subject.readings, *[REPAIRED] * subject.reads_potential)
        reading = readings[0] if readings and subject.has_own_potential else None
        # A part of the invariant that the variant breaks would rule out states that runs reach.
        parts = {n: p for n, p in subject.parts if all(r.values[INVARIANT, n] for r in self.rounds)}
        for sender in Role:
            if not self._is_done():
                self._aim(MarkedRound(subject.constants, sender, parts, reading, subject.claims))

    def _aim(self, marked: MarkedRound) -> None:
        program, untaken, seen = Meanings(marked.source).program, dict(marked.paths), 0
        places = {mark: program.place(path) for mark, path in untaken.items()}
        self._patience = _PATIENCE
        for _ in range(_MOST_AIMS):
            for real in self.rounds[seen:]:
                untaken = {m: p for m, p in untaken.items() if self._distance(m) < inf}
                if untaken and real.scene.moment.sender is marked.source.sender:
                    results = program.run(real.scene)
                    untaken = {m: p for m, p in untaken.items() if not results[places[m]]}
            if not (untaken and self._patience) or self._budget.spent:
                return
            seen = len(self.rounds)
            self._follow(marked, untaken.pop(min(untaken, key=self._distance)))

    def _distance(self, mark: Cause | None) -> float:
        """In lines, to the nearest branch of its function that is left to reach. Any path may
        lead to a function that has not been entered."""
        distances = [inf]
        for each in self.watch.unreached:
            if mark and mark.file == each.code.co_filename and mark.line in _lines_of(each.code):
                distances.append(abs(mark.line - each.line))
            elif each.offset < 0:
                distances.append(_FAR if mark else -1)
        return min(distances)

    def _follow(self, marked: MarkedRound, path: Term) -> None:
        """Of the rounds at a hint, only those that take a new branch are kept."""
        reached = {each for each, is_taken in self.watch.branches.items() if is_taken}
        known = len(self.rounds)
        for hint in islice(marked.hints(path), min(_HINTS_EACH, self._patience)):
            for trial in hinted_trials(self._subject.constants, self._budget, hint):
                if self._budget.spent or len(self.rounds) >= known + _KEPT:
                    break
                if not trial.run.is_over and (real := self._play(trial)).branches - reached:
                    self.rounds.append(real)
            if len(self.rounds) > known:
                return
            self._patience -= 1


def scene_of(trial: TrialRound, is_analysed: bool = False) -> Scene:
    run, received = trial.run, trial.run.menu.received(trial.word)
    return Scene(run.instance, run.moment, received, trial.corruption, is_analysed)


def _invariant(scene: Scene, parts: Iterable[tuple[str, InvariantPart]]) -> dict[Topic, object]:
    return {(INVARIANT, name): part(scene.instance, scene.moment) for name, part in parts}


def _lines_of(code: CodeType) -> set[int | None]:
    return {line for *_, line in code.co_lines()}


def _answers(given: Property | None, conclusion: Property, steps: Iterable[Step]) -> object:
    """Whether some step meets the hypothesis, and whether each that does has the property."""
    answers = [answer_of(conclusion, s) for s in steps if given is None or answer_of(given, s)]
    return {"met": bool(answers), "holds": all(answers)}
