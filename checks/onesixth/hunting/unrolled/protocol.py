"""Any noiseless protocol of a known length, as tables that a model fills in."""

from collections.abc import Sequence
from functools import partial

import z3

from onesixth.core.model.transcripts import as_bits
from onesixth.core.symbolic.evaluator import Evaluator
from onesixth.core.symbolic.terms import Term, all_of, any_of, value_in
from onesixth.core.symbolic.values import Native, Value, record
from onesixth_spec.noiseless import Party, Role
from onesixth_spec.symbols import BITS, Transcript


class TabulatedProtocol:
    def __init__(self, evaluator: Evaluator, n0: int) -> None:
        self._evaluator, self._n0 = evaluator, n0
        self._rows: dict[int, tuple[Sequence[Term], Term]] = {}

    def party(self, role: Role) -> Value:
        def next_bit(transcript: Value) -> Value:
            compute = partial(self._next_bit, role, transcript)
            return self._evaluator.once((next_bit, transcript), compute)

        return record(Party, {"role": role, "n0": self._n0, "next_bit": Native(next_bit)}.items())

    def _next_bit(self, role: Role, transcript: Value) -> Value:
        node = as_bits(self._evaluator, transcript).node
        says_one = (
            all_of(has_length, self._says_one(role, node.ones[:length]))
            for length in range(len(node.used) + 1)
            if (has_length := node.has_length(length)) is not False
        )
        return self._evaluator.merger.either(any_of(*says_one), 1, 0)

    def _says_one(self, role: Role, prefix: Sequence[Term]) -> Term:
        if role is Role.ALICE and not prefix:
            return True  # The scheme's own convention, which `Party` checks when it is made.
        sorts = [z3.BoolSort()] * (len(prefix) + 1)
        bit = z3.Function(f"{role}_after_{len(prefix)}", *sorts)(*prefix)
        if len(prefix) < self._n0 and role is (Role.BOB if len(prefix) % 2 else Role.ALICE):
            self._rows[bit.get_id()] = prefix, bit
        return bit

    def rows_in(self, model: z3.ModelRef) -> dict[Transcript, int]:
        """The bit that follows each transcript that the run may have asked a party about."""
        rows = {"": 1}
        for prefix, bit in self._rows.values():
            turn = "".join(BITS[value_in(model, each)] for each in prefix)
            rows[turn] = int(value_in(model, bit))
        return rows
