"""Tokens of an injective layered code, and CDec on a party's history of them."""

from fractions import Fraction
from functools import reduce
from typing import TypeAlias

import z3
from attrs import evolve, frozen

from onesixth.rounds.statements import Term
from onesixth.smt.by_hand.terms import Move, all_of, choose, iff, implies, larger, smaller
from onesixth.smt.by_hand.transcripts import Bits


@frozen(eq=False)
class Label:
    """A symbol, as the edge that carries it. One that no edge of its layer carries is not valid."""

    valid: Term
    tail: Bits
    edge: Move

    @classmethod
    def fresh(cls, name: str, n0: int, layer: int) -> "Label":
        return cls(z3.Bool(f"{name}_valid"), Bits.fresh(name, n0, layer), Move.fresh(name))

    @property
    def head(self) -> Bits:
        return self.tail.moved(self.edge)

    def equals(self, other: "Label") -> Term:
        same_edge = all_of(self.tail.equals(other.tail), self.edge.equals(other.edge))
        return all_of(iff(self.valid, other.valid), implies(self.valid, same_edge))

    def when(self, condition: Term, otherwise: "Label") -> "Label":
        return Label(
            choose(condition, self.valid, otherwise.valid),
            self.tail.when(condition, otherwise.tail),
            self.edge.when(condition, otherwise.edge),
        )


Labels: TypeAlias = tuple[Label, Label]


def token_along(vertex: Bits, first: Move | None = None, second: Move | None = None) -> Labels:
    """C(v, p) for two edges, by default ••."""
    leading = Label(True, vertex, first or Move())
    return leading, Label(True, leading.head, second or Move())


def same_token(first: Labels, second: Labels) -> Term:
    return all_of(first[0].equals(second[0]), first[1].equals(second[1]))


def always_decodes(n0: int, epsilon: Fraction) -> bool:
    """Whether every valid symbol decodes, whatever the history. A party's own tokens leave an
    anchor with no excess every four layers, and any vertex is within 2·n0 edges of it."""
    return (2 * n0 + 4) * epsilon < 1 - epsilon


@frozen(eq=False)
class _Anchor:
    layer: int
    valid: Term
    vertex: Bits
    excess: Term
    """The deficit after this matching edge, or 0 if that is negative."""


@frozen(eq=False)
class History:
    """The spec's `matches` module, on terms."""

    epsilon: Fraction
    layer: int = 0
    anchors: tuple[_Anchor, ...] = ()
    decodes: Term = True
    """Whether CDec, on the history so far, gives the end of the last symbol's edge."""

    def with_token(self, token: Labels) -> "History":
        return self._with_label(token[0])._with_label(token[1])

    def _with_label(self, label: Label) -> "History":
        allowance, layer = 1 - self.epsilon, self.layer
        if always_decodes(len(label.tail.used), self.epsilon):
            return evolve(self, layer=layer + 1, decodes=label.valid)
        from_root = layer * self.epsilon
        routes = [
            choose(
                all_of(anchor.valid, anchor.vertex.within(label.tail, layer - anchor.layer)),
                anchor.excess + (layer - anchor.layer) * self.epsilon,
                from_root,
            )
            for anchor in (self.anchors if from_root >= allowance else ())
        ]
        deficit = reduce(smaller, routes, from_root) - allowance
        anchor = _Anchor(layer + 1, label.valid, label.head, larger(deficit, Fraction(0)))
        decodes = all_of(label.valid, deficit < 0)
        return History(self.epsilon, layer + 1, (*self.anchors, anchor), decodes)
