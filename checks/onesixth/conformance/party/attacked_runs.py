"""Runs drawn from the seed, in which a party talks to the spec's other party under attack."""

from fractions import Fraction

from attrs import evolve

from onesixth.conformance.adapters.requests import MAX_SIZE, RequestedCode
from onesixth.conformance.adapters.spec_side import SpecParty
from onesixth.conformance.ops.guesses import drawn_party, drawn_transcript, table_party
from onesixth.conformance.ops.model import Draw, nudged
from onesixth.conformance.party.scripts import (
    Arrival,
    PartyScript,
    Toss,
    answer,
    listener_of,
    named_codeword,
    question,
    receiving,
)
from onesixth_spec.constants import Constants
from onesixth_spec.noiseless import Role
from onesixth_spec.symbols import DELTAS, Message

_EPSILONS = tuple(map(Fraction, ("1/12", "1/7", "1/8", "1/20", "1/200", "1/2000", "1/6000")))
_ATTACKS = ("none", "none", "none", "noise", "noise", "jam", "answer", "question", "half a token")


def _distance(draw: Draw, radius: Fraction) -> Fraction:
    share = radius * Fraction(draw.below(12), 12)
    return draw.choice((share, share, share, radius, nudged(radius, -1), nudged(radius, 1)))


def _arrival(draw: Draw, attack: str, receiver: SpecParty, sent: Message) -> Arrival:
    listener = listener_of(receiver)
    outer, inner = receiver.constants.update_radius, listener.question_radius
    coin: Fraction | Toss = Fraction(draw.below(24), 24)
    if draw.one_in(3):
        coin = draw.choice(list(Toss))
    honest = named_codeword(listener, sent, Fraction(0))
    match attack:
        case "none":
            return Arrival((honest,), coin)
        case "noise":
            distance = _distance(draw, draw.choice((inner, outer)))
            return Arrival((evolve(honest, distance=distance),), coin)
        case "jam":
            return Arrival((), coin)
        case "answer":
            (forged,) = answer(draw.choice(DELTAS), _distance(draw, outer)).near
        case "question":
            length = receiver.party.n0 - draw.choice((0, 0, 1, 2))
            about = drawn_transcript(draw, receiver.party, length)
            (forged,) = question(about, _distance(draw, inner)).near
        case _:
            forged = named_codeword(listener, listener.garbled(sent, [draw.below(2)]), inner / 2)
    # The word may still be near the one that was sent, if the ECC's distances allow it.
    near = (forged, evolve(honest, distance=outer * 19 / 20))
    return Arrival(near[:: -1 if forged.distance > outer / 2 and draw.one_in(2) else 1], coin)


def attacked_run(
    draw: Draw, constants: Constants, length: int, n0s: tuple[int, ...]
) -> PartyScript:
    """What one party receives in `length` turns. An attack lasts for a few messages."""
    party = drawn_party(draw, n0s)
    code = RequestedCode(
        draw.below(1000), draw.choice((MAX_SIZE, MAX_SIZE, 2**16, 256, 32)), party.n0
    )
    epsilon = draw.choice(_EPSILONS)
    sides = {
        each.role: SpecParty(each, code, epsilon, constants)
        for each in (party, table_party(party.role.other, party.n0, draw.below(256)))
    }
    sender, attack, arrivals = Role.ALICE, "none", list[Arrival]()
    while len(arrivals) < length:
        attack = draw.choice(_ATTACKS) if draw.one_in(2) else attack
        receiver, sent = sides[sender.other], sides[sender].sent
        assert sent
        arrival = _arrival(draw, attack, receiver, sent)
        receiving(receiver, arrival)
        arrivals += [arrival] * (sender is not party.role)
        sender = sender.other
    return PartyScript(party, code, epsilon, tuple(arrivals), watched=not draw.one_in(3))
