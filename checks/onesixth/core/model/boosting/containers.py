"""A party's tree and its dictionary of weights, of any size, as formulas."""

from collections.abc import Callable
from itertools import accumulate

import z3
from attrs import evolve, frozen

from onesixth.core.kernel import Formula
from onesixth.core.model.boosting.transcripts import ROOT, ProtocolNode, as_node
from onesixth.core.model.reading import merged
from onesixth.core.symbolic.arithmetic import as_fraction
from onesixth.core.symbolic.context import Context
from onesixth.core.symbolic.failures import raised, unsupported
from onesixth.core.symbolic.terms import lift
from onesixth.core.symbolic.values import StandIn, UnknownDict, Value
from onesixth_spec.boosting.intersection import Tree

OfNode = Callable[[ProtocolNode], Formula]


@frozen(eq=False)
class NodeSet(StandIn):
    holds: OfNode

    def __or__(self, other: "NodeSet") -> "NodeSet":
        return NodeSet(lambda node: z3.Or(self.holds(node), as_tree(other).holds(node)))


def prefixes_of(*paths: Value) -> NodeSet:
    """Stands for the spec's `tree_of`."""
    ends = [as_node(path) for path in paths]
    return NodeSet(lambda node: z3.Or(node == ROOT, *(end.starts_with(node) for end in ends)))


def compare_trees(tree_of: Callable[..., Tree]) -> None:
    """The source of `tree_of` is not read, so it must give what `prefixes_of` says on examples."""
    for paths in ((), ("",), ("0",), ("1", "011"), ("1101" * 100,)):
        prefixes = {"", *(prefix for path in paths for prefix in accumulate(path))}
        if tree_of(*paths) != prefixes:
            raise unsupported("this tree_of", "return the root and every prefix of the paths")


def as_tree(value: Value) -> NodeSet:
    def one(option: Value) -> NodeSet:
        if not isinstance(option, NodeSet):
            raise unsupported("this value as a tree", "build it with tree_of and |")
        return option

    return NodeSet(lambda node: merged(value, lambda each: one(each).holds(node)))


@frozen(eq=False)
class WeightValues(StandIn):
    """`weights.values()`, which can only be summed."""

    total: Formula


@frozen(eq=False)
class WeightTable(StandIn):
    _context: Context
    has: OfNode
    weight: OfNode
    """0 for a node that is not a key."""
    total: Formula

    def __getitem__(self, key: Value) -> Formula:
        self._context.require(self.has(as_node(key)), raised("KeyError"))
        return self.weight(as_node(key))

    def get(self, key: Value, default: Value) -> Formula:
        return z3.If(self.has(as_node(key)), self.weight(as_node(key)), _real(default))

    def values(self) -> WeightValues:
        return WeightValues(self.total)

    def with_item(self, key: Value, value: Value) -> "WeightTable":
        changed, new = as_node(self._context.each(as_node, key)), _real(value)
        return evolve(
            self,
            has=lambda node: z3.Or(node == changed, self.has(node)),
            weight=lambda node: z3.If(node == changed, new, self.weight(node)),
            total=self.total - self.weight(changed) + new,
        )

    def __ror__(self, defaults: Value) -> "WeightTable":
        """`defaults | self`, where the keys of `defaults` are listed."""
        if not isinstance(defaults, UnknownDict) or [when for when, _ in defaults.entries] != [
            True
        ]:
            raise unsupported("this union of dictionaries", "add one default at a time")
        ((_, (key, default)),) = defaults.entries
        return self.with_item(key, self.get(key, default))


def as_weights(context: Context, value: Value) -> WeightTable:
    zero = z3.RealVal(0)

    def one(option: Value) -> WeightTable:
        if isinstance(option, dict) and not option:
            return WeightTable(context, lambda _node: z3.BoolVal(False), lambda _node: zero, zero)
        if not isinstance(option, WeightTable):
            raise unsupported("this value as the weights", "start from {} and assign to keys")
        return option

    return WeightTable(
        context,
        lambda node: merged(value, lambda each: one(each).has(node)),
        lambda node: merged(value, lambda each: one(each).weight(node)),
        merged(value, lambda each: one(each).total),
    )


def _real(value: Value) -> Formula:
    return merged(value, lambda each: lift(as_fraction(each)))
