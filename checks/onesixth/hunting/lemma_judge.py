"""Whether a round breaks one of Lemmas 6.10 to 6.12, decided as cheaply as each allows."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction

from attrs import evolve

from onesixth.core.model.facts import round_facts
from onesixth.core.model.inequalities import STATEMENTS, RoundFacts, broken
from onesixth.hunting.runs import Arena, SearchRun, TrialRound
from onesixth_spec.execution import Moment
from onesixth_spec.noiseless import Role
from onesixth_spec.potential import total_potential
from onesixth_spec.readings import Reading

_DELIVERIES_IN_FACTS = 14
_UNSCREENED = 4
"""So many rounds on each protocol skip the quick tests. They are the ones that a hint names."""


class LemmaJudge:
    """A round is rejected only by the lemma's statement, given all the facts of the round. Those
    are slow to compute, so quick tests first pass the rounds that plainly meet the lemma."""

    def __init__(self, claims: Sequence[str], reading: Reading) -> None:
        self.claims, self.reading = claims, reading
        self._judged: Counter[Arena] = Counter()
        self._some_facts: dict[Arena, RoundFacts] = {}
        self._potentials: dict[tuple[Arena, Moment], list[Fraction]] = {}

    def __call__(self, trial: TrialRound) -> bool:
        with trial.run.noting_faults(trial.word):
            if self._is_suspect(trial) and trial.run.after(trial.word):
                return self.breaks(trial, trial.corruption)
        return False

    def breaks(self, trial: TrialRound, corruption: Fraction) -> bool:
        """With `corruption` as α, which depends on the ECC."""
        run = trial.run
        run.charge(_DELIVERIES_IN_FACTS)
        received = run.menu.received(trial.word)
        facts = round_facts(run.instance, self.reading, run.moment, received, corruption)
        self._some_facts[run.arena] = facts
        return self._is_broken(run, facts)

    def _is_broken(self, run: SearchRun, facts: RoundFacts) -> bool:
        constants = run.instance.setup.constants
        return any(broken(STATEMENTS[c](facts, constants, self.reading)) for c in self.claims)

    def _is_suspect(self, trial: TrialRound) -> bool:
        arena = trial.run.arena
        self._judged[arena] += 1
        if self._judged[arena] <= _UNSCREENED or arena not in self._some_facts:
            return True
        screens = {"lemma-6.10": self._state_is_suspect, "lemma-6.12": self._drift_is_suspect}
        return any(claim not in screens or screens[claim](trial) for claim in self.claims)

    def _state_is_suspect(self, trial: TrialRound) -> bool:
        """Lemma 6.10 speaks of the state alone, so the rest may be any other round's facts."""
        run = trial.run
        guesses = {role: run.moment.state(role).guess for role in Role}
        facts = evolve(
            self._some_facts[run.arena],
            psi={role: run.moment.psi(role) for role in Role},
            weight={role: guess.weight for role, guess in guesses.items()},
            correct={
                r: int(guess.transcript == run.instance.truth) for r, guess in guesses.items()
            },
        )
        return self._is_broken(run, facts)

    def _drift_is_suspect(self, trial: TrialRound) -> bool:
        """Many words lead to the same few moments, so Ψ is worked out once for each."""
        run, setup = trial.run, trial.run.instance.setup
        bound = setup.constants.drift_bound(setup.epsilon, trial.corruption)
        children = run.after(trial.word)
        return sum(child.chance for child in children) != 1 or any(
            sum(child.chance * self._totals(child)[index] for child in children) - before < bound
            for index, before in enumerate(self._totals(run))
        )

    def _totals(self, run: SearchRun) -> list[Fraction]:
        if (key := (run.arena, run.moment)) not in self._potentials:
            run.charge(2)
            self._potentials[key] = [
                total_potential(run.instance, self.reading, run.moment, role) for role in Role
            ]
        return self._potentials[key]
