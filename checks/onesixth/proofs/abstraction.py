"""The abstract round that a concrete transition of the spec maps to."""

from collections.abc import Mapping

from onesixth.cases.reachable_runs import CorruptedWord
from onesixth.rounds.facts import enters_bad_round
from onesixth.smt.by_hand.any_round import AbstractRound, Flight, State
from onesixth.smt.by_hand.position import Position
from onesixth.smt.by_hand.reaction import Decoded, Hearing, Rules
from onesixth.smt.by_hand.terms import Move
from onesixth_spec.bad_rounds import is_bad_round
from onesixth_spec.execution import Delivery, Instance, Moment
from onesixth_spec.noiseless import Role
from onesixth_spec.operations import op_input, op_target
from onesixth_spec.protocol import Case, Reaction, awaited_token
from onesixth_spec.readings import Reading
from onesixth_spec.received import Received, ReceivedNear
from onesixth_spec.symbols import QUESTION, STAY, Token
from onesixth_spec.transcript_graph import common_length

_UNDECODED = Decoded(False, False, Move(), Move())


def is_heads(reaction: Reaction) -> bool:
    return reaction.instruction != STAY or not reaction.message.is_question


def position_of(instance: Instance, moment: Moment, role: Role) -> Position:
    guess = moment.state(role).guess

    def steps(length: int) -> int:
        """To the party's longest guess of at most this length."""
        return length // 2 if role is Role.BOB else (length + 1) // 2 + (length == instance.n0)

    along = steps(common_length(guess.transcript, instance.truth))
    return Position(
        role=role,
        half=instance.n0 // 2,
        along=along,
        astray=steps(len(guess.transcript)) - along,
        weight=guess.weight,
        psi=moment.psi(role),
    )


def _next_bit(instance: Instance, moment: Moment, role: Role) -> bool:
    return instance.truth[len(moment.state(role).guess.transcript) :].startswith("1")


def _decode(instance: Instance, moment: Moment, token: Token) -> str | None:
    return instance.setup.decode(moment.state(moment.receiver).history + token)


def _decoded(instance: Instance, moment: Moment, transcript: str | None) -> Decoded:
    if transcript is None:
        return _UNDECODED
    party, own = instance.party(moment.receiver), moment.state(moment.receiver).guess.transcript
    return Decoded(
        found=True,
        adoptable=len(transcript) == instance.n0 and party.is_consistent(transcript),
        adoption=Move.of(op_target(transcript, own)),
        answer=Move.of(op_input(party, transcript)),
    )


def state_of(instance: Instance, moment: Moment, received: Received) -> State:
    receiver, sent = moment.state(moment.receiver), moment.message
    return State(
        sender=position_of(instance, moment, moment.sender),
        receiver=position_of(instance, moment, moment.receiver),
        next_bit=_next_bit(instance, moment, moment.receiver),
        delta=Move.of(sent.delta),
        receiver_asked=receiver.asked,
        flight=Flight(
            matches=sent.token == awaited_token(instance.setup.code, receiver),
            outside=not enters_bad_round(instance, moment, received),
            if_clean=_decoded(instance, moment, _decode(instance, moment, sent.token)),
        ),
    )


def hearing_of(
    instance: Instance, moment: Moment, attack: CorruptedWord, reaction: Reaction
) -> Hearing:
    heard = reaction.heard
    awaited = awaited_token(instance.setup.code, moment.state(moment.receiver))
    return Hearing(
        case_one=reaction.case is Case.UPDATE,
        case_two=reaction.case not in (Case.UPDATE, Case.UNREADABLE),
        delta=Move.of(heard.delta if heard else QUESTION),
        sent_token=heard is not None and heard.token == moment.message.token,
        awaited_token=heard is not None and heard.token == awaited,
        distance=attack.received.distance(heard) if heard else attack.corruption,
        corruption=attack.corruption,
    )


def rules_of(instance: Instance, reading: Reading) -> Rules:
    constants, epsilon = instance.setup.constants, instance.setup.epsilon
    return Rules(constants, reading, epsilon, constants.other_token - epsilon)


def abstract_round(
    instance: Instance,
    reading: Reading,
    moment: Moment,
    attack: CorruptedWord,
    sides: Mapping[bool, Delivery],
) -> AbstractRound:
    """`sides` holds the delivery after heads and after tails, where each is possible."""
    some = next(iter(sides.values()))
    heard = hearing_of(instance, moment, attack, some.reaction)
    message = some.reaction.heard
    transcript = _decode(instance, moment, message.token) if message and heard.case_two else None
    # A side that cannot happen is given a round in S, of which the model claims nothing.
    flights = dict.fromkeys((True, False), Flight(True, False, _UNDECODED))
    flights |= {s: state_of(instance, d.after, ReceivedNear()).flight for s, d in sides.items()}
    previous_bad = moment.round > 1 and is_bad_round(instance.setup, moment, moment.round - 1)
    return AbstractRound(
        rules=rules_of(instance, reading),
        state=state_of(instance, moment, attack.received),
        previous_outside=not previous_bad,
        heard=heard,
        decoded=_decoded(instance, moment, transcript),
        decoded_is_sender=transcript == moment.state(moment.sender).guess.transcript,
        senders_next_bit=_next_bit(instance, moment, moment.sender),
        next_flight=flights,
    )
