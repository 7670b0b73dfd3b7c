"""A party's guess for any n0, reduced to where it lies relative to the true transcript.

The transcripts that ⊗ can give a party form a tree, and one instruction moves one step in it.
"""

import z3
from attrs import evolve, frozen

from onesixth.rounds.statements import Term
from onesixth.smt.by_hand.potential import Effect
from onesixth.smt.by_hand.terms import (
    Move,
    all_of,
    any_of,
    choose,
    iff,
    implies,
    negate,
    rewind_or_bit,
)
from onesixth_spec.noiseless import Role


@frozen(kw_only=True, eq=False)
class Position:
    role: Role
    half: Term
    along: Term
    """Steps from the empty transcript along the true one."""
    astray: Term
    """Steps taken after leaving the true transcript."""
    weight: Term
    psi: Term

    @classmethod
    def fresh(cls, role: Role, half: Term) -> "Position":
        numbers = {name: z3.Int(f"{role}_{name}") for name in ("along", "astray", "weight", "psi")}
        return cls(role=role, half=half, **numbers)

    @classmethod
    def initial(cls, role: Role, half: Term) -> "Position":
        return cls(role=role, half=half, along=int(role is Role.ALICE), astray=0, weight=0, psi=0)

    @property
    def head_start(self) -> int:
        """Alice's opening bit is a step of its own."""
        return int(self.role is Role.ALICE)

    @property
    def empty(self) -> Term:
        return self.along + self.astray == 0

    @property
    def complete(self) -> Term:
        return self.along + self.astray == self.half + self.head_start

    @property
    def correct(self) -> Term:
        return all_of(self.complete, self.astray == 0)

    def invariant(self) -> Term:
        signed_weight = choose(self.astray == 0, self.weight, -self.weight)
        return all_of(
            self.along >= 0,
            self.astray >= 0,
            self.weight >= 0,
            self.along + self.astray <= self.half + self.head_start,
            implies(self.astray > 0, self.along >= self.head_start),
            implies(self.weight > 0, self.complete),
            self.psi == self.along - self.head_start - self.astray + signed_weight,
        )

    def same_guess(self, other: "Position") -> Term:
        return all_of(
            self.along == other.along, self.astray == other.astray, self.weight == other.weight
        )

    def needs(self, next_bit: Term) -> Term:
        """The bit of op_𝒯(T), given the true transcript's next bit where there is a choice."""
        return any_of(next_bit, self.empty, self.complete)

    def advice(self, next_bit: Term) -> Move:
        """op_𝒯(T). It is also the other party's op_r(T), as T is consistent with its owner."""
        return rewind_or_bit(self.astray > 0, self.needs(next_bit))

    def _moved(self, instruction: Move, next_bit: Term) -> "Position":
        rewinds = all_of(instruction.rewinds, self.weight == 0)
        appends = all_of(instruction.appends, negate(self.complete))
        opens = all_of(self.role is Role.ALICE, self.empty)
        follows = all_of(
            self.astray == 0, any_of(opens, iff(instruction.bit, self.needs(next_bit)))
        )

        def step(forward: Term, back: Term) -> Term:
            return choose(forward, 1, choose(back, -1, 0))

        retreats = all_of(rewinds, self.astray == 0, self.along > 0)
        strays, returns = all_of(appends, negate(follows)), all_of(rewinds, self.astray > 0)
        raises = all_of(instruction.appends, self.complete)
        return evolve(
            self,
            along=self.along + step(all_of(appends, follows), retreats),
            astray=self.astray + step(strays, returns),
            weight=self.weight + step(raises, all_of(instruction.rewinds, self.weight > 0)),
        )

    def apply(self, instruction: Move, next_bit: Term) -> tuple["Position", Effect]:
        """⊗, and whether that update is good or bad."""
        after = self._moved(instruction, next_bit)
        good = after.same_guess(self._moved(self.advice(next_bit), next_bit))
        effect = Effect(good, negate(any_of(good, after.same_guess(self))))
        return evolve(after, psi=self.psi + effect.value), effect


def same_transcript(first: Position, second: Position) -> Term:
    """Of the two parties. A shared guess is consistent with both inputs, so it is a prefix of the
    true transcript, and Alice's lengths meet Bob's only at 0 and n0."""
    return any_of(all_of(first.empty, second.empty), all_of(first.correct, second.correct))
