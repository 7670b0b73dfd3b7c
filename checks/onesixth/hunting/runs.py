"""Runs that a search grows one round at a time, always through the spec's own `deliver`."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import TypeAlias

from attrs import define, evolve, field, frozen

from onesixth.cases.moves import CLEAN, Menu, ScriptedCorruption
from onesixth.cases.reachable_runs import situation
from onesixth.cases.steps import RunScript
from onesixth.rounds.witness_file import MOST_ROUNDS
from onesixth_spec.execution import Instance, Moment, deliver, start
from onesixth_spec.protocol import message_count

_FIXED_WORK = 25
"""The work of one delivery is this plus the number of its round, as it reads the whole history."""


class BadProbabilityError(Exception):
    """The chances of a delivery's outcomes are no distribution."""


@frozen
class RuleFault:
    """The rules failed to give an answer when `word` arrived at the end of `run`."""

    run: "SearchRun"
    word: ScriptedCorruption
    error: Exception


@define
class SearchBudget:
    """The work that a search has done. Counting work and not time makes it reproducible."""

    limit: int
    work: int = 0
    judged: int = 0
    fault: RuleFault | None = None
    """Of the faults met so far, the one that takes the fewest rounds to reach."""

    @property
    def spent(self) -> bool:
        return self.work >= self.limit


@frozen(eq=False)
class Arena:
    """What all runs on one protocol and code share."""

    script: RunScript
    instance: Instance
    last_round: int
    budget: SearchBudget


@frozen(eq=False)
class SearchRun:
    arena: Arena
    moment: Moment
    earlier: "SearchRun | None" = None
    word: ScriptedCorruption = CLEAN
    """What was delivered after `earlier`, with the side on which the coin fell."""
    chance: Fraction = Fraction(1)
    """The probability of that side."""
    heard: bool = False
    """Whether that word was read as the codeword that it was moved towards."""
    _children: dict[ScriptedCorruption, list["SearchRun"]] = field(factory=dict, init=False)

    @classmethod
    def opening(
        cls, script: RunScript, budget: SearchBudget, most_rounds: int = MOST_ROUNDS
    ) -> "SearchRun":
        instance = script.instance()
        last_round = min(most_rounds, message_count(script.alice.n0, script.epsilon))
        return cls(Arena(script, instance, last_round, budget), start(instance))

    @property
    def instance(self) -> Instance:
        return self.arena.instance

    @property
    def is_over(self) -> bool:
        """Whether the pending message is past the protocol's last."""
        return self.moment.round > self.arena.last_round

    @property
    def prefixes(self) -> list["SearchRun"]:
        """From the opening to this run."""
        runs = [self]
        while runs[-1].earlier:
            runs.append(runs[-1].earlier)
        return runs[::-1]

    @property
    def words(self) -> tuple[ScriptedCorruption, ...]:
        return tuple(run.word for run in self.prefixes[1:])

    @property
    def situation(self) -> Hashable:
        """What the moment has besides its round and the parties' histories."""
        return situation(self.instance, self.moment), self.moment.alice_psi, self.moment.bob_psi

    @property
    def menu(self) -> Menu:
        return Menu(self.instance, self.moment)

    def charge(self, deliveries: int) -> None:
        self.arena.budget.work += deliveries * (_FIXED_WORK + self.moment.round)

    @contextmanager
    def noting_faults(self, word: ScriptedCorruption) -> Iterator[None]:
        """The rules may be a user's, so an exception in them is noted, and the search goes on."""
        try:
            yield
        except Exception as error:
            budget = self.arena.budget
            if not budget.fault or self.moment.round < budget.fault.run.moment.round:
                budget.fault = RuleFault(self, word, error)

    def after(self, word: ScriptedCorruption) -> list["SearchRun"]:
        """The runs that are one round longer, heads first. There are none if the rules fail."""
        word = evolve(word, tails=False) if word.tails else word
        if word not in self._children:
            self._children[word] = []
            if not self.is_over:
                with self.noting_faults(word):
                    self._children[word] = self._delivered(word)
        return self._children[word]

    def then(self, word: ScriptedCorruption) -> "SearchRun | None":
        """The run in which the coin falls as `word` says, or in the only way that it can."""
        children = self.after(word)
        return children[-1 if word.tails else 0] if children else None

    def _delivered(self, word: ScriptedCorruption) -> list["SearchRun"]:
        self.charge(1)
        deliveries = deliver(self.instance, self.moment, self.menu.received(word))
        chances = [chance for chance, _ in deliveries]
        if sum(chances) != 1 or any(chance < 0 for chance in chances):
            listed = ", ".join(map(str, chances)) or "none"
            raise BadProbabilityError(f"the outcomes have probabilities {listed}")
        aim = word.target or self.moment.message
        # A script can name the first and the last outcome only.
        sides = (deliveries[0], deliveries[-1])[: len(deliveries)]
        return [
            SearchRun(
                self.arena,
                delivery.after,
                self,
                evolve(word, tails=True) if side else word,
                chance,
                delivery.reaction.heard == aim,
            )
            for side, (chance, delivery) in enumerate(sides)
        ]


@frozen(eq=False)
class TrialRound:
    """A round to judge: `word` arrives at the end of `run`, and the coin is yet to be tossed."""

    run: SearchRun
    word: ScriptedCorruption

    @property
    def corruption(self) -> Fraction:
        return self.run.menu.corruption(self.word)


Judge: TypeAlias = Callable[[TrialRound], bool]
"""Says whether a round breaks the claim that is hunted."""
