"""A `for` over a `Log`, whose start has any length.

After the unknown start, the loop's variables have some values, which depend only on that start and
on what the loop reads. Each becomes a variable of the solver, shared by all such runs of the loop.
The known items then go through the loop's own body. Nothing is assumed about what it computes.
"""

import ast
from collections.abc import Callable
from fractions import Fraction

import z3

from onesixth.symbolic.arithmetic import add, is_integer, is_number
from onesixth.symbolic.bit_strings import is_bit_string
from onesixth.symbolic.failures import unsupported
from onesixth.symbolic.frames import UNBOUND, UNKNOWABLE, Frame, Variables
from onesixth.symbolic.iteration import has_unknown_length
from onesixth.symbolic.sequences import unknown_item
from onesixth.symbolic.source import assigned_names, mentioned_names
from onesixth.symbolic.terms import Term, all_of
from onesixth.symbolic.values import Log, Numbered, Value, options_of

_HINT = "keep only numbers, truth values and strings of bits in it, each of one type"


def _type(value: Value) -> type | None:
    if isinstance(value, bool | z3.BoolRef):
        return bool
    if is_number(value):
        return int if is_integer(value) else Fraction
    return str if is_bit_string(value) else None


def _any_like(frame: Frame, name: str, value: Value) -> Value:
    makers = {bool: z3.Bool, int: z3.Int, Fraction: z3.Real, str: frame.context.strings.unknown}
    if (kind := _type(value)) is None:
        raise unsupported(f"{name} in a loop of unknown length", _HINT)
    return makers[kind](frame.context.fresh_name(name))


def fold_unknown_start(
    frame: Frame,
    node: ast.For,
    items: Value,
    one_pass: Callable[[Variables, Value], tuple[Variables, Term]],
) -> Value:
    """Take the loop past the unknown start of `items`, if they have one, and give what is left."""
    log = items.sequence if isinstance(items, Numbered) else items
    if not (isinstance(log, Log) and has_unknown_length(log)):
        return items
    context, start = frame.context, log.start
    first = items.start if isinstance(items, Numbered) else None
    targets, written = assigned_names([node.target]), assigned_names(node.body)
    read = sorted(mentioned_names(node.body) - targets)
    state = {n: frame.current(n) for n in sorted(written) if frame.current(n) is not UNBOUND}
    inputs = [frame.current(name) for name in read]

    def item(position: Term, value: Value) -> Value:
        return value if first is None else (add(first, position), value)

    def after_start() -> Variables:
        values = {name: _any_like(frame, name, value) for name, value in state.items()}
        position = z3.Int(context.fresh_name("position"))

        def keeps_types() -> None:
            each = item(position, unknown_item(context, start, position))
            after, breaks = one_pass({**frame.variables, **values}, each)
            context.require(breaks is False, unsupported("`break` here", "use a flag"))
            for name, value in values.items():
                if any(_type(new) is not _type(value) for _, new in options_of(after[name])):
                    raise unsupported(f"{name} in a loop of unknown length", _HINT)

        context.under(all_of(position >= 0, position < start.length), keeps_types)
        return values

    values = context.once((node, start, first, frame.outer, *inputs), after_start)
    for name in (targets | written) - values.keys():
        frame.write(name, UNKNOWABLE)
    for name, value in values.items():
        frame.write(name, value)
    return tuple(item(add(start.length, at), each) for at, each in enumerate(log.tail))
