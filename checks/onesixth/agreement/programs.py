"""The evaluator's values, compiled to a list of steps that computes them for one real round.

A round then costs a few milliseconds, and no call of Z3.
"""

import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial, reduce
from math import floor, prod
from typing import Any, Final, TypeAlias

import z3

from onesixth.core.symbolic.bit_strings import Bits
from onesixth.core.symbolic.values import Choice, Items, Value, field_names, record

Recipe: TypeAlias = tuple[Callable[..., Any], Sequence[Value]]
"""A function, and the values whose real counterparts it takes first."""

INPUT: Final = object()
"""In a recipe, it stands for the argument of `Program.run`."""
RESULTS: Final = object()
"""In a recipe, it stands for the list of all results so far."""


class NoMeaningError(Exception):
    """A term has a symbol whose real value is not known."""


def _remainder(number: int, divisor: int) -> int:
    """Z3's is never negative. It leaves a division by 0 open, so any value will do."""
    return number % abs(divisor) if divisor else 0


_OPERATIONS: dict[int, Callable[..., Any]] = {
    z3.Z3_OP_TRUE: lambda: True,
    z3.Z3_OP_FALSE: lambda: False,
    z3.Z3_OP_AND: lambda *parts: False not in parts,
    z3.Z3_OP_OR: lambda *parts: True in parts,
    z3.Z3_OP_NOT: operator.not_,
    z3.Z3_OP_IMPLIES: operator.le,
    z3.Z3_OP_ITE: lambda condition, then, otherwise: then if condition else otherwise,
    z3.Z3_OP_EQ: operator.eq,
    z3.Z3_OP_DISTINCT: lambda *parts: len(set(parts)) == len(parts),
    z3.Z3_OP_LE: operator.le,
    z3.Z3_OP_LT: operator.lt,
    z3.Z3_OP_GE: operator.ge,
    z3.Z3_OP_GT: operator.gt,
    z3.Z3_OP_ADD: lambda first, *others: sum(others, first),
    z3.Z3_OP_SUB: lambda *parts: reduce(operator.sub, parts),
    z3.Z3_OP_UMINUS: operator.neg,
    z3.Z3_OP_MUL: lambda first, *others: prod(others, start=first),
    z3.Z3_OP_DIV: lambda a, b: Fraction(a, b) if b else Fraction(0),
    z3.Z3_OP_IDIV: lambda a, b: (a - _remainder(a, b)) // b if b else 0,
    z3.Z3_OP_MOD: _remainder,
    z3.Z3_OP_TO_REAL: Fraction,
    z3.Z3_OP_TO_INT: floor,
}


class Program:
    """`meaning` gives the recipe for a symbol's name. `stand_in` gives it for any value that is not
    a term, or `None` to have that value rebuilt from its parts."""

    def __init__(
        self, meaning: Callable[[str], Recipe], stand_in: Callable[[Value], Recipe | None]
    ) -> None:
        self._meaning, self._stand_in = meaning, stand_in
        self._steps: list[tuple[Callable[..., Any], Callable[[list[Any]], Sequence[Any]]]] = []
        self._inputs: list[Sequence[int]] = [(), ()]
        """For each place in the results, the places that it is computed from."""
        self._values: dict[int, tuple[Value, int]] = {
            id(INPUT): (INPUT, 0),
            id(RESULTS): (RESULTS, 1),
        }
        """Each value is kept beside its place, so that its id is not given to another."""
        self._terms: dict[int, int] = {}

    def run(self, given: object) -> list[Any]:
        """The real counterpart of each value, at its `place`."""
        results: list[Any] = [given]
        results.append(results)
        append = results.append
        for function, arguments in self._steps:
            append(function(*arguments(results)))
        return results

    def varied(self, unknown: Value, term: Value) -> Callable[[list[Any], Any], Any]:
        """A function from the results and another value of `unknown`, to the value of `term`."""
        first, last = self.place(unknown), self.place(term)
        changed = dict.fromkeys([first])
        for at in range(first + 1, last + 1):
            if any(each in changed for each in self._inputs[at]):
                changed[at] = None
        steps = [(at, *self._steps[at - 2]) for at in changed if at != first]

        def recomputed(results: list[Any], value: Any) -> Any:
            results = results.copy()
            results[first] = value
            for at, function, arguments in steps:
                results[at] = function(*arguments(results))
            return results[last]

        return recomputed

    def place(self, value: Value) -> int:
        """Add the steps that compute `value`, and say where in the results it will be."""
        if id(value) not in self._values:
            if isinstance(value, z3.ExprRef):
                place = self._place_of_term(value)
            else:
                function, parts = self._stand_in(value) or _from_parts(value)
                place = self._add(function, list(map(self.place, parts)))
            self._values[id(value)] = value, place
        return self._values[id(value)][1]

    def _add(self, function: Callable[..., Any], places: Sequence[int]) -> int:
        few = slice(places[0], places[0] + 1) if places else slice(0)
        getter = operator.itemgetter(*places) if places[1:] else operator.itemgetter(few)
        self._steps.append((function, getter))
        self._inputs.append(places)
        return len(self._inputs) - 1

    def _place_of_term(self, whole: z3.ExprRef) -> int:
        """Z3's C interface is several times quicker here, and terms are too deep for recursion."""
        context, known = whole.ctx_ref(), self._terms
        waiting: list[tuple[Any, list[Any] | None]] = [(whole.ast, None)]
        while waiting:
            term, parts = waiting.pop()
            if term.value in known:
                continue
            if parts is None:
                count = z3.Z3_get_app_num_args(context, term)
                parts = [z3.Z3_get_app_arg(context, term, at) for at in range(count)]
                waiting += [(term, parts), *((each, None) for each in parts)]
            else:
                function, first = self._recipe_of_term(whole.ctx, term)
                places = [*map(self.place, first), *(known[each.value] for each in parts)]
                known[term.value] = self._add(function, places)
        return known[whole.ast.value]

    def _recipe_of_term(self, context: z3.Context, term: Any) -> Recipe:
        symbol = z3.Z3_get_app_decl(context.ref(), term)
        if (kind := z3.Z3_get_decl_kind(context.ref(), symbol)) in _OPERATIONS:
            return _OPERATIONS[kind], ()
        if kind == z3.Z3_OP_ANUM:
            number = Fraction(z3.Z3_get_numeral_string(context.ref(), term))
            return _always(int(number) if z3.ArithRef(term, context).is_int() else number)
        return self._meaning(z3.FuncDeclRef(symbol, context).name())


def _always(value: object) -> Recipe:
    return lambda: value, ()


def _from_parts(value: Value) -> Recipe:
    kind: Value = type(value)
    if isinstance(value, Bits):
        return str, [value.node]
    if isinstance(value, Choice):
        # On a path that is not taken, none of the conditions need hold.
        return lambda *options: max(options, key=operator.itemgetter(0))[1], value.options
    if isinstance(value, Items):
        return lambda *entries: value.kind(x for present, x in entries if present), value.entries
    if isinstance(value, tuple | list):
        make: Value = getattr(kind, "_make", kind)
        return lambda *items: make(items), value
    if kind is dict:
        return lambda *pairs: dict(pairs), list(value.items())
    if names := field_names(kind):
        return partial(_record, kind, names), [getattr(value, name) for name in names]
    return _always(value)


def _record(kind: type, names: Sequence[str], *fields: object) -> object:
    return record(kind, zip(names, fields, strict=True))
