"""Assignments to items and attributes, and the other statements that change a value in place."""

import ast
import builtins
import operator
from functools import partial

from onesixth.core.symbolic.arithmetic import compare
from onesixth.core.symbolic.equality import type_of
from onesixth.core.symbolic.expressions import arguments_of, assign, evaluate
from onesixth.core.symbolic.failures import unsupported
from onesixth.core.symbolic.frames import Frame
from onesixth.core.symbolic.mappings import updated
from onesixth.core.symbolic.operators import binary
from onesixth.core.symbolic.sequences import item_at
from onesixth.core.symbolic.sharing import READING_CALLS, is_unshared
from onesixth.core.symbolic.source import mentioned_names
from onesixth.core.symbolic.terms import any_of
from onesixth.core.symbolic.values import Sample, StandIn, Value, options_of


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
    context, old, sign = frame.context, evaluate(frame, node.target), type(node.op)
    kinds = {type_of(option) for _, option in options_of(old)}
    if (
        any(hasattr(kind, "__iadd__") or hasattr(kind, "__ior__") for kind in kinds)
        or Sample in kinds
    ):
        _unshared(frame, ast.unparse(node.target))
    value = evaluate(frame, node.value)
    if sign is ast.Add and kinds == {list}:
        value = context.call(list, value)
    assign_anywhere(frame, node.target, binary(context, sign, old, value))


def change_by_method(frame: Frame, name: str, method: str, call: ast.Call) -> None:
    """`name.method(...)` as a statement, for one of `CHANGING_METHODS`."""
    context, old = frame.context, _unshared(frame, name)
    arguments, keywords = arguments_of(frame, call)
    made, join = context.call, partial(binary, context)
    changes: dict[tuple[type, str], Value] = {
        (list, "append"): lambda item, /: join(ast.Add, old, [item]),
        (list, "extend"): lambda items, /: join(ast.Add, old, made(list, items)),
        (list, "reverse"): lambda: made(list, made(reversed, old)),
        (list, "sort"): lambda **order: made(sorted, old, **order),
        (set, "add"): lambda item, /: join(ast.BitOr, old, made(set, [item])),
        (dict, "update"): lambda *new, **named: join(ast.BitOr, old, made(dict, *new, **named)),
    }
    kinds = {type_of(option) for _, option in options_of(old)}
    if len(kinds) > 1 or (key := (kinds.pop(), method)) not in changes:
        raise unsupported(f"the method {method} here", "make a changed copy")
    frame.write(name, changes[key](*arguments, **keywords))
