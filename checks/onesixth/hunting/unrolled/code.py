"""The spec's `numbered_code`, which is injective, and CDec on it."""

import operator
from fractions import Fraction
from functools import partial

import z3
from attrs import frozen

from onesixth.core.model.transcripts import as_bits
from onesixth.core.model.words import any_character
from onesixth.core.symbolic.arithmetic import compare, is_integer
from onesixth.core.symbolic.bit_strings import Bits
from onesixth.core.symbolic.evaluator import Evaluator
from onesixth.core.symbolic.failures import unsupported
from onesixth.core.symbolic.terms import Term, all_of, any_of, choose, value_in
from onesixth.core.symbolic.values import Native, Value, options_of, record
from onesixth.hunting.unrolled.strings import ShortStrings
from onesixth_spec.labellings import edge_number, numbered_code
from onesixth_spec.layered import LayeredCode
from onesixth_spec.symbols import EDGES, STAY, Message

_LEAST_LABEL = edge_number("", EDGES[0])
_NEGATIVE = Fraction(-1)


def always_listed(length: int, epsilon: Fraction) -> bool:
    """Whether a word of this length lists the end of its last symbol's edge, whatever came before.

    Any path that ends in that edge has a deficit of at most length·ε − 1.
    """
    return length * epsilon < 1


@frozen
class EdgeLabel:
    """A symbol, as the edge that carries it. A symbol that no edge carries stays a number."""

    tail: Value
    edge: Value


def option_in(model: z3.ModelRef, value: Value) -> Value:
    """The option of a `Choice` that a model picks."""
    return next(option for when, option in options_of(value) if value_in(model, when))


def symbol_in(model: z3.ModelRef, symbol: Value) -> int:
    if isinstance(label := option_in(model, symbol), EdgeLabel):
        return edge_number(label.tail.node.text_in(model), option_in(model, label.edge))
    return int(value_in(model, label))


def message_in(model: z3.ModelRef, message: Value) -> Message | None:
    if (chosen := option_in(model, message)) is None:
        return None
    first, second = (symbol_in(model, symbol) for symbol in chosen.token)
    return Message((first, second), option_in(model, chosen.delta))


@frozen(eq=False)
class _Matched:
    """Where `exists`, an edge into `layer` carries the word's symbol."""

    exists: Term
    layer: int
    tail: Bits
    head: Bits


class NumberedCode:
    def __init__(
        self, evaluator: Evaluator, strings: ShortStrings, n0: int, epsilon: Fraction
    ) -> None:
        self._evaluator, self._strings, self._n0, self._epsilon = evaluator, strings, n0, epsilon
        known, label = numbered_code(n0), Native(self._label, takes_choices=True)
        parts = {"graph": known.graph, "size": known.size, "label": label}
        self.code = record(LayeredCode, parts.items())

    def _label(self, _layer: Value, vertex: Value, edge: Value) -> EdgeLabel:
        return EdgeLabel(self._evaluator.each(partial(as_bits, self._evaluator), vertex), edge)

    def any_symbol(self, name: str, layer: int) -> Value:
        tail = self._strings.any_string(name, min(layer, self._n0))
        label = EdgeLabel(tail, any_character(self._evaluator, f"{name}_edge", EDGES))
        stray = choose(z3.Bool(f"{name}_is_zero"), 0, 1)
        return self._evaluator.merger.either(z3.Bool(f"{name}_is_label"), label, stray)

    def _matched(self, layer: int, symbol: Value) -> _Matched:
        evaluator, root = self._evaluator, self._strings.lifted("")

        def parts(option: Value) -> tuple[Term, Bits, Value]:
            if isinstance(option, EdgeLabel):
                fits = compare(operator.le, option.tail.length, min(layer, self._n0))
                return fits, option.tail, option.edge
            is_stray = is_integer(option) and compare(operator.lt, option, _LEAST_LABEL)
            evaluator.require(is_stray, unsupported("decoding this symbol", "decode only tokens"))
            return False, root, STAY

        def matched() -> _Matched:
            exists, tail, edge = evaluator.each(parts, symbol)
            head = evaluator.call(self.code.graph.move, layer, tail, edge)
            return _Matched(exists, layer + 1, tail, head)

        found: _Matched = evaluator.once((_Matched, layer, symbol), matched)
        return found

    def _deficits(self, word: tuple[Value, ...]) -> dict[Fraction, Term]:
        """Deficits of paths that end in the last symbol's edge, each with the condition that there
        is such a path. The least is among them, and `_NEGATIVE` stands for any under 0.

        As in the spec's `matches`, a path comes from the root or from an earlier matching edge, at
        ε a step. Conditions are far easier for the solver than a least number would be.
        """
        found: dict[Fraction, Term] = self._evaluator.once(
            (NumberedCode, *word), partial(self._worked_out, word)
        )
        return found

    def _worked_out(self, word: tuple[Value, ...]) -> dict[Fraction, Term]:
        layer, epsilon = len(word) - 1, self._epsilon
        if always_listed(len(word), epsilon):
            return {_NEGATIVE: True}
        tail, from_root = self._matched(layer, word[-1]).tail, len(word) * epsilon - 1
        routes: dict[Fraction, list[Term]] = {from_root: [True]}
        for count in range(1, len(word)):
            earlier, steps = self._matched(count - 1, word[count - 1]), layer - count
            reaches = all_of(earlier.exists, self._strings.within(earlier.head, tail, steps))
            for carried, exists in self._deficits(word[:count]).items():
                deficit = max(carried, Fraction(0)) + (steps + 1) * epsilon - 1
                if deficit < from_root:
                    route = all_of(reaches, exists)
                    routes.setdefault(_NEGATIVE if deficit < 0 else deficit, []).append(route)
        return {deficit: any_of(*conditions) for deficit, conditions in routes.items()}

    def decode(self, word: Value) -> Value:
        """Only one edge matches the last symbol, so the list has its head or nothing."""
        if type(word) is not tuple:
            raise unsupported("decoding this word", "decode the history, with tokens appended")
        if not word:
            return self._strings.lifted("")
        last = self._matched(len(word) - 1, word[-1])
        listed = all_of(last.exists, self._deficits(word).get(_NEGATIVE, False))
        return self._evaluator.merger.either(listed, last.head, None)
