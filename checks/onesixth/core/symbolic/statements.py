"""The body of a function."""

import ast
from collections.abc import Sequence
from functools import partial

from attrs import frozen

from onesixth.core.symbolic.admission import admitted
from onesixth.core.symbolic.annotations import evaluate_annotations
from onesixth.core.symbolic.assignments import (
    assign_anywhere,
    change_by_method,
    set_in_constructor,
    update,
)
from onesixth.core.symbolic.context import Path
from onesixth.core.symbolic.expressions import closure, condition, evaluate
from onesixth.core.symbolic.failures import raised, unsupported
from onesixth.core.symbolic.flow import Departure, Flow
from onesixth.core.symbolic.frames import UNKNOWABLE, Frame, Variables
from onesixth.core.symbolic.loops import Loop
from onesixth.core.symbolic.patterns import Matcher
from onesixth.core.symbolic.records import attribute
from onesixth.core.symbolic.sharing import CHANGING_METHODS
from onesixth.core.symbolic.source import body_of
from onesixth.core.symbolic.text import require_printable
from onesixth.core.symbolic.values import Guarded, Value

_HINTS = {
    ast.Try: "test for the case with `if` beforehand",
    ast.ClassDef: "define the class at the top of the file",
    ast.Delete: "make a changed copy",
}


@frozen(eq=False)
class Pause:
    """A `yield` that a generator's body has reached."""

    entry: Guarded
    failures: int
    """How many of the body's failures come before it."""
    variables: Variables


class Body:
    """Runs the statements of one call, and adds each `yield` to `pauses`."""

    def __init__(self, frame: Frame, pauses: list[Pause]) -> None:
        self._frame, self._context, self._flow = frame, frame.context, Flow(frame)
        self._returns: list[Departure] = []
        self._loops: list[Loop] = []
        self._pauses = pauses

    def result(self, statements: Sequence[ast.stmt]) -> Value:
        try:
            self._returns += self._flow.exits(partial(self._run, statements))
            # An inner function or a generator may read the variables later.
            self._flow.go_on_from(self._returns)
        finally:
            self._forget_what_changes_between_pauses()
        # Whatever goes wrong from here on concerns every path.
        self._context.path = Path()
        return self._context.merger.select([(e.path.term, e.value) for e in self._returns])

    def _forget_what_changes_between_pauses(self) -> None:
        """A function that was yielded may be called at any pause, or after the last."""
        last = self._frame.variables
        for pause in self._pauses:
            for name in last.keys() | pause.variables.keys():
                if last.get(name, UNKNOWABLE) is not pause.variables.get(name, UNKNOWABLE):
                    last[name] = UNKNOWABLE

    def _run(self, statements: Sequence[ast.stmt]) -> None:
        for statement in statements:
            self._context.place = self._frame.file, statement.lineno
            self._run_one(statement)

    def _run_one(self, node: ast.stmt) -> None:
        frame, flow = self._frame, self._flow
        match node:
            case ast.Return():
                flow.set_aside(self._returns, node.value and evaluate(frame, node.value))
            case ast.If():
                sides = (partial(self._run, side) for side in (node.body, node.orelse))
                flow.fork(condition(frame, node.test), *sides)
            case ast.Assign(value=value) | ast.AnnAssign(value=ast.expr() as value):
                result = evaluate(frame, value)
                for target in node.targets if isinstance(node, ast.Assign) else [node.target]:
                    self._assign(node, target, result)
            case ast.AugAssign():
                update(frame, node)
            case ast.Expr():
                self._run_expression(node.value)
            case ast.Pass() | ast.AnnAssign(simple=1):
                pass
            case ast.Match():
                self._match(evaluate(frame, node.subject), node.cases)
            case ast.For() | ast.While():
                self._loop(node)
            case ast.Break():
                flow.set_aside(self._loops[-1].breaks)
            case ast.Continue():
                flow.set_aside(self._loops[-1].continues)
            case ast.FunctionDef() if not getattr(node, "type_params", None):
                decorators = [evaluate(frame, each) for each in node.decorator_list]
                function = closure(frame, node)
                evaluate_annotations(frame, node)
                for decorator in reversed(decorators):
                    function = self._context.call(decorator, function)
                frame.write(node.name, function)
            case ast.Assert():
                holds = not __debug__ or condition(frame, node.test)
                self._context.require(holds, raised("AssertionError"))
            case ast.Raise(exc=ast.Call(kind, [ast.Constant() | ast.Attribute() as text], [])):
                told = evaluate(self._frame, text)
                raise raised(ast.unparse(kind) + f": {told}" * (type(told) is str))
            case ast.Raise(exc=ast.Call(kind, [ast.JoinedStr(parts)], [])):
                words = (
                    str(each.value) if isinstance(each, ast.Constant) else "…" for each in parts
                )
                raise raised(f"{ast.unparse(kind)}: {''.join(words)}")
            case ast.Raise(exc=ast.expr() as exception):
                raise raised(ast.unparse(getattr(exception, "func", exception)))
            case ast.Import() | ast.ImportFrom():
                self._import(node)
            case _:
                hint = _HINTS.get(type(node), "compute the result from the arguments alone")
                raise unsupported(f"`{ast.unparse(node).splitlines()[0][:40]}`", hint)

    def _assign(self, node: ast.stmt, target: ast.expr, value: Value) -> None:
        definition = self._frame.definition
        in_constructor = isinstance(definition, ast.FunctionDef) and definition.name == "__init__"
        is_always_run = in_constructor and node in body_of(definition) and not self._returns
        if isinstance(target, ast.Attribute) and is_always_run:
            set_in_constructor(self._frame, target, value)
        else:
            assign_anywhere(self._frame, target, value)

    def _run_expression(self, node: ast.expr) -> None:
        frame = self._frame
        match node:
            case ast.Call(ast.Attribute(ast.Name(name), method)) if method in CHANGING_METHODS:
                change_by_method(frame, name, method, node)
            case ast.Call(ast.Name("print") as name, shown, []) if evaluate(frame, name) is print:
                for each in shown:
                    self._run_printed(each)
            case ast.Yield():
                item = node.value and evaluate(frame, node.value)
                entry, failures = (self._context.path.term, item), len(self._context.failures)
                self._pauses.append(Pause(entry, failures, dict(frame.variables)))
            case _:
                evaluate(frame, node)

    def _run_printed(self, node: ast.expr) -> None:
        """The text is not needed, but what goes into it must not fail."""
        for part in node.values if isinstance(node, ast.JoinedStr) else [node]:
            is_plain = isinstance(part, ast.FormattedValue) and part.format_spec is None
            shown = evaluate(self._frame, part.value if is_plain else part)  # type: ignore[attr-defined]
            require_printable(self._context, shown)

    def _match(self, subject: Value, cases: Sequence[ast.match_case]) -> None:
        if cases:
            case, frame = cases[0], self._frame
            test = Matcher(frame).matches(subject, case.pattern)
            if guard := case.guard:
                test = self._context.branch(test, partial(condition, frame, guard), lambda: False)
            later = partial(self._match, subject, cases[1:])
            self._flow.fork(test, partial(self._run, case.body), later)

    def _loop(self, node: ast.For | ast.While) -> None:
        self._loops.append(loop := Loop(self._flow, node, self._run))
        exits = self._flow.exits(loop.to_its_end)
        self._loops.pop()
        if exits and node.orelse:
            exits = self._flow.exits(partial(self._run, node.orelse))
        self._flow.go_on_from(loop.breaks + exits)

    def _import(self, node: ast.Import | ast.ImportFrom) -> None:
        """By the function's own `__import__`, which may be one that knows the file's neighbours."""
        frame, names = self._frame, tuple(each.name for each in node.names)
        if isinstance(node, ast.ImportFrom):
            module = _imported(frame, node.module or "", names, node.level)
            for each in node.names:
                frame.write(each.asname or each.name, _taken_from(frame, module, each.name))
            return
        for each in node.names:
            module, (top, *inner) = _imported(frame, each.name, None, 0), each.name.split(".")
            for name in inner if each.asname else ():
                module = _taken_from(frame, module, name)
            frame.write(each.asname or top, module)


def _imported(frame: Frame, module: str, names: tuple[str, ...] | None, level: int) -> Value:
    own, built_ins = frame.namespaces()
    try:
        found = built_ins["__import__"](module, own, None, names, level)
    except (Exception, SystemExit) as error:
        raise raised(f"{type(error).__name__}: {error}") from None
    return admitted(found)


def _taken_from(frame: Frame, module: Value, name: str) -> Value:
    problem = unsupported(f"importing {name}, which its module lacks,", "check the name")
    return frame.context.or_refused(partial(attribute, frame.context, module, name), problem)
