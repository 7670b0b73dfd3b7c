"""A `for` over a `Log`, whose start has any length.

After the unknown start, the loop's variables have some values, which depend only on that start and
on what the loop reads. Each becomes a variable of the solver, shared by all such runs of the loop.
The known items then go through the loop's own body. Nothing is assumed about what it computes.
"""

import ast
from collections.abc import Callable
from fractions import Fraction
from functools import partial

import z3

from onesixth.core.symbolic.arithmetic import add
from onesixth.core.symbolic.bit_strings import is_bit_string
from onesixth.core.symbolic.equality import type_of
from onesixth.core.symbolic.failures import unsupported
from onesixth.core.symbolic.frames import UNKNOWABLE, Frame, Variables, is_missing, merged
from onesixth.core.symbolic.iteration import has_unknown_length, use_up
from onesixth.core.symbolic.sequences import unknown_item
from onesixth.core.symbolic.source import assigned_names, mentioned_names
from onesixth.core.symbolic.terms import Term, all_of
from onesixth.core.symbolic.values import Log, Numbered, Value, options_of

_HINT = "keep only numbers, truth values and strings of bits in it, each of one type"


def _type(value: Value) -> type | None:
    cls = type_of(value)
    return cls if cls in (bool, int, Fraction) or is_bit_string(value) else None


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
    first = None
    if isinstance(items, Numbered):
        use_up(context, items)
        first = items.start
    targets, written = assigned_names(node.target), assigned_names(*node.body)
    written -= targets
    state = {n: frame.current(n) for n in sorted(written) if not is_missing(frame.current(n))}
    inputs = [frame.current(name) for name in sorted(mentioned_names(*node.body) - targets)]

    def item(position: Term, value: Value) -> Value:
        return value if first is None else (add(first, position), value)

    def check_a_pass(values: Variables, position: Term) -> None:
        before = {**frame.variables, **dict.fromkeys(written, UNKNOWABLE), **values}
        after, breaks = one_pass(before, item(position, unknown_item(context, start, position)))
        context.require(breaks is False, unsupported("`break` here", "use a flag"))
        for name, new in after.items():
            if name in values:
                is_fine = all(_type(each) is _type(values[name]) for _, each in options_of(new))
            else:
                is_fine = name in targets | written or new is merged(before[name])
            if not is_fine:
                raise unsupported(f"{name} in a loop of unknown length", _HINT)

    def after_start() -> Variables:
        values = {name: _any_like(frame, name, value) for name, value in state.items()}
        position, made = z3.Int(context.fresh_name("position")), context.variables_made
        inside = all_of(position >= 0, position < start.length)
        context.under(inside, partial(check_a_pass, values, position))
        if context.variables_made != made:
            raise unsupported("one loop of unknown length inside another", "use a single loop")
        # What is later assumed of the values at the end must not hide a failure on the way there.
        ends = [getattr(value, "node", value) for value in values.values()]
        renamings = [(each, z3.Const(f"{each}_on_the_way", each.sort())) for each in ends]
        context.failures[:] = [failure.renamed(*renamings) for failure in context.failures]
        return values

    values = context.once((node, start, first, frame.outer, *inputs), after_start)
    frame.variables |= dict.fromkeys(targets | written, UNKNOWABLE) | values
    return tuple(item(add(start.length, at), each) for at, each in enumerate(log.tail))
