"""A Hypothesis state machine that writes scripts while it leads both sides through them."""

from contextlib import suppress
from fractions import Fraction
from random import Random

from attrs import evolve
from hypothesis import seed, settings
from hypothesis import strategies as st
from hypothesis.errors import Flaky
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule, run_state_machine_as_test

from onesixth.conformance.comparison import ComparisonInput, Failure, Trial
from onesixth.conformance.fast_paths.cases import as_node, first_failure, shrunk
from onesixth.conformance.fast_paths.fixed_scripts import tours
from onesixth.conformance.fast_paths.scripts import (
    JUST,
    Lockstep,
    arrival,
    codeword,
    compare,
    simpler,
)
from onesixth.conformance.fast_paths.setting import run_setting
from onesixth.conformance.search import scratch_home, trial_settings
from onesixth_spec.constants import clamp
from onesixth_spec.symbols import BITS, DELTAS, EDGES, QUESTION

__all__ = ["compare", "run"]

_RUNS, _STEPS = 20, 12

# The finest offset is beyond machine words, where the engine runs its kernels uncompiled.
_offsets = st.sampled_from([Fraction(0), -JUST, JUST, -(JUST**3)])
_shares = st.integers(0, 11).map(lambda twelfths: Fraction(twelfths, 12))

Distance = tuple[bool, Fraction, Fraction]
"""Whether it is measured by the radius of Case 1 or of Case 2, a share of that, and an offset."""

Coin = tuple[Fraction | None, Fraction]
"""A number, or `None` for the very point at which heads ends; and an offset."""

_distances = st.tuples(st.booleans(), _shares | st.just(Fraction(1)), _offsets)
_coins = st.tuples(_shares | st.none(), _offsets)
_deltas = st.sampled_from(DELTAS)
_edges = st.text(EDGES, min_size=2, max_size=2)
_tokens = st.one_of(
    st.builds("{}:{}".format, st.text("01", max_size=6), _edges),
    st.lists(st.integers(0, 2**70), min_size=2, max_size=2),
)


class _RunsDifferError(Exception):
    """Ends the search."""


class _Runs(RuleBasedStateMachine):
    def __init__(self, trial: Trial, failures: list[Failure]) -> None:
        super().__init__()
        self._trial, self._failures = trial, failures
        self._messages: list[ComparisonInput] = []

    @initialize(number=st.integers(0, 23), setting_seed=st.integers(0, 2**32))
    def agree_on_a_setting(self, number: int, setting_seed: int) -> None:
        setting = run_setting(Random(setting_seed), number, self._trial.constants)
        self._sides = Lockstep(setting, self._trial)

    def _distance(self, distance: Distance) -> Fraction:
        of_case_1, share, offset = distance
        constants, epsilon = self._sides.setting.constants, self._sides.setting.epsilon
        radius = constants.update_radius if of_case_1 else constants.question_radius - epsilon
        return clamp(share * radius + offset)

    def _deliver(self, near: list[ComparisonInput], coin: Coin) -> None:
        share, offset = coin
        if share is None:
            share = self._sides.spec.heads(self._sides.received(as_node(near)))
        self._messages.append(arrival(*near, coin=clamp(share + offset) % 1))
        if difference := self._sides.deliver(as_node(self._messages[-1])):
            case = {"setting": self._sides.setting.document(), "messages": self._messages}
            self._failures.append(Failure(case, difference))
            raise _RunsDifferError

    @rule(count=st.integers(1, 8), coin=_coins)
    def leave_alone(self, count: int, coin: Coin) -> None:
        for _ in range(count):
            self._deliver([codeword()], coin)

    @rule(distance=_distances, coin=_coins)
    def add_noise(self, distance: Distance, coin: Coin) -> None:
        self._deliver([codeword(distance=self._distance(distance))], coin)

    @rule(count=st.integers(1, 6), delta=_deltas, distance=_distances, coin=_coins)
    def forge_answers(self, count: int, delta: str, distance: Distance, coin: Coin) -> None:
        for _ in range(count):
            self._deliver([codeword("awaited", delta, self._distance(distance))], coin)

    @rule(token=_tokens, distance=_distances, coin=_coins)
    def forge_a_question(self, token: object, distance: Distance, coin: Coin) -> None:
        self._deliver([codeword(token, QUESTION, self._distance(distance))], coin)

    @rule(other_bits=st.integers(0, 255), honest=st.booleans(), distance=_distances)
    def claim_a_transcript(self, other_bits: int, honest: bool, distance: Distance) -> None:
        """Ask about a complete transcript, with coins on both sides of where heads ends.

        An `honest` one is consistent with the receiver's input.
        """
        spec, transcript = self._sides.spec, ""
        party = spec.instance.party(spec.moment.receiver)
        for index in range(party.n0):
            is_own = party.speaks_after(index) and honest
            transcript += party.says(transcript) if is_own else BITS[other_bits >> index & 1]
        near = [codeword(f"{transcript}:..", QUESTION, self._distance(distance))]
        for offset in (-JUST, Fraction(0)):
            self._deliver(near, (None, offset))
            self._deliver([codeword()], (Fraction(0), Fraction(0)))

    @rule(
        words=st.lists(
            st.tuples(st.sampled_from(["sent", "awaited"]) | _tokens, _deltas), max_size=4
        ),
        distances=st.lists(_distances, min_size=1, max_size=2),
        coin=_coins,
    )
    def crowd(self, words: list[tuple[object, str]], distances: list[Distance], coin: Coin) -> None:
        """Several codewords at once, often tied, as under a variant's wider radii."""
        near = [
            codeword(token, delta, self._distance(distances[index % len(distances)]))
            for index, (token, delta) in enumerate(words)
        ]
        self._deliver(near, coin)


def _search(trial: Trial) -> Failure | None:
    failures: list[Failure] = []

    @seed(trial.seed)
    class Machine(_Runs):
        def __init__(self) -> None:
            super().__init__(trial, failures)

    # Shrinking the script itself takes far fewer runs than shrinking the choices behind it.
    unshrunk = trial_settings(evolve(trial, shrink=False), _RUNS)
    with scratch_home(), suppress(_RunsDifferError, Flaky):
        run_state_machine_as_test(Machine, settings=settings(unshrunk, stateful_step_count=_STEPS))
    return shrunk(trial, failures[-1], compare, simpler) if failures else None


def run(trial: Trial) -> Failure | None:
    return first_failure(trial, tours(trial), compare, simpler) or _search(trial)
