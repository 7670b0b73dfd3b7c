"""Hypothesis, set up to look for a case on which two sides differ and to shrink it."""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from unittest import mock

from hypothesis import HealthCheck, Phase, Verbosity, given, seed, settings
from hypothesis.configuration import set_hypothesis_home_dir
from hypothesis.errors import Flaky
from hypothesis.internal.conjecture import providers
from hypothesis.strategies import SearchStrategy

from onesixth.conformance.comparison import ComparisonInput, Difference, Failure, Trial

_MOST_SHRINKING_TRIES = 1000


class _DisagreementError(Exception):
    """Tells Hypothesis that a case failed."""


def trial_settings(trial: Trial, examples: int) -> settings:
    """Settings for `examples` cases at size 1, whatever profile the caller has loaded."""
    return settings(
        max_examples=examples * trial.size,
        phases=[Phase.generate, Phase.shrink] if trial.shrink else [Phase.generate],
        database=None,
        derandomize=False,
        deadline=None,
        report_multiple_bugs=False,
        print_blob=False,
        suppress_health_check=list(HealthCheck),
        verbosity=Verbosity.quiet,
    )


@contextmanager
def scratch_home() -> Iterator[None]:
    """Keep Hypothesis's caches out of the user's folder, and its draws a matter of the seed.

    It would mix in constants from whichever modules are loaded, and has no setting against that.
    """
    none_found = getattr(providers, "Constants", None)
    with (
        tempfile.TemporaryDirectory(prefix="onesixth-") as folder,
        mock.patch.object(providers, "_get_local_constants", none_found, create=True),
    ):
        set_hypothesis_home_dir(folder)
        try:
            yield
        finally:
            set_hypothesis_home_dir(None)


def search(
    trial: Trial,
    cases: SearchStrategy[ComparisonInput],
    compare: Callable[[ComparisonInput], Difference | None],
    examples: int,
) -> Failure | None:
    """The shrunk failure among `examples` cases for each unit of the trial's size, if any."""
    failures: list[Failure] = []
    shrinking_tries = iter(range(_MOST_SHRINKING_TRIES))

    @seed(trial.seed)
    @trial_settings(trial, examples)
    @given(cases)
    def agree(case: ComparisonInput) -> None:
        # Hypothesis would shrink for minutes, which is too long with a slow adapter.
        if failures and next(shrinking_tries, None) is None and case != failures[-1].case:
            return
        if difference := compare(case):
            failures.append(Failure(case, difference))
            raise _DisagreementError

    # A side that keeps state between cases looks flaky, and has disagreed all the same.
    with scratch_home(), suppress(_DisagreementError, Flaky):
        agree()
    return failures[-1] if failures else None
