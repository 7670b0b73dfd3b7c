"""Any noiseless protocol, and what is known of transcripts in it.

Two functions of the spec loop over a whole transcript: `Party.is_consistent` and `true_transcript`.
A round uses their contracts, which `core.contracts` proves from their source.
"""

from functools import partial

import z3

from onesixth.core.grounds import Ground
from onesixth.core.symbolic.bit_strings import EMPTY, NODE, Bits, Extension, is_bit_string
from onesixth.core.symbolic.evaluator import Evaluator
from onesixth.core.symbolic.failures import unsupported
from onesixth.core.symbolic.iteration import character_bit
from onesixth.core.symbolic.merging import truth
from onesixth.core.symbolic.terms import Term, all_of, choose, equals, iff, implies, lift
from onesixth.core.symbolic.values import Native, Value, record
from onesixth_spec.noiseless import Party, Role
from onesixth_spec.symbols import Transcript
from onesixth_spec.transcript_graph import common_length

NEXT_BIT = {role: z3.Function(f"{role}_says_one", NODE, z3.BoolSort()) for role in Role}
_CONSISTENT = {role: z3.Function(f"consistent_with_{role}", NODE, z3.BoolSort()) for role in Role}
ASTRAY = z3.Function("bits_astray", NODE, z3.IntSort())


def bits_astray(truth: Transcript, transcript: Transcript) -> int:
    """How many bits of `transcript` come after it has left `truth`."""
    return len(transcript) - common_length(truth, transcript)


def as_bits(evaluator: Evaluator, transcript: Value) -> Bits:
    if not is_bit_string(transcript):
        raise unsupported("a transcript that is not a string of bits", "use only 0 and 1 in it")
    return evaluator.strings.lifted(transcript)


class AnyProtocol:
    """Two parties whose next bits are any functions of the transcript."""

    def __init__(self, evaluator: Evaluator, n0: Term) -> None:
        self.evaluator, self.n0 = evaluator, n0
        self.parties = {
            role: record(Party, {"role": role, "n0": n0, "next_bit": self._table(role)}.items())
            for role in Role
        }
        # The scheme's own convention, which `Party` checks when it is made.
        evaluator.assume(NEXT_BIT[Role.ALICE](EMPTY.node), Ground.PROTOCOL)

    def _table(self, role: Role) -> Native:
        def next_bit(transcript: Value) -> Value:
            says_one = NEXT_BIT[role](as_bits(self.evaluator, transcript).node)
            return self.evaluator.merger.either(says_one, 1, 0)

        return Native(next_bit)

    def consistent(self, role: Role, transcript: Bits) -> Term:
        """The name that the contracts give to `is_consistent`."""
        return _CONSISTENT[role](transcript.node)

    def allows(self, role: Role, transcript: Bits, bit: Term) -> Term:
        """Whether `bit` can follow `transcript`, as far as this party can tell."""
        evaluator, party = self.evaluator, self.parties[role]
        speaks = truth(evaluator.call(Party.speaks_after, party, transcript.length))

        def agrees() -> Term:
            return iff(character_bit(evaluator, evaluator.call(Party.says, party, transcript)), bit)

        return evaluator.branch(speaks, agrees, lambda: True)

    def consistency_step(self, role: Role, step: Extension) -> Term:
        """The contract of `is_consistent`: one more bit keeps it true if the party allows that."""
        kept = all_of(
            self.consistent(role, step.shorter), self.allows(role, step.shorter, step.bit)
        )
        return implies(step.exists, iff(self.consistent(role, step.longer), kept))

    def is_right(self, transcript: Bits) -> Term:
        """Both parties could have made it."""
        consistent = (self.consistent(role, transcript) for role in Role)
        return all_of(*consistent, transcript.length <= self.n0)

    def leads_to(self, truth: Bits, transcript: Bits) -> Term:
        """A transcript is a prefix of the true one exactly if it is right."""
        return iff(self.is_right(transcript), self.evaluator.strings.starts_with(truth, transcript))

    def goes_on(self, truth: Bits, transcript: Bits) -> Term:
        """After a prefix of the true transcript comes a bit that both parties allow."""
        bit = self.evaluator.strings.bit(truth, transcript.length)
        unfinished = all_of(self.is_right(transcript), transcript.length < self.n0)
        return implies(unfinished, *(self.allows(role, transcript, bit) for role in Role))

    def astray_step(self, step: Extension) -> Term:
        """What defines `bits_astray` in the solver, with 0 for the empty transcript."""
        following = choose(self.is_right(step.longer), 0, ASTRAY(step.shorter.node) + 1)
        return implies(step.exists, equals(ASTRAY(step.longer.node), following))

    def astray_is_bounded(self, bits: Bits) -> Term:
        count = ASTRAY(bits.node)
        return all_of(count >= 0, count <= lift(bits.length), iff(count == 0, self.is_right(bits)))

    def adopt_consistency(self) -> None:
        """From now on `is_consistent` stands for its contract."""
        evaluator = self.evaluator

        def consistent(party: Value, transcript: Value) -> Term:
            if party is not self.parties[party.role]:
                raise unsupported("a party other than the two that run", "use the one passed in")
            return self.consistent(party.role, as_bits(evaluator, transcript))

        def note(step: Extension) -> None:
            steps = (self.consistency_step(role, step) for role in Role)
            evaluator.assume(all_of(*steps), Ground.CONTRACT)

        evaluator.replacements[Party.is_consistent] = Native(consistent)
        evaluator.assume(all_of(*(self.consistent(role, EMPTY) for role in Role)), Ground.CONTRACT)
        evaluator.strings.watchers.append(note)

    def adopt_contracts(self) -> Bits:
        """The true transcript. From now on `bits_astray` stands for its recurrence too."""
        evaluator = self.evaluator
        self.adopt_consistency()
        truth = evaluator.strings.unknown("truth", self.n0)
        evaluator.assume(self.is_right(truth), Ground.CONTRACT)
        evaluator.replacements[bits_astray] = Native(partial(self._astray, truth))
        evaluator.strings.watchers.append(self._note_astray)
        return truth

    def stop_counting_astray(self) -> None:
        """Spare the solver these facts about later transcripts, which no invariant is asked of."""
        self.evaluator.strings.watchers.remove(self._note_astray)

    def _astray(self, truth: Bits, given_truth: Value, transcript: Value) -> Term:
        assert given_truth is truth
        bits = as_bits(self.evaluator, transcript)
        self.place(truth, bits)
        return self._bounded_astray(bits)

    def _bounded_astray(self, bits: Bits) -> Term:
        self.evaluator.assume(self.astray_is_bounded(bits), Ground.CONTRACT)
        return ASTRAY(bits.node)

    def _note_astray(self, step: Extension) -> None:
        self._bounded_astray(step.shorter)
        self.evaluator.assume(self.astray_step(step), Ground.DEFINITION)

    def place(self, truth: Bits, transcript: Bits) -> None:
        """Tell the solver how a transcript lies to the true one."""
        self.evaluator.assume(self.leads_to(truth, transcript), Ground.CONTRACT)
        self.evaluator.assume(self.goes_on(truth, transcript), Ground.CONTRACT)
