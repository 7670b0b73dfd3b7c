"""The value of an expression."""

import ast
from collections.abc import Sequence
from functools import partial

from onesixth.symbolic.context import NO_VALUE
from onesixth.symbolic.failures import PathEndedError, raised, unsupported
from onesixth.symbolic.frames import Closure, Frame
from onesixth.symbolic.iteration import iterate, known_items, listed_entries
from onesixth.symbolic.merging import sequence_of, truth
from onesixth.symbolic.operators import binary, comparison, unary
from onesixth.symbolic.records import attribute
from onesixth.symbolic.sequences import item_at, length, sliced
from onesixth.symbolic.source import Definition, assigned_names, captured_names, mentioned_names
from onesixth.symbolic.terms import Term, all_of, equals, negate
from onesixth.symbolic.values import Choice, Generated, Guarded, Items, Value

_Comprehension = ast.GeneratorExp | ast.ListComp | ast.SetComp | ast.DictComp


def evaluate(frame: Frame, node: ast.expr) -> Value:
    context = frame.context
    place = context.place = frame.file, node.lineno

    def values(*nodes: ast.expr | None) -> list[Value]:
        results = [each and evaluate(frame, each) for each in nodes]
        context.place = place
        return results

    match node:
        case ast.Constant():
            return node.value
        case ast.Name():
            return frame.read(node.id)
        case ast.Attribute():
            read = partial(attribute, context, name=node.attr)
            return context.each(read, *values(node.value))
        case ast.Call():
            return _call(frame, node)
        case ast.BinOp():
            return binary(context, type(node.op), *values(node.left, node.right))
        case ast.UnaryOp():
            return unary(context, type(node.op), *values(node.operand))
        case ast.Compare():
            return _chained(frame, evaluate(frame, node.left), node.ops, node.comparators)
        case ast.BoolOp():
            return _short_circuit(frame, isinstance(node.op, ast.And), node.values)
        case ast.IfExp():
            sides = (partial(evaluate, frame, side) for side in (node.body, node.orelse))
            return context.branch(condition(frame, node.test), *sides)
        case ast.Subscript(slice=ast.Slice() as ends):
            parts = values(node.value, ends.lower, ends.upper, ends.step)
            return context.each(partial(sliced, context), *parts)
        case ast.Subscript():
            return context.each(partial(item_at, context), *values(node.value, node.slice))
        case ast.Tuple() | ast.List():
            kind = tuple if isinstance(node, ast.Tuple) else list
            return sequence_of(kind, _entries(frame, node.elts))
        case ast.Set():
            return context.call(set, sequence_of(tuple, _entries(frame, node.elts)))
        case ast.Dict() if all(node.keys):
            pairs = zip(node.keys, node.values, strict=True)
            return context.call(dict, [tuple(values(*pair)) for pair in pairs])
        case ast.GeneratorExp():
            return _generator(frame, node)
        case ast.ListComp() | ast.SetComp() | ast.DictComp():
            maker = {ast.ListComp: list, ast.SetComp: set, ast.DictComp: dict}[type(node)]
            return context.call(maker, _generator(frame, node))
        case ast.Lambda():
            return closure(frame, node)
        case ast.NamedExpr() if node.target.id in frame.local_names:
            return _named(frame, node)
    words = "an f-string" if isinstance(node, ast.JoinedStr) else f"`{ast.unparse(node)[:40]}`"
    raise unsupported(words, "write it with plain expressions and helper functions")


def condition(frame: Frame, node: ast.expr) -> Term:
    """The truth of an expression. `a and b` then need not merge values that are never used."""
    if not isinstance(node, ast.BoolOp):
        return truth(evaluate(frame, node))
    is_and, (first, *rest) = isinstance(node.op, ast.And), node.values
    later = partial(condition, frame, ast.BoolOp(node.op, rest) if rest[1:] else rest[0])
    decided = condition(frame, first)
    return frame.context.branch(decided if is_and else negate(decided), later, lambda: not is_and)


def _short_circuit(frame: Frame, is_and: bool, nodes: Sequence[ast.expr]) -> Value:
    value = evaluate(frame, nodes[0])
    if len(nodes) == 1:
        return value
    goes_on = truth(value) if is_and else negate(truth(value))
    later = partial(_short_circuit, frame, is_and, nodes[1:])
    return frame.context.branch(goes_on, later, lambda: _kept(frame, value, not is_and))


def _kept(frame: Frame, value: Value, as_true: bool) -> Value:
    """`value`, without the options that cannot have this truth: `x or y` is never `None`."""
    if not isinstance(value, Choice):
        return as_true if truth(value) is value else value
    options = [option for option in value.options if truth(option[1]) is not (not as_true)]
    if not options:
        raise PathEndedError
    return frame.context.merger.select(options)


def _named(frame: Frame, node: ast.NamedExpr) -> Value:
    """The assignment takes effect only where this part of the expression is reached."""
    context, name = frame.context, node.target.id
    value = evaluate(frame, node.value)
    frame.write(name, context.merger.either(context.path.term, value, frame.current(name)))
    return value


def _chained(
    frame: Frame, left: Value, signs: Sequence[ast.cmpop], nodes: Sequence[ast.expr]
) -> Term:
    right = evaluate(frame, nodes[0])
    frame.context.place = frame.file, nodes[0].lineno
    holds = comparison(frame.context, type(signs[0]), left, right)
    if len(nodes) == 1:
        return holds
    later = partial(_chained, frame, right, signs[1:], nodes[1:])
    return frame.context.branch(holds, later, lambda: False)


def _entries(frame: Frame, nodes: Sequence[ast.expr]) -> list[Guarded]:
    entries: list[Guarded] = []
    for node in nodes:
        if isinstance(node, ast.Starred):
            entries += listed_entries(frame.context, evaluate(frame, node.value))
        else:
            entries.append((True, evaluate(frame, node)))
    return entries


def _call(frame: Frame, node: ast.Call) -> Value:
    function = evaluate(frame, node.func)
    arguments = known_items(frame.context, Items(tuple, tuple(_entries(frame, node.args))))
    keywords: dict[str, Value] = {}
    for keyword in node.keywords:
        value = evaluate(frame, keyword.value)
        if keyword.arg is None and not isinstance(value, dict):
            raise unsupported("** with keys that are not known", "name the arguments")
        keywords.update({keyword.arg: value} if keyword.arg else value)
    frame.context.place = frame.file, node.lineno
    return frame.context.call(function, *arguments, **keywords)


def closure(frame: Frame, node: Definition) -> Closure:
    declared = node.args
    defaults = tuple(evaluate(frame, each) for each in declared.defaults)
    pairs = zip(declared.kwonlyargs, declared.kw_defaults, strict=True)
    keyword_defaults = {name.arg: evaluate(frame, each) for name, each in pairs if each}
    frame.capture(captured_names(node))
    return Closure(node, frame.file, frame, defaults, keyword_defaults)


def _generator(frame: Frame, node: _Comprehension) -> Generated:
    context, clauses = frame.context, node.generators
    if any(isinstance(each, ast.NamedExpr) for each in ast.walk(node)):
        raise unsupported(":= inside a comprehension", "use a helper function")
    scope = frame.inner(frozenset(assigned_names(clause.target for clause in clauses)))
    if isinstance(node, ast.GeneratorExp):
        frame.outlived |= bool(mentioned_names([node]) & frame.local_names)
    pair = isinstance(node, ast.DictComp) and ast.Tuple([node.key, node.value], lineno=node.lineno)
    result: ast.expr = pair or node.elt  # type: ignore[union-attr]

    def expand(depth: int, item: Value) -> list[Guarded]:
        assign(scope, clauses[depth].target, item)
        tests = clauses[depth].ifs
        kept = not tests or condition(
            scope, ast.BoolOp(ast.And(), tests) if tests[1:] else tests[0]
        )
        entries = context.under(kept, partial(inside, depth + 1))
        return [] if entries is NO_VALUE else [(all_of(kept, when), x) for when, x in entries]

    def inside(depth: int) -> list[Guarded]:
        if depth == len(clauses):
            return [(True, evaluate(scope, result))]
        nested = Generated(evaluate(scope, clauses[depth].iter), partial(expand, depth))
        return list(iterate(context, nested))

    return Generated(evaluate(frame, clauses[0].iter), partial(expand, 0))


def assign(frame: Frame, target: ast.expr, value: Value) -> None:
    """To a name, or to a tuple of targets."""
    context = frame.context
    if isinstance(target, ast.Name):
        frame.write(target.id, value)
    elif isinstance(target, ast.Tuple | ast.List) and not any(
        isinstance(each, ast.Starred) for each in target.elts
    ):
        items = context.each(partial(_unpacked, frame, len(target.elts)), value)
        for each, item in zip(target.elts, items, strict=True):
            assign(frame, each, item)
    else:
        raise unsupported(f"assigning to `{ast.unparse(target)}`", "make a changed copy")


def _unpacked(frame: Frame, count: int, value: Value) -> tuple[Value, ...]:
    context = frame.context
    items = sequence_of(tuple, listed_entries(context, value))
    context.require(equals(length(items), count), raised("ValueError: wrong number of values"))
    return tuple(item_at(context, items, index) for index in range(count))
