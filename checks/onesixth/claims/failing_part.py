"""Which part of a user's function made it false, with the values in that part.

The function is called once more, to see where it returns. The operands of that expression are then
evaluated one by one, which is safe as long as the function depends on its argument alone.
"""

import ast
import sys
from collections.abc import Callable, Iterator
from fractions import Fraction
from types import FrameType, FunctionType
from typing import Any

from attrs import evolve, frozen

from onesixth.errors import quoted

_DEEPEST = 4


@frozen
class _Scope:
    """The names in view where a function returned."""

    file: str
    names: dict[str, Any]
    assigned: dict[str, ast.expr]
    """The expression behind each local name that is assigned once."""
    depth: int

    def value(self, node: ast.expr) -> Any:
        return eval(compile(ast.Expression(node), self.file, "eval"), self.names)


def failing_part(function: Callable[[Any], object], case: object) -> str:
    """Such as "Line 5: `a <= 2` is false, where a = 3.", or "" if there is no telling."""
    try:
        return _explain_call(function, (case,), 0)
    except (Exception, SystemExit):
        return ""


def _explain_call(function: object, arguments: tuple[object, ...], depth: int) -> str:
    if not isinstance(function, FunctionType) or depth > _DEEPEST:
        return ""
    # This loads Z3, which a replay of the paper's own claims does without.
    from onesixth.core.symbolic.source import definition_of

    code, (line, names) = function.__code__, _at_return(function, arguments)
    definition = definition_of(function)
    names = {**function.__globals__, **names}
    scope = _Scope(code.co_filename, names, _assigned_once(definition), depth)
    if isinstance(definition, ast.Lambda):
        return _explain(definition.body, False, scope)
    returned = next(
        node
        for node in ast.walk(definition)
        if isinstance(node, ast.Return) and node.lineno <= line <= (node.end_lineno or line)
    )
    if isinstance(returned.value, ast.Constant):
        for node in ast.walk(definition):
            if isinstance(node, ast.If) and returned in (*node.body, *node.orelse):
                return _explain(node.test, returned in node.body, scope)
    return _explain(returned.value, False, scope) if returned.value else ""


def _at_return(function: FunctionType, arguments: tuple[object, ...]) -> tuple[int, dict[str, Any]]:
    returns: list[tuple[int, dict[str, Any]]] = []

    def watch(frame: FrameType, event: str, _result: object) -> None:
        if event == "return" and frame.f_code is function.__code__:
            returns.append((frame.f_lineno, dict(frame.f_locals)))

    earlier = sys.getprofile()
    sys.setprofile(watch)
    try:
        function(*arguments)
    finally:
        sys.setprofile(earlier)
    return returns[-1]


def _assigned_once(definition: ast.AST) -> dict[str, ast.expr]:
    names = (node for node in ast.walk(definition) if isinstance(node, ast.Name))
    stored = [node.id for node in names if isinstance(node.ctx, ast.Store)]
    return {
        target.id: node.value
        for node in ast.walk(definition)
        if isinstance(node, ast.Assign)
        for target in node.targets
        if isinstance(target, ast.Name) and stored.count(target.id) == 1
    }


def _explain(node: ast.expr, outcome: bool, scope: _Scope) -> str:
    """Why `node` has the truth value `outcome`."""
    if bool(scope.value(node)) != outcome:
        return ""
    told = ""
    match node:
        case ast.BoolOp(op, operands):
            deciding = (each for each in operands if bool(scope.value(each)) == outcome)
            needs_all = isinstance(op, ast.And) == outcome
            chosen = operands if needs_all else [next(deciding)]
            told = " ".join(filter(None, (_explain(each, outcome, scope) for each in chosen)))
        case ast.UnaryOp(ast.Not(), operand):
            told = _explain(operand, not outcome, scope)
        case ast.IfExp(test, body, otherwise):
            told = _explain(body if scope.value(test) else otherwise, outcome, scope)
        case ast.Name(name) if name in scope.assigned:
            told = _explain(scope.assigned[name], outcome, scope)
        case ast.Call(ast.Name("bool"), [operand]):
            told = _explain(operand, outcome, scope)
        case ast.Call(ast.Name("all"), [ast.GeneratorExp() | ast.ListComp() as items]) if (
            not outcome
        ):
            told = _explain_all(items, scope)
        case ast.Call(called, arguments, []) if not outcome and _is_own(called, scope):
            values = tuple(map(scope.value, arguments))
            told = _explain_call(scope.value(called), values, scope.depth + 1)
    return told or _sentence(node, outcome, scope)


def _is_own(called: ast.expr, scope: _Scope) -> bool:
    function = scope.value(called)
    return isinstance(function, FunctionType) and function.__code__.co_filename == scope.file


def _explain_all(items: ast.GeneratorExp | ast.ListComp, scope: _Scope) -> str:
    """The first item that is false, with the loops' variables as they are for it."""
    targets = (node for loop in items.generators for node in ast.walk(loop.target))
    names = ", ".join(f"{node.id!r}: {node.id}" for node in targets if isinstance(node, ast.Name))
    bindings = ast.GeneratorExp(ast.parse(f"{{{names}}}", mode="eval").body, items.generators)
    for bound in scope.value(ast.fix_missing_locations(bindings)):
        inner = evolve(scope, names=scope.names | bound)
        if not inner.value(items.elt):
            where = ", ".join(f"{name} = {_shown(value)}" for name, value in bound.items())
            return f"For {where}: {_explain(items.elt, False, inner)}"
    return ""


def _sentence(node: ast.expr, outcome: bool, scope: _Scope) -> str:
    if isinstance(node, ast.Constant):
        return f"Line {node.lineno} gives {node.value!r}."
    values = {ast.unparse(operand): value for operand, value in _operands(node, scope)}
    listed = ", ".join(f"{text} = {_shown(value)}" for text, value in values.items())
    where = f", where {listed}" if listed else ""
    return f"Line {node.lineno}: `{ast.unparse(node)}` is {str(outcome).lower()}{where}."


def _operands(node: ast.expr, scope: _Scope) -> Iterator[tuple[ast.expr, object]]:
    """The sides of a comparison and the arguments of a call, but for those that are literals."""
    parts: list[ast.expr] = []
    if isinstance(node, ast.Compare):
        parts = [node.left, *node.comparators]
    elif isinstance(node, ast.Call):
        parts = node.args
    for part in parts:
        names = {each.id for each in ast.walk(part) if isinstance(each, ast.Name)}
        if names - {"Fraction"} and not isinstance(part, ast.GeneratorExp | ast.Starred):
            try:
                yield part, scope.value(part)
            except Exception:
                # A chained comparison stops early, and what follows may be undefined.
                return


def _shown(value: object) -> str:
    return quoted(value if isinstance(value, str | Fraction | int) else repr(value), 100)
