"""A Hypothesis state machine that writes scripts while it leads both sides through them."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from random import Random

from attrs import evolve
from hypothesis import seed, settings
from hypothesis import strategies as st
from hypothesis.errors import Flaky
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule, run_state_machine_as_test

from onesixth.conformance.comparison import Case, Failure, Trial
from onesixth.conformance.fast_paths.cases import as_node, first_failure, shrunk
from onesixth.conformance.fast_paths.scripts import (
    CLEAN,
    Lockstep,
    arrival,
    codeword,
    compare,
    simpler,
)
from onesixth.conformance.fast_paths.setting import Setting, run_setting
from onesixth.conformance.search import scratch_home, trial_settings
from onesixth_spec.constants import clamp
from onesixth_spec.symbols import DELTAS, EDGES, QUESTION, REWIND

__all__ = ["compare", "run"]

_RUNS, _STEPS = 30, 12
_TOURS = 8

# The finest offset is beyond machine words, where the engine runs its kernels uncompiled.
_offsets = st.sampled_from([Fraction(n, 10**k) for n, k in ((0, 0), (-1, 9), (1, 9), (-1, 30))])
_shares = st.integers(0, 11).map(lambda twelfths: Fraction(twelfths, 12))

Place = tuple[Fraction | str, Fraction]
"""A number or the name of a boundary, and an offset from it."""

_distances = st.tuples(
    _shares.map(lambda share: share**2 / 3) | st.sampled_from(["update", "question"]), _offsets
)
_coins = st.tuples(_shares | st.just("heads"), _offsets)
_deltas = st.sampled_from(DELTAS)
_edges = st.text(EDGES, min_size=2, max_size=2)
_tokens = st.one_of(
    st.builds("{}:{}".format, st.text("01", max_size=6), _edges),
    st.lists(st.integers(0, 2**70), min_size=2, max_size=2),
)


class _DisagreementError(Exception):
    """Ends the search."""


class _Runs(RuleBasedStateMachine):
    def __init__(self, trial: Trial, failures: list[Failure]) -> None:
        super().__init__()
        self._trial, self._failures = trial, failures
        self._messages: list[Case] = []

    @initialize(number=st.integers(0, 23), setting_seed=st.integers(0, 2**32))
    def agree_on_a_setting(self, number: int, setting_seed: int) -> None:
        setting = run_setting(Random(setting_seed), number, self._trial.constants)
        self._sides = Lockstep(setting, self._trial)

    def _distance(self, place: Place) -> Fraction:
        setting = self._sides.setting
        radii: dict[object, Fraction] = {
            "update": setting.constants.update_radius,
            "question": setting.constants.question_radius - setting.epsilon,
        }
        return clamp(Fraction(radii.get(place[0], place[0])) + place[1])

    def _deliver(self, near: list[Case], coin: Place) -> None:
        share, offset = coin
        if isinstance(share, str):
            share = self._sides.spec.heads(self._sides.received(as_node(near)))
        self._messages.append(arrival(*near, coin=clamp(share + offset) % 1))
        if difference := self._sides.deliver(as_node(self._messages[-1])):
            case = {"setting": self._sides.setting.document(), "messages": self._messages}
            self._failures.append(Failure(case, difference))
            raise _DisagreementError

    @rule(count=st.integers(1, 8), coin=_coins)
    def leave_alone(self, count: int, coin: Place) -> None:
        for _ in range(count):
            self._deliver([codeword()], coin)

    @rule(distance=_distances, coin=_coins)
    def add_noise(self, distance: Place, coin: Place) -> None:
        self._deliver([codeword(distance=self._distance(distance))], coin)

    @rule(count=st.integers(1, 6), delta=_deltas, distance=_distances, coin=_coins)
    def forge_answers(self, count: int, delta: str, distance: Place, coin: Place) -> None:
        for _ in range(count):
            self._deliver([codeword("awaited", delta, self._distance(distance))], coin)

    @rule(token=_tokens, distance=_distances, coin=_coins)
    def forge_a_question(self, token: object, distance: Place, coin: Place) -> None:
        self._deliver([codeword(token, QUESTION, self._distance(distance))], coin)

    @rule(
        words=st.lists(
            st.tuples(st.sampled_from(["sent", "awaited"]) | _tokens, _deltas), max_size=4
        ),
        distances=st.lists(_distances, min_size=1, max_size=2),
        coin=_coins,
    )
    def crowd(self, words: list[tuple[object, str]], distances: list[Place], coin: Place) -> None:
        """Several codewords at once, often tied, as under a variant's wider radii."""
        near = [
            codeword(token, delta, self._distance(distances[index % len(distances)]))
            for index, (token, delta) in enumerate(words)
        ]
        self._deliver(near, coin)


def _tours(trial: Trial) -> Iterator[Case]:
    """One script on each kind of code and decoder.

    On the first it reaches each case and each branch of ⊗, whatever the seed: both parties learn
    the transcript, gain weight, are rewound to nothing, and start again.
    """
    rewind, one = (arrival(codeword("awaited", delta)) for delta in (REWIND, "1"))
    messages = [
        *[CLEAN] * 10,
        *[rewind] * 12,
        arrival(codeword([0, 0], QUESTION)),
        arrival(),
        one,
        one,
    ]
    first = Setting(n0=4, bits=7, epsilon=Fraction(1, 200), constants=trial.constants)
    random = Random(trial.seed)
    for setting in [first, *(run_setting(random, n, trial.constants) for n in range(1, _TOURS))]:
        yield {"setting": setting.document(), "messages": messages}


def run(trial: Trial) -> Failure | None:
    failures: list[Failure] = []

    @seed(trial.seed)
    def machine() -> _Runs:
        return _Runs(trial, failures)

    # Shrinking the script itself takes far fewer runs than shrinking the choices behind it.
    unshrunk = trial_settings(evolve(trial, shrink=False), _RUNS)
    with scratch_home(), suppress(_DisagreementError, Flaky):
        run_state_machine_as_test(machine, settings=settings(unshrunk, stateful_step_count=_STEPS))
    if failures:
        return shrunk(trial, failures[-1], compare, simpler)
    return first_failure(trial, _tours(trial), compare, simpler)
