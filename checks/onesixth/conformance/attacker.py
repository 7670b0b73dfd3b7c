"""The state machine that plays whole attacked runs, against the engine or an adapter's party."""

from collections.abc import Callable
from typing import Any, Protocol

import hypothesis
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule, run_state_machine_as_test

from onesixth.cases import attacks
from onesixth.cases.arrivals import Arrival
from onesixth.cases.draws import Draw
from onesixth.cases.listeners import Listener
from onesixth.conformance.comparison import Failure, Trial
from onesixth.conformance.searching import contained, settings, unshrunk
from onesixth.strategies.choices import drawn


class ComparedRun(Protocol):
    """One run on the spec and on another side."""

    @property
    def listener(self) -> Listener:
        """The spec's party that receives the next word."""

    def deliver(self, arrival: Arrival) -> Failure | None:
        """Play the arrival on both sides."""


class _DisagreementError(Exception):
    """Holds the `Failure`."""


class _Attacker(RuleBasedStateMachine):
    def __init__(self, begin: Callable[[Draw], ComparedRun]) -> None:
        super().__init__()
        self._begin = begin

    @initialize(data=st.data())
    def start(self, data: st.DataObject) -> None:
        with unshrunk():
            self._run = data.draw(drawn(self._begin))

    def _play(self, attack: attacks.Attack, data: st.DataObject) -> None:
        with unshrunk():
            for arrival in data.draw(drawn(lambda draw: attack(draw, self._run.listener))):
                if failure := self._run.deliver(arrival):
                    raise _DisagreementError(failure)

    @rule(data=st.data())
    def leave_alone(self, data: st.DataObject) -> None:
        self._play(attacks.leave_alone, data)

    @rule(data=st.data())
    def add_noise(self, data: st.DataObject) -> None:
        self._play(attacks.add_noise, data)

    @rule(data=st.data())
    def forge_answers(self, data: st.DataObject) -> None:
        self._play(attacks.forge_answers, data)

    @rule(data=st.data())
    def forge_question(self, data: st.DataObject) -> None:
        self._play(attacks.forge_question, data)

    @rule(data=st.data())
    def garble(self, data: st.DataObject) -> None:
        self._play(attacks.garble, data)


def first_failed_attack(
    trial: Trial, begin: Callable[[Draw], ComparedRun], runs: int, steps: int
) -> Failure | None:
    """Play `runs` runs at size 1, each of up to `steps` attacks, and stop at the first failure.

    The caller shrinks it as a script, in the same way as a fixed run that fails.
    """
    machine: Any = hypothesis.seed(f"{trial.seed}:{steps}")(lambda: _Attacker(begin))
    try:
        with contained():
            run_state_machine_as_test(machine, settings=settings(runs * trial.size, steps=steps))
    except _DisagreementError as error:
        failure: Failure = error.args[0]
        return failure
    return None
