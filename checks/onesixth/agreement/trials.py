"""The real rounds that are compared: those of some plain runs, and those at a hinted state."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import chain, islice
from random import Random

from attrs import evolve

from onesixth.cases.moves import CLEAN
from onesixth.core.model.setting import clean_words_are_heard
from onesixth.hunting.aims import STANDARD_SIZES, any_protocol, script_for, with_room
from onesixth.hunting.hint import Hint, PartyHint, WordHint
from onesixth.hunting.runs import SearchBudget, SearchRun, TrialRound
from onesixth.hunting.steering import steer
from onesixth.hunting.words import hinted_words, plain_words, random_word, spread
from onesixth.rounds.witness_file import MOST_N0, MOST_ROUNDS
from onesixth_spec.constants import Constants
from onesixth_spec.noiseless import Role
from onesixth_spec.protocol import message_count
from onesixth_spec.symbols import REWIND

_LONG, _STRIDE = 150, 7
"""The rounds of the long clean run. An odd stride compares some of each party's."""
_SMALL = 4
"""Above this n0, every third round of the clean run is enough."""
_SPREAD_ROUNDS, _NOISE = (2, 7), 0.6


def _in_scope(size: Hint, constants: Constants) -> Hint:
    """The same size, or if the proofs leave out its ε, the middle of those that they cover."""
    if clean_words_are_heard(constants, size.epsilon):
        return size
    least = max(Fraction(0), constants.question_radius - constants.same_token)
    most = constants.other_token - max(constants.update_radius, Fraction(0))
    return evolve(size, epsilon=(least + min(most, Fraction(1, 6))) / 2)


def plain_trials(
    constants: Constants, budget: SearchBudget, seed: int, is_done: Callable[[], bool]
) -> Iterator[TrialRound]:
    """Of a clean run and a noisy one for each standard size, and of one long clean run.
    Unless `is_done` by then, also of one in which both guesses are built and then rewound."""
    random = Random(seed)

    def walk(
        size: Hint, rounds: int, noise: float, rewinds_from: int = MOST_ROUNDS
    ) -> Iterator[TrialRound]:
        run = SearchRun.opening(script_for(any_protocol(size, random), constants), budget)
        for _ in range(min(rounds, run.arena.last_round)):
            word = random_word(run, random) if random.random() < noise else CLEAN
            if run.moment.round >= rewinds_from:
                word = run.menu.towards(run.menu.answers([REWIND])[0])
            yield TrialRound(run, word)
            if not (children := run.after(word)):
                return
            run = random.choice(children)

    sizes = [_in_scope(size, constants) for size in STANDARD_SIZES]
    for size in sizes:
        for trial in walk(size, size.n0 + 6, 0):
            is_spread = size is sizes[0] and trial.run.moment.round in _SPREAD_ROUNDS
            words = spread(trial.run, 2) if is_spread else [CLEAN]
            if size.n0 <= _SMALL or trial.run.moment.round % 3 == 0:
                yield from (TrialRound(trial.run, word) for word in words)
        yield from walk(size, size.n0 + 20, _NOISE)
    room = max(sizes[0].n0, message_count(_LONG, 1 / sizes[0].epsilon))
    long_run = walk(evolve(sizes[0], n0=room), _LONG, 0)
    yield from (trial for trial in long_run if trial.run.moment.round % _STRIDE == 0)
    if is_done():
        return
    # A hint cannot ask for a path with many rewinds in it.
    largest = max(sizes, key=lambda size: size.n0)
    rewound = walk(largest, 2 * largest.n0 + 8, 0, rewinds_from=largest.n0 + 2)
    yield from islice(rewound, largest.n0 + 1, None)


def hinted_trials(constants: Constants, budget: SearchBudget, hint: Hint) -> Iterator[TrialRound]:
    """The hinted round, then other words there, and then the rounds just before and after."""
    for aim in with_room(hint):
        is_in_reach = aim.n0 <= MOST_N0 and (aim.round or 0) <= MOST_ROUNDS
        if not (is_in_reach and clean_words_are_heard(constants, aim.epsilon)):
            continue
        run = steer(SearchRun.opening(script_for(aim, constants), budget), aim)
        words = hinted_words(run, aim.word)
        distances = [] if aim.word.distance is None else [aim.word.distance]
        yield from (TrialRound(run, word) for word in chain(words, spread(run, 1, distances)))
        for near in (*run.prefixes[-3:-1], *run.after(words[0])):
            yield from (TrialRound(near, word) for word in plain_words(near))


def hint_at(trial: TrialRound) -> Hint:
    """For a search that is to start from this round."""
    instance, moment = trial.run.instance, trial.run.moment
    alice, bob = (
        PartyHint(transcript=state.guess.transcript, weight=state.guess.weight, asked=state.asked)
        for state in map(moment.state, Role)
    )
    return Hint(
        n0=instance.n0,
        epsilon=instance.setup.epsilon,
        round=moment.round,
        truth=instance.truth,
        tables=trial.run.arena.script.rows,
        alice=alice,
        bob=bob,
        word=WordHint(distance=trial.word.distance),
    )
