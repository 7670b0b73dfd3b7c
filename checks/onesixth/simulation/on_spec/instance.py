"""The spec, set up for a run of thousands of messages, and what such a run costs."""

from collections import deque
from fractions import Fraction
from functools import cache

from attrs import evolve

from onesixth.simulation.protocols import NoiselessProtocol
from onesixth_impl.layered.labelling import Keyed
from onesixth_impl.protocol.costs import Cost
from onesixth_spec.constants import Constants
from onesixth_spec.decoding import only_vertex
from onesixth_spec.execution import Instance
from onesixth_spec.keyed import KeyedCode
from onesixth_spec.layered import Word
from onesixth_spec.matches import ROOT, Match, listed_matches, next_matches
from onesixth_spec.noiseless import Role
from onesixth_spec.protocol import Setup
from onesixth_spec.symbols import Transcript

_REMEMBERED_HISTORIES = 16

# Nanoseconds: the spec walks a party's whole path several times for each message.
_MESSAGE, _EACH_ROUND, _EACH_MATCH = 300_000, 2_000, 20_000
_LOOKING_AHEAD = 10
_MESSAGE_BYTES = 2000


class LongRunDecoder:
    """CDec by the spec's `matches`. It reuses those of a recent history, and drops useless ones."""

    def __init__(self, keyed: KeyedCode, epsilon: Fraction) -> None:
        self._keyed, self._graph, self._epsilon = keyed, keyed.layered.graph, epsilon
        self._recent: deque[tuple[Word, tuple[Match, ...]]] = deque(maxlen=_REMEMBERED_HISTORIES)

    def __call__(self, word: Word) -> Transcript | None:
        # All but the token just heard is a party's history, which its next word begins with.
        history = word[:-2]
        prefixes = (each for each in self._recent if history[: len(each[0])] == each[0])
        known, matches = max(prefixes, key=lambda each: len(each[0]), default=((), (ROOT,)))
        if len(known) < len(history):
            matches = self._extended(matches, history, len(known))
            self._recent.append((history, matches))
        return only_vertex(listed_matches(self._extended(matches, word, len(history)), len(word)))

    def _extended(self, matches: tuple[Match, ...], word: Word, start: int) -> tuple[Match, ...]:
        graph, preimages, epsilon = self._graph, self._keyed.preimages, self._epsilon
        for layer in range(start, len(word)):
            useful = self._useful(matches, layer)
            matches = next_matches(graph, preimages, epsilon, useful, layer, word[layer])
        return matches

    def _useful(self, matches: tuple[Match, ...], layer: int) -> tuple[Match, ...]:
        """From 2·n0 layers back every vertex is in reach, so only the best such match counts."""
        horizon = layer - 2 * self._keyed.n0
        old = [match for match in matches if match.layer <= horizon]
        if len(old) < 2:
            return matches
        best = min(
            old, key=lambda match: max(match.deficit, Fraction(0)) - match.layer * self._epsilon
        )
        return (best, *(match for match in matches if match.layer > horizon))


def long_run_instance(
    protocol: NoiselessProtocol, code: Keyed, epsilon: Fraction, constants: Constants
) -> Instance:
    keyed = KeyedCode(code.key, protocol.n0, code.bits or protocol.n0 + 3)
    setup = Setup(keyed.layered, epsilon, constants, LongRunDecoder(keyed, epsilon))
    alice, bob = (evolve(p, next_bit=cache(p.next_bit)) for p in map(protocol.party, Role))
    return Instance(setup, alice, bob)


def cost_on_spec(n0: int, symbol_bits: int, rounds: int, looks_ahead: bool) -> Cost:
    sharing = 1 << min(64, max(0, n0 + 3 - symbol_bits))
    walking = (_MESSAGE + _EACH_ROUND * rounds) * (_LOOKING_AHEAD if looks_ahead else 1)
    decoding = _EACH_MATCH * 2 * min(n0, rounds) * sharing**2
    return Cost(walking + decoding, rounds * (_MESSAGE_BYTES + symbol_bits) + n0 * n0)
