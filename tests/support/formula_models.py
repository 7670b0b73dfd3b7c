"""The value of a Z3 formula when Python functions give its symbols their meaning."""

import math
import operator
from fractions import Fraction
from functools import cache

import z3

from onesixth.core.theorems import PremiseKind

OPERATIONS = {
    z3.Z3_OP_TRUE: lambda: True,
    z3.Z3_OP_FALSE: lambda: False,
    z3.Z3_OP_NOT: operator.not_,
    z3.Z3_OP_EQ: operator.eq,
    z3.Z3_OP_DISTINCT: operator.ne,
    z3.Z3_OP_LE: operator.le,
    z3.Z3_OP_LT: operator.lt,
    z3.Z3_OP_GE: operator.ge,
    z3.Z3_OP_GT: operator.gt,
    z3.Z3_OP_ADD: lambda *terms: sum(terms),
    z3.Z3_OP_SUB: operator.sub,
    z3.Z3_OP_UMINUS: operator.neg,
    z3.Z3_OP_MUL: lambda *factors: math.prod(factors),
    z3.Z3_OP_DIV: lambda above, below: Fraction(above) / below,
    # These two are Z3's for a positive divisor.
    z3.Z3_OP_IDIV: operator.floordiv,
    z3.Z3_OP_MOD: operator.mod,
    z3.Z3_OP_TO_REAL: Fraction,
}
LAZY_OPERATIONS = {
    z3.Z3_OP_AND: lambda point, *parts: all(part(point) for part in parts),
    z3.Z3_OP_OR: lambda point, *parts: any(part(point) for part in parts),
    z3.Z3_OP_IMPLIES: lambda point, given, then: not given(point) or then(point),
    z3.Z3_OP_ITE: lambda point, test, yes, no: (yes if test(point) else no)(point),
}


class FormulaModel:
    """`meanings` has a function or a value for each name. A defined function gets its meaning from
    its definition among the `premises`, and a choice takes the first fit of its `candidates`."""

    def __init__(self, meanings, premises, candidates):
        self.meanings, self._compiled = dict(meanings), {}
        for premise in premises:
            if premise.kind is PremiseKind.DEFINITION:
                self.meanings[premise.sentence] = cache(self._defined(premise, candidates))

    def value(self, formula, point):
        """`point` has the values of some constants, by name."""
        return self._compile(formula)(dict(point))

    def _defined(self, premise, candidates):
        names, (left, right) = list(map(str, premise.over)), premise.formula.children()

        def at(formula, *values):
            return self.value(formula, dict(zip(names, values, strict=True)))

        if z3.is_eq(premise.formula):
            return lambda *values: at(right, *values)
        options = candidates[names[-1]]
        return lambda *values: next((each for each in options if at(left, *values, each)), 0)

    def _compile(self, term):
        """A function of a point. It notes its value there, as many terms may share this one."""
        if (identity := term.get_id()) not in self._compiled:
            function = self._function(term)

            def once(point):
                if identity not in point:
                    point[identity] = function(point)
                return point[identity]

            # The term is kept, as Z3 gives its id to another once it is freed.
            self._compiled[identity] = term, once
        return self._compiled[identity][1]

    def _function(self, term):
        if z3.is_int_value(term) or z3.is_rational_value(term):
            number = term.as_long() if z3.is_int(term) else term.as_fraction()
            return lambda _point: number
        kind, name, parts = term.decl().kind(), term.decl().name(), term.children()
        parts = [self._compile(part) for part in parts]
        if kind in LAZY_OPERATIONS:
            return lambda point: LAZY_OPERATIONS[kind](point, *parts)
        if kind == z3.Z3_OP_UNINTERPRETED and not parts:
            return lambda point: point[name] if name in point else self.meanings[name]
        function = self.meanings[name] if kind == z3.Z3_OP_UNINTERPRETED else OPERATIONS[kind]
        return lambda point: function(*[part(point) for part in parts])
