"""Whether a small layered code is sensitive (Definition 5.6), decided by Z3."""

from collections import defaultdict
from fractions import Fraction
from functools import partial
from math import floor
from typing import Any

import z3
from attrs import frozen

from onesixth.cases.sensitivity import Arc, arcs_by_layer
from onesixth.errors import HarnessError, InputError, quoted
from onesixth.evidence.claim import Verdict
from onesixth.files.numbers import exact
from onesixth.runtime.workers import NoAnswerError, Worker
from onesixth_spec.layered import LayeredCode, Path, Vertex, Word, suffix_distance
from onesixth_spec.prefix_trees import agreement, edges_of, is_tree

MOST_EDGES = 20_000


@frozen
class Sensitivity:
    """Whether a code is ε-sensitive, and if it is not, the word and prefix tree that show it."""

    verdict: Verdict
    """`proved`, `refuted` or `unknown`. The fields below describe a refutation."""
    word: Word = ()
    """The word with which a prefix tree agrees too much."""
    paths: tuple[Path, ...] = ()
    """The paths to the leaves of a prefix tree."""
    agreement: int = 0
    """The edges of that tree that match the word: more than (1 + ε)·depth."""


def check_sensitivity(
    code: LayeredCode[Vertex],
    *,
    depth: int,
    epsilon: Fraction | float | str,
    timeout: float = 60,
) -> Sensitivity:
    """Prove the first `depth` layers ε-sensitive, or find a word and a prefix tree against it.

    A refutation is confirmed on the spec.

    Args:
        code: A layered code of the spec, with at most 20,000 edges in those layers.
        depth: How many layers below the root count: the n of Definition 5.6.
        epsilon: The ε of that definition, strictly between 0 and 1.
        timeout: The seconds after which the verdict is `unknown`.
    """
    margin = exact(epsilon, "epsilon")
    if not 0 < margin < 1:
        raise InputError(f"epsilon must lie strictly between 0 and 1, not {quoted(margin)}")
    if not timeout > 0:
        raise InputError(f"timeout must be more than 0 seconds, not {quoted(timeout)}")
    layers = _tabulated(code, depth)
    try:
        with Worker() as worker:
            found = worker.call(partial(solve, layers, margin), timeout)
    except NoAnswerError:
        return Sensitivity(Verdict.UNKNOWN)
    if found.verdict is Verdict.REFUTED and not is_violation(code, margin, found):
        raise HarnessError("Z3's word and prefix tree do not break sensitivity on the spec")
    return found


def _tabulated(code: LayeredCode[Vertex], depth: int) -> list[list[Arc]]:
    if not isinstance(depth, int) or depth < 1:
        raise InputError(f"depth must be a whole number from 1 up, not {quoted(depth)}")
    if not code.graph.alphabet or any(len(edge) != 1 for edge in code.graph.alphabet):
        raise InputError("the graph needs input symbols, each of them one character")
    layers, edges = [], 0
    for arcs in arcs_by_layer(code, depth):
        layers.append(arcs)
        edges += len(arcs)
        if edges > MOST_EDGES:
            raise InputError(f"the graph has over {MOST_EDGES:,} edges by depth {len(layers)}")
        if strays := [label for *_, label in arcs if not 0 <= label < code.size]:
            raise InputError(f"the label {quoted(strays[0])} is not in range({code.size})")
    return layers


def is_violation(code: LayeredCode[Vertex], epsilon: Fraction, found: Sensitivity) -> bool:
    """Whether the paths form a prefix tree with too much agreement, by the spec."""
    word, edges = found.word, edges_of(code.graph, found.paths)
    return (
        all(suffix_distance(code.encode(p), word[: len(p)]) < 1 - epsilon for p in found.paths)
        and is_tree(code.graph, edges)
        and agreement(code, word, edges) == found.agreement > (1 + epsilon) * len(word)
    )


def solve(layers: list[list[Arc]], epsilon: Fraction) -> Sensitivity:
    """Ask for a tree in which every leaf has a negative deficit, and too many edges agree."""
    solver = z3.Solver()
    used = [{arc: z3.Bool(f"edge{n}_{arc}") for arc in arcs} for n, arcs in enumerate(layers)]
    said = [{a[3]: z3.Bool(f"word{n}_{a[3]}") for a in arcs} for n, arcs in enumerate(layers)]

    def deficit(layer: int, vertex: int) -> Any:
        """At least the deficit of the tree's path to the vertex, in units of 1/denominator."""
        return z3.Int(f"deficit{layer}_{vertex}")

    agreeing = []
    for layer, edges in enumerate(used):
        solver.add(z3.PbEq([(symbol, 1) for symbol in said[layer].values()], 1))
        entering, leaving = defaultdict(list), defaultdict(list)
        for (tail, _, head, label), chosen in edges.items():
            entering[head].append((chosen, z3.And(chosen, said[layer][label])))
            step = epsilon.numerator - z3.If(said[layer][label], epsilon.denominator, 0)
            after = deficit(layer + 1, head)
            solver.add(
                z3.Implies(chosen, z3.And(after >= step, after >= deficit(layer, tail) + step))
            )
        for arc, chosen in used[layer + 1].items() if layer + 1 < len(used) else ():
            leaving[arc[0]].append(chosen)
        for head, ways in entering.items():
            entered, continued = z3.Or([chosen for chosen, _ in ways]), z3.Or(leaving[head])
            solver.add(z3.AtMost(*(chosen for chosen, _ in ways), 1))
            solver.add(z3.Implies(continued, entered))
            solver.add(z3.Implies(entered, z3.Or(continued, deficit(layer + 1, head) < 0)))
        # Counted in unary, layer by layer, which spares Z3 a pigeonhole argument over all edges.
        matched = [z3.Or([match for _, match in ways]) for ways in entering.values()]
        widest = max(len({a[2] for a in edges if a[3] == label}) for label in said[layer])
        agreeing += [z3.AtLeast(*matched, count) for count in range(1, widest + 1)]
    solver.add(z3.AtLeast(*agreeing, floor((1 + epsilon) * len(layers)) + 1))

    answer = solver.check()
    if answer != z3.sat:
        return Sensitivity(Verdict.PROVED if answer == z3.unsat else Verdict.UNKNOWN)
    model = solver.model()

    def true_keys(variables: dict[Any, Any]) -> list[Any]:
        return [key for key, variable in variables.items() if z3.is_true(model.eval(variable))]

    return _refutation([true_keys(edges) for edges in used], tuple(true_keys(s)[0] for s in said))


def _refutation(tree: list[list[Arc]], word: Word) -> Sensitivity:
    reached, leaves, agreed = {0: ""}, [], 0
    for arcs, symbol in zip(tree, word, strict=True):
        leaves += [path for at, path in reached.items() if all(arc[0] != at for arc in arcs)]
        reached = {head: reached[tail] + edge for tail, edge, head, _ in arcs}
        agreed += sum(label == symbol for *_, label in arcs)
    return Sensitivity(Verdict.REFUTED, word, (*leaves, *reached.values()), agreed)
