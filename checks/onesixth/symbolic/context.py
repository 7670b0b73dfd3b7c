"""What one evaluation keeps: the path taken, the failures met, and the facts about its terms."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable
from functools import cached_property, partial
from itertools import count
from typing import Final

import z3
from attrs import evolve, frozen

from onesixth.symbolic.arithmetic import Parities
from onesixth.symbolic.bit_strings import BitStrings
from onesixth.symbolic.failures import Failure, PathEndedError
from onesixth.symbolic.merging import Merger
from onesixth.symbolic.terms import Term, all_of, negate
from onesixth.symbolic.values import Choice, Value

NO_VALUE: Final = object()
"""The result of a side of a branch on which every path ends early."""


class Path:
    """The conditions under which the current call reaches a place. Few paths need their term."""

    def __init__(self, before: "Path | None" = None, condition: Term = True) -> None:
        self._before, self._condition = before, condition

    def where(self, condition: Term) -> "Path":
        return self if condition is True else Path(self, condition)

    @cached_property
    def term(self) -> Term:
        return all_of(self._before.term if self._before else True, self._condition)


@frozen(eq=False)
class Attempt:
    """The result of some code, whatever path leads to it."""

    value: Value
    failures: tuple[Failure, ...]


def identity(value: Value) -> Hashable:
    """Equal only for values that behave alike, as long as the values are kept alive."""
    if isinstance(value, z3.ExprRef):
        return z3.ExprRef, value.ast.value
    kind: object = type(value)
    return (kind, value) if isinstance(value, int | str) else id(value)


class Context(ABC):
    def __init__(self) -> None:
        self.facts: list[Term] = []
        """True for some values of the variables made here, whatever the inputs are."""
        self.failures: list[Failure] = []
        self.path = Path()
        self.place = ("", 0)
        """The file and line being evaluated."""
        self.parities = Parities()
        self.strings = BitStrings(self.assume, self.parities)
        self.merger = Merger(self.strings)
        self.variables_made = 0
        self.remembers = True
        """Off once a closure's variables have changed: a call may then differ from its twin."""
        self._remembered: dict[Hashable, tuple[object, Attempt]] = {}
        self._numbers = count(1)

    @abstractmethod
    def call(self, function: Value, /, *arguments: Value, **keywords: Value) -> Value: ...

    def assume(self, fact: Term) -> None:
        if fact is not True:
            self.facts.append(fact)

    def fresh_name(self, stem: str) -> str:
        self.variables_made += 1
        return f"{stem}_{next(self._numbers)}"

    def record(self, ending: PathEndedError, condition: Term = True) -> None:
        if cause := ending.cause:
            placed = cause if cause.file else evolve(cause, file=self.place[0], line=self.place[1])
            self.failures.append(Failure(self.path.where(condition).term, placed))

    def require(self, condition: Term, otherwise: PathEndedError) -> None:
        if condition is False:
            raise otherwise
        if condition is not True:
            self.record(otherwise, negate(condition))

    def under(self, condition: Term, compute: Callable[[], Value]) -> Value:
        """The value on one side of a branch, or `NO_VALUE`."""
        if condition is False:
            return NO_VALUE
        before, place = self.path, self.place
        self.path = before.where(condition)
        try:
            return compute()
        except PathEndedError as ending:
            self.record(ending)
            return NO_VALUE
        finally:
            self.path, self.place = before, place

    def cases(self, sides: Iterable[tuple[Term, Callable[[], Value]]]) -> Value:
        """The merged value of several sides, of whose conditions exactly one holds."""
        results = [(condition, self.under(condition, compute)) for condition, compute in sides]
        if not (reached := [result for result in results if result[1] is not NO_VALUE]):
            raise PathEndedError
        return self.merger.select(reached)

    def branch(
        self, condition: Term, then: Callable[[], Value], otherwise: Callable[[], Value]
    ) -> Value:
        if isinstance(condition, bool):
            return then() if condition else otherwise()
        return self.cases([(condition, then), (negate(condition), otherwise)])

    def each(self, function: Callable[..., Value], *values: Value) -> Value:
        """`function` of the values, for each option of those that are a `Choice`."""
        for at, value in enumerate(values):
            if isinstance(value, Choice):
                return self.cases(
                    (when, partial(self.each, function, *values[:at], option, *values[at + 1 :]))
                    for when, option in value.options
                )
        return function(*values)

    def attempt(self, compute: Callable[[], Value]) -> Attempt:
        """Evaluate from an empty path, and keep the failures apart."""
        outer = self.path, self.failures
        self.path, self.failures = Path(), []
        try:
            return Attempt(self.under(True, compute), tuple(self.failures))
        finally:
            self.path, self.failures = outer

    def once(self, inputs: tuple[Value, ...] | None, compute: Callable[[], Value]) -> Value:
        """The result of code that depends on `inputs` alone, which is evaluated only the first
        time. `None` is for code whose result cannot be used twice."""
        key = tuple(map(identity, inputs)) if inputs and self.remembers else None
        attempt = self._remembered[key][1] if key in self._remembered else self.attempt(compute)
        if key and not hasattr(attempt.value, "used"):
            self._remembered[key] = inputs, attempt
        if attempt.failures:
            self.failures.append(Failure.within(self.path.term, attempt.failures))
        if attempt.value is NO_VALUE:
            raise PathEndedError
        return attempt.value
