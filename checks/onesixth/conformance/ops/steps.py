"""Requests for Protocol 3's reaction to one message."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import cycle, permutations, product

from attrs import asdict, field, frozen

from onesixth.cases.draws import Draw
from onesixth.cases.guesses import (
    WEIGHTS,
    drawn_party,
    own_positions,
    played,
    table_party,
)
from onesixth.cases.listeners import Listener, Near, drawn_near, drawn_state
from onesixth.conformance.adapters.requests import MAX_SIZE, RequestedCode, near_document
from onesixth.conformance.adapters.spec_side import setup_for, state_document
from onesixth.conformance.comparison import ComparisonInput
from onesixth.conformance.ops.model import Op
from onesixth.conformance.ops.step_labels import REQUIRED, step_is_well_posed, step_labels
from onesixth.conformance.ops.transcripts import strings
from onesixth.files.parties import party_document
from onesixth_spec.constants import Constants
from onesixth_spec.noiseless import Role
from onesixth_spec.symbols import BITS, DELTAS, QUESTION, Message, Transcript
from onesixth_spec.transcript_graph import tree_distance

_EPSILONS = tuple(map(Fraction, ["1/12", "1/200", "1/10", "1/20", "1/7", "1/100", "1/8", "1/30"]))
_ZERO = Fraction(0)


@frozen
class _Receiver(Listener):
    """A listener on the portable code, which a request can name."""

    code: RequestedCode = field(kw_only=True)

    def request(self, near: Near) -> ComparisonInput:
        return {
            "party": party_document(self.party),
            "code": asdict(self.code),
            "epsilon": self.setup.epsilon,
            "state": state_document(self.state),
            "near": near_document(near),
        }


Scene = tuple[_Receiver, Near]


def _listener(
    role: Role, n0: int, script: str, epsilon: Fraction, constants: Constants, seed: int = 0
) -> _Receiver:
    """A party after a script: a δ is an answer to it, `x` is noise, and `q` is a question."""
    code = RequestedCode(seed, MAX_SIZE, n0)
    listener = _Receiver(
        setup_for(code, epsilon, constants), table_party(role, n0, seed), code=code
    )
    # Bob accepts no answer before he has asked.
    for event in "x" + script if role is Role.BOB and script else script:
        if event == "q":
            other = "" if listener.state.guess.transcript else "1"
            listener = listener.after(listener.question(other))
        else:
            listener = listener.after(None if event == "x" else listener.answer(event))
    return listener


def _targets(listener: _Receiver) -> list[Transcript]:
    """A transcript of each kind that a question might decode to."""
    party, own = listener.party, listener.state.guess.transcript
    complete = [played(party, own.ljust(party.n0, bit)) for bit in BITS]
    complete += [played(party, bit * party.n0) for bit in BITS]
    forged = [played(party, complete[0], [at]) for at in own_positions(party, party.n0)]
    partial = [complete[1][:size] for size in range(max(0, party.n0 - 3), party.n0)]
    return list(dict.fromkeys([*complete, *forged, *partial, forged[0][:-1], ""]))


def _radii(listener: _Receiver) -> Iterator[Scene]:
    """Every kind of message at every distance that borders on a radius."""
    within, beyond = listener.bordering_distances()
    targets = _targets(listener)
    messages = [listener.answer("0"), listener.answer(QUESTION)]
    messages += [listener.question(targets[0]), listener.question("")]
    for message, distance in product(messages, within + beyond):
        yield listener, ((message, distance),)


def _messages(listener: _Receiver, turn: int) -> Iterator[Scene]:
    """Every kind of message once, at distances that change with each `turn`."""
    within, beyond = listener.bordering_distances()
    inside = cycle(within[turn % 3 :] + within[: turn % 3])
    anywhere = cycle(beyond[turn % 4 : -1] + within)
    yield from ((listener, ((listener.answer(each), next(anywhere)),)) for each in DELTAS)
    messages = [listener.answer(QUESTION), listener.answer(DELTAS[turn % 3])]
    messages += map(listener.question, _targets(listener))
    yield from ((listener, ((message, next(inside)),)) for message in messages)


def _strangers(listener: _Receiver) -> Iterator[Scene]:
    """Messages under tokens that the party might mistake for the one that it awaits."""
    answer, question = listener.answer("1"), listener.question("1")
    tokens = [listener.garbled(answer, at).token for at in ([0], [1], [0, 1])]
    tokens += [answer.token[::-1], (0, 0), question.token]
    tokens += [(answer.token[0], answer.token[1] ^ 1 << bits) for bits in (8, 16, 31)]
    if history := listener.state.history:
        tokens.append((history[-2], history[-1]))
    yield listener, ()
    for token, delta in zip(tokens, cycle("10<")):
        yield listener, ((Message(token, delta), _ZERO),)
    for token in tokens[:5]:
        yield listener, ((Message(token, QUESTION), listener.question_radius / 2),)


def _crowds(listener: _Receiver) -> Iterator[Scene]:
    """Words near several codewords at once, listed in each order."""
    outer, inner = listener.update_radius, listener.question_radius
    apart = listener.setup.constants.other_token - listener.setup.epsilon
    answer, question = listener.answer("<"), listener.question("")
    stranger, high = listener.garbled(listener.answer("0"), [0, 1]), outer * 19 / 20
    for near in (
        [(answer, high), (question, apart - high)],
        [(answer, apart - high), (question, high)],
        [(answer, outer), (question, inner)],
        [(answer, outer), (listener.answer(QUESTION), outer)],
        [(stranger, outer), (question, inner)],
        [(stranger, apart / 2), (question, apart / 2)],
        [(stranger, apart / 2), (question, apart / 2), (answer, high)],
    ):
        yield from ((listener, order) for order in list(permutations(near))[:3])


def _far_questions(listener: _Receiver, garbled: list[int]) -> Iterator[Scene]:
    """Questions about distant transcripts, which decode only if the history supports them."""
    own = listener.state.guess.transcript
    by_distance = {tree_distance(own, each): each for each in strings(BITS, listener.party.n0)}
    for distance in sorted(by_distance)[-5:]:
        question = listener.garbled(listener.question(by_distance[distance]), garbled)
        yield listener, ((question, _ZERO),)


def _scenes(constants: Constants) -> Iterator[Scene]:
    epsilons = cycle(_EPSILONS)
    for turn, (role, script) in enumerate(product(Role, ("", "x", "q", "1", "1q", "<"))):
        listener = _listener(role, 2, script, next(epsilons), constants, turn)
        yield from _messages(listener, turn)
        if script in ("x", "q", "1"):
            yield from _radii(listener)
        if script in ("x", "q"):
            yield from _strangers(listener)
            yield from _crowds(listener)
    for role, weight in zip(cycle(Role), WEIGHTS):
        listener = _listener(role, 2, "0", _EPSILONS[0], constants).weighted(weight)
        messages = [listener.answer("1"), listener.answer("<")]
        messages += map(listener.question, _targets(listener)[:2])
        yield from ((listener, ((message, listener.question_radius),)) for message in messages)
    for turn, (role, script) in enumerate(product(Role, ("", "0", "<", "10", "01?", "11q"))):
        yield from _messages(_listener(role, 4, script, next(epsilons), constants, turn), turn)
    for role, epsilon in product(Role, (Fraction(1, 7), Fraction(1, 8), Fraction(1, 200))):
        yield from _far_questions(_listener(role, 4, "10x", epsilon, constants), [0])
    # A clean question's path can fall far behind before its last two edges, and even too far.
    yield from _far_questions(_listener(Role.ALICE, 6, "000xxx", Fraction(1, 7), constants), [])
    for turn, role in enumerate(Role):
        yield from _messages(_listener(role, 6, "0" if turn else "01", _EPSILONS[1], constants), 1)
    for role, length in zip(Role, (17, 65), strict=True):
        listener = _listener(role, 2, "x" * length, Fraction(1, 7), constants)
        for message in (listener.answer("1"), *map(listener.question, _targets(listener)[:3])):
            yield listener, ((message, _ZERO),)
    # Theorem 6.6 says something only for an ε under 1/1224.
    for role, inverse in zip(Role, (1225, 6000), strict=True):
        listener = _listener(role, 2, "x", Fraction(1, inverse), constants)
        yield from _radii(listener)
        yield listener, ((listener.garbled(listener.question(""), [1]), _ZERO),)
    listener = _listener(Role.ALICE, 8, "0", _EPSILONS[1], constants)
    complete = _targets(listener)[0]
    for target in (complete, complete[:-1], played(listener.party, "0" * 8, [6])):
        yield listener, ((listener.question(target), _ZERO),)


def _boundary(constants: Constants) -> Iterator[ComparisonInput]:
    return (each.request(near) for each, near in _scenes(constants) if each.is_possible(near))


def variant_boundary(constants: Constants) -> Iterator[ComparisonInput]:
    """A few requests for each case, and words that only a variant's radii put near two messages."""
    listener = _listener(Role.BOB, 2, "x", _EPSILONS[0], constants)
    scenes = [near for _, near in (*_radii(listener), *_messages(listener, 2))]
    answers = [listener.answer(delta) for delta in "0<"]
    questions = [listener.question(target) for target in _targets(listener)[:2]]
    for pair in (*permutations(answers), *permutations(questions)):
        for distances in product((Fraction(1, 12), Fraction(2, 12)), repeat=2):
            scenes.append(tuple(zip(pair, distances, strict=True)))
    return (listener.request(near) for near in scenes if listener.is_possible(near))


def _sample(draw: Draw, constants: Constants) -> ComparisonInput:
    party = drawn_party(draw, (2, 2, 4))
    code = RequestedCode(draw.below(1000), draw.choice((MAX_SIZE, 64, 256, 16, 2**16)), party.n0)
    setup = setup_for(code, draw.choice(_EPSILONS), constants)
    listener = _Receiver(setup, party, drawn_state(draw, setup, party), code=code)
    return listener.request(drawn_near(draw, listener))


STEP = Op(
    name="step",
    definition="Protocol 3",
    scope="reachable states at n0 ≤ 8 and ε ≥ 1/6000, words at and around each radius",
    boundary=_boundary,
    sample=_sample,
    labels=step_labels,
    required=REQUIRED,
    well_posed=step_is_well_posed,
    scattered=120,
    examples=100,
    effort=2.5,
)
