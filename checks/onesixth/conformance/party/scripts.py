"""A run of one party, written so that it keeps its sense when messages are taken out of it.

A label depends on its layer, so a script names edges and not labels. In the same way, a coin may
be named by its place beside the probability p.
"""

from collections.abc import Iterable, Iterator
from enum import Enum
from fractions import Fraction
from typing import TypeAlias

from attrs import asdict, frozen

from onesixth.conformance.adapters.requests import Near, RequestedCode, read_request
from onesixth.conformance.adapters.spec_side import SpecParty
from onesixth.conformance.comparison import ComparisonInput
from onesixth.conformance.ops.guesses import played
from onesixth.conformance.ops.model import nudged, present
from onesixth.conformance.ops.receiver import Listener
from onesixth.conformance.ops.transcripts import strings
from onesixth.files.located import Located
from onesixth.files.parties import party_document
from onesixth.files.writing import jsonable
from onesixth_spec.constants import Constants
from onesixth_spec.noiseless import Party
from onesixth_spec.operations import otimes_branch
from onesixth_spec.symbols import BITS, EDGES, QUESTION, STAY, Message, Transcript

Label: TypeAlias = str | int
"""A transcript followed by one edge out of it, or else the label itself."""


class Toss(Enum):
    AT_P = "at p"
    UNDER_P = "just under p"


@frozen
class Codeword:
    labels: tuple[Label, Label] | None
    """`None` stands for the token that the party awaits."""
    delta: str
    distance: Fraction = Fraction(0)


@frozen
class Arrival:
    near: tuple[Codeword, ...] = ()
    coin: Fraction | Toss = Fraction(0)


@frozen
class PartyScript:
    party: Party
    code: RequestedCode
    epsilon: Fraction
    arrivals: tuple[Arrival, ...]
    watched: bool = True
    """Whether the output is asked for after every message, or only at the end."""


@frozen
class SolvedRequest:
    request: ComparisonInput
    result: object
    """The spec's."""
    labels: tuple[str, ...] = ()


JAMMED = Arrival()


def answer(
    delta: str, distance: Fraction = Fraction(0), coin: Fraction | Toss = Fraction(0)
) -> Arrival:
    return Arrival((Codeword(None, delta, distance),), coin)


def question(
    about: Transcript, distance: Fraction = Fraction(0), coin: Fraction | Toss = Fraction(0)
) -> Arrival:
    path = about.rjust(2, STAY)
    labels = path[:-1], path.removeprefix(STAY)
    return Arrival((Codeword(labels, QUESTION, distance),), coin)


def adoptable(party: Party) -> Transcript:
    """A complete transcript that is consistent with the party."""
    return played(party, "1" * party.n0)


def listener_of(spec: SpecParty) -> Listener:
    return Listener(spec.party, spec.code, spec.epsilon, spec.constants, spec.state)


def _near(listener: Listener, codewords: Iterable[Codeword]) -> Near:
    """Without any codeword that no ECC could put so close to the others."""
    code, layer = listener.setup.code, len(listener.state.history)
    near: Near = ()
    for each in codewords:
        if each.labels is None:
            message = listener.answer(each.delta)
        else:
            first, second = (
                code.label(at, label[:-1], label[-1])
                if isinstance(label, str)
                else label % code.size
                for at, label in enumerate(each.labels, layer)
            )
            message = Message((first, second), each.delta)
        if listener.is_possible(more := (*near, (message, each.distance))):
            near = more
    return near


def _coin(coin: Fraction | Toss, chance: Fraction) -> Fraction:
    if isinstance(coin, Fraction):
        return coin
    return chance if coin is Toss.AT_P and chance < 1 else nudged(chance, -1)


def receiving(spec: SpecParty, arrival: Arrival) -> SolvedRequest:
    """Deliver one word to the spec's party."""
    near, before = _near(listener_of(spec), arrival.near), spec.state
    reactions = spec.reactions(near)
    chance = reactions[0][0]
    coin = _coin(arrival.coin, chance)
    reaction = spec.take(reactions, coin)
    case, weight = f"case {reaction.case}", reaction.state.guess.weight
    labels = {
        case: True,
        f"⊗ {otimes_branch(spec.party, before.guess, reaction.instruction)}": True,
        f"{case}, coin at p": coin == chance,
        f"{case}, coin just under p": chance < 1 and coin == nudged(chance, -1),
        "epsilon under 1/1224": spec.epsilon < Fraction(1, 1224),
        "after 100 messages": len(before.history) >= 400,
        "case 2 after 64 symbols": len(before.history) > 64 and reaction.case.startswith("2"),
        **{f"weight over {bound}": weight > bound for bound in (20, 255, 1023)},
    }
    codewords = [{**asdict(message), "distance": distance} for message, distance in near]
    request = {"op": "party_receive", "near": codewords, "coin": coin}
    return SolvedRequest(
        jsonable(request), jsonable(asdict(reaction.message)), tuple(present(labels))
    )


def exchanges(script: PartyScript, constants: Constants) -> Iterator[SolvedRequest]:
    """The requests of a run, each with the spec's result."""
    spec = SpecParty(script.party, script.code, script.epsilon, constants)

    def output(received: int) -> SolvedRequest:
        # Any K that allows the weight will do. It is not the party's own count of messages.
        rounds = 2 * received + 4
        return SolvedRequest(
            {"op": "party_output", "rounds": rounds}, jsonable(spec.output(rounds))
        )

    fields = {"party": party_document(script.party), "code": asdict(script.code)}
    start = {"op": "party_start", **fields, "epsilon": script.epsilon}
    yield SolvedRequest(jsonable(start), jsonable(spec.opening), (f"{script.party.role} starts",))
    for received, arrival in enumerate(script.arrivals):
        if script.watched:
            yield output(received)
        yield receiving(spec, arrival)
    yield output(len(script.arrivals))


def named_codeword(listener: Listener, message: Message, distance: Fraction) -> Codeword:
    """A message that arrives now, with an edge in place of each label that has one."""
    if message == listener.answer(message.delta):
        return Codeword(None, message.delta, distance)
    code, layer = listener.setup.code, len(listener.state.history)

    def named(at: int, label: int) -> Label:
        sources = strings(BITS, min(at, listener.party.n0))
        edges = (t + e for t in sources for e in EDGES if code.label(at, t, e) == label)
        return next(edges, label)

    labels = named(layer, message.token[0]), named(layer + 1, message.token[1])
    return Codeword(labels, message.delta, distance)


def script_of(requests: list[Located], constants: Constants) -> PartyScript:
    """The script of one run's requests, which have been found valid."""
    _, start = read_request(requests[0], constants)
    spec, arrivals = SpecParty(**start), []
    for op, fields in (read_request(request) for request in requests[1:]):
        if op == "party_receive":
            listener, reactions = listener_of(spec), spec.reactions(fields["near"])
            tosses = (toss for toss in Toss if _coin(toss, reactions[0][0]) == fields["coin"])
            near = tuple(named_codeword(listener, *each) for each in fields["near"])
            arrivals.append(Arrival(near, next(tosses, fields["coin"])))
            spec.take(reactions, fields["coin"])
    return PartyScript(spec.party, spec.code, spec.epsilon, tuple(arrivals))
