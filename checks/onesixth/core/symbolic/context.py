"""What one evaluation keeps: the path taken, the failures met, and the facts about its terms."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable
from functools import partial
from itertools import count
from typing import Final

import z3
from attrs import evolve, frozen

from onesixth.core.grounds import Ground
from onesixth.core.symbolic.arithmetic import Parities
from onesixth.core.symbolic.bit_strings import BitStrings
from onesixth.core.symbolic.failures import PathEndedError, PathFailure, Place, any_failure
from onesixth.core.symbolic.merging import Merger
from onesixth.core.symbolic.terms import Term, all_of, negate
from onesixth.core.symbolic.values import Choice, OneShot, Sample, Value, options_of, tick

NO_VALUE: Final = object()
"""The result of a side of a branch on which every path ends early."""


class Path:
    """The conditions under which the current call reaches a place. Few paths need their term."""

    def __init__(self, before: "Path | None" = None, condition: Term = True) -> None:
        self._before, self._condition = before, condition
        self._term: Term = condition if before is None else None

    def where(self, condition: Term) -> "Path":
        return self if condition is True else Path(self, condition)

    @property
    def term(self) -> Term:
        pending, path = [], self
        while path._term is None and path._before:
            pending.append(path)
            path = path._before
        term = path._term
        for path in reversed(pending):
            term = path._term = all_of(term, path._condition)
        return term


@frozen(eq=False)
class Reliance:
    """Code has read something that may change: a variable of an enclosing call, or a generator."""

    made: int
    """When that thing was made. Only what is older than some code can change its result."""
    is_unchanged: Callable[[], bool] | None
    """`None` for a generator, since every read changes it."""


@frozen(eq=False)
class Attempt:
    """The result of some code, whatever path leads to it."""

    value: Value
    failures: tuple[PathFailure, ...]
    reliances: tuple[Reliance, ...]


def identity(value: Value) -> Hashable:
    """Equal only for values that behave alike, as long as the values are kept alive."""
    if isinstance(value, z3.ExprRef):
        return z3.ExprRef, value.ast.value
    kind: object = type(value)
    return (kind, value) if isinstance(value, int | str) else id(value)


class Context(ABC):
    def __init__(self) -> None:
        self.facts: list[Term] = []
        """Each is true of real values, or says what a fresh variable stands for."""
        self.grounds: list[Ground] = []
        """Of each fact."""
        self.failures: list[PathFailure] = []
        self.path = Path()
        self.place: Place = ("", 0)
        """What is being evaluated."""
        self.users_files: set[str] = set()
        self.floats: dict[int, tuple[float, Place]] = {}
        """Where a user's code made each, by its id."""
        self.parities = Parities()
        self.strings = BitStrings(partial(self.assume, ground=Ground.STRINGS), self.parities)
        self.merger = Merger(self.strings)
        self.variables_made = 0
        self.reliances: list[Reliance] = []
        self.being_made: Value = None
        """The object whose written `__init__` is running, unless a branch has led away from it."""
        self._generators: list[OneShot] = []
        self._remembered: dict[Hashable, tuple[object, Attempt]] = {}
        self._numbers = count(1)

    @abstractmethod
    def call(self, function: Value, /, *arguments: Value, **keywords: Value) -> Value: ...

    def assume(self, fact: Term, ground: Ground = Ground.EVALUATOR) -> None:
        if fact is not True:
            self.facts.append(fact)
            self.grounds.append(ground)

    def fresh_name(self, stem: str) -> str:
        self.variables_made += 1
        return f"{stem}_{next(self._numbers)}"

    def record(self, ending: PathEndedError, condition: Term = True) -> None:
        if cause := ending.cause:
            _, (file, line) = self.floats.get(id(ending.culprit), (None, self.place))
            placed = evolve(cause, file=file, line=line, in_users_code=file in self.users_files)
            self.failures.append(PathFailure(self.path.where(condition).term, placed))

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

    def watched(self, compute: Callable[[], Value]) -> tuple[Value, tuple[Reliance, ...]]:
        """A value, and what it relies on among the things that were there before."""
        known, began = len(self.reliances), tick()
        value = compute()
        older = self.reliances[known:] = [r for r in self.reliances[known:] if r.made < began]
        return value, tuple(older)

    def or_refused(self, compute: Callable[[], Value], problem: PathEndedError) -> Value:
        """For code that Python may not run, or whose exceptions it may catch."""
        known = len(self.failures)
        value = self.under(True, compute)
        fails, self.failures[known:] = any_failure(self.failures[known:]), []
        self.require(value is not NO_VALUE and negate(fails), problem)
        return value

    def noted(self, value: Value) -> Value:
        """`value`, which `leaves_generator` learns of if it is a generator."""
        for _, option in options_of(value):
            if isinstance(option, OneShot) and not isinstance(option, Sample):
                self._generators.append(option)
        return value

    def leaves_generator(self, since: int) -> bool:
        """Whether a generator that was made after this tick is still to be spent."""
        self._generators = [each for each in self._generators if not each.used]
        return any(each.made > since for each in self._generators)

    def attempt(self, compute: Callable[[], Value]) -> Attempt:
        """Evaluate from an empty path, and keep the failures apart."""
        outer = self.path, self.failures, self.being_made
        if self.being_made is not None and self.path.term is not True:
            self.being_made = None
        self.path, self.failures = Path(), []
        try:
            value, reliances = self.watched(partial(self.under, True, compute))
            return Attempt(value, tuple(self.failures), reliances)
        finally:
            self.path, self.failures, self.being_made = outer

    def report(self, failures: tuple[PathFailure, ...]) -> None:
        """Put an attempt's failures on record, for the current path."""
        if failures:
            caller = self.place if self.place[0] in self.users_files else None
            condition = all_of(self.path.term, any_failure(failures))
            self.failures.append(PathFailure(condition, failures, caller))

    def once(self, inputs: tuple[Value, ...] | None, compute: Callable[[], Value]) -> Value:
        """The result of code that depends on `inputs` and on its reliances alone. It is evaluated
        again only if those have changed. `None` is for code whose result cannot be used twice."""
        key = inputs and tuple(map(identity, inputs))
        _, attempt = self._remembered.get(key, (None, None))
        if attempt and all(r.is_unchanged and r.is_unchanged() for r in attempt.reliances):
            self.reliances += attempt.reliances
        else:
            began, attempt = tick(), self.attempt(compute)
            if key and not (isinstance(attempt.value, OneShot) or self.leaves_generator(began)):
                self._remembered[key] = inputs, attempt
        self.report(attempt.failures)
        if attempt.value is NO_VALUE:
            raise PathEndedError
        return attempt.value
