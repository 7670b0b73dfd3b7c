"""A search on the spec for a round that breaks a claim: at hinted states, around them, and along
scripted attacks. It proves nothing when it finds nothing."""

from collections import deque
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import chain, cycle, islice
from random import Random

from attrs import evolve

from onesixth.hunting.aims import (
    STANDARD_SIZES,
    any_protocol,
    attack_scripts,
    far_apart_like,
    furthest_apart,
    scenario_for,
    with_room,
)
from onesixth.hunting.codebooks import impossible_ecc
from onesixth.hunting.hint import Hint, PartyHint
from onesixth.hunting.runs import CLEAN, Judge, SearchBudget, SearchRun, TrialRound
from onesixth.hunting.steering import miss, steer
from onesixth.hunting.words import hinted_words, jams, other_leaf, plain_words, random_word, spread
from onesixth.rounds.witness_file import MOST_N0
from onesixth_spec.constants import Constants
from onesixth_spec.noiseless import Role

WORK = 1_000_000
"""What a search may spend, in the units of `SearchRun.charge`."""

_MOST_HINTS = 6
_FIRST_TURN, _LATER_TURN = WORK // 16, WORK // 50
_FINE, _COARSE = 8, 2
_WANDERING_ROUNDS, _STRAINED_ROUNDS = 12, 10


class GuidedSearch:
    def __init__(
        self,
        constants: Constants,
        judge: Judge,
        *,
        seed: int = 0,
        most_rounds: int | None = None,
        exact_size: bool = False,
    ) -> None:
        self.constants, self.judge = constants, judge
        self.most_rounds, self.exact_size = most_rounds, exact_size
        self.budget = SearchBudget(WORK)
        self.hints: list[Hint] = []
        """Those taken so far."""
        self.reached: list[Hint] = []
        """Those whose state a run has reached exactly."""
        self._random = Random(seed)

    def violations(
        self, hints: Iterable[Hint], sizes: Iterable[Hint] = STANDARD_SIZES
    ) -> Iterator[TrialRound]:
        """Rounds that the judge rejects. Each hint gets a turn before the next is asked for; then
        the hints and the scripts, at the hints' sizes and at `sizes`, take turns."""
        sizes = list(filter(self._is_possible, sizes))
        sources: deque[Iterator[TrialRound]] = deque()
        for source in self._first_sources(hints, sizes):
            sources.append(source)
            yield from self._turn(source, _FIRST_TURN)
            if self.budget.fault or self.budget.spent:
                break
        distinct = {(size.n0, size.epsilon): size for size in self.hints[:2] + sizes}
        sources.extendleft(self._scripted(size) for size in reversed(distinct.values()))
        sources.insert(1, self._wandering(distinct.values()))
        if sizes and self.hints:
            sources.append(_around([self._opening(sizes[0])], []))
        while sources and not self.budget.spent:
            if self.budget.fault:
                # There is something to report already, so a witness gets only a last chance.
                self.budget.limit = min(self.budget.limit, self.budget.work + 2 * _FIRST_TURN)
            source = sources.popleft()
            if (first := next(source, None)) is not None:
                yield from self._turn(chain([first], source), _LATER_TURN)
                sources.append(source)

    def random_violations(self, sizes: Iterable[Hint]) -> Iterator[TrialRound]:
        """Rounds that the judge rejects, along random runs alone."""
        return self._turn(self._wandering(sizes), self.budget.limit)

    def _wandering(self, sizes: Iterable[Hint]) -> Iterator[TrialRound]:
        random = self._random
        for size in cycle(sizes):
            run, noise = self._opening(any_protocol(size, random)), random.uniform(0.2, 0.9)
            for _ in range(3 * size.n0 + _WANDERING_ROUNDS):
                word = random_word(run, random) if random.random() < noise else CLEAN
                yield TrialRound(run, word)
                if not (children := run.after(word)):
                    break
                run = random.choice(children)

    def _first_sources(
        self, hints: Iterable[Hint], sizes: list[Hint]
    ) -> Iterator[Iterator[TrialRound]]:
        """A hint costs more than a few random runs, which expose most faults. No hint tells of the
        decoders' history, so that is strained right after the first."""
        yield self._wandering(sizes[:1])
        possible = islice(filter(self._is_possible, hints), _MOST_HINTS)
        yield from map(self._hinted, islice(possible, 1))
        if sizes and not self.hints:
            yield _around([self._opening(sizes[0])], [])
        yield _in_turn(self._strained(size) for size in sizes if size.n0 * size.epsilon >= 1)
        if not self.exact_size:
            yield from map(
                self._strained, filter(self._is_possible, map(far_apart_like, self.hints))
            )
        yield from map(self._hinted, possible)

    def _hinted(self, hint: Hint) -> Iterator[TrialRound]:
        self.hints.append(hint)
        return _in_turn(map(self._following, [hint] if self.exact_size else with_room(hint)))

    def _strained(self, size: Hint) -> Iterator[TrialRound]:
        script = furthest_apart(size)
        first = max(size.n0, (size.round or 0) - _STRAINED_ROUNDS)
        runs = steer(self._opening(script), script, isolated=True).prefixes[first:]
        yield from (TrialRound(run, word) for run in runs for word in (*jams(run)[:1], CLEAN))
        yield from _around(runs[-2:], [])

    def _is_possible(self, hint: Hint) -> bool:
        in_range = 0 < hint.epsilon < Fraction(1, 6) and 2 <= hint.n0 <= MOST_N0
        return in_range and hint.n0 % 2 == 0 and not impossible_ecc(self.constants, hint.epsilon)

    def _turn(self, trials: Iterator[TrialRound], work: int) -> Iterator[TrialRound]:
        end = None
        for trial in trials:
            # The way to a source's first state is not counted, or a far one would get no turn.
            end = end or self.budget.work + work
            self.budget.work += 1
            if not trial.run.is_over:
                self.budget.judged += 1
                if self.judge(trial):
                    yield trial
            if self.budget.work >= end or self.budget.spent:
                return

    def _opening(self, hint: Hint) -> SearchRun:
        run = SearchRun.opening(scenario_for(hint, self.constants), self.budget)
        last_round = min(run.arena.last_round, self.most_rounds or run.arena.last_round)
        return evolve(run, arena=evolve(run.arena, last_round=last_round))

    def _following(self, hint: Hint) -> Iterator[TrialRound]:
        """The hinted round itself, then other words there, then what lies around and beyond it."""
        run = steer(self._opening(hint), hint)
        if not miss(run, hint):
            self.reached.append(hint)
        words = hinted_words(run, hint.word)
        distances = [] if hint.word.distance is None else [hint.word.distance]
        yield from (TrialRound(run, word) for word in chain(words, spread(run, _FINE, distances)))
        children = {child.situation: child for word in words for child in run.after(word)}
        starts = [*islice(children.values(), 3), run]
        yield from _in_turn(
            [
                _around(starts + run.prefixes[-3:-1], distances),
                _in_turn(map(_onward, starts)),
                _along(reversed(run.prefixes[:-1])),
            ]
        )

    def _scripted(self, size: Hint) -> Iterator[TrialRound]:
        ends = []
        for script in attack_scripts(size, self._random):
            run = steer(self._opening(script), script)
            ends.append(run)
            for last in reversed(run.prefixes[-2:]):
                yield from (TrialRound(last, word) for word in spread(last, _COARSE))
            yield from _along(chain(_thinned(run.prefixes[:-2]), _left_alone(run)))
        yield from _in_turn([_around(ends, []), *map(_onward, ends)])


def _in_turn(sources: Iterable[Iterator[TrialRound]]) -> Iterator[TrialRound]:
    waiting = deque(sources)
    while waiting:
        if (trial := next(waiting[0], None)) is None:
            waiting.popleft()
        else:
            yield trial
            waiting.rotate(-1)


def _thinned(runs: list[SearchRun]) -> list[SearchRun]:
    """All of a short run's prefixes. Of a long one's, an odd stride gives both parties turns."""
    return runs[:: len(runs) // 24 * 2 + 1]


def _along(runs: Iterable[SearchRun]) -> Iterator[TrialRound]:
    return (TrialRound(run, word) for run in runs for word in plain_words(run))


def _around(starts: list[SearchRun], distances: list[Fraction]) -> Iterator[TrialRound]:
    """Every situation that follows the starts, nearest first."""
    queue = deque(starts)
    seen = {(run.arena, run.situation) for run in starts}
    while queue:
        run = queue.popleft()
        for word in spread(run, _COARSE, distances):
            yield TrialRound(run, word)
            for child in run.after(word):
                if (place := (child.arena, child.situation)) not in seen:
                    seen.add(place)
                    queue.append(child)


def _left_alone(run: SearchRun) -> Iterator[SearchRun]:
    """The run with no more corruption, until both parties are right or should long have been."""
    guesses = [run.moment.state(role).guess for role in Role]
    for _ in range(4 * run.instance.n0 + 2 * sum(guess.weight for guess in guesses) + 8):
        if (following := run.then(CLEAN)) is None:
            return
        run = following
        yield run
        guesses = [run.moment.state(role).guess for role in Role]
        if all(guess.transcript == run.instance.truth and guess.weight for guess in guesses):
            return


def _onward(run: SearchRun) -> Iterator[TrialRound]:
    """A broken invariant may break a lemma only once the parties are right again, or wrong."""
    yield from _along(_left_alone(run))
    instance = run.instance
    wrong = [
        other_leaf(instance.party(role), instance.truth, instance.n0 - 1 - index)
        for index, role in enumerate(Role)
    ]
    for guesses in ([instance.truth] * 2, wrong, [""] * 2):
        alice, bob = (PartyHint(transcript=guess, weight=int(bool(guess))) for guess in guesses)
        end = steer(run, Hint(n0=instance.n0, epsilon=instance.setup.epsilon, alice=alice, bob=bob))
        yield from _along(end.prefixes[run.moment.round :])
