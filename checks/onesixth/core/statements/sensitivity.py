"""That one concrete code is ε-sensitive (Definition 5.6), as a formula over its edges.

The unknowns are a word and a subgraph. A word need only use the labels of each layer, since a
symbol that matches no edge is never better than one that matches some.
"""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from math import floor

import z3
from attrs import frozen

from onesixth.core.kernel import Formula
from onesixth.core.model.arcs import Arc
from onesixth.core.statement import Statement


@frozen(eq=False, kw_only=True)
class SensitiveCode(Statement):
    """If the subgraph is a prefix tree of the word, at most (1 + ε)·n of its edges agree."""

    used: list[dict[Arc, Formula]]
    """For each layer, whether each edge is in the subgraph."""
    said: list[dict[int, Formula]]
    """For each layer, whether each label is the word's symbol."""


def is_sensitive(layers: list[list[Arc]], epsilon: Fraction) -> SensitiveCode:
    used = [{arc: z3.Bool(f"edge{n}_{arc}") for arc in arcs} for n, arcs in enumerate(layers)]
    said = [{a[3]: z3.Bool(f"word{n}_{a[3]}") for a in arcs} for n, arcs in enumerate(layers)]
    agreeing = [each for layer in zip(used, said, strict=True) for each in _agreement(*layer)]
    return SensitiveCode(
        claim_id="definition-5.6",
        given=(z3.And(*_prefix_tree(used, said, epsilon)),),
        conclusion=z3.Not(z3.AtLeast(*agreeing, floor((1 + epsilon) * len(layers)) + 1)),
        used=used,
        said=said,
    )


def _deficit(layer: int, vertex: int) -> Formula:
    """At least the deficit of the tree's path to the vertex, in units of 1/denominator of ε."""
    return z3.Int(f"deficit{layer}_{vertex}")


def _prefix_tree(
    used: list[dict[Arc, Formula]], said: list[dict[int, Formula]], epsilon: Fraction
) -> Iterator[Formula]:
    """The subgraph is a rooted tree, and each of its leaves has a negative deficit."""
    for layer, edges in enumerate(used):
        yield z3.PbEq([(symbol, 1) for symbol in said[layer].values()], 1)
        entering, leaving = defaultdict(list), defaultdict(list)
        for (tail, _, head, label), chosen in edges.items():
            entering[head].append(chosen)
            step = epsilon.numerator - z3.If(said[layer][label], epsilon.denominator, 0)
            before, after = _deficit(layer, tail), _deficit(layer + 1, head)
            yield z3.Implies(chosen, z3.And(after >= step, after >= before + step))
        for (tail, *_), chosen in used[layer + 1].items() if layer + 1 < len(used) else ():
            leaving[tail].append(chosen)
        for head, ways in entering.items():
            entered, continued = z3.Or(ways), z3.Or(leaving[head])
            yield z3.AtMost(*ways, 1)
            yield z3.Implies(continued, entered)
            yield z3.Implies(entered, z3.Or(continued, _deficit(layer + 1, head) < 0))


def _agreement(edges: dict[Arc, Formula], symbols: dict[int, Formula]) -> list[Formula]:
    """As many of these hold as edges of the tree agree with the word in one layer.

    Counting in unary, layer by layer, spares Z3 a pigeonhole argument over all edges.
    """
    matching, heads = defaultdict(list), defaultdict(set)
    for (_, _, head, label), chosen in edges.items():
        matching[head].append(z3.And(chosen, symbols[label]))
        heads[label].add(head)
    matched = [z3.Or(ways) for ways in matching.values()]
    widest = max(map(len, heads.values()))
    return [z3.AtLeast(*matched, count) for count in range(1, widest + 1)]
