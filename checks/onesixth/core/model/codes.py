"""Any layered code on the transcript graph, and its decoder.

Labels may collide and the decoder may be wrong. Only the spec's own definition of S limits that.
"""

from collections.abc import Hashable
from functools import partial

import z3
from attrs import frozen

from onesixth.core.grounds import Ground
from onesixth.core.model.transcripts import AnyProtocol, as_bits
from onesixth.core.model.words import CODE, character_code
from onesixth.core.symbolic.arithmetic import NAME, as_name, is_integer
from onesixth.core.symbolic.bit_strings import NODE, Bits
from onesixth.core.symbolic.context import identity
from onesixth.core.symbolic.failures import unsupported
from onesixth.core.symbolic.merging import as_term
from onesixth.core.symbolic.terms import Term, all_of, implies, lift
from onesixth.core.symbolic.values import Log, Native, UnknownStart, Value, record
from onesixth_spec.layered import LayeredCode, Word
from onesixth_spec.protocol import Setup, token_after
from onesixth_spec.symbols import EDGES, STAY
from onesixth_spec.transcript_graph import transcript_graph

NO_HISTORY = UnknownStart("no_history", 0, None)


@frozen(eq=False)
class Layer:
    """The solver's functions for one layer. All but `label` go from a label to the one edge that
    carries it, where the code is injective."""

    label: Term
    tail: Term
    head: Term
    edge: tuple[Term, ...]

    @classmethod
    def named(cls, name: str) -> "Layer":
        return cls(
            label=z3.Function(f"{name}_label", NODE, *CODE, NAME),
            tail=z3.Function(f"{name}_tail", NAME, NODE),
            head=z3.Function(f"{name}_head", NAME, NODE),
            edge=tuple(z3.Function(f"{name}_edge_{i}", NAME, CODE[i]) for i in range(2)),
        )


def staying_keeps_the_vertex(setup: Setup, word: Word) -> bool:
    """If a word decodes to v, then that word and C(v, ••) decodes to v or to nothing.

    Matching edges never raise a path's suffix distance, so v stays in the list.
    """
    before = setup.decode(word[:-2])
    if before is None or word[-2:] != token_after(setup.code, len(word) - 2, before, STAY + STAY):
        return True
    return setup.decode(word) in (None, before)


class AnyCode:
    """With `injective`, no two edges of a layer share a label."""

    def __init__(self, protocol: AnyProtocol, truth: Bits, injective: bool) -> None:
        self._protocol, self._truth, self._injective = protocol, truth, injective
        self.evaluator = protocol.evaluator
        self.graph = self.evaluator.call(transcript_graph, protocol.n0)
        size = z3.Int("alphabet_size")
        label = Native(self._label, takes_choices=True)
        self.code = record(LayeredCode, (("graph", self.graph), ("size", size), ("label", label)))
        self._seen: set[int] = set()
        self._layers: dict[Hashable, tuple[Term, Layer]] = {}

    def _is_new(self, term: Term) -> bool:
        known = len(self._seen)
        self._seen.add(term.get_id())
        return len(self._seen) > known

    def layer(self, number: Term) -> Layer:
        """Two terms for one number may give two layers, which only leaves the solver more room."""
        if (key := identity(number)) not in self._layers:
            plain = z3.simplify(lift(number), som=True)
            if identity(plain) not in self._layers:
                made = Layer.named(self.evaluator.fresh_name("layer"))
                self._layers[identity(plain)] = plain, made
            self._layers[key] = number, self._layers[identity(plain)][1]
        return self._layers[key][1]

    def _label(self, number: Value, vertex: Value, edge: Value) -> Term:
        evaluator, layer = self.evaluator, self.layer(as_term(number))
        tail = evaluator.each(partial(as_bits, evaluator), vertex)
        code = character_code(evaluator, edge, EDGES)
        label = layer.label(tail.node, *code)
        if self._injective and self._is_new(label):
            head = as_bits(evaluator, evaluator.call(self.graph.move, number, tail, edge))
            same_edge = (part(label) == digit for part, digit in zip(layer.edge, code, strict=True))
            ends = layer.tail(label) == tail.node, layer.head(label) == head.node
            evaluator.assume(all_of(*ends, *same_edge), Ground.INJECTIVE_CODE)
        return label

    def decode(self, word: Value) -> Value:
        word = Log(NO_HISTORY, word) if type(word) is tuple else word
        if not (
            isinstance(word, Log)
            and word.start.alphabet is None
            and all(map(is_integer, word.tail))
        ):
            raise unsupported("decoding this word", "decode the history, with tokens appended")
        symbols = [as_name(symbol) for symbol in word.tail]
        name, sorts = f"{word.start.name}_and_{len(symbols)}", [NAME] * len(symbols)
        found = z3.Function(f"{name}_decodes", *sorts, z3.BoolSort())(*symbols)
        node = z3.Function(f"{name}_vertex", *sorts, NODE)(*symbols)
        vertex = self.evaluator.strings.of_node(node)
        if self._is_new(node):
            self.evaluator.assume(vertex.length <= self._protocol.n0, Ground.DECODER)
            self._protocol.place(self._truth, vertex)
            if self._injective and symbols:
                # A close path ends in a matching edge, and only one edge matches.
                head = self.layer(word.length - 1).head(symbols[-1])
                self.evaluator.assume(implies(found, node == head), Ground.INJECTIVE_CODE)
        return self.evaluator.merger.either(found, vertex, None)
