"""The chaining decoder and the dense table against the spec's lists, after every symbol.

A case spells its word as edges, such as `10:<` for the rewind out of 10, whose labels are taken in
the layer where they stand. An integer stands for itself.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import chain, product
from random import Random

from onesixth.cases.draws import Draw
from onesixth.conformance.cases import first_failure, observed
from onesixth.conformance.comparison import (
    ComparisonInput,
    Difference,
    Failure,
    Trial,
    first_difference,
)
from onesixth.conformance.fast_paths.setting import RunSetting, read_setting
from onesixth.evidence.records import up_to
from onesixth.files.located import Located
from onesixth_impl.alphabet import BOB, NOTHING
from onesixth_impl.compiling import entry
from onesixth_impl.layered.decoder import decoded_node, feed
from onesixth_impl.protocol.engine import Engine
from onesixth_spec.decoding import only_vertex
from onesixth_spec.symbols import BITS, EDGES, REWIND, STAY, Transcript
from onesixth_spec.transcript_graph import move

_LONGEST_WORD = 1000

Shape = tuple[int, int, str, int]
"""n0, bits, code and the word's length. Anchors are folded once a word is over 2·n0 long."""

_SHAPES = {
    "chain": (
        *[(2, bits, "keyed", 40) for bits in (5, 4) * 10],
        *[(n0, n0 + 3, "keyed", 12 + 5 * n0) for n0 in (2, 4, 6, 8, 12) * 4],
        *[(n0, n0 + 2, "keyed", 8 + 4 * n0) for n0 in (2, 4, 6, 10) * 2],
        (2, 2, "keyed", 100),
        (4, 4, "keyed", 40),
        (4, 5, "portable", 40),
        (58, 60, "keyed", 70),
        (30, 33, "keyed", 150),
        (66, 69, "keyed", 160),
    ),
    "dense": (
        *[(n0, n0 + 2, "keyed", 8 + 4 * n0) for n0 in (2, 4, 6, 8) * 3],
        (2, 2, "keyed", 60),
        (4, 4, "keyed", 40),
        (2, 4, "portable", 60),
        (4, 6, "portable", 40),
    ),
}
_EPSILONS = ("1/20", "1/7", "1/5", "1/4", "1/3", "2/5", "1/2", "2/3", "4/5")
_TINY = Fraction(1, 10**25)

_feed = entry(feed)


def _read_edge(node: Located, n0: int) -> tuple[Transcript, str] | None:
    if not isinstance(node.value, str) or ":" not in node.value:
        return None
    transcript, _, edge = node.value.partition(":")
    if not set(transcript) <= set(BITS) or len(transcript) > n0 or edge not in EDGES:
        node.fail(f"expected up to {n0} bits, a colon and an edge, such as 10:<")
    return transcript, edge


def _impl_answer(engine: Engine, layer: int, symbol: int) -> ComparisonInput:
    """Bob has heard nothing yet, so his decoder can be given any word."""
    labelling, trie, decoder = engine.labelling, engine.trie, engine.parties[BOB].decoder
    labelling.prepare(layer // 2 + 1)
    stand_in = labelling.stand_in(layer, symbol)
    trie.reserve(0)
    _feed(trie.tree, labelling.code, decoder, stand_in)
    node = decoded_node(trie.tree, decoder)
    decoded = None if node == NOTHING else trie.text(node)
    return {"list": sorted(engine.listed("bob")), "decoded": decoded}


def compare(node: Located, trial: Trial) -> Difference | None:
    fields = node.fields(["setting", "word"])
    setting = read_setting(fields["setting"])
    items = up_to(_LONGEST_WORD, "items", lambda item: item)(fields["word"])
    code, edges = setting.layered, [_read_edge(item, setting.n0) for item in items]
    word = tuple(
        code.label(layer, *edge) if edge else item.integer(0, code.size - 1)
        for layer, (item, edge) in enumerate(zip(items, edges, strict=True))
    )
    lister, engine = setting.lister(), setting.engine(rounds=max(1, len(word) // 2))
    for layer, edge in enumerate(edges):
        listed = lister(word[: layer + 1])
        trial.count(setting.kind, ("empty list", "decoded", "several listed")[min(len(listed), 2)])
        if edge and len(edge[0]) <= layer and move(*edge, setting.n0) not in listed:
            trial.reach("match too far")
        if listed and layer > 2 * setting.n0:
            trial.reach("listed after 2·n0 layers")
        if difference := first_difference(
            {"list": sorted(listed), "decoded": only_vertex(listed)},
            observed(partial(_impl_answer, engine, layer, word[layer])),
            f"symbol {layer + 1}",
        ):
            return difference
    return None


def _random_word(random: Random, setting: RunSetting, length: int) -> list[str | int]:
    """Stretches from three walkers, two of whom head for opposite ends of the tree, and junk."""
    habits = ["00001" + STAY + REWIND, "11110" + STAY + REWIND, "".join(EDGES)]
    places, word = [""] * len(habits), list[str | int]()
    while len(word) < length:
        source = random.randrange(len(habits) + 1)
        # After a stretch of about 2·n0 layers, what came before it has just been folded.
        for _ in range(random.choice([1, 1, 2, 3, random.randint(1, 2 * setting.n0 + 2)])):
            edges = [random.choice(habit) for habit in habits]
            junk = random.choice([0, random.getrandbits(setting.bits)])
            word.append(f"{places[source]}:{edges[source]}" if source < len(habits) else junk)
            places = [move(*step, setting.n0) for step in zip(places, edges, strict=True)]
    return word[:length]


def _fixed_cases(decoder: str) -> Iterator[ComparisonInput]:
    """Words that reach each kind of list, and the edge of folding, whatever the seed."""
    word = [":0", "0:0", "11:1", *[0] * 3, "111:.", *[":."] * 8]
    for bits in (1, 6):
        setting = RunSetting(n0=4, bits=bits, epsilon=Fraction(1, 2), decoder=decoder)
        yield {"setting": setting.document(), "word": word}
    # Matches at 00, at the far end of the tree and at 00 again, with silences between them.
    for first, second, inverse in product((0, 3, 4), (3, 4, 5), range(2, 7)):
        setting = RunSetting(n0=2, bits=5, epsilon=Fraction(1, inverse))
        word = [":0", "0:0", *["00:."] * 3, *[0] * first, "11:.", *[0] * second, *["00:."] * 7]
        if decoder == "chain":
            yield {"setting": setting.document(), "word": word}


def _drawn_case(decoder: str, shapes: Sequence[Shape], draw: Draw) -> ComparisonInput:
    n0, bits, code, length = draw.choice(shapes)
    # The second makes one match just pay, or just fail to, for a path from a folded anchor.
    epsilons = [Fraction(draw.choice(_EPSILONS)), Fraction(1, 2 * n0 + draw.below(5))]
    # Just off a simple fraction, the implementation must round ε to the right side.
    epsilon = draw.choice(epsilons) + draw.choice([0, 0, 1, -1]) * _TINY
    seed = draw.below(2**32)
    setting = RunSetting(n0=n0, bits=bits, epsilon=epsilon, code=code, decoder=decoder, seed=seed)
    return {"setting": setting.document(), "word": _random_word(Random(seed), setting, length)}


def run(trial: Trial, decoder: str) -> Failure | None:
    """Each shape is tried once whatever the seed, and the repeats of a shape are generated."""
    shapes = _SHAPES[decoder]
    distinct = list(dict.fromkeys(shapes))
    each_once = (_drawn_case(decoder, [each], Draw.fixed(at)) for at, each in enumerate(distinct))
    generated = partial(_drawn_case, decoder, shapes), len(shapes) - len(distinct)
    return first_failure(trial, compare, chain(_fixed_cases(decoder), each_once), generated)
