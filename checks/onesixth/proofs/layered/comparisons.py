"""What the vocabulary's formulas say about concrete cases, beside the way to ask the spec.

The spec is reached through its modules when a question is asked, and never ahead of that.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import combinations, product
from random import Random
from typing import Any

from attrs import evolve, frozen

from onesixth.core.model import layered as defined
from onesixth.proofs.layered.evaluation import World, evaluator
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
from onesixth_spec import bad_rounds, decoding, deficit, layered, prefix_trees, protocol
from onesixth_spec.execution import Moment
from onesixth_spec.layered import Path, Word
from onesixth_spec.operations import Guess
from onesixth_spec.symbols import QUESTION, Message

TINY_EPSILON = Fraction(1, 301)
"""In the range of Theorem 6.6, where only a word of over 301 symbols tells one ε from another."""
MINUTE_EPSILON = Fraction(1, 10**12)
"""Below any threshold that a fault in the spec is likely to have."""


@frozen
class Question:
    about: str
    by_formula: object
    by_spec: Callable[[], object]


def suffix_distances(random: Random, scale: int) -> Iterator[Question]:
    world = long_world(302, TINY_EPSILON)

    def ask(first: Word, second: Word, alpha: Fraction) -> Question:
        n = len(first)

        def by_spec() -> object:
            near = layered.suffix_distance(first, second) < alpha
            return near, layered.hamming_distance(first, second)

        near = world.value(defined.near, first, second, alpha, n)
        differences = world.value(defined.differences, first, second, n)
        return Question(f"the distances of {first} and {second}", (near, differences), by_spec)

    for length in range(5):
        for marks, top in product(product((0, 1), repeat=length), (2, 3, 4, 6, 7)):
            yield ask(marks, (0,) * length, Fraction(top, 6))
    for differing in (7, 40, 300):
        for end in (differing + 1, differing + 2):
            yield ask((1,) * differing + (0,), (0,) * (differing + 1), Fraction(differing, end))
        yield ask((1,) * differing + (0,), (0,) * (differing + 1), Fraction(end, end + 1))
    for _ in range(5 * scale):
        first, second = (tuple(random.choices(range(3), [8, 1, 1], k=12)) for _ in range(2))
        alpha = Fraction(random.randint(1, 6), 6)

        def count_far(first: Word = first, second: Word = second, alpha: Fraction = alpha) -> int:
            distances = (layered.suffix_distance(first[:n], second[:n]) for n in range(1, 13))
            return sum(distance >= alpha for distance in distances)

        far = world.value(defined.far_prefixes, first, second, alpha, 12)
        yield Question(f"the far prefixes of {first} and {second}", far, count_far)


def _walk_question(world: World, path: Path) -> Question:
    code, layers = world.code, range(world.depth + 1)
    vertices = [world.value(defined.vertex, path, layer) for layer in layers]
    return Question(
        f"the vertices and the encoding of the path {path}",
        (vertices, world.value(defined.encoding, path)),
        lambda: ([code.graph.end(path[:layer]) for layer in layers], code.encode(path)),
    )


def walks(random: Random, scale: int) -> Iterator[Question]:
    worlds = [small_world(random, 5, 4) for _ in range(4 * scale)]
    for world in (*worlds, transcript_world(random, 3), long_world(120, Fraction(1, 2))):
        yield from (_walk_question(world, path) for path in random.sample(world.paths, 2))


def _list_questions(world: World, word: Word, length: int) -> Iterator[Question]:
    case, vertices = (world.code, word[:length], world.epsilon), world.vertices()
    listed = {v for v in vertices if world.value(defined.listed, word, length, v)}
    decoded = next((v for v in vertices if world.value(defined.decodes, word, length, v)), None)
    ambiguous = world.value(defined.ambiguous, word, length)

    def by_table() -> object:
        found = deficit.list_by_table(*case)
        return (
            found,
            len(found) > 1,
            protocol.Setup(world.code, world.epsilon).decode(word[:length]),
        )

    def by_paths() -> object:
        return decoding.list_by_paths(*case), decoding.decode_by_paths(*case)

    about = f"the list and CDec of {word[:length]} at ε = {world.epsilon}"
    yield Question(about, (listed, ambiguous, decoded), by_table)
    if length <= 3:
        yield Question(about, (listed, decoded), by_paths)


def _count_question(world: World, path: Path, word: Word) -> Question:
    code, places = world.code, range(1, world.depth + 1)

    def by_spec() -> object:
        sent = code.encode(path)
        lists = {i: deficit.list_by_table(code, word[:i], world.epsilon) for i in places}
        missed = (i for i in places if decoding.only_vertex(lists[i]) != code.graph.end(path[:i]))
        long_lists = sum(len(listed) > 1 for listed in lists.values())
        return sent, long_lists, sum(sent[i - 1] == word[i - 1] for i in missed)

    by_formula = (
        world.value(defined.encoding, path),
        world.value(defined.ambiguous_lists, word, world.depth),
        world.value(defined.misdecodings, path, word, world.depth),
    )
    return Question(f"the counts for the path {path} and the word {word}", by_formula, by_spec)


def _with_minute_epsilon(worlds: list[World]) -> list[World]:
    """The worlds, and then the first few again at another ε."""
    return [*worlds, *(evolve(world, epsilon=MINUTE_EPSILON) for world in worlds[:3])]


def _deep_words(random: Random) -> Iterator[tuple[World, Word]]:
    """The fewer letters a graph has, the deeper all its paths can be tried."""
    for depth, letters, width in ((4, 3, 9), (5, 2, 3), (7, 2, 12), (random.randint(40, 50), 1, 3)):
        world = wide_world(random, depth, letters, width)
        yield world, noisy_encoding(random, world, world.paths[-1])


def _paths_question(world: World, word: Word) -> Question:
    case, vertices = (world.code, word, world.epsilon), world.vertices()
    listed = {v for v in vertices if world.value(defined.listed, word, len(word), v)}
    decoded = next((v for v in vertices if world.value(defined.decodes, word, len(word), v)), None)
    return Question(
        f"the list and CDec of {word} at ε = {world.epsilon}",
        (listed, decoded),
        lambda: (decoding.list_by_paths(*case), decoding.decode_by_paths(*case)),
    )


def lists(random: Random, scale: int) -> Iterator[Question]:
    worlds = _with_minute_epsilon([small_world(random, 4, 3) for _ in range(8 * scale)])
    for world in (*worlds, transcript_world(random, 2), long_world(14, Fraction(1, 3))):
        path = random.choice(world.paths)
        word = noisy_encoding(random, world, path)
        yield _count_question(world, path, word)
        for length in range(1, world.depth + 1):
            yield from _list_questions(world, word, length)
    for _ in range(scale):
        for world, word in _deep_words(random):
            yield from (
                _paths_question(world, word[:end]) for end in (world.depth - 1, world.depth)
            )
    # One match makes up for 299 symbols of noise, and not for 300.
    world = long_world(302, TINY_EPSILON)
    for noise in (299, 300):
        word = (3,) * noise + world.code.encode(world.paths[0])[noise:]
        yield from _list_questions(world, word, noise + 1)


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


_in_s = evaluator(defined.in_s(*defined.RUN, defined.k), *defined.RUN, defined.k)


def _at_the_end(
    world: World, paths: list[Path], histories: list[Word]
) -> tuple[protocol.Setup, Moment]:
    alice, bob = map(protocol.PartyState, map(Guess, paths), histories)
    moment = Moment(world.depth // 2 + 1, Message((0, 0), QUESTION), alice, bob)
    return protocol.Setup(world.code, world.epsilon), moment


def _last_round_question(world: World, noise: int) -> Question:
    paths, last = [world.paths[0]] * 2, world.depth // 2
    histories = [(3,) * noise + world.code.encode(paths[0])[noise:]] * 2
    return Question(
        f"whether round {last} is in S after {noise} symbols of noise",
        _in_s(world, *paths, *histories, last),
        lambda: bad_rounds.is_bad_round(*_at_the_end(world, paths, histories), last),
    )


def _run_question(world: World, paths: list[Path], histories: list[Word]) -> Question:
    rounds, run = world.depth // 2, (*paths, *histories)
    bad = {number for number in range(1, rounds + 1) if _in_s(world, *run, number)}

    def by_spec() -> object:
        found = bad_rounds.bad_rounds(*_at_the_end(world, paths, histories))
        return found, len(found)

    size = world.value(defined.size_of_s, *run, rounds)
    return Question(f"S for the paths {paths} and histories {histories}", (bad, size), by_spec)


def runs(random: Random, scale: int) -> Iterator[Question]:
    worlds = _with_minute_epsilon([small_world(random, 4, 4) for _ in range(8 * scale)])
    for world in (*worlds, transcript_world(random, 2), long_world(20, Fraction(1, 2))):
        for _ in range(4):
            paths = random.choices(world.paths, k=2)
            heard = random.choices([*paths, random.choice(world.paths)], k=2)
            yield _run_question(world, paths, [noisy_encoding(random, world, p) for p in heard])
    # A late round whose token matches, after just too much noise and after a little less.
    world = long_world(120, Fraction(1, 60))
    yield from (_last_round_question(world, noise) for noise in (116, 118))
