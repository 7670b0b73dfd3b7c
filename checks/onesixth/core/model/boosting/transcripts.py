"""Transcripts as formulas: those of the long protocol, and what is heard in an iteration."""

from collections.abc import Callable

import z3
from attrs import frozen

from onesixth.core.kernel import Formula, define_recursively
from onesixth.core.model.reading import merged
from onesixth.core.symbolic.failures import raised, unsupported
from onesixth.core.symbolic.terms import larger, lift, smaller
from onesixth.core.symbolic.values import StandIn, Value
from onesixth_spec.noiseless import Role

INT, BOOL, REAL = z3.IntSort(), z3.BoolSort(), z3.RealSort()
N0, COUNT, LENGTH, NUMBER, PLACE = z3.Ints("n0 count length number place")

INNER = z3.DeclareSort("InnerTranscript")
WORD = z3.Const("word", INNER)
bit_at = z3.Function("bit_at", INNER, INT, BOOL)
size_of = z3.Function("size_of", INNER, INT)

says = {role: z3.Function(f"{role}_says", INT, INT, BOOL) for role in Role}
"""Any inputs: whether the party's next bit after a transcript is 1."""


def _appended(number: Formula, bit: Formula) -> Formula:
    return 2 * number + z3.If(bit, 1, 0)


def is_turn_of(role: Role, length: Formula) -> Formula:
    return length % 2 == (0 if role is Role.ALICE else 1)


def _next_true_prefix(earlier: Callable[[], Formula]) -> Formula:
    hers, his = (says[role](LENGTH - 1, earlier()) for role in Role)
    return _appended(earlier(), z3.If(is_turn_of(Role.ALICE, LENGTH - 1), hers, his))


def _stays_consistent(role: Role) -> Callable[[Callable[..., Formula]], Formula]:
    own_bit = says[role](LENGTH - 1, NUMBER / 2) == (NUMBER % 2 == 1)
    fits = z3.Implies(is_turn_of(role, LENGTH - 1), own_bit)
    return lambda earlier: z3.And(earlier(NUMBER / 2), LENGTH <= N0, fits)


true_prefix = define_recursively("true_prefix", [LENGTH], z3.IntVal(0), _next_true_prefix)
consistent = {
    role: define_recursively(
        f"{role}_consistent",
        [LENGTH, NUMBER],
        z3.And(LENGTH == 0, NUMBER == 0),
        _stays_consistent(role),
    )
    for role in Role
}
"""A transcript is at most n0 long, and the party would have sent each of its own bits in it."""
ancestor = define_recursively("ancestor", [COUNT, NUMBER], NUMBER, lambda up: up(NUMBER / 2))
"""A transcript without its last `COUNT` bits."""
joined = define_recursively(
    "joined",
    [COUNT, NUMBER, WORD, PLACE],
    NUMBER,
    lambda earlier: _appended(earlier(NUMBER, WORD, PLACE), bit_at(WORD, PLACE + COUNT - 1)),
)
"""A transcript, and then `COUNT` bits of `WORD` from `PLACE` on."""

Loop = Callable[..., Value]
"""Runs a `for` over some bits, given them and the evaluator's arguments to `loop`."""


@frozen(eq=False)
class HeardBits(StandIn):
    """A slice of the transcript of an inner protocol."""

    word: Formula
    start: Formula
    length: Formula
    _loop: Loop

    def __len__(self) -> Formula:
        return self.length

    def __eq__(self, other: object) -> Formula:
        raise unsupported("comparing an inner transcript", "look at its bits")

    def __radd__(self, path: Value) -> "ProtocolNode":
        if path is None:
            raise raised("TypeError: None is an operand")
        return as_node(path) + self

    def __getitem__(self, ends: slice) -> "HeardBits":
        if not isinstance(ends, slice) or ends.step is not None:
            raise unsupported("this part of an inner transcript", "take a slice with no stride")

        def place(end: Formula) -> Formula:
            return z3.If(end < 0, larger(self.length + end, 0), smaller(end, self.length))

        first = z3.IntVal(0) if ends.start is None else place(lift(ends.start))
        last = self.length if ends.stop is None else place(lift(ends.stop))
        return HeardBits(self.word, self.start + first, larger(last - first, 0), self._loop)

    def loop(self, variables: Value, body: Value) -> Value:
        return self._loop(self, variables, body)


@frozen(eq=False)
class ProtocolNode(StandIn):
    """A transcript of the long protocol: its length, and its bits as a number in base 2."""

    length: Formula
    number: Formula

    @property
    def parts(self) -> tuple[Formula, Formula]:
        return self.length, self.number

    def __len__(self) -> Formula:
        return self.length

    def __eq__(self, other: object) -> Formula:
        node = as_node(other)
        return z3.And(self.length == node.length, self.number == node.number)

    def __add__(self, more: Value) -> "ProtocolNode":
        if isinstance(more, HeardBits):
            number = joined(more.length, self.number, more.word, more.start)
            return ProtocolNode(self.length + more.length, number)
        if not (isinstance(more, str) and more in ("0", "1")):
            raise unsupported("joining a path to this", "append one bit, or bits that were heard")
        return ProtocolNode(self.length + 1, 2 * self.number + int(more))

    def fits(self, role: Role) -> Formula:
        return z3.And(self.length >= 0, self.length <= N0, consistent[role](*self.parts))

    def starts_with(self, node: "ProtocolNode") -> Formula:
        dropped = self.length - node.length
        return z3.And(node.length >= 0, dropped >= 0, node.number == ancestor(dropped, self.number))


NODE = ProtocolNode(LENGTH, NUMBER)
"""Any transcript."""
ROOT = ProtocolNode(z3.IntVal(0), z3.IntVal(0))


def on_true_path(length: Formula) -> ProtocolNode:
    return ProtocolNode(length, true_prefix(length))


TRUTH = on_true_path(N0)


def as_node(value: Value) -> ProtocolNode:
    def one(option: Value) -> ProtocolNode:
        if isinstance(option, str) and not option.strip("01"):
            return ProtocolNode(z3.IntVal(len(option)), z3.IntVal(int("0" + option, 2)))
        if not isinstance(option, ProtocolNode):
            raise unsupported("this value as a path", "use a string of bits")
        return option

    return ProtocolNode(
        merged(value, lambda each: one(each).length), merged(value, lambda each: one(each).number)
    )
