"""Assignments to items and attributes, and the other statements that change a value in place."""

import ast
import builtins
import operator
from collections.abc import Iterable
from functools import partial

from onesixth.core.symbolic.arithmetic import compare
from onesixth.core.symbolic.context import Context
from onesixth.core.symbolic.equality import type_of
from onesixth.core.symbolic.expressions import arguments_of, assign, evaluate
from onesixth.core.symbolic.failures import unsupported
from onesixth.core.symbolic.frames import Frame
from onesixth.core.symbolic.iteration import iterate
from onesixth.core.symbolic.mappings import updated
from onesixth.core.symbolic.merging import sequence_of
from onesixth.core.symbolic.operators import binary
from onesixth.core.symbolic.sequences import item_at
from onesixth.core.symbolic.sharing import READING_CALLS, is_unshared
from onesixth.core.symbolic.source import mentioned_names
from onesixth.core.symbolic.terms import any_of
from onesixth.core.symbolic.values import Generated, Sample, StandIn, Value, options_of


def _unshared(frame: Frame, name: str) -> Value:
    has_own_meanings = any(
        each in frame.local_names or frame.read(each) is not getattr(builtins, each)
        for each in READING_CALLS & mentioned_names(frame.definition)
    )
    if has_own_meanings or not is_unshared(frame.definition, name):
        hint = "make a changed copy, or build it in a local variable before anything else uses it"
        raise unsupported(f"changing {name} in place", hint)
    return frame.read(name)


def assign_anywhere(frame: Frame, target: ast.expr, value: Value) -> None:
    match target:
        case ast.Subscript(ast.Name(name), key) if not isinstance(key, ast.Slice):
            change = partial(_with_item, frame, evaluate(frame, key), value)
            frame.write(name, frame.context.each(change, _unshared(frame, name)))
        case _:
            assign(frame, target, value)


def _with_item(frame: Frame, key: Value, value: Value, collection: Value) -> Value:
    context = frame.context

    def replaced(index: Value) -> Value:
        item_at(context, collection, index)
        is_at = partial(compare, operator.eq, index)
        return [
            context.merger.either(any_of(is_at(at), is_at(at - len(collection))), value, old)
            for at, old in enumerate(collection)
        ]

    if isinstance(collection, StandIn):
        return collection.with_item(key, value)  # type: ignore[attr-defined]
    if type_of(collection) is dict:
        return updated(context, collection, context.call(dict, [(key, value)]))
    if not isinstance(collection, list):
        raise unsupported("assigning to an item of this value", "build a new one")
    return context.each(replaced, key)


def set_in_constructor(frame: Frame, target: ast.Attribute, value: Value) -> None:
    """`self.name = value`, among the statements that `__init__` always runs. Nothing can have read
    the attribute yet, so the object never changes as far as other code can tell."""
    owner = evaluate(frame, target.value)
    cls: Value = type(owner)
    is_plain = cls.__setattr__ is object.__setattr__ and hasattr(owner, "__dict__")
    is_first = is_plain and target.attr not in (*dir(cls), *vars(owner))
    if not (is_first and owner is frame.context.being_made) or target.attr.startswith("__"):
        raise unsupported(f"assigning to `{ast.unparse(target)}`", "make a changed copy")
    setattr(owner, target.attr, value)


def update(frame: Frame, node: ast.AugAssign) -> None:
    """`target += value`, and the like."""
    context = frame.context
    match node.target:
        case ast.Subscript(ast.Name(name), index) if not isinstance(index, ast.Slice):
            collection, key = _unshared(frame, name), evaluate(frame, index)
            new = _updated(frame, node, context.each(partial(item_at, context), collection, key))
            frame.write(name, context.each(partial(_with_item, frame, key, new), collection))
        case target:
            assign(frame, target, _updated(frame, node, evaluate(frame, target)))


def _updated(frame: Frame, node: ast.AugAssign, old: Value) -> Value:
    sign, kinds = type(node.op), {type_of(option) for _, option in options_of(old)}
    if kinds & {list, set, dict, Sample}:
        _unshared(frame, ast.unparse(node.target))
    value = evaluate(frame, node.value)
    for kind, growing_sign in ((list, ast.Add), (dict, ast.BitOr)):
        if kinds == {kind} and sign is growing_sign:
            return _grown(frame, ast.unparse(node.target), kind, value)
        if kind in kinds and sign is growing_sign:
            raise unsupported("changing a value of several types in place", "give it one type")
    return binary(frame.context, sign, old, value)


def _grown(frame: Frame, name: str, kind: type, items: Value) -> Value:
    """A list after `extend`, or a set or dictionary after `update`. A generator sees it grow."""
    context, sign = frame.context, ast.Add if kind is list else ast.BitOr
    for part in _portions(context, items):
        frame.write(name, binary(context, sign, frame.read(name), context.call(kind, part)))
    return frame.read(name)


def _portions(context: Context, items: Value) -> Iterable[Value]:
    if not any(isinstance(option, Generated) for _, option in options_of(items)):
        return [items]
    if any(type_of(option) is dict for _, option in options_of(items)):
        raise unsupported("a value that is a generator or a dictionary", "give it one type")
    return (sequence_of(list, [entry]) for entry in iterate(context, items))


def change_by_method(frame: Frame, name: str, method: str, call: ast.Call) -> None:
    """`name.method(...)` as a statement, for one of `CHANGING_METHODS`."""
    context, old = frame.context, _unshared(frame, name)
    arguments, keywords = arguments_of(frame, call)
    made, join = context.call, partial(binary, context)

    def in_order(**order: Value) -> Value:
        frame.write(name, [])  # Python empties a list while it sorts it.
        return made(sorted, old, **order)

    def with_pairs(pairs: Value = (), /, **named: Value) -> Value:
        return join(ast.BitOr, _grown(frame, name, dict, pairs), named)

    changes: dict[tuple[type, str], Value] = {
        (list, "append"): lambda item, /: join(ast.Add, old, [item]),
        (list, "extend"): lambda items, /: _grown(frame, name, list, items),
        (list, "reverse"): lambda: made(list, made(reversed, old)),
        (list, "sort"): in_order,
        (set, "add"): lambda item, /: join(ast.BitOr, old, made(set, [item])),
        (set, "update"): lambda items, /: _grown(frame, name, set, items),
        (dict, "update"): with_pairs,
    }
    kinds = {type_of(option) for _, option in options_of(old)}
    if len(kinds) > 1 or (key := (kinds.pop(), method)) not in changes:
        raise unsupported(f"the method {method} here", "make a changed copy")
    frame.write(name, changes[key](*arguments, **keywords))
