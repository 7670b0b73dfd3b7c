"""A search on the spec for a round that breaks a claim: at hinted states, around them, and along
scripted attacks. It proves nothing when it finds nothing."""

from collections import deque
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import chain, cycle, islice
from random import Random

from onesixth.cases.moves import CLEAN
from onesixth.hunting.aims import (
    STANDARD_SIZES,
    any_protocol,
    far_apart_like,
    furthest_apart,
    script_for,
    standard_aims,
    with_room,
)
from onesixth.hunting.codebooks import impossible_ecc
from onesixth.hunting.hint import Hint, PartyHint
from onesixth.hunting.runs import Judge, SearchBudget, SearchRun, TrialRound
from onesixth.hunting.steering import miss, steer
from onesixth.hunting.words import hinted_words, other_leaf, plain_words, random_word, spread
from onesixth.rounds.witness_file import MOST_N0, MOST_ROUNDS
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
        self.most_rounds, self.exact_size = most_rounds or MOST_ROUNDS, exact_size
        self.budget = SearchBudget(WORK)
        self.hints: list[Hint] = []
        """The hints taken so far."""
        self.reached: list[Hint] = []
        """The hints whose state a run has reached exactly."""
        self._random = Random(seed)

    def violations(
        self, hints: Iterable[Hint], sizes: Iterable[Hint] = STANDARD_SIZES
    ) -> Iterator[TrialRound]:
        """Rounds that the judge rejects.

        A source is one way to make rounds, such as following one hint. A hint is slow to compute,
        so each is followed for a while before the next is asked for. Then all sources take turns,
        with the standard attacks at the hints' sizes and at `sizes` among them.
        """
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
        """Random runs come first, since they are cheap and expose most faults. A hint says nothing
        about the decoders' histories. So after following the first hint, and before the others,
        the search also tries runs that make decoding fail."""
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
        """Runs in which the parties drift apart unheard, until a question may fail to decode."""
        aim = furthest_apart(size)
        first = max(size.n0, (size.round or 0) - _STRAINED_ROUNDS)
        runs = steer(self._opening(aim), aim, isolated=True).prefixes[first:]
        yield from (TrialRound(run, word) for run in runs for word in (*run.menu.jams()[:1], CLEAN))
        yield from _around(runs[-2:], [])

    def _is_possible(self, hint: Hint) -> bool:
        in_range = 0 < hint.epsilon < Fraction(1, 6) and 2 <= hint.n0 <= MOST_N0
        return in_range and hint.n0 % 2 == 0 and not impossible_ecc(self.constants, hint.epsilon)

    def _turn(self, trials: Iterator[TrialRound], work: int) -> Iterator[TrialRound]:
        end = None
        for trial in trials:
            # A turn starts at its first round, or the steering to a far state would use it up.
            end = end or self.budget.work + work
            self.budget.work += 1
            if not trial.run.is_over:
                self.budget.judged += 1
                if self.judge(trial):
                    yield trial
            if self.budget.work >= end or self.budget.spent:
                return

    def _opening(self, hint: Hint) -> SearchRun:
        return SearchRun.opening(script_for(hint, self.constants), self.budget, self.most_rounds)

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
        for aim in standard_aims(size, self._random):
            run = steer(self._opening(aim), aim)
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
    """At most 24 of the runs, evenly spaced. The stride is odd, so that both parties receive."""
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
    """Ways to go on from a run. A state that breaks the proof's invariant may break the lemma
    only later, so the parties are left alone, or led to the truth, to errors or to the root."""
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
