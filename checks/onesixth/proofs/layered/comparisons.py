"""What the formulas for lists and prefix trees say on concrete cases, and how to ask the spec.

The spec is reached through its modules when a question is asked, and never ahead of that.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import combinations, product
from random import Random
from typing import Any

from attrs import evolve, frozen

from onesixth.core.model import layered as defined
from onesixth.proofs.layered.evaluation import World
from onesixth.proofs.layered.worlds import (
    all_words,
    borderline_worlds,
    bushy_world,
    forked_worlds,
    long_world,
    noisy_encoding,
    small_world,
    transcript_world,
    wide_world,
)
from onesixth_spec import decoding, prefix_trees
from onesixth_spec.layered import Word

MINUTE_EPSILON = Fraction(1, 10**12)
"""Below any threshold that a fault in the spec is likely to have."""


@frozen
class Question:
    about: str
    by_formula: object
    by_spec: Callable[[], object]


def _deep_words(random: Random) -> Iterator[tuple[World, Word]]:
    """The fewer letters a graph has, the deeper all its paths can be tried."""
    for depth, letters, width in ((4, 3, 9), (5, 2, 3), (7, 2, 12), (random.randint(40, 50), 1, 3)):
        world = wide_world(random, depth, letters, width)
        yield world, noisy_encoding(random, world, world.paths[-1])


def _paths_question(world: World, word: Word) -> Question:
    case, vertices = (world.code, word, world.epsilon), world.vertices()
    listed = {v for v in vertices if world.value(defined.listed, word, len(word), v)}
    decoded = next((v for v in vertices if world.value(defined.decodes, word, len(word), v)), None)
    is_ambiguous = world.value(defined.ambiguous, word, len(word))

    def by_spec() -> object:
        found = decoding.list_by_paths(*case)
        return found, len(found) > 1, decoding.decode_by_paths(*case)

    about = f"the list and CDec of {word} at ε = {world.epsilon}"
    return Question(about, (listed, is_ambiguous, decoded), by_spec)


def lists(random: Random, scale: int) -> Iterator[Question]:
    worlds = [small_world(random, 4, 3) for _ in range(8 * scale)]
    worlds += [evolve(world, epsilon=MINUTE_EPSILON) for world in worlds[:3]]
    for world in (*worlds, transcript_world(random, 2)):
        word = noisy_encoding(random, world, random.choice(world.paths))
        yield from (_paths_question(world, word[:end]) for end in range(1, world.depth + 1))
    for _ in range(scale):
        for world, word in _deep_words(random):
            yield from (_paths_question(world, each) for each in (word[:-1], word))


def _tree_question(world: World, word: Word) -> Question:
    found = {
        (
            world.edges_of(tree),
            world.value(defined.edges, *tree.arguments, world.depth),
            world.value(defined.agreement, *tree.arguments, word, world.depth),
        )
        for tree in world.prefix_trees(word)
    }

    def by_spec() -> object:
        trees = prefix_trees.prefix_trees(world.code, word, world.epsilon)
        return {(tree, len(tree), prefix_trees.agreement(world.code, word, tree)) for tree in trees}

    return Question(f"the prefix trees of {word} at ε = {world.epsilon}", found, by_spec)


def _places_question(world: World, word: Word) -> Question:
    places = product(range(1, world.depth + 1), world.vertices())
    return Question(
        f"the set L of {word} at ε = {world.epsilon}",
        {place for place in places if world.value(defined.listed, word, *place)},
        lambda: prefix_trees.all_listed(world.code, word, world.epsilon),
    )


def _sensitivity_question(world: World) -> Question:
    return Question(
        f"whether a code of depth {world.depth} is sensitive at ε = {world.epsilon}",
        world.value(defined.sensitive, world.depth),
        lambda: prefix_trees.is_sensitive(world.code, world.depth, world.epsilon),
    )


def _with_few_trees(random: Random, depth: int) -> tuple[World, Word]:
    """A word with several close paths, one of the full depth, and few enough for every subset."""
    while True:
        world = small_world(random, depth, 6)
        word = noisy_encoding(random, world, random.choice(world.paths))
        world = evolve(world, epsilon=Fraction(random.randint(3, 5), 7))
        lengths = [length for _, length in world.close_paths(word)]
        if depth in lengths and 3 <= len(lengths) <= 6:
            return world, word


def _subset_question(world: World, word: Word, subset: tuple[tuple[int, Any], ...]) -> Question:
    layers, vertices = zip(*subset, strict=True)
    arguments = (vertices, layers, len(subset), word, world.depth)

    def by_spec() -> object:
        case = (world.code, word, world.epsilon)
        has_tree = any(True for _ in prefix_trees.prefix_trees_of(*case, subset))
        return set(subset) <= prefix_trees.all_listed(*case), has_tree

    answers = tuple(
        world.value(each, *arguments) for each in (defined.all_listed, defined.has_prefix_tree)
    )
    return Question(f"the vertices {subset} and the word {word}", answers, by_spec)


def trees(random: Random, scale: int) -> Iterator[Question]:
    shallow = [small_world(random, 2, random.choice([2, 3])) for _ in range(3 * scale)]
    for world in (*shallow, *borderline_worlds(), bushy_world()):
        yield _sensitivity_question(world)
        for word in (world.code.encode(world.paths[0]), random.choice(all_words(world))):
            yield _tree_question(world, word)
            pairs = list(combinations(product((1, 2), range(2)), 2))
            yield _subset_question(world, word, random.choice(pairs))
    for _ in range(scale):
        yield from map(_sensitivity_question, forked_worlds(random, 4))
        for depth in (4, 4, 5, 6):
            world, word = _with_few_trees(random, depth)
            yield _tree_question(world, word)
        for world, word in _deep_words(random):
            yield _places_question(world, word)
        # One lane has one path, so its trees can be deep.
        lane = wide_world(random, random.randint(18, 22), 1, 2)
        sent = lane.code.encode(lane.paths[0])
        heard = (*((symbol + 1) % 3 for symbol in sent[:-5]), *sent[-5:])
        yield _tree_question(evolve(lane, epsilon=Fraction(1, 30)), heard)
    # The word of one lane lists that lane's vertex, and not the other's.
    lanes = long_world(2, Fraction(1, 2))
    for path, vertex in product(lanes.paths, range(2)):
        yield _subset_question(lanes, lanes.code.encode(path), ((1, vertex),))
