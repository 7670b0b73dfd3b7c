"""One round of Protocol 3 from any state that meets an invariant, for any n0 and any code.

What the layered code decides is left free, except for what follows from a round being outside S.
"""

from collections.abc import Mapping

import z3
from attrs import frozen

from onesixth.rounds.statements import Term
from onesixth.smt.by_hand.position import Position, same_transcript
from onesixth.smt.by_hand.potential import Outcome, Round, Standing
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
from onesixth.smt.by_hand.terms import Move, all_of, any_of, iff, implies, negate
from onesixth_spec.noiseless import Role
from onesixth_spec.readings import Repair


@frozen(eq=False)
class Flight:
    """What the layered code decides about a pending message."""

    matches: Term
    outside: Term
    """Its round is not in S."""
    if_clean: Decoded
    """How its token would decode. Only the printed ρ looks at this."""

    @classmethod
    def fresh(cls, name: str) -> "Flight":
        matches, outside = z3.Bool(f"{name}_matches"), z3.Bool(f"{name}_outside_s")
        return cls(matches, outside, Decoded.fresh(f"{name}_if_clean"))


@frozen(kw_only=True, eq=False)
class State:
    sender: Position
    receiver: Position
    next_bit: Term
    """The bit of the true transcript that follows the receiver's guess."""
    delta: Move
    receiver_asked: Term
    flight: Flight

    @property
    def pending(self) -> Pending:
        return Pending(self.sender.role, self.delta, self.flight.matches, self.receiver_asked)

    def invariant(self) -> Term:
        """Outside S, a message under the awaited token is about the receiver's own guess."""
        trusted = all_of(self.flight.matches, self.flight.outside)
        return all_of(
            self.sender.invariant(),
            self.receiver.invariant(),
            implies(all_of(trusted, self.delta.idle), same_transcript(self.sender, self.receiver)),
            implies(
                all_of(trusted, negate(self.delta.idle)),
                self.delta.equals(self.receiver.advice(self.next_bit)),
                negate(self.receiver.correct),
            ),
        )

    def names_sender(self, decoded: Decoded) -> Term:
        """What the receiver makes of T* when that is the sender's guess."""
        return all_of(
            decoded.found,
            iff(decoded.adoptable, self.sender.correct),
            implies(
                decoded.adoptable, decoded.adoption.equals(self.receiver.advice(self.next_bit))
            ),
        )

    def standing(self, rules: Rules) -> Standing:
        if rules.reading.has(Repair.CLEAN_QUESTIONS):
            adoptable, adoption = self.sender.correct, self.receiver.advice(self.next_bit)
        else:
            decoded = self.flight.if_clean
            adoptable, adoption = all_of(decoded.found, decoded.adoptable), decoded.adoption
        positions = {position.role: position for position in (self.sender, self.receiver)}
        return Standing(
            pending=self.pending,
            half=self.sender.half,
            psi={role: position.psi for role, position in positions.items()},
            weight={role: position.weight for role, position in positions.items()},
            correct={role: position.correct for role, position in positions.items()},
            both_empty=all_of(self.sender.empty, self.receiver.empty),
            direct=self.receiver.apply(as_instruction(self.delta), self.next_bit)[1],
            adoptable=adoptable,
            adoption=self.receiver.apply(adoption, self.next_bit)[1],
        )


def initial_state(half: Term, flight: Flight) -> State:
    return State(
        sender=Position.initial(Role.ALICE, half),
        receiver=Position.initial(Role.BOB, half),
        next_bit=True,
        delta=Move(),
        receiver_asked=False,
        flight=flight,
    )


@frozen(kw_only=True, eq=False)
class AbstractRound:
    rules: Rules
    state: State
    previous_outside: Term
    heard: Hearing
    decoded: Decoded
    decoded_is_sender: Term
    senders_next_bit: Term
    next_flight: Mapping[bool, Flight]
    """After heads and after tails."""

    @classmethod
    def fresh(cls, rules: Rules, sender: Role, half: Term) -> "AbstractRound":
        state = State(
            sender=Position.fresh(sender, half),
            receiver=Position.fresh(sender.other, half),
            next_bit=z3.Bool("receivers_next_bit"),
            delta=Move.fresh("sent"),
            receiver_asked=z3.Bool("receiver_asked"),
            flight=Flight.fresh("sent"),
        )
        return cls(
            rules=rules,
            state=state,
            previous_outside=z3.Bool("previous_outside_s"),
            heard=Hearing.fresh("heard", z3.Bool("heard_sent"), z3.Bool("heard_awaited")),
            decoded=Decoded.fresh("decoded"),
            decoded_is_sender=z3.Bool("decoded_is_sender"),
            senders_next_bit=z3.Bool("senders_next_bit"),
            next_flight={True: Flight.fresh("heads"), False: Flight.fresh("tails")},
        )

    def successor(self, heads: bool) -> State:
        instruction, delta = response(self.heard, self.decoded, heads)
        return State(
            sender=self.state.receiver.apply(instruction, self.state.next_bit)[0],
            receiver=self.state.sender,
            next_bit=self.senders_next_bit,
            delta=delta,
            receiver_asked=self.state.delta.idle,
            flight=self.next_flight[heads],
        )

    def constraints(self, closed: bool = False) -> list[Term]:
        state, heard = self.state, self.heard
        arrived = all_of(heard.case_two, heard.is_right(state.pending), state.flight.outside)
        return [
            state.invariant(),
            possible(self.rules, state.pending, heard, closed),
            implies(arrived, self.decoded_is_sender, state.names_sender(state.flight.if_clean)),
            implies(
                self.decoded_is_sender,
                state.names_sender(self.decoded),
                self.decoded.answer.equals(state.sender.advice(self.senders_next_bit)),
            ),
            implies(self.decoded.found, negate(self.decoded.answer.idle)),
            self._next_token_constraint(heads=True),
            self._next_token_constraint(heads=False),
        ]

    def _next_token_constraint(self, heads: bool) -> Term:
        """The next token matches if it is C(v, ••) for the other party's vertex v. Outside S, it
        matches only if it leads to that vertex."""
        receiver, after = self.state.receiver, self.successor(heads)
        instruction, _ = response(self.heard, self.decoded, heads)
        stays = any_of(instruction.idle, after.sender.weight != receiver.weight)
        together = same_transcript(after.sender, after.receiver)
        asks, answers, flight = after.delta.idle, negate(after.delta.idle), after.flight
        leads_there = any_of(all_of(asks, together), all_of(answers, self.decoded_is_sender))
        return all_of(
            implies(all_of(leads_there, stays), flight.matches),
            implies(all_of(flight.matches, flight.outside), leads_there),
        )

    def round(self) -> Round:
        def outcome(heads: bool) -> Outcome:
            instruction, _ = response(self.heard, self.decoded, heads)
            _, effect = self.state.receiver.apply(instruction, self.state.next_bit)
            after = self.successor(heads)
            return Outcome(effect, after.standing(self.rules), after.flight.outside)

        return Round(
            rules=self.rules,
            before=self.state.standing(self.rules),
            heard=self.heard,
            probability=heads_probability(self.rules, self.heard, self.decoded),
            heads=outcome(True),
            tails=outcome(False),
            previous_outside=self.previous_outside,
            round_outside=self.state.flight.outside,
        )
