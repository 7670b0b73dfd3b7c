"""The keyed layered codes: an edge's label, and the edges that carry a symbol."""

from fractions import Fraction
from functools import partial

import numpy as np

from onesixth.cases.draws import Draw
from onesixth.cases.tree_pairs import random_bits
from onesixth.conformance.cases import first_failure, observed
from onesixth.conformance.comparison import (
    ComparisonInput,
    Difference,
    Failure,
    Trial,
    first_difference,
)
from onesixth.conformance.fast_paths.setting import RunSetting, read_setting
from onesixth.files.located import Located
from onesixth_impl.compiling import entry
from onesixth_impl.layered.codes import INTERNED, MATCH, WIDEST, label, matching_edges
from onesixth_impl.layered.decoder import most_matches
from onesixth_impl.protocol.costs import MOST_ROUNDS
from onesixth_spec.symbols import BITS, EDGES, Transcript
from onesixth_spec.transcript_graph import move

_LAST_LAYER = 2 * MOST_ROUNDS

_label, _matching_edges = entry(label), entry(matching_edges)


def _impl_answer(
    setting: RunSetting, layer: int, transcript: Transcript, edge: str, symbols: list[int]
) -> ComparisonInput:
    engine = setting.engine(rounds=2)
    trie, labelling = engine.trie, engine.labelling
    node, matches = trie.node(transcript), np.zeros(most_matches(labelling.code), MATCH)

    def text(vertex: int) -> Transcript:
        return trie.text(vertex) if labelling.kind == INTERNED else bin(vertex)[3:]

    def edges(symbol: int) -> list[list[Transcript]]:
        stand_in = labelling.stand_in(layer, symbol)
        count = _matching_edges(trie.tree, labelling.code, layer, stand_in, matches)
        return sorted([text(source), text(end)] for source, end, _ in matches[:count].tolist())

    # Preimages come first, so that no stand-in is merely remembered from the label.
    preimages = [edges(symbol) for symbol in symbols]
    stand_in = _label(trie.tree, labelling.code, layer, node, EDGES.index(edge))
    return {
        "label": labelling.label(layer, transcript, edge),
        "compiled_label": labelling.symbol(layer, stand_in),
        "preimages": preimages,
    }


def compare(node: Located, trial: Trial) -> Difference | None:
    fields = node.fields(["setting", "layer", "transcript", "edge", "symbol"])
    setting, layer = read_setting(fields["setting"]), fields["layer"].integer(0, _LAST_LAYER)
    transcript, edge = fields["transcript"].text(BITS), fields["edge"].choice(EDGES)
    if setting.code != "keyed":
        fields["setting"].fail("this comparison takes a keyed code")
    if len(transcript) > setting.n0:
        fields["transcript"].fail(f"may have at most n0 = {setting.n0} bits")

    code = setting.keyed
    own = code.label(layer, transcript, edge)
    symbols = [own, fields["symbol"].integer(0, 2**setting.bits - 1)]
    preimages = [
        sorted([source, move(source, e, setting.n0)] for source, e in code.preimages(layer, symbol))
        for symbol in symbols
    ]
    sizes = ("no preimage", "one preimage", "several preimages")
    trial.count(setting.kind, *(sizes[min(len(edges), 2)] for edges in preimages))
    return first_difference(
        {"label": own, "compiled_label": own, "preimages": preimages},
        observed(lambda: _impl_answer(setting, layer, transcript, edge, symbols)),
    )


def _case(lengths: tuple[int, ...], spare_bits: tuple[int, ...], draw: Draw) -> ComparisonInput:
    """The simplest, which is tried first, is an edge of the root in a full layer."""
    n0 = draw.choice(lengths)
    bits = max(1, n0 + 3 + draw.choice(spare_bits))
    setting = RunSetting(n0=n0, bits=bits, epsilon=Fraction(1, 200), seed=draw.below(2**32))
    return {
        "setting": setting.document(),
        "layer": draw.choice((n0, draw.below(n0 + 2), draw.integer(0, _LAST_LAYER))),
        "transcript": random_bits(draw.random(), draw.choice((draw.integer(0, n0), n0))),
        "edge": draw.choice(EDGES),
        "symbol": draw.below(2**bits),
    }


def run(trial: Trial) -> Failure | None:
    injective = partial(_case, (2, 4, 8, 32, 60, 62, 200), (0, 1, 40))
    short = partial(_case, (2, 4, 8), (-8, -4, -2, -1))
    long = partial(_case, (10, 28, 30, WIDEST - 4), (-1, -2, -3))
    return first_failure(trial, compare, (), (injective, 60), (short, 60), (long, 60))
