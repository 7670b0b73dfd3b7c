"""The script of one party's run, turned into an adapter's requests and back."""

from collections.abc import Iterator
from fractions import Fraction

from attrs import asdict, frozen

from onesixth.cases.arrivals import (
    AWAITED,
    Arrival,
    Codeword,
    Label,
    Reception,
    Toss,
    near_of,
    receive,
)
from onesixth.cases.draws import nudged
from onesixth.cases.listeners import Listener
from onesixth.conformance.adapters.requests import RequestedCode, near_document, read_request
from onesixth.conformance.adapters.spec_side import setup_for
from onesixth.conformance.comparison import ComparisonInput, present
from onesixth.conformance.ops.transcripts import strings
from onesixth.files.located import Located
from onesixth.files.parties import party_document
from onesixth.files.writing import jsonable
from onesixth_spec.constants import Constants
from onesixth_spec.noiseless import Party, Role
from onesixth_spec.operations import otimes_branch
from onesixth_spec.protocol import opening, output
from onesixth_spec.symbols import BITS, EDGES, STAY, Message


@frozen
class PartyScript:
    party: Party
    code: RequestedCode
    epsilon: Fraction
    arrivals: tuple[Arrival, ...] = ()
    watched: bool = True
    """Whether the output is asked for after every message, or only at the end."""

    def listener(self, constants: Constants) -> Listener:
        return Listener(setup_for(self.code, self.epsilon, constants), self.party)


@frozen
class SolvedRequest:
    request: ComparisonInput
    result: object
    """The spec's."""
    labels: tuple[str, ...] = ()


def solved_start(script: PartyScript, constants: Constants) -> SolvedRequest:
    role, setup = script.party.role, script.listener(constants).setup
    fields = {"party": party_document(script.party), "code": asdict(script.code)}
    request = {"op": "party_start", **fields, "epsilon": script.epsilon}
    first = asdict(opening(setup)[1]) if role is Role.ALICE else None
    return SolvedRequest(jsonable(request), jsonable(first), (f"{role} starts",))


def solved_receive(reception: Reception) -> SolvedRequest:
    party, before, reaction = reception.before.party, reception.before.state, reception.reaction
    coin, chance = reception.coin, reception.chance
    case, weight = f"case {reaction.case}", reaction.state.guess.weight
    labels = {
        case: True,
        f"⊗ {otimes_branch(party, before.guess, reaction.instruction)}": True,
        f"{case}, coin at p": coin == chance,
        f"{case}, coin just under p": chance < 1 and coin == nudged(chance, -1),
        "epsilon under 1/1224": reception.before.setup.epsilon < Fraction(1, 1224),
        "after 100 messages": len(before.history) >= 400,
        "case 2 after 64 symbols": len(before.history) > 64 and reaction.case.startswith("2"),
        **{f"weight over {bound}": weight > bound for bound in (20, 255, 1023)},
    }
    request = {"op": "party_receive", "near": near_document(reception.near), "coin": coin}
    return SolvedRequest(
        jsonable(request), jsonable(asdict(reaction.message)), tuple(present(labels))
    )


def solved_output(listener: Listener, received: int) -> SolvedRequest:
    # Any K that allows the weight will do. It is not the party's own count of messages.
    rounds = 2 * received + 4
    result = asdict(output(listener.state, rounds))
    return SolvedRequest({"op": "party_output", "rounds": rounds}, jsonable(result))


def exchanges(script: PartyScript, constants: Constants) -> Iterator[SolvedRequest]:
    """The requests of a run, each with the spec's result."""
    listener = script.listener(constants)
    yield solved_start(script, constants)
    for received, arrival in enumerate(script.arrivals):
        if script.watched:
            yield solved_output(listener, received)
        near = listener.possible_part(near_of(listener, arrival))
        reception = receive(listener, near, arrival.coin)
        yield solved_receive(reception)
        listener = reception.after
    yield solved_output(listener, len(script.arrivals))


def named_codeword(listener: Listener, message: Message, distance: Fraction) -> Codeword:
    """A message that arrives now, with a name in place of each label that some edge carries."""
    if message == listener.answer(message.delta):
        return Codeword(AWAITED, message.delta, distance)
    code, layer = listener.setup.code, len(listener.state.history)

    def named(place: int) -> Label:
        for source in strings(BITS, min(layer + place, listener.party.n0)):
            for edge in EDGES:
                if code.label(layer + place, source, edge) == message.token[place]:
                    return f"{source}:{STAY + edge if place else edge + STAY}"
        return message.token[place]

    return Codeword((named(0), named(1)), message.delta, distance)


def script_of(requests: list[Located], constants: Constants) -> PartyScript:
    """The script of one run's requests, which have been found valid."""
    _, start = read_request(requests[0])
    party, code, epsilon = start["party"], start["code"], start["epsilon"]
    listener, arrivals = PartyScript(party, code, epsilon).listener(constants), []
    for op, fields in map(read_request, requests[1:]):
        if op == "party_receive":
            reception = receive(listener, fields["near"], fields["coin"])
            tosses = (toss for toss in Toss if toss.coin(reception.chance) == reception.coin)
            near = tuple(named_codeword(listener, *each) for each in reception.near)
            arrivals.append(Arrival(near, next(tosses, reception.coin)))
            listener = reception.after
    return PartyScript(party, code, epsilon, tuple(arrivals))
