"""Hypothesis, as the comparisons use it: to draw cases, and to shrink one that fails.

It is slow to import, so this module is imported only when a comparison runs.
"""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import inf
from typing import Any, Generic, TypeVar

import hypothesis
from attrs import define, field
from hypothesis import HealthCheck, Phase, Verbosity, configuration
from hypothesis import strategies as st

from onesixth.cases.draws import Draw
from onesixth.conformance.comparison import ComparisonInput, Failure, Trial
from onesixth.conformance.simplifying import Simplifier
from onesixth.errors import InputError
from onesixth.strategies.choices import drawn, starting_from

Input = TypeVar("Input")

_SHRINKING_SECONDS = 30
"""Shrinking stops here with what it has, since an adapter may be slow to start or to decode."""
_IDLE_TRIES, _IDLE_CASES = 120, 3000
"""It also stops after so many tries, or so many requests in them, without a smaller failure."""


class _Stop(BaseException):
    """Ends a test at once. Hypothesis would take an `Exception` for a failure, and run it again."""


class _FailsError(Exception):
    """Tells Hypothesis that a case fails."""


def settings(examples: int, *, shrink: bool = False, steps: int = 1) -> hypothesis.settings:
    """Every setting is given, so that none comes from the user's profile or from CI's."""
    # Only some versions of Hypothesis have this setting.
    unobserved: dict[str, Any] = (
        {"observability": False} if hasattr(hypothesis.settings, "observability") else {}
    )
    return hypothesis.settings(
        max_examples=examples,
        stateful_step_count=steps,
        phases=[Phase.generate, Phase.shrink] if shrink else [Phase.generate],
        backend="hypothesis",
        database=None,
        deadline=None,
        derandomize=False,
        print_blob=False,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
        verbosity=Verbosity.quiet,
        **unobserved,
    )


@contextmanager
def contained() -> Iterator[None]:
    """Around a test: Hypothesis writes no file, and an error in `unshrunk` comes out unchanged."""
    home: Any = configuration.storage_directory(intent_to_write=False)
    configuration.set_hypothesis_home_dir(os.devnull)
    try:
        yield
    except _FailsError:
        pass
    except _Stop as stop:
        for error in stop.args:
            raise error from error.__cause__
    except hypothesis.errors.Flaky:
        # No side is asked twice about a case, so only a variant's rules can have wavered.
        raise InputError(
            "the rules gave two results for one input; they may keep no state"
        ) from None
    finally:
        # Some versions of Hypothesis give the path itself.
        configuration.set_hypothesis_home_dir(getattr(home, "path", home))


@contextmanager
def unshrunk() -> Iterator[None]:
    """Inside a test: an error ends the test, since it is no disagreement to be shrunk."""
    try:
        yield
    except hypothesis.errors.HypothesisException:
        raise
    except Exception as error:
        raise _Stop(error) from None


@define
class _Search(Generic[Input]):
    """The smallest failure so far. Each case is tried once, so a side may answer inconsistently."""

    trial: Trial
    attempt: Callable[[Input, Trial], Failure | None]
    size: Callable[[Input], int]
    best: Failure | None = None
    deadline: float = inf
    _least: float = inf
    idle_tries: int = 0
    _known: dict[str, Failure | None] = field(factory=dict)

    def run(self, cases: st.SearchStrategy[Input], examples: int, seed: str) -> None:
        @hypothesis.seed(seed)
        @settings(examples, shrink=True)
        @hypothesis.given(cases)
        def test(case: Input) -> None:
            with unshrunk():
                fails = self._fails(case)
            if fails:
                raise _FailsError

        with contained():
            test()

    def _fails(self, case: Input) -> bool:
        self.idle_tries += 1
        is_idle = self.idle_tries > _IDLE_TRIES or self.trial.cases > _IDLE_CASES
        if self.best and (is_idle or time.monotonic() > self.deadline):
            raise _Stop
        key, size = repr(case), self.size(case)
        if key not in self._known and size <= self._least:
            self._known[key] = self._try(case)
        if (failure := self._known.get(key)) and size <= self._least:
            self.keep(case, failure)
            if not self.trial.shrink:
                raise _Stop
        return failure is not None

    def _try(self, case: Input) -> Failure | None:
        try:
            return self.attempt(case, self.trial)
        except InputError as error:
            if self.best is None:
                raise
            # A simpler case may be invalid. A subclass tells of an adapter that broke on the way,
            # which has disagreed all the same.
            if type(error) is not InputError:
                raise _Stop from None
            return None

    def keep(self, case: Input, failure: Failure) -> None:
        if failure is not self.best:
            self.trial, self.idle_tries = self.trial.afresh(), 0
        self.best, self._least, self._known[repr(case)] = failure, self.size(case), failure
        self.deadline = min(self.deadline, time.monotonic() + _SHRINKING_SECONDS)


def _length(case: object) -> int:
    return len(repr(case))


def search(
    trial: Trial,
    build: Callable[[Draw], Input],
    attempt: Callable[[Input, Trial], Failure | None],
    examples: int,
    family: int = 0,
) -> Failure | None:
    """The first failure among `examples` cases at size 1, shrunk. The first case is the simplest.

    Searches with different values of `family` make unrelated choices.
    """
    found = _Search(trial, attempt, _length)
    found.run(drawn(build), examples * trial.size, f"{trial.seed}:{family}")
    return found.best


def shrunk(
    trial: Trial,
    failure: Failure,
    read: Callable[[ComparisonInput], Input],
    simpler: Callable[[Simplifier, Input], Input],
    attempt: Callable[[Input, Trial], Failure | None],
    size: Callable[[Input], int] = _length,
) -> Failure:
    """Shrink a failure that was found in any way. Each round starts from the last one's result."""
    found, before = _Search(trial.afresh(), attempt, size), inf
    while trial.shrink and size(case := read(failure.case)) < before:
        found.keep(case, failure)
        found.trial, found.idle_tries = trial.afresh(), 0
        found.run(starting_from(lambda draw: simpler(Simplifier(draw), case)), examples=10, seed="")
        failure, before = found.best or failure, size(case)
    return failure
