"""A whole run of Protocol 3 on an injective code, from its first message, for a fixed n0 and ε."""

from collections.abc import Mapping
from functools import cached_property

import z3
from attrs import evolve, frozen

from onesixth.rounds.statements import Term
from onesixth.smt.by_hand.history import History, Label, Labels, same_token, token_along
from onesixth.smt.by_hand.potential import Effect, Outcome, Round, Standing
from onesixth.smt.by_hand.reaction import (
    Decoded,
    Hearing,
    Pending,
    Rules,
    as_instruction,
    heads_probability,
    possible,
    response,
)
from onesixth.smt.by_hand.terms import Move, all_of, any_of, implies, negate
from onesixth.smt.by_hand.transcripts import Bits, Guess, Noiseless, op_target
from onesixth_spec.noiseless import Role
from onesixth_spec.readings import Repair


@frozen(eq=False)
class Side:
    guess: Guess
    psi: Term
    history: History


@frozen(kw_only=True, eq=False)
class RunState:
    """The spec's `Moment`, on terms."""

    rules: Rules
    protocol: Noiseless
    round: int
    sides: Mapping[Role, Side]
    token: Labels
    delta: Move
    senders_own_token: Labels
    """C(U)[k] of the sender. It differs from `token` in an answer."""
    receiver_asked: Term
    previous_outside: Term

    @classmethod
    def opening(cls, rules: Rules, protocol: Noiseless) -> "RunState":
        empty, history = Bits.of("", protocol.n0), History(rules.epsilon)
        token = token_along(empty, Move(), Move.of("1"))
        return cls(
            rules=rules,
            protocol=protocol,
            round=1,
            sides={
                Role.ALICE: Side(Guess(token[1].head, 0), 0, history.with_token(token)),
                Role.BOB: Side(Guess(empty, 0), 0, history),
            },
            token=token,
            delta=Move(),
            senders_own_token=token,
            receiver_asked=False,
            previous_outside=True,
        )

    @property
    def sender(self) -> Role:
        return Role.ALICE if self.round % 2 else Role.BOB

    @property
    def receiving(self) -> Side:
        return self.sides[self.sender.other]

    @cached_property
    def awaited(self) -> Labels:
        return token_along(self.receiving.guess.transcript)

    @cached_property
    def pending(self) -> Pending:
        matches = same_token(self.token, self.awaited)
        return Pending(self.sender, self.delta, matches, self.receiver_asked)

    @cached_property
    def _ideal_guess(self) -> Guess:
        guess = self.receiving.guess
        ideal = op_target(self.protocol.truth(), guess.transcript)
        return self.protocol.otimes(self.sender.other, guess, ideal)[2]

    def effect(self, instruction: Move) -> Effect:
        guess = self.receiving.guess
        after = self.protocol.otimes(self.sender.other, guess, instruction)[2]
        good = after.equals(self._ideal_guess)
        return Effect(good, negate(any_of(good, after.equals(guess))))

    def decoded(self, found: Term, vertex: Bits) -> Decoded:
        role = self.sender.other
        return Decoded(
            found=found,
            adoptable=all_of(vertex.complete, self.protocol.is_consistent(role, vertex)),
            adoption=op_target(vertex, self.receiving.guess.transcript),
            answer=self.protocol.op_input(role, vertex),
        )

    def keeps_out_of_s(self, token: Labels, history: History) -> Term:
        """Definition 6.8(i), for a history that ends in `token`. Injective codes meet (ii)."""
        ours = any_of(same_token(token, self.awaited), same_token(token, self.senders_own_token))
        return implies(ours, history.decodes)

    @cached_property
    def outside_if_jammed(self) -> Term:
        return self.keeps_out_of_s(self.token, self.sides[self.sender].history)

    @cached_property
    def standing(self) -> Standing:
        ideal = self.rules.reading.has(Repair.CLEAN_QUESTIONS)
        found = ideal or self.receiving.history.with_token(self.token).decodes
        clean, truth = self.decoded(found, self.token[1].head), self.protocol.truth()
        return Standing(
            pending=self.pending,
            half=self.protocol.n0 // 2,
            psi={role: side.psi for role, side in self.sides.items()},
            weight={role: side.guess.weight for role, side in self.sides.items()},
            correct={
                role: side.guess.transcript.equals(truth) for role, side in self.sides.items()
            },
            both_empty=all_of(*(side.guess.transcript.empty for side in self.sides.values())),
            direct=self.effect(as_instruction(self.delta)),
            adoptable=all_of(clean.found, clean.adoptable),
            adoption=self.effect(clean.adoption),
        )


@frozen(eq=False)
class RunStep:
    """The delivery of one message. `token` is what the receiver records for it."""

    state: RunState
    heard: Hearing
    token: Labels
    heads: Term

    @classmethod
    def fresh(cls, state: RunState) -> "RunStep":
        name, n0, layer = f"round_{state.round}", state.protocol.n0, 2 * state.round - 2
        token = (
            Label.fresh(f"{name}_first", n0, layer),
            Label.fresh(f"{name}_second", n0, layer + 1),
        )
        heard = Hearing.fresh(
            name, same_token(token, state.token), same_token(token, state.awaited)
        )
        return cls(state, heard, token, z3.Bool(f"{name}_heads"))

    @cached_property
    def _history(self) -> History:
        return self.state.receiving.history.with_token(self.token)

    @cached_property
    def decoded(self) -> Decoded:
        return self.state.decoded(self._history.decodes, self.token[1].head)

    @cached_property
    def probability(self) -> Term:
        return heads_probability(self.state.rules, self.heard, self.decoded)

    @cached_property
    def outside(self) -> Term:
        recorded = self.state.keeps_out_of_s(self.token, self._history)
        return all_of(self.state.outside_if_jammed, recorded)

    def constraints(self) -> Term:
        unreadable = negate(self.heard.interpreted)
        return all_of(
            possible(self.state.rules, self.state.pending, self.heard),
            implies(unreadable, negate(self.token[0].valid), negate(self.token[1].valid)),
            implies(self.heads, self.probability > 0),
            implies(negate(self.heads), self.probability < 1),
        )

    def on_shortest_path(self) -> Term:
        """No bit is flipped that the interpretation does not need, and no tie decides it."""
        heard, pending = self.heard, self.state.pending
        return all_of(
            implies(
                heard.is_wrong(pending),
                heard.distance + heard.corruption == heard.separation(self.state.rules),
                implies(heard.competes(pending), heard.distance < heard.corruption),
            ),
            implies(negate(heard.interpreted), 2 * heard.corruption <= 1),
        )

    def after(self, heads: Term) -> tuple[Effect, RunState]:
        state, role = self.state, self.state.sender.other
        instruction, delta = response(self.heard, self.decoded, heads)
        first, second, guess = state.protocol.otimes(role, state.receiving.guess, instruction)
        own = token_along(state.receiving.guess.transcript, first, second)
        answer = token_along(self.token[1].head)
        token = own[0].when(delta.idle, answer[0]), own[1].when(delta.idle, answer[1])
        effect = state.effect(instruction)
        side = Side(guess, state.receiving.psi + effect.value, self._history.with_token(token))
        return effect, evolve(
            state,
            round=state.round + 1,
            sides={**state.sides, role: side},
            token=token,
            delta=delta,
            senders_own_token=own,
            receiver_asked=state.delta.idle,
            previous_outside=self.outside,
        )

    def round(self) -> Round:
        def outcome(heads: bool) -> Outcome:
            effect, after = self.after(heads)
            return Outcome(effect, after.standing, after.outside_if_jammed)

        return Round(
            rules=self.state.rules,
            before=self.state.standing,
            heard=self.heard,
            probability=self.probability,
            heads=outcome(True),
            tails=outcome(False),
            previous_outside=self.state.previous_outside,
            round_outside=self.outside,
        )
