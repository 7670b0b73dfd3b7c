"""The value of an expression."""

import ast
import math
from collections.abc import Iterable, Iterator, Sequence
from functools import partial, reduce

from onesixth.core.symbolic.equality import type_of
from onesixth.core.symbolic.failures import (
    MISFITS,
    PathEndedError,
    inexact,
    misfit,
    raised,
    unsupported,
)
from onesixth.core.symbolic.frames import UNKNOWABLE, Closure, Frame, Variables
from onesixth.core.symbolic.iteration import (
    entries_where,
    iterable,
    iterate,
    known_items,
    listed_entries,
)
from onesixth.core.symbolic.mappings import pairs_of
from onesixth.core.symbolic.merging import sequence_of, truth
from onesixth.core.symbolic.operators import binary, comparison, unary
from onesixth.core.symbolic.records import attribute
from onesixth.core.symbolic.sequences import item_at, joined, length
from onesixth.core.symbolic.slices import sliced
from onesixth.core.symbolic.source import (
    Comprehension,
    Definition,
    assigned_names,
    comprehension_names,
    names_set_from,
)
from onesixth.core.symbolic.terms import Term, equals, negate
from onesixth.core.symbolic.values import Choice, Generated, Guarded, Items, Value

_MOST_NESTED_OPERANDS = 8


def evaluate(frame: Frame, node: ast.expr) -> Value:
    try:
        value = _evaluate(frame, node)
    except MISFITS as error:
        raise misfit(error) from None
    if isinstance(value, float):
        if frame.file in frame.context.users_files:
            frame.context.floats.setdefault(id(value), (value, (frame.file, node.lineno)))
        # A collection that holds one is equal to itself only as the same object.
        if math.isnan(value):
            raise inexact(value)
    return value


def _evaluate(frame: Frame, node: ast.expr) -> Value:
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
            function = evaluate(frame, node.func)
            arguments, keywords = arguments_of(frame, node)
            return context.call(function, *arguments, **keywords)
        case ast.BinOp():
            return binary(context, type(node.op), *values(node.left, node.right))
        case ast.UnaryOp():
            return unary(context, type(node.op), *values(node.operand))
        case ast.Compare():
            return _chained(frame, evaluate(frame, node.left), node.ops, node.comparators)
        case ast.BoolOp():
            return _short_circuit(frame, node)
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
        case ast.Dict():
            return context.call(dict, sequence_of(list, _pairs(frame, node)))
        case ast.JoinedStr():
            return reduce(partial(joined, context), values(*node.values), "")
        case ast.FormattedValue():
            return _formatted(frame, node, *values(node.value, node.format_spec))
        case ast.GeneratorExp():
            return _generator(frame, node)
        case ast.ListComp() | ast.SetComp() | ast.DictComp():
            maker = {ast.ListComp: list, ast.SetComp: set, ast.DictComp: dict}[type(node)]
            return context.call(maker, _generator(frame, node))
        case ast.Lambda():
            return closure(frame, node)
        case ast.NamedExpr() if node.target.id in frame.local_names:
            # The assignment takes effect only where this part of the expression is reached.
            (value,) = values(node.value)
            frame.write_where(context.path.term, node.target.id, value)
            return value
    hint = "write it with plain expressions and helper functions"
    raise unsupported(f"`{ast.unparse(node)[:40]}`", hint)


def condition(frame: Frame, node: ast.expr) -> Term:
    """The truth of an expression. `a and b` then need not merge values that are never used."""
    if not isinstance(node, ast.BoolOp):
        return truth(evaluate(frame, node))
    is_and, (first, second) = isinstance(node.op, ast.And), _halves(node)
    decided, later = condition(frame, first), partial(condition, frame, second)
    return frame.context.branch(decided if is_and else negate(decided), later, lambda: not is_and)


def _short_circuit(frame: Frame, node: ast.BoolOp) -> Value:
    is_and, (first, second) = isinstance(node.op, ast.And), _halves(node)
    value, later = evaluate(frame, first), partial(evaluate, frame, second)
    goes_on = truth(value) if is_and else negate(truth(value))
    return frame.context.branch(goes_on, later, lambda: _kept(frame, value, not is_and))


def _halves(node: ast.BoolOp) -> list[ast.expr]:
    """A chain as two operands. A long one is cut in the middle, to spare Python's stack."""
    cut = len(node.values) // 2 if len(node.values) > _MOST_NESTED_OPERANDS else 1
    sides = node.values[:cut], node.values[cut:]
    return [ast.BoolOp(node.op, s, lineno=s[0].lineno) if s[1:] else s[0] for s in sides]


def _kept(frame: Frame, value: Value, as_true: bool) -> Value:
    """`value`, without the options that cannot have this truth: `x or y` is never `None`."""
    if not isinstance(value, Choice):
        return as_true if truth(value) is value else value
    options = [option for option in value.options if truth(option[1]) is not (not as_true)]
    if not options:
        raise PathEndedError
    return frame.context.merger.select(options)


def _formatted(frame: Frame, node: ast.FormattedValue, value: Value, form: Value) -> Value:
    if node.conversion != -1:
        value = frame.context.call({"s": str, "r": repr, "a": ascii}[chr(node.conversion)], value)

    def text(value: Value) -> Value:
        if form is None and type_of(value) is str:
            return value
        return frame.context.call(format, value, "" if form is None else form)

    return frame.context.each(text, value)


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


def _pairs(frame: Frame, node: ast.Dict) -> list[Guarded]:
    pairs: list[Guarded] = []
    for key, value in zip(node.keys, node.values, strict=True):
        if key:
            pairs.append((True, (evaluate(frame, key), evaluate(frame, value))))
        else:
            pairs += pairs_of(evaluate(frame, value))
    return pairs


def arguments_of(frame: Frame, node: ast.Call) -> tuple[list[Value], dict[str, Value]]:
    match node:
        case ast.Call(_, [ast.Starred()], [_, *_]) if assigned_names(*node.keywords):
            # Python goes through a lone starred argument only after the keywords.
            raise unsupported(":= in a keyword after `*`", "assign it before the call")
    entries = _entries(frame, node.args)
    arguments = list(known_items(frame.context, Items(tuple, tuple(entries))))
    keywords: dict[str, Value] = {}
    for keyword in node.keywords:
        value = evaluate(frame, keyword.value)
        named = {keyword.arg: value} if keyword.arg else value
        if not isinstance(named, dict):
            raise unsupported("** with keys that are not known", "name the arguments")
        if named.keys() & keywords.keys():
            raise raised("TypeError: a keyword is given twice")
        keywords |= named
    frame.context.place = frame.file, node.lineno
    return arguments, keywords


def closure(frame: Frame, node: Definition) -> Closure:
    declared = node.args
    defaults = tuple(evaluate(frame, each) for each in declared.defaults)
    pairs = zip(declared.kwonlyargs, declared.kw_defaults, strict=True)
    keyword_defaults = {name.arg: evaluate(frame, each) for name, each in pairs if each}
    return Closure(node, frame.file, frame, defaults, keyword_defaults)


def _generator(frame: Frame, node: Comprehension) -> Value:
    """Each pass has its own variables, which an inner function cannot read once it is over."""
    context, clauses = frame.context, node.generators
    if (names := comprehension_names(frame.definition, node)) is None:
        raise unsupported("using a name that := sets in a comprehension", "give it another name")
    if any(clause.is_async for clause in clauses):
        raise unsupported("`async for`", "use a plain `for`")
    pair = isinstance(node, ast.DictComp) and ast.Tuple([node.key, node.value], lineno=node.lineno)
    result: ast.expr = pair or node.elt  # type: ignore[union-attr]

    def expand(depth: int, earlier: Variables, item: Value) -> Iterator[Guarded]:
        scope, tests = frame.inner(dict(earlier)), clauses[depth].ifs
        # Python has one scope for all clauses, so what this pass sets outlasts it.
        earlier |= dict.fromkeys(names_set_from(node, depth), UNKNOWABLE)
        assign(scope, clauses[depth].target, item)
        test = ast.BoolOp(ast.And(), tests) if tests[1:] else tests and tests[0]
        kept = condition(scope, test) if test else True
        yield from entries_where(context, kept, partial(inside, depth + 1, scope))
        scope.variables = dict.fromkeys(names, UNKNOWABLE)

    def inside(depth: int, scope: Frame) -> Iterable[Guarded]:
        if depth == len(clauses):
            return [(True, evaluate(scope, result))]
        source = evaluate(scope, clauses[depth].iter)
        return iterate(context, Generated(source, partial(expand, depth, scope.variables)))

    source = iterable(context, evaluate(frame, clauses[0].iter))
    first_pass = partial(expand, 0, dict.fromkeys(names, UNKNOWABLE))
    return context.noted(Generated(source, first_pass, has_one_each=len(clauses) == 1))


def assign(frame: Frame, target: ast.expr, value: Value) -> None:
    """To a name, or to a tuple of targets."""
    if isinstance(target, ast.Name):
        frame.write(target.id, value)
    elif isinstance(target, ast.Starred):
        assign(frame, target.value, value)
    elif isinstance(target, ast.Tuple | ast.List):
        items = frame.context.each(partial(_unpacked, frame, target.elts), value)
        for each, item in zip(target.elts, items, strict=True):
            assign(frame, each, item)
    else:
        raise unsupported(f"assigning to `{ast.unparse(target)}`", "make a changed copy")


def _unpacked(frame: Frame, targets: list[ast.expr], value: Value) -> tuple[Value, ...]:
    context, count = frame.context, len(targets)
    items = sequence_of(list, listed_entries(context, value))
    star = next((at for at, each in enumerate(targets) if isinstance(each, ast.Starred)), count)
    fits = equals(length(items), count) if star == count else length(items) >= count - 1
    context.require(fits, raised("ValueError: wrong number of values"))
    return tuple(
        sliced(context, items, at, at + 1 - count or None, None)
        if at == star
        else item_at(context, items, at if at < star else at - count)
        for at in range(count)
    )
