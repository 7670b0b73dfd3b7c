"""A loop of the spec that extends a path, as equations between one pass and the next."""

from collections.abc import Callable
from functools import partial

import z3
from attrs import frozen

from onesixth.core.kernel import Formula
from onesixth.core.model.boosting.transcripts import (
    BOOL,
    COUNT,
    INT,
    HeardBits,
    Loop,
    ProtocolNode,
    as_node,
    bit_at,
)
from onesixth.core.model.boosting.vocabulary import ITERATION, node_of_run, of_run
from onesixth.core.symbolic.context import Context
from onesixth.core.symbolic.failures import unsupported
from onesixth.core.symbolic.values import StandIn, Value


@frozen(eq=False)
class Counting(StandIn):
    """`range(count)`."""

    count: Formula
    _loop: Loop

    def loop(self, variables: Value, body: Value) -> Value:
        return self._loop(self, variables, body)


@frozen(eq=False)
class PathLoop:
    """A `for` loop of the spec that makes a path longer, and may `break`.

    The equations go on after its last pass, as if there were more items.
    """

    items: Value
    """What it runs over."""
    passes: Formula
    path: Callable[[Formula], ProtocolNode]
    """The path after so many passes."""
    has_stopped: Callable[[Formula], Formula]
    """Whether one of so many passes has reached `break`."""
    starts: Formula
    """The equation for the state before the first pass."""
    goes_on: Formula
    """The equation for the state after `COUNT` + 1 passes, from the state after `COUNT`."""

    @property
    def end(self) -> ProtocolNode:
        return self.path(self.passes)


def one_pass(
    variables: Value, name: str, value: Value, body: Value, item: Value
) -> tuple[Value, Formula]:
    """What a pass makes of the variable `name`, from `value`, and the condition for `break`."""
    hint = f"carry only {name} from one pass to the next"
    if name not in variables:
        raise unsupported("this loop", hint)
    after, breaks = body({**variables, name: value}, item)
    if any(after[other] is not variables[other] for other in variables.keys() - {name}):
        raise unsupported("this loop", hint)
    return after[name], breaks


def path_loop(
    context: Context,
    label: str,
    items: Counting | HeardBits,
    name: str,
    variables: Value,
    body: Value,
) -> PathLoop:
    """The loop over `items`, which carries a path in the variable `name`."""
    if isinstance(items, HeardBits):
        # A loop over heard bits runs once in each iteration, so each iteration has its own paths.
        bit = bit_at(items.word, items.start + COUNT)
        passes, item, iteration = items.length, context.merger.either(bit, "1", "0"), ITERATION
    else:
        # The loop that finds the first leaf runs once in a whole run, so one number serves for it.
        passes, item, iteration = items.count, COUNT, z3.IntVal(0)
    path = partial(node_of_run(label, INT, INT), iteration)
    has_stopped = partial(of_run(f"{label}_stopped", INT, INT, BOOL), iteration)
    longer, breaks = one_pass(variables, name, path(COUNT), body, item)
    following = z3.If(
        has_stopped(COUNT),
        z3.And(path(COUNT + 1) == path(COUNT), has_stopped(COUNT + 1)),
        z3.And(path(COUNT + 1) == as_node(longer), has_stopped(COUNT + 1) == breaks),
    )
    first = as_node(context.each(as_node, variables[name]))
    return PathLoop(
        items,
        passes,
        path,
        has_stopped,
        z3.And(path(0) == first, z3.Not(has_stopped(0))),
        z3.Implies(COUNT >= 0, following),
    )
