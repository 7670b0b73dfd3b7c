"""The spec's decoders, made incremental by remembering their state after each prefix."""

from collections.abc import Callable, Collection
from fractions import Fraction
from functools import partial
from typing import Generic, TypeAlias, TypeVar

from attrs import evolve

from onesixth_spec import deficit, matches
from onesixth_spec.constants import PAPER, Constants
from onesixth_spec.decoding import only_vertex
from onesixth_spec.labellings import edge_number, numbered_code, numbered_edges
from onesixth_spec.layered import LayeredCode, Word
from onesixth_spec.protocol import Setup
from onesixth_spec.symbols import Transcript
from onesixth_spec.transcript_graph import tree_distance

State = TypeVar("State")
Merges: TypeAlias = tuple[tuple[int, int, int], ...]
"""Collisions put into a code: a layer, an edge's number, and the label that it takes instead."""

_MOST_PREFIXES = 20_000


class CachedDecoder(Generic[State]):
    def __init__(
        self,
        root: State,
        advance: Callable[[State, int, int], State],
        listed: Callable[[State, int], Collection[Transcript]],
    ) -> None:
        self._states: dict[Word, State] = {(): root}
        self._advance, self._listed = advance, listed

    def state(self, word: Word) -> State:
        if len(self._states) > _MOST_PREFIXES + 4 * len(word):
            newest = list(self._states.items())[-_MOST_PREFIXES // 2 :]
            self._states = {(): self._states[()], **dict(newest)}
        known = next(size for size in range(len(word), -1, -1) if word[:size] in self._states)
        state = self._states[word[:known]]
        for layer in range(known, len(word)):
            state = self._states[word[: layer + 1]] = self._advance(state, layer, word[layer])
        return state

    def __call__(self, word: Word) -> Transcript | None:
        return only_vertex(self._listed(self.state(word), len(word)))


def table_setup(
    code: LayeredCode[Transcript], epsilon: Fraction, constants: Constants = PAPER
) -> Setup:
    """Protocol 3 on any code, decoded by the deficit table."""
    advance = partial(deficit.next_table, code, epsilon)
    decoder = CachedDecoder(deficit.root_table(code), advance, lambda t, _: deficit.listed(t))
    return Setup(code, epsilon, constants, decoder)


def _first_useful(known: tuple[matches.Match, ...], layer: int, vertex: Transcript) -> int:
    """The latest match that reaches the vertex with no deficit. No earlier one can carry less."""
    for index in range(len(known) - 1, 0, -1):
        match = known[index]
        if match.deficit <= 0 and tree_distance(match.transcript, vertex) <= layer - match.layer:
            return index
    return 0


def matching_decoder(
    code: LayeredCode[Transcript], preimages: matches.Preimages, epsilon: Fraction
) -> CachedDecoder[tuple[matches.Match, ...]]:
    root: tuple[matches.Match, ...] = (matches.ROOT,)

    def advance(
        known: tuple[matches.Match, ...], layer: int, symbol: int
    ) -> tuple[matches.Match, ...]:
        tails = (transcript for transcript, _ in preimages(layer, symbol))
        first = min((_first_useful(known, layer, tail) for tail in tails), default=0)
        recent = matches.next_matches(code.graph, preimages, epsilon, known[first:], layer, symbol)
        return known[:first] + recent

    return CachedDecoder(root, advance, matches.listed_matches)


def numbered_setup(
    n0: int, epsilon: Fraction, constants: Constants = PAPER, merges: Merges = ()
) -> Setup:
    """Protocol 3 on the numbered code, at any n0. With no `merges`, that code is injective."""
    code, preimages = numbered_code(n0), partial(numbered_edges, n0)
    merged = {(layer, old): new for layer, old, new in merges}

    def label(layer: int, transcript: Transcript, edge: str) -> int:
        number = edge_number(transcript, edge)
        return merged.get((layer, number), number)

    def edges_with(layer: int, symbol: int) -> list[tuple[Transcript, str]]:
        numbers = sorted({symbol, *(old for at, old in merged if at == layer)})
        edges = (edge for number in numbers for edge in numbered_edges(n0, layer, number))
        return [edge for edge in edges if label(layer, *edge) == symbol]

    if merged:
        code, preimages = evolve(code, label=label), partial(edges_with)
    return Setup(code, epsilon, constants, matching_decoder(code, preimages, epsilon))
