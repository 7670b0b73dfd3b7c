"""Shorthand for proofs about a function that was read."""

from collections.abc import Callable, Iterable
from functools import cache

import z3
from attrs import frozen

from onesixth.core import kernel
from onesixth.core.axioms.layered_source import as_read
from onesixth.core.kernel import Formula, Theorem
from onesixth.core.model.layered_source.functions import read
from onesixth.core.model.layered_source.reader import PASSES, ReadFunction, SpecFunction
from onesixth.core.solver import ProofFailure, UnprovedError
from onesixth.core.statements.layered_contracts import CONTRACTS


@cache
def _equations(function: SpecFunction, _source: ReadFunction) -> Theorem:
    return as_read(function)


class Call:
    """A function of the spec at some arguments."""

    def __init__(self, function: SpecFunction, *arguments: Formula) -> None:
        self._function, self._arguments = function, arguments
        self.result = function(*arguments)

    def state(self, name: str, *passes: Formula) -> Formula:
        """A carried variable, after so many passes of each loop that it is in."""
        if (symbol := read(self._function).states.get((name, len(passes)))) is None:
            raise UnprovedError(ProofFailure(f"no loop of {self._function.name} carries {name}"))
        try:
            return symbol(*self._arguments, *passes)
        except z3.Z3Exception:
            raise UnprovedError(ProofFailure(f"{name} is not one value in a pass")) from None

    def equations(self, *passes: Formula) -> Theorem:
        """For the result, for the start of each loop, and for the pass after so many."""
        pairs = zip(self._function.constants, self._arguments, strict=True)
        counted = zip(PASSES, (*passes, 0, 0), strict=False)
        return _equations(self._function, read(self._function)).at(*pairs, *counted)


@frozen(eq=False)
class SourceLemma:
    """A theorem that is proved once for a function as it was read. Calling it gives an instance."""

    function: SpecFunction
    variables: tuple[Formula, ...]
    build: Callable[[], Theorem]

    @property
    def theorem(self) -> Theorem:
        return _built(self.build, read(self.function))

    def __call__(self, *values: Formula) -> Theorem:
        return self.theorem.at(*zip(self.variables, values, strict=True))


@cache
def _built(build: Callable[[], Theorem], _source: ReadFunction) -> Theorem:
    return build()


def about(
    function: SpecFunction, *variables: Formula
) -> Callable[[Callable[[], Theorem]], SourceLemma]:
    return lambda build: SourceLemma(function, variables, build)


def prove_contract(function: SpecFunction, by: Iterable[Theorem]) -> Theorem:
    given, goal = CONTRACTS[function].children()
    return kernel.prove(f"{function.name}-keeps-its-contract", goal, given=[given], by=by)
