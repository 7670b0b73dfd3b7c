"""What a differential comparison of the spec with an implementation is, and how one is run."""

import logging
import time
from collections import Counter
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

from attrs import evolve, field, frozen

from onesixth.core.variants.applying import applied
from onesixth.evidence.story import Table
from onesixth.files.located import Located
from onesixth.files.writing import jsonable
from onesixth_spec.constants import PAPER, Constants

ComparisonInput: TypeAlias = dict[str, Any]
"""One input to both sides, as a witness stores it. Fractions in it become strings."""


def as_node(case: object) -> Located:
    """A case as it would be read from a witness."""
    return Located(jsonable(case), "case")


def present(labels: Mapping[str, object]) -> list[str]:
    """The labels whose conditions hold."""
    return [label for label, holds in labels.items() if holds]


@frozen
class Difference:
    """The first place at which the two sides part."""

    field: str
    """Such as `weight`, or `message 7: state.history`."""
    spec: object
    other: object
    reply: Mapping[str, object] | None = None
    """An adapter's whole reply, which a witness keeps because replay never asks it again."""


@frozen
class Failure:
    case: ComparisonInput
    difference: Difference


@frozen(kw_only=True)
class Trial:
    """One run of one comparison: what is asked of it, and the counts that it fills in."""

    seed: int = 0
    size: int = 1
    """Multiplies the number of generated cases. Size 1 reaches every required label."""
    constants: Constants = PAPER
    shrink: bool = True
    """Off where only the verdict is wanted."""
    coverage: Counter[str] = field(factory=Counter)

    @property
    def cases(self) -> int:
        return self.coverage[_CASES]

    def afresh(self) -> "Trial":
        return evolve(self, coverage=Counter())

    def count(self, *labels: str) -> None:
        """Record one case, and the branches of the spec that it reached."""
        self.coverage.update((_CASES, *labels))
        if self.cases % 100 == 0:
            logging.getLogger("onesixth.progress").info("%d cases into a comparison", self.cases)

    def reach(self, *labels: str) -> None:
        """Record branches of the spec, within a case that is counted elsewhere."""
        self.coverage.update(labels)


_CASES = "(cases)"


@frozen(kw_only=True)
class Comparison:
    name: str
    """Such as `otimes`. In `check`, the comparison is the claim `impl-otimes`."""
    definition: str
    """Such as `Definition 6.4`."""
    scope: str
    """One short line on the cases that are generated."""
    run: Callable[[Trial], Failure | None]
    """Compares cases, calling `count` for each, and returns the first failure, shrunk."""
    rerun: Callable[[Located, Constants], Difference | None]
    """Compares a failure's case again. The case comes from a file, so it must be validated."""
    required: tuple[str, ...] = ()
    """Labels that a run on the paper's constants must reach. One never reached is a failure."""
    follows_variant: bool = False
    effort: float = 1
    """Rough seconds of CPU at size 1."""
    ops: tuple[str, ...] = ()
    """The ops that an adapter needs for it."""
    judge_recorded: Callable[[Located, Constants, dict[str, Any]], Difference | None] | None = None
    """`rerun`, with the reply that a witness keeps in place of the adapter."""
    tell: Callable[[Located, Constants], Table] | None = None
    """Tells a failure's case step by step, if it is a run."""


@frozen(kw_only=True)
class ComparisonResult:
    """What one run of a comparison found."""

    name: str
    definition: str
    scope: str
    cases: int
    coverage: Mapping[str, int]
    unreached: tuple[str, ...]
    failure: Failure | None
    seconds: float
    error: str | None = None
    """How the adapter broke the protocol, if that ended the comparison."""

    @property
    def agrees(self) -> bool:
        return self.failure is None and self.cases > 0 and not self.unreached and not self.error


def run_comparison(comparison: Comparison, trial: Trial) -> ComparisonResult:
    started = time.monotonic()
    with applied(trial.constants):
        failure = comparison.run(trial)
    coverage = dict.fromkeys(comparison.required, 0) | dict(sorted(trial.coverage.items()))
    cases = coverage.pop(_CASES, 0)
    # A variant may rule a branch out, and a failure stops the run before all are reached.
    all_required = failure is None and trial.constants == PAPER
    return ComparisonResult(
        name=comparison.name,
        definition=comparison.definition,
        scope=comparison.scope,
        cases=cases,
        coverage=coverage,
        unreached=tuple(label for label, count in coverage.items() if all_required and not count),
        failure=failure,
        seconds=time.monotonic() - started,
    )


def first_difference(spec: object, other: object, place: str = "") -> Difference | None:
    """Where two values first differ, looking inside tables and inside lists of one length."""
    if spec == other:
        return None
    parts: list[tuple[object, object, str]] = []
    if isinstance(spec, Mapping) and isinstance(other, Mapping) and spec.keys() == other.keys():
        parts = [(spec[key], other[key], f"{place}.{key}".removeprefix(".")) for key in spec]
    elif (
        isinstance(spec, list | tuple)
        and isinstance(other, list | tuple)
        and len(spec) == len(other)
    ):
        parts = [(spec[index], other[index], f"{place}[{index}]") for index in range(len(spec))]
    else:
        return Difference(place or "result", spec, other)
    return next(filter(None, (first_difference(*part) for part in parts)), None)
