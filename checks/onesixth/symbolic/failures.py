"""The ways in which evaluation can end without a value, each with the condition for it."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import z3
from attrs import frozen

from onesixth.symbolic.terms import Term, all_of, any_of, lift

_EFFORT = 2_000_000


@frozen
class Cause:
    """Why a path ends, and where."""

    text: str
    unsupported: bool
    """The code leaves the supported subset. Otherwise Python would raise an exception."""
    file: str = ""
    line: int = 0

    def __str__(self) -> str:
        return f"{self.file}, line {self.line}: {self.text}" if self.file else self.text


class PathEndedError(Exception):
    """Unwinds to the nearest branch. Without a cause, the failure is already on record."""

    def __init__(self, cause: Cause | None = None) -> None:
        super().__init__(cause)
        self.cause = cause


def raised(exception: str) -> PathEndedError:
    """Python would raise `exception` here."""
    return PathEndedError(Cause(f"raises {exception}", unsupported=False))


def unsupported(what: str, hint: str) -> PathEndedError:
    return PathEndedError(
        Cause(f"{what} is outside the supported subset; {hint}", unsupported=True)
    )


def inexact() -> PathEndedError:
    return unsupported("arithmetic with a float", "write Fraction(1, 3) for 1/3, and so on")


def as_python_does(function: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
    """Call a pure built-in on known values."""
    try:
        return function(*arguments, **keywords)
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
        raise raised(f"{type(error).__name__}: {error}") from None


@frozen(eq=False)
class Failure:
    """Under `condition`, evaluation ends for a cause, or in one of the failures of a call."""

    condition: Term
    cause: "Cause | tuple[Failure, ...]"

    @classmethod
    def within(cls, condition: Term, failures: Iterable["Failure"]) -> "Failure":
        inner = tuple(failures)
        return cls(all_of(condition, any_failure(inner)), inner)


def any_failure(failures: Iterable[Failure]) -> Term:
    return any_of(*(failure.condition for failure in failures))


def _causes(failures: Iterable[Failure], within: Term = True) -> Iterator[tuple[Term, Cause]]:
    for failure in failures:
        condition = all_of(within, failure.condition)
        if isinstance(failure.cause, Cause):
            yield condition, failure.cause
        else:
            yield from _causes(failure.cause, condition)


def likeliest_cause(failures: Iterable[Failure], facts: Iterable[Term]) -> Cause:
    """Why every path failed: unsupported code that can be reached, or else the last exception."""
    solver = z3.SimpleSolver()
    solver.set("rlimit", _EFFORT)
    solver.add(*map(lift, facts))
    causes = sorted(_causes(failures), key=lambda each: each[1].unsupported)[::-1]
    reached = (cause for condition, cause in causes if solver.check(lift(condition)) != z3.unsat)
    return next(reached, Cause("no path gives a value", unsupported=True))


def first_cause(failures: Iterable[Failure], holds: Callable[[Term], bool]) -> Cause | None:
    """The failure that comes first in a run where `holds` tells which conditions are true."""
    for failure in failures:
        if holds(failure.condition):
            cause = failure.cause
            return cause if isinstance(cause, Cause) else first_cause(cause, holds)
    return None
