"""The body of a function: its branches, loops and returns."""

import ast
import sys
from collections.abc import Callable, Sequence
from functools import partial

from attrs import frozen

from onesixth.symbolic.context import Path
from onesixth.symbolic.expressions import assign, closure, condition, evaluate
from onesixth.symbolic.failures import PathEndedError, raised, unsupported
from onesixth.symbolic.folds import fold_unknown_start
from onesixth.symbolic.frames import Frame, Variables, join, merged
from onesixth.symbolic.iteration import iterate
from onesixth.symbolic.merging import entries_of
from onesixth.symbolic.operators import binary, comparison
from onesixth.symbolic.records import attribute
from onesixth.symbolic.sequences import joined, pairs_of
from onesixth.symbolic.source import in_scope, is_unshared
from onesixth.symbolic.terms import Term, all_of, any_of, negate
from onesixth.symbolic.values import StandIn, Table, Value, is_plain, options_of

_MOST_PASSES_OF_WHILE = 32


@frozen(eq=False)
class _Exit:
    """A path that has left a block, to go on at a later place."""

    path: Path
    variables: Variables
    value: Value = None


class Body:
    """Runs the statements of one call. A path that returns, breaks or continues is set aside, and
    ends where it is."""

    def __init__(self, frame: Frame) -> None:
        self._frame, self._context = frame, frame.context
        self._returns: list[_Exit] = []
        self._breaks: list[_Exit] = []
        self._continues: list[_Exit] = []

    def result(self, statements: Sequence[ast.stmt]) -> Value:
        self._returns += self._exits(partial(self._run, statements))
        if not self._returns:
            raise PathEndedError
        if self._frame.outlived:
            self._go_on_from(self._returns)
        return self._context.merger.select([(e.path.term, e.value) for e in self._returns])

    def _here(self, value: Value = None) -> _Exit:
        return _Exit(self._context.path, dict(self._frame.variables), value)

    def _exits(self, run: Callable[[], None]) -> list[_Exit]:
        """The path that comes out at the end of some code, if one does."""
        try:
            run()
        except PathEndedError as ending:
            self._context.record(ending)
            return []
        return [self._here()]

    def _go_on_from(self, exits: list[_Exit]) -> None:
        if not exits:
            raise PathEndedError
        terms = [each.path.term for each in exits] if exits[1:] else [True]
        self._context.path = Path(None, any_of(*terms)) if exits[1:] else exits[0].path
        sides = [(term, each.variables) for term, each in zip(terms, exits, strict=True)]
        self._frame.variables = join(self._context, sides)

    def _fork(self, test: Term, then: Callable[[], None], otherwise: Callable[[], None]) -> None:
        if isinstance(test, bool):
            return then() if test else otherwise()
        context, entry, sides, whole = self._context, self._here(), [], True
        for when, run in ((test, then), (negate(test), otherwise)):
            start = context.path = entry.path.where(when)
            self._frame.variables = dict(entry.variables)
            sides += [(when, each) for each in self._exits(run)]
            whole &= context.path is start
        if not (whole and len(sides) == 2):
            return self._go_on_from([each for _, each in sides])
        context.path = entry.path
        self._frame.variables = join(context, [(when, each.variables) for when, each in sides])
        return None

    def _run(self, statements: Sequence[ast.stmt]) -> None:
        for statement in statements:
            self._context.place = self._frame.file, statement.lineno
            self._run_one(statement)

    def _run_one(self, node: ast.stmt) -> None:
        frame = self._frame
        match node:
            case ast.Return():
                self._returns.append(self._here(node.value and evaluate(frame, node.value)))
                raise PathEndedError
            case ast.If():
                sides = (partial(self._run, side) for side in (node.body, node.orelse))
                self._fork(condition(frame, node.test), *sides)
            case ast.Assign(value=value) | ast.AnnAssign(value=ast.expr() as value):
                result = evaluate(frame, value)
                for target in node.targets if isinstance(node, ast.Assign) else [node.target]:
                    self._assign(target, result)
            case ast.AugAssign():
                self._update(node)
            case ast.Expr(ast.Call(ast.Attribute(ast.Name(name), "append"), [item], [])):
                longer = joined(self._context, self._unshared(name), [evaluate(frame, item)])
                frame.write(name, longer)
            case ast.Expr():
                evaluate(frame, node.value)
            case ast.Pass() | ast.AnnAssign():
                pass
            case ast.Match():
                self._match(evaluate(frame, node.subject), node.cases)
            case ast.For(orelse=[]):
                self._for(node)
            case ast.While(orelse=[]):
                self._loop(partial(self._while, node))
            case ast.Break() | ast.Continue():
                (self._breaks if isinstance(node, ast.Break) else self._continues).append(
                    self._here()
                )
                raise PathEndedError
            case ast.FunctionDef(decorator_list=[]):
                frame.write(node.name, closure(frame, node))
            case ast.Assert():
                self._context.require(condition(frame, node.test), raised("AssertionError"))
            case ast.Raise(exc=ast.expr() as exception):
                raise raised(ast.unparse(getattr(exception, "func", exception)))
            case ast.ImportFrom(module=str(module), level=0) if module in sys.modules:
                for each in node.names:
                    found = attribute(self._context, sys.modules[module], each.name)
                    frame.write(each.asname or each.name, found)
            case _:
                hint = "a rule may only compute its result from its arguments"
                raise unsupported(f"`{ast.unparse(node).splitlines()[0][:40]}`", hint)

    def _unshared(self, name: str) -> Value:
        if not is_unshared(self._frame.definition, name):
            hint = "make a changed copy, or build it in a local variable that nothing else uses"
            raise unsupported(f"changing {name} in place", hint)
        return self._frame.read(name)

    def _assign(self, target: ast.expr, value: Value) -> None:
        if not (isinstance(target, ast.Subscript) and isinstance(target.value, ast.Name)):
            return assign(self._frame, target, value)
        name, key = target.value.id, evaluate(self._frame, target.slice)

        def changed(table: Value) -> Value:
            if isinstance(table, StandIn):
                return table.with_item(key, value)  # type: ignore[attr-defined]
            if not isinstance(table, dict | Table):
                raise unsupported("assigning to an item of a list", "build a new list")
            self._unshared(name)
            if isinstance(table, dict) and is_plain(key):
                return {**table, key: value}
            return Table(pairs_of(table) + entries_of([(key, value)]))

        return self._frame.write(name, self._context.each(changed, self._frame.read(name)))

    def _update(self, node: ast.AugAssign) -> None:
        old = evaluate(self._frame, node.target)
        for _, option in options_of(old):
            if isinstance(option, list | dict | set) or getattr(option, "kind", None) is list:
                self._unshared(ast.unparse(node.target))
        new = binary(self._context, type(node.op), old, evaluate(self._frame, node.value))
        self._assign(node.target, new)

    def _match(self, subject: Value, cases: Sequence[ast.match_case]) -> None:
        if cases:
            case, context = cases[0], self._context
            test = self._fits(subject, case.pattern)
            if guard := case.guard:
                test = context.branch(test, partial(condition, self._frame, guard), lambda: False)
            self._fork(
                test, partial(self._run, case.body), partial(self._match, subject, cases[1:])
            )

    def _fits(self, subject: Value, pattern: ast.pattern) -> Term:
        match pattern:
            case ast.MatchValue():
                return self._context.merger.equal(subject, evaluate(self._frame, pattern.value))
            case ast.MatchSingleton():
                return comparison(self._context, ast.Is, subject, pattern.value)
            case ast.MatchOr():
                return any_of(*(self._fits(subject, each) for each in pattern.patterns))
            case ast.MatchAs(pattern=None, name=None):
                return True
            case ast.MatchSequence(parts) if type(subject) is tuple and len(subject) == len(parts):
                return all_of(*map(self._fits, subject, parts))
        raise unsupported(f"the pattern `{ast.unparse(pattern)}`", "use if and elif")

    def _loop(self, passes: Callable[[], None]) -> None:
        outer, self._breaks = self._breaks, []
        exits = self._exits(passes)
        breaks, self._breaks = self._breaks, outer
        self._go_on_from(breaks + exits)

    def _pass(self, node: ast.For | ast.While, item: Value = None) -> None:
        if isinstance(node, ast.For):
            assign(self._frame, node.target, item)
        outer, self._continues = self._continues, []
        exits = self._exits(partial(self._run, node.body))
        continues, self._continues = self._continues, outer
        self._go_on_from(continues + exits)

    def _while(self, node: ast.While) -> None:
        def leave() -> None:
            self._breaks.append(self._here())
            raise PathEndedError

        for _ in range(_MOST_PASSES_OF_WHILE + 1):
            self._fork(condition(self._frame, node.test), partial(self._pass, node), leave)
        self._context.place = self._frame.file, node.lineno
        raise unsupported(f"a `while` of over {_MOST_PASSES_OF_WHILE} passes", "use a formula")

    def _for(self, node: ast.For) -> None:
        frame, items = self._frame, evaluate(self._frame, node.iter)
        one_pass = partial(self._any_pass, node)
        if isinstance(items, StandIn):
            variables = {name: merged(value) for name, value in frame.variables.items()}
            frame.variables = dict(items.loop(variables, one_pass))  # type: ignore[attr-defined]
            return
        items = fold_unknown_start(frame, node, items, one_pass)

        def passes() -> None:
            for present, item in iterate(self._context, items):
                self._fork(present, partial(self._pass, node, item), lambda: None)

        self._loop(passes)

    def _any_pass(self, node: ast.For, variables: Variables, item: Value) -> tuple[Variables, Term]:
        """The variables after one pass from any state, and the condition under which it breaks."""
        if any(isinstance(each, ast.Return) for each in in_scope(node.body)):
            raise unsupported("`return` inside a loop of unknown length", "use any or all")
        context, frame, entry, outer = self._context, self._frame, self._here(), self._breaks
        frame.variables, self._breaks = dict(variables), []
        try:
            exits = self._exits(partial(self._pass, node, item))
            self._go_on_from(self._breaks + exits)
            after = {name: merged(value) for name, value in frame.variables.items()}
            return after, any_of(*(each.path.term for each in self._breaks))
        finally:
            context.path, frame.variables, self._breaks = entry.path, entry.variables, outer
