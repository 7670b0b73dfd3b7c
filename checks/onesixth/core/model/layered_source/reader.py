"""Reading one function of the spec into equations: its result, and each loop from pass to pass.

A variable that a loop carries becomes a function of the arguments and of the passes made so far.
`sum`, `max` and a set comprehension are loops too, and carry a variable of their own name.
"""

import ast
import operator
from collections.abc import Callable
from functools import partial, reduce
from typing import Any

import z3
from attrs import field, frozen

from onesixth.core.kernel import Formula, Theorem, new_symbol
from onesixth.core.model import layered
from onesixth.core.model.layered import LETTER, SYMBOL, VERTEX, WORD, below
from onesixth.core.model.layered_source.sorts import FINITE, INT, TABLES, alphabet, letters
from onesixth.core.model.layered_source.stand_ins import (
    DeficitTable,
    Element,
    Members,
    Opaque,
    Passes,
    Stretch,
    term_of,
    value_of,
)
from onesixth.core.model.reading import never_fails, reading
from onesixth.core.symbolic.context import NO_VALUE
from onesixth.core.symbolic.evaluator import Evaluator
from onesixth.core.symbolic.failures import raised, unsupported
from onesixth.core.symbolic.iteration import for_any_number, use_up
from onesixth.core.symbolic.source import definition_of
from onesixth.core.symbolic.terms import choose, larger
from onesixth.core.symbolic.values import Generated, Native, Span, Value, record
from onesixth_spec.layered import LayeredCode, LayeredGraph

PASSES = z3.Ints("outer_passes inner_passes")
State = dict[str, Value]


@frozen(eq=False)
class SpecFunction:
    """A function of the spec. Calling this on terms gives the term for what that returns."""

    function: Any
    parameters: tuple[Any, ...]
    """A constant for each argument. A class stands for the one layered code, or for its graph."""
    result: Any
    """A sort."""
    domain: Formula = field(factory=lambda: z3.BoolVal(True))
    """The arguments of which anything is claimed."""
    carried: tuple[str, ...] = ()
    """The variables that its loops may carry from one pass to the next."""
    calls: tuple["SpecFunction", ...] = ()
    """Those that stand for their terms in it. Any other function is read where it is called."""

    @property
    def name(self) -> str:
        return str(self.function.__name__.lstrip("_"))

    @property
    def constants(self) -> list[Formula]:
        return [each for each in self.parameters if not isinstance(each, type)]

    def __call__(self, *arguments: Formula) -> Formula:
        sorts = (each.sort() for each in self.constants)
        return z3.Function(f"spec_{self.name}", *sorts, self.result)(*arguments)


@frozen(eq=False)
class ReadFunction:
    equations: Formula
    """About the function's constants and `PASSES`. They hold if the source raises nothing."""
    states: dict[tuple[str, int], Any]
    """The symbol for a carried variable, by its name and by how many loops it is in."""
    never_raises: Theorem


class Reader:
    def __init__(self, function: SpecFunction) -> None:
        self._function, self._counters = function, list[Formula]()
        self._equations: list[Formula] = []
        self._states: dict[tuple[str, int], Any] = {}
        built_ins = {
            enumerate: self._enumerate,
            zip: self._zip,
            iter: lambda items: items.passes(),
            next: self._next,
            sum: self._sum,
            max: self._max,
            set: self._set,
            tuple: lambda appended: appended.as_tuple,
        }
        self.evaluator = Evaluator(
            {
                **{known: Native(partial(self._on, known, f)) for known, f in built_ins.items()},
                **{each.function: Native(partial(self._call, each)) for each in function.calls},
                range: Native(self._range),
                dict: Native(self._dict),
            }
        )
        edges = Stretch(self, alphabet, 0, letters)
        graph = {"root": Element(term=layered.root), "alphabet": edges, "move": _of(layered.move)}
        self._owners: dict[type, Value] = {LayeredGraph: record(LayeredGraph, graph.items())}
        code = {"graph": self._owners[LayeredGraph], "size": Opaque(), "label": _of(layered.label)}
        self._owners[LayeredCode] = record(LayeredCode, code.items())

    def read(self, callees_never_raise: list[Theorem]) -> ReadFunction:
        function, evaluator = self._function, self.evaluator
        arguments = [
            self._owners[each] if isinstance(each, type) else value_of(self, each)
            for each in function.parameters
        ]
        result = reading(
            evaluator,
            lambda: term_of(evaluator.call(function.function, *arguments), function.result),
        )
        returns = z3.Implies(function.domain, function(*function.constants) == result)
        safe = never_fails(function.name, evaluator, callees_never_raise, [function.domain])
        return ReadFunction(z3.And(returns, *self._equations), self._states, safe)

    def _call(self, callee: SpecFunction, *arguments: Value) -> Value:
        terms = []
        for parameter, argument in zip(callee.parameters, arguments, strict=True):
            if not isinstance(parameter, type):
                terms.append(term_of(argument, parameter.sort()))
            elif argument is not self._owners[parameter]:
                raise unsupported("another code or graph", "use the one passed in")
        fits = z3.substitute(callee.domain, *zip(callee.constants, terms, strict=True))
        self.evaluator.require(fits, unsupported(f"this call of {callee.name}", "mind the lengths"))
        return value_of(self, callee(*terms))

    # Iterators, and loops over them.

    def _spend(self, items: Value) -> Passes:
        passes: Passes = items if isinstance(items, Passes) else items.passes()
        use_up(self.evaluator, passes)
        return passes

    def _symbol(self, name: str, *sorts: Any) -> Callable[..., Formula]:
        """Its first arguments, which are filled in, are all that the code so far depends on."""
        scope = [*self._function.constants, *self._counters]
        symbol = new_symbol(name, *(each.sort() for each in scope), *sorts)
        self._states[name, len(self._counters) + 1] = symbol
        return partial(symbol, *scope)

    def _fold(self, passes: Passes, first: State, step: Callable[[State, Formula], State]) -> State:
        """The state after all the passes. `step` takes the state after so many, and that number."""
        starts, counter = {n: term_of(v) for n, v in first.items()}, PASSES[len(self._counters)]
        states = {name: self._symbol(name, INT, term.sort()) for name, term in starts.items()}

        def after(count: Formula) -> State:
            return {name: value_of(self, state(count)) for name, state in states.items()}

        def one_pass() -> list[Formula]:
            new = step(after(counter), counter)
            return [s(counter + 1) == term_of(new[n], starts[n].sort()) for n, s in states.items()]

        self._counters.append(counter)
        inside = below(counter, passes.length)
        following = self.evaluator.under(inside, partial(for_any_number, self.evaluator, one_pass))
        self._counters.pop()
        if following is NO_VALUE:
            raise unsupported("a loop in which every pass fails", "mend its body")
        self._equations += [states[name](0) == term for name, term in starts.items()]
        self._equations += [z3.Implies(inside, each) for each in following]
        return after(passes.length)

    def loop(self, items: Passes, variables: State, body: Value) -> State:
        def run(variables: State, item: Value) -> State:
            after, breaks = body(variables, item)
            if breaks is not False:
                raise unsupported("`break` here", "make every pass")
            return dict(after)

        passes = self._spend(items)
        if isinstance(passes.length, int):
            return reduce(run, map(passes.item, range(passes.length)), variables)
        carried = {name: variables[name] for name in self._function.carried if name in variables}
        lists = {name: self._symbol(name, WORD)() for name in carried if self._grows(name, carried)}

        def step(state: State, count: Formula) -> State:
            after = run(variables | state, passes.item(count))
            if any(after[name] is not variables[name] for name in variables.keys() - carried):
                raise unsupported("this loop", f"carry only {' and '.join(carried)}")
            for name, word in lists.items():
                if type(after[name]) is not list or len(after[name]) != 1:
                    raise unsupported("this loop", f"append to {name} once in each pass")
                self._equations.append(word[count] == term_of(after[name][0], SYMBOL))
            return after

        first = {name: value for name, value in carried.items() if name not in lists}
        made = {
            n: Opaque(as_tuple=Stretch(self, word, 0, passes.length)) for n, word in lists.items()
        }
        return variables | self._fold(passes, first, step) | made

    def _grows(self, name: str, variables: State) -> bool:
        """Whether it is an empty list that this loop only appends to, and so cannot look into."""
        if type(variables[name]) is not list or variables[name]:
            return False
        function, (file, line) = self._function.function, self.evaluator.place
        loops = (each for each in ast.walk(definition_of(function)) if isinstance(each, ast.For))
        nodes = [node for loop in loops if loop.lineno == line for node in ast.walk(loop)]
        uses = [node for node in nodes if isinstance(node, ast.Name) and node.id == name]
        appended = [node.value for node in nodes if getattr(node, "attr", "") == "append"]  # type: ignore[attr-defined]
        return file == function.__code__.co_filename and len(uses) == 1 and uses == appended

    # The built-in functions. On values that are not stand-ins, each is the evaluator's own.

    def _on(self, built_in: Value, mine: Value, /, *values: Value, **keywords: Value) -> Value:
        first = values[0] if values else None
        if isinstance(first.source if isinstance(first, Generated) else first, Opaque):
            return mine(*values, **keywords)
        return self.evaluator.call_as_written(built_in, *values, **keywords)

    def _range(self, *ends: Value) -> Value:
        if not isinstance(span := self.evaluator.call_as_written(range, *ends), Span):
            return span
        return Passes(self, larger(span.stop - span.start, 0), lambda count: span.start + count)

    def _enumerate(self, items: Value, start: Value = 0) -> Passes:
        passes, first = self._spend(items), term_of(start, INT)
        return Passes(self, passes.length, lambda count: (first + count, passes.item(count)))

    def _zip(self, first: Value, second: Value, /, *, strict: Value) -> Passes:
        one, other = self._spend(first), self._spend(second)
        problem = unsupported("a zip of unequal lengths", "compare strings of one length")
        self.evaluator.require(one.length == other.length, problem)
        return Passes(self, one.length, lambda count: (one.item(count), other.item(count)))

    def _next(self, items: Value, /) -> Value:
        self.evaluator.require(isinstance(items, Passes), raised("TypeError: not an iterator"))
        self.evaluator.require(self._spend(items).length > 0, raised("StopIteration"))
        return items.item(0)

    def _dict(self, pairs: Value, /) -> Value:
        if type(pairs) is not list:
            raise unsupported("this dictionary", "write it in braces, and then assign to its keys")
        table = DeficitTable(self, TABLES.empty)
        for key, value in pairs:
            table = table.with_item(key, value)
        return table

    def _gather(self, name: str, items: Generated, first: Value, add: Value) -> Value:
        """`add` takes the value so far, whether an item is present, it, and the passes before."""
        use_up(self.evaluator, items)
        passes = self._spend(items.source)

        def step(state: State, count: Formula) -> State:
            ((present, item),) = items.expand(passes.item(count))
            return {name: add(state[name], present, item, count)}

        return self._fold(passes, {name: first}, step)[name]

    def _sum(self, items: Generated, /) -> Value:
        def added(total: Formula, present: Formula, item: Value, _count: Formula) -> Formula:
            return choose(present, term_of(self.evaluator.call(operator.add, total, item)), total)

        return self._gather("sum", items, 0, added)

    def _max(self, items: Generated, /, *, default: Value) -> Value:
        def greater(best: Formula, present: Formula, item: Value, count: Formula) -> Formula:
            self.evaluator.require(present, unsupported("a filter in this max", "take every item"))
            new = term_of(item, best.sort())
            return choose(count == 0, new, larger(best, new))

        return self._gather("max", items, default, greater)

    def _set(self, items: Generated, /) -> Value:
        kind = FINITE[self._function.result]

        def added(members: Members, present: Formula, item: Value, _count: Formula) -> Members:
            more = kind.put(members.term, term_of(item, kind.key.range()), 0)
            return Members(self, choose(present, more, members.term))

        return self._gather("set", items, Members(self, kind.empty), added)


def _of(function: Any) -> Native:
    """The graph's `move`, or the code's `label`."""

    def applied(layer: Value, vertex: Value, edge: Value, /) -> Element:
        return Element(
            term=function(term_of(layer, INT), term_of(vertex, VERTEX), term_of(edge, LETTER))
        )

    return Native(applied)
