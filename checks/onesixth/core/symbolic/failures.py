"""The ways in which evaluation can end without a value, each with the condition for it."""

import ctypes
import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, TypeAlias

import z3
from attrs import evolve, frozen

from onesixth.core.solver import new_solver
from onesixth.core.symbolic.terms import Term, all_of, any_of, lift

_EFFORT = 2_000_000

Place: TypeAlias = tuple[str, int]
"""A file and a line."""

PYTHON_ERRORS = (ArithmeticError, AttributeError, LookupError, TypeError, ValueError)
MISFITS = (*PYTHON_ERRORS, RecursionError, ctypes.ArgumentError, z3.Z3Exception)
"""What the evaluator or a stand-in raises on a value that it was not written for."""


@frozen
class Cause:
    """Why a path ends, and where."""

    text: str
    unsupported: bool
    """The code leaves the supported subset. Otherwise Python would raise an exception."""
    file: str = ""
    line: int = 0
    in_users_code: bool = False

    def __str__(self) -> str:
        return f"{self.file}, line {self.line}: {self.text}" if self.file else self.text


class PathEndedError(Exception):
    """Unwinds to the nearest branch. Without a cause, the failure is already on record."""

    def __init__(self, cause: Cause | None = None, culprit: object = None) -> None:
        super().__init__(cause)
        self.cause, self.culprit = cause, culprit


def raised(exception: str) -> PathEndedError:
    """Python would raise `exception` here."""
    if exception.partition(":")[0] == "StopIteration":
        # Python takes it for the end of any `map` or `filter` that it passes through.
        return unsupported("raising StopIteration", "give `next` a default")
    return PathEndedError(Cause(f"raises {exception}", unsupported=False))


def unsupported(what: str, hint: str) -> PathEndedError:
    return PathEndedError(
        Cause(f"{what} is outside the supported subset; {hint}", unsupported=True)
    )


def inexact(number: float | None = None) -> PathEndedError:
    """The line that is blamed is the one that made `number`."""
    what = "a float" if number is None else f"the float {number}"
    hint = "verdicts are exact, so write Fraction(1, 2) for 0.5 or 1/2"
    return PathEndedError(unsupported(what, hint).cause, number)


def misfit(error: Exception) -> PathEndedError:
    # ctypes puts its own error in the place of one that is raised in a call of Z3.
    if isinstance(error, RecursionError) or "RecursionError" in str(error):
        limit = sys.getrecursionlimit()
        what = f"code that nests so deeply that reading it takes over {limit} of Python's frames"
        return unsupported(what, "use a formula, a loop or a table")
    what = f"this use of a value ({type(error).__name__}: {str(error)[:80]})"
    return unsupported(what, "check the arguments, or write it more plainly")


def as_python_does(function: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
    """Call a pure built-in on known values."""
    try:
        return function(*arguments, **keywords)
    except PYTHON_ERRORS as error:
        raise raised(f"{type(error).__name__}: {error}") from None


@frozen(eq=False)
class PathFailure:
    """Under `condition`, evaluation ends for a cause, or in one of the failures of a call."""

    condition: Term
    cause: "Cause | tuple[PathFailure, ...]"
    caller: Place | None = None
    """The place of the call, if that is in a user's code."""

    def renamed(self, *pairs: tuple[Term, Term]) -> "PathFailure":
        """With the second term of each pair in the place of the first."""
        cause = self.cause
        inner = cause if isinstance(cause, Cause) else tuple(f.renamed(*pairs) for f in cause)
        return PathFailure(z3.substitute(lift(self.condition), *pairs), inner, self.caller)

    def blamed(self, inner: Cause) -> Cause:
        """A user can act on a line of their own, and not on one of the harness or the spec."""
        if inner.in_users_code or self.caller is None:
            return inner
        text = f"{inner.text} (in {Path(inner.file).name}, line {inner.line})"
        return evolve(
            inner, text=text, file=self.caller[0], line=self.caller[1], in_users_code=True
        )


def any_failure(failures: Iterable[PathFailure]) -> Term:
    return any_of(*(failure.condition for failure in failures))


def _causes(failures: Iterable[PathFailure], within: Term = True) -> Iterator[tuple[Term, Cause]]:
    for failure in failures:
        condition = all_of(within, failure.condition)
        if isinstance(failure.cause, Cause):
            yield condition, failure.cause
        else:
            inner = _causes(failure.cause, condition)
            yield from ((when, failure.blamed(cause)) for when, cause in inner)


def likeliest_cause(failures: Iterable[PathFailure], facts: Iterable[Term]) -> Cause:
    """Why every path failed: unsupported code that can be reached, or else the last exception."""
    solver = new_solver(rlimit=_EFFORT)
    solver.add(*map(lift, facts))
    causes = sorted(_causes(failures), key=lambda each: each[1].unsupported)[::-1]
    reached = (cause for condition, cause in causes if solver.check(lift(condition)) != z3.unsat)
    return next(reached, Cause("no path gives a value", unsupported=True))


def first_cause(failures: Iterable[PathFailure], holds: Callable[[Term], bool]) -> Cause | None:
    """The failure that comes first in a run where `holds` tells which conditions are true."""
    for failure in failures:
        if holds(failure.condition):
            if isinstance(failure.cause, Cause):
                return failure.cause
            inner = first_cause(failure.cause, holds)
            return inner and failure.blamed(inner)
    return None
