"""Compares the symbolic evaluator with Python: evaluate once on unknowns, then pin them."""

import inspect
import linecache
import textwrap
from fractions import Fraction
from functools import cache
from itertools import count, permutations, product
from random import Random

import z3

from onesixth.core.symbolic import arithmetic, bit_strings
from onesixth.core.symbolic.bit_strings import NODE, Bits
from onesixth.core.symbolic.context import NO_VALUE
from onesixth.core.symbolic.evaluator import Evaluator
from onesixth.core.symbolic.failures import any_failure, first_cause
from onesixth.core.symbolic.terms import lift
from onesixth.core.symbolic.values import (
    NO_TEXT,
    Choice,
    Items,
    Log,
    Sample,
    UnknownDict,
    UnknownStart,
    field_names,
)

EDGES = ("0", "1", "<", ".")
LONGEST = 5
_FILES = count()
_IMPORTS = (
    "import dataclasses, enum, functools, itertools, math, operator, typing, attrs; "
    "from fractions import Fraction"
)

DOMAINS = {
    "a": range(-4, 6),
    "b": range(-3, 4),
    "c": (False, True),
    "q": [Fraction(n, d) for n in range(-5, 6) for d in (1, 2, 3)],
    "s": ["".join(bits) for size in range(4) for bits in product("01", repeat=size)],
    "t": ["".join(bits) for size in range(4) for bits in product("01", repeat=size)],
    "u": ["".join(edges) for size in range(1, 5) for edges in product(EDGES, repeat=size)],
    "v": ["".join(edges) for size in range(4) for edges in product(EDGES, repeat=size)],
    "h": [word for size in range(4) for word in product(range(3), repeat=size)],
}
"""By the name of a parameter. Of `u`, a `Log`, the last character is in its tail."""


def function_from(source):
    """The `f` that `source` defines, or else the lambda that it is. Its first line is line 2."""
    source = textwrap.dedent(source).strip()
    source = f"f = {source}" if source.startswith("lambda") else source
    names = {"__name__": __name__}
    text, file = f"{_IMPORTS}\n{source}\n", f"<program {next(_FILES)}>"
    linecache.cache[file] = len(text), None, text.splitlines(keepends=True), file
    exec(compile(text, file, "exec"), names)
    return names["f"]


@cache
def node_of(text):
    return z3.Const(f"the_string_{text}", NODE) if text else bit_strings.EMPTY.node


@cache
def _solver_that_knows_strings():
    """Each of the solver's functions has its real meaning, on short strings and small numbers."""
    texts = ["".join(bits) for size in range(LONGEST + 1) for bits in product("01", repeat=size)]
    solver, named = z3.SimpleSolver(), bit_strings
    solver.add(z3.Distinct(*map(node_of, texts)))
    for text in texts:
        node = node_of(text)
        solver.add(named._LENGTH(node) == len(text), named._ONES(node) == text.count("1"))
        solver.add(named._PARENT(node) == node_of(text[:-1]))
        for at in range(len(text) + 1):
            solver.add(named._PREFIX(node, at) == node_of(text[:at]))
            solver.add(named._SUFFIX(node, at) == node_of(text[at:]))
        solver.add(*(named._BIT(node, at) == (bit == "1") for at, bit in enumerate(text)))
        if text:
            solver.add(named._LAST(node) == (text[-1] == "1"))
            solver.add(named._CHILD(node_of(text[:-1]), text[-1] == "1") == node)
    solver.add(*(arithmetic.as_number(arithmetic.as_name(n)) == n for n in range(-9, 10)))
    return solver


def stands_for(value, real):
    """Whether the evaluator's `value` is `real`, type for type. It uses none of its own `==`."""
    if isinstance(value, Choice):
        return z3.Or([z3.And(when, stands_for(each, real)) for when, each in value.options])
    if arithmetic.is_name(value):
        return z3.And(type(real) is int and value == arithmetic.as_name(real))
    if isinstance(value, z3.ExprRef):
        cls = {"Bool": bool, "Int": int, "Real": Fraction}[value.sort().name()]
        return z3.And(type(real) is cls and value == lift(real))
    if isinstance(value, Bits):
        is_bits = type(real) is str and not real.strip("01")
        return z3.And(is_bits and z3.And(value.node == node_of(real), value.length == len(real)))
    if isinstance(value, Log):
        if type(real) is not (str if value.start.alphabet is not None else tuple):
            return z3.BoolVal(False)
        cut = max(len(real) - len(value.tail), 0)
        start = _start_is(value.start, real[:cut])
        return z3.And(*start, stands_for(value.tail, tuple(real[cut:])))
    if isinstance(value, Items) and value.kind in (set, frozenset):
        orders = permutations(real) if type(real) is value.kind else ()
        return z3.Or([_entries_are(value.entries, order) for order in orders])
    if isinstance(value, Items):
        return z3.And(type(real) is value.kind and _entries_are(value.entries, list(real)))
    assert not isinstance(value, UnknownDict), "return its items"
    if type(value) is not type(real):
        return z3.BoolVal(False)
    if isinstance(value, dict):
        return stands_for(list(value.items()), list(real.items()))
    if isinstance(value, tuple | list):
        return z3.And(len(value) == len(real), *map(stands_for, value, real))
    if names := field_names(type(value)):
        return z3.And([stands_for(getattr(value, n), getattr(real, n)) for n in names])
    return z3.BoolVal(value == real)


def _entries_are(entries, items):
    fits = [z3.BoolVal(taken == len(items)) for taken in range(len(items) + 1)]
    for present, value in reversed(entries):
        takes = [z3.And(stands_for(value, x), fits[at + 1]) for at, x in enumerate(items)]
        fits = [z3.If(present, a, b) for a, b in zip([*takes, False], fits, strict=True)]
    return fits[0]


def _start_is(start, items):
    if start is NO_TEXT:
        return [not items]
    coded = map(start.alphabet.index if start.alphabet else arithmetic.as_name, items)
    return [lift(start.length) == len(items), *(start.item(i) == x for i, x in enumerate(coded))]


def _unknown(evaluator, name):
    if name in "st":
        return evaluator.strings.unknown(name)
    if name not in "uvh":
        return {"c": z3.Bool, "q": z3.Real}.get(name, z3.Int)(name)
    start = UnknownStart(name, z3.Int(f"{name}_length"), None if name == "h" else EDGES)
    last = [(z3.Int("last_edge") == at, edge) for at, edge in enumerate(EDGES)]
    return Log(start, (evaluator.merger.select(last),) if name == "u" else ())


class Comparison:
    """`function` takes parameters that are named in `DOMAINS`, unless `unknowns` makes them."""

    def __init__(self, function, evaluator=None, unknowns=None):
        self.function, self.evaluator = function, evaluator or Evaluator()
        self.names = list(inspect.signature(function).parameters)
        self.unknowns = unknowns or [_unknown(self.evaluator, name) for name in self.names]
        call = self.evaluator.call
        self.value = self.evaluator.under(True, lambda: call(function, *self.unknowns))
        self._fails = z3.Or([lift(each.condition) for each in self.evaluator.failures])
        self._facts = z3.And([lift(each) for each in self.evaluator.facts[1:]])

    def inputs(self, random, number):
        """All of them if there are few, and else a sample."""
        domains = [DOMAINS[name] for name in self.names]
        if len(domains) == 1 and len(domains[0]) <= 2 * number:
            return [(each,) for each in domains[0]]
        return [tuple(map(random.choice, domains)) for _ in range(number)]

    def check(self, arguments, *, exact=True):
        """Python's outcome must be one that the terms allow, and with `exact` the only one.

        Gives the `Cause` if the code leaves the subset on this input, and else `None`.
        """
        try:
            real = self.function(*arguments)
            agrees = self.value is not NO_VALUE and stands_for(self.value, real)
            agrees = z3.And(z3.Not(self._fails), agrees)
        except Exception as error:
            real, agrees = error, self._fails
        model_with = self._pinned(arguments)
        if exact or not model_with(agrees):
            assert model_with(z3.BoolVal(True)), f"a fact is false at {arguments}"
        if (holds := model_with(self._fails)) is not None:
            cause = first_cause(self.evaluator.failures, holds)
            if cause.unsupported:
                return cause
            if exact and isinstance(real, Exception):
                assert cause.text.startswith(f"raises {type(real).__name__}"), (cause, real)
        assert model_with(agrees), f"Python gives {real!r} at {arguments}"
        assert not (exact and model_with(z3.Not(agrees))), f"not only {real!r} at {arguments}"
        return None

    def _pinned(self, arguments):
        """A function that gives the truth of conditions in a model of a formula, if it has one."""
        pairs = list(zip(self.unknowns, arguments, strict=True))
        if self._facts.num_args() or not all(isinstance(x, z3.ExprRef) for x in self.unknowns):
            pins = z3.And(self._facts, *(stands_for(*pair) for pair in pairs))
            return lambda formula: _model_of(z3.And(pins, formula))
        model = z3.Model()
        for unknown, argument in pairs:
            model.update_value(unknown, lift(argument))
        return lambda formula: _truth_in(model) if _truth_in(model)(formula) else None


def refusals(source, inputs=8, *, exact=True, random=None):
    """The causes for leaving the subset. On every other input, the terms must agree with Python."""
    comparison = Comparison(function_from(source))
    tried = comparison.inputs(random or Random(0), inputs)
    return [cause for each in tried if (cause := comparison.check(each, exact=exact))]


def disagreement(source):
    """How the terms differ from Python, if they do."""
    try:
        refusals(source)
    except AssertionError as error:
        return str(error)
    return None


def allows_the_pick(source):
    """Whether a `Sample` with the known member 1 leaves room for what Python makes of real
    collections that hold 1. `None` if every use of it fails."""
    function, evaluator = function_from(source), Evaluator()
    exists, other = z3.Bool("exists"), z3.Int("other")
    sample = Sample(((exists, other), (True, 1)))
    value = evaluator.under(True, lambda: evaluator.call(function, sample))
    if value is NO_VALUE:
        return None
    fails = lift(any_failure(evaluator.failures))
    for items in [(1,), *permutations((1, -2, 3)), *permutations((1, 2, 0))]:
        try:
            outcome = z3.Or(fails, stands_for(value, function(items)))
        except Exception:
            outcome = fails
        if not _model_of(z3.And(z3.Or([other == each for each in items]), outcome)):
            return False
    return True


def _truth_in(model):
    return lambda condition: z3.is_true(model.eval(lift(condition), model_completion=True))


def _model_of(formula):
    solver = _solver_that_knows_strings()
    solver.push()
    try:
        solver.add(formula)
        answer = solver.check()
        assert answer != z3.unknown
        return _truth_in(solver.model()) if answer == z3.sat else None
    finally:
        solver.pop()
