"""The concrete codes on which the vocabulary is compared with the spec."""

from fractions import Fraction
from itertools import product
from random import Random

from onesixth.cases.small_codes import Rows, SmallCode, random_code
from onesixth.proofs.layered.evaluation import World
from onesixth_spec.labellings import portable_code
from onesixth_spec.layered import LayeredCode, LayeredGraph, Word


def small_world(random: Random, depth: int, size: int) -> World:
    """A random code over `size` symbols, on a binary graph of width up to 3."""
    epsilon = Fraction(1, random.choice([2, 3, 4, 5]))
    return World(random_code(random, depth, 3, size).code, depth, epsilon)


def borderline_worlds() -> list[World]:
    """Close paths that merge and then part, in a code that is only just sensitive at ε = 1/2."""
    table = SmallCode((((0, 0),), ((0, 1),)), (((0, 0),), ((0, 0),)), size=2)
    return [World(table.code, 2, epsilon) for epsilon in (Fraction(1, 2), Fraction(2, 5))]


def bushy_world() -> World:
    """A full binary tree with one label, so that a prefix tree can have four leaves."""
    table = SmallCode((((0, 1),), ((0, 1), (2, 3))), (((0, 0),), ((0, 0), (0, 0))), size=2)
    return World(table.code, 2, Fraction(1, 2))


def wide_world(random: Random, depth: int, letters: int, width: int) -> World:
    """A random code on a graph with any number of letters, which can be deep if that is 1."""

    def table(most: int) -> tuple[Rows, ...]:
        rows = [tuple(random.choices(range(most), k=letters)) for _ in range(depth * width)]
        return tuple(tuple(rows[layer * width :][:width]) for layer in range(depth))

    code = SmallCode(table(width), table(3), size=3).code
    return World(code, depth, Fraction(random.randint(1, 5), 7))


def forked_worlds(random: Random, depth: int) -> list[World]:
    """One word labels an edge and then two lanes from it. That is 2·depth − 1 agreements, which
    the first of the two values of ε only just allows."""
    word, crossing = random.choices((1, 2), k=depth), random.choices((0, 1), k=depth)
    children: list[Rows] = [((0, 0),), ((0, 1),)]
    labels: list[Rows] = [((word[0], 0),), ((word[1], word[1]),)]
    for symbol, lane in zip(word[2:], crossing, strict=False):
        children.append(((0, lane), (lane, 1)))
        labels.append(((symbol, 0), (3 - symbol, symbol)))
    code = SmallCode(tuple(children), tuple(labels), size=3).code
    return [World(code, depth, 1 - Fraction(top, 10 * depth)) for top in (10, 11)]


def transcript_world(random: Random, depth: int) -> World:
    """The transcript graph at n0 = 2, with labels that collide."""
    return World(portable_code(random.randrange(100), 6, 2), depth, Fraction(1, 3))


def long_world(depth: int, epsilon: Fraction) -> World:
    """Two lanes that part at the root. They share a label in every third layer, and never meet."""
    graph = LayeredGraph(0, ("0", "1"), lambda layer, at, edge: at if layer else int(edge))

    def label(layer: int, at: int, edge: str) -> int:
        return 0 if layer % 3 == 2 else 1 + graph.move(layer, at, edge)

    return World(LayeredCode(graph, 4, label), depth, epsilon, [lane * depth for lane in "01"])


def noisy_encoding(random: Random, world: World, path: str) -> Word:
    """Mostly the path's encoding, after a start that may be all noise."""
    noise = random.randrange(world.depth // 2 + 1)
    return tuple(
        random.randrange(world.code.size) if layer < noise or random.random() < 0.1 else symbol
        for layer, symbol in enumerate(world.code.encode(path))
    )


def all_words(world: World) -> list[Word]:
    return list(product(range(world.code.size), repeat=world.depth))
