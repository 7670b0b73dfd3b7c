"""Transcripts of at most n0 bits, and Definitions 6.1 to 6.4 on them, bit by bit."""

from collections.abc import Callable, Sequence

import z3
from attrs import frozen

from onesixth.rounds.statements import Term
from onesixth.smt.by_hand.terms import (
    Move,
    all_of,
    any_of,
    at_most,
    choose,
    iff,
    implies,
    negate,
    rewind_or_bit,
)
from onesixth_spec.noiseless import Role
from onesixth_spec.symbols import Transcript


@frozen(eq=False)
class Bits:
    """Position i is in use if `used[i]`. An unused position holds 0."""

    used: tuple[Term, ...]
    bits: tuple[Term, ...]

    @classmethod
    def of(cls, transcript: Transcript, n0: int) -> "Bits":
        used = tuple(i < len(transcript) for i in range(n0))
        return cls(used, tuple(bit == "1" for bit in transcript.ljust(n0, "0")))

    @classmethod
    def fresh(cls, name: str, n0: int, longest: int) -> "Bits":
        used: list[Term] = []
        for i in range(n0):
            used.append(i < longest and all_of(z3.Bool(f"{name}_uses_{i}"), *used[-1:]))
        return cls(
            tuple(used), tuple(all_of(u, z3.Bool(f"{name}_{i}")) for i, u in enumerate(used))
        )

    @property
    def complete(self) -> Term:
        return self.used[-1]

    @property
    def empty(self) -> Term:
        return negate(self.used[0])

    def has_length(self, length: int) -> Term:
        reaches = length == 0 or self.used[length - 1]
        return all_of(reaches, length == len(self.used) or negate(self.used[length]))

    def equals(self, other: "Bits") -> Term:
        return all_of(*map(iff, self.used + self.bits, other.used + other.bits))

    def when(self, condition: Term, otherwise: "Bits") -> "Bits":
        def pick(ours: Sequence[Term], theirs: Sequence[Term]) -> tuple[Term, ...]:
            return tuple(choose(condition, a, b) for a, b in zip(ours, theirs, strict=True))

        return Bits(pick(self.used, otherwise.used), pick(self.bits, otherwise.bits))

    def moved(self, edge: Move) -> "Bits":
        """⊕, on the graph capped at n0."""
        longer, shorter = (True, *self.used[:-1]), (*self.used[1:], False)
        used = tuple(
            choose(edge.appends, more, choose(edge.rewinds, fewer, same))
            for more, fewer, same in zip(longer, shorter, self.used, strict=True)
        )
        bits = (choose(old, bit, edge.bit) for old, bit in zip(self.used, self.bits, strict=True))
        return Bits(used, tuple(map(all_of, used, bits)))

    def within(self, other: "Bits", distance: int) -> Term:
        """Whether the two are at most `distance` edges apart."""
        if distance >= 2 * len(self.used):
            return True
        shared, unshared = True, []
        for ours, theirs, our_bit, their_bit in zip(
            self.used, other.used, self.bits, other.bits, strict=True
        ):
            shared = all_of(shared, ours, theirs, iff(our_bit, their_bit))
            unshared += [all_of(ours, negate(shared)), all_of(theirs, negate(shared))]
        return at_most(unshared, distance)


def op_target(target: Bits, transcript: Bits) -> Move:
    same_bits = map(iff, transcript.bits, target.bits)
    is_prefix = all_of(*map(implies, transcript.used, same_bits))
    following = (all_of(transcript.has_length(i), bit) for i, bit in enumerate(target.bits))
    return rewind_or_bit(negate(is_prefix), any_of(transcript.complete, *following))


@frozen(eq=False)
class Guess:
    transcript: Bits
    weight: Term

    def equals(self, other: "Guess") -> Term:
        return all_of(self.transcript.equals(other.transcript), self.weight == other.weight)


@frozen(eq=False)
class Noiseless:
    """A noiseless protocol: the bit that follows each transcript, whoever speaks."""

    n0: int
    next_bit: Callable[[Sequence[Term]], Term]

    def truth(self) -> Bits:
        bits: list[Term] = []
        for _ in range(self.n0):
            bits.append(self.next_bit(bits))
        return Bits((True,) * self.n0, tuple(bits))

    def _turns(self, role: Role) -> range:
        return range(0 if role is Role.ALICE else 1, self.n0, 2)

    def is_consistent(self, role: Role, transcript: Bits) -> Term:
        used, bits = transcript.used, transcript.bits
        own = (i for i in self._turns(role) if used[i] is not False)
        return all_of(*(implies(used[i], iff(bits[i], self.next_bit(bits[:i]))) for i in own))

    def op_input(self, role: Role, transcript: Bits) -> Move:
        says_zero = (
            all_of(transcript.has_length(i), negate(self.next_bit(transcript.bits[:i])))
            for i in self._turns(role)
        )
        inconsistent = negate(self.is_consistent(role, transcript))
        return rewind_or_bit(inconsistent, negate(any_of(*says_zero)))

    def otimes(self, role: Role, guess: Guess, instruction: Move) -> tuple[Move, Move, Guess]:
        """The two edges that ⊗ appends, and the guess after them."""
        transcript = guess.transcript
        speaks = any_of(*(transcript.has_length(i) for i in self._turns(role)))
        spoke_last = any_of(*(transcript.has_length(i + 1) for i in self._turns(role)))
        rewinds = all_of(instruction.rewinds, guess.weight <= 0)
        extends = all_of(instruction.appends, negate(transcript.complete))

        first = instruction.when(any_of(rewinds, all_of(extends, negate(speaks))))
        between = transcript.moved(first)
        reply = self.op_input(role, between).when(all_of(extends, negate(between.complete)))
        second = Move(rewinds=True).when(all_of(rewinds, spoke_last), reply)

        raises = all_of(instruction.appends, transcript.complete)
        lowers = all_of(instruction.rewinds, guess.weight > 0)
        weight = guess.weight + choose(raises, 1, choose(lowers, -1, 0))
        return first, second, Guess(between.moved(second), weight)
