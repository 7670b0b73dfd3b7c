"""A shape as a real party before a real word, so that the spec's `step` says what a move does.

Both parties always say 1, so a canonical guess is a real one. The code is the numbered one, whose
labels are the same in every layer, and the round is late enough for a token to name any vertex.
"""

from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction
from functools import cache
from typing import Final, NamedTuple

from attrs import evolve

from onesixth.errors import InputError
from onesixth.optimal.moves import ANSWERS, Imitation, Word, hearing_range
from onesixth.optimal.playing import forged_instruction, named_vertex, token_naming
from onesixth.optimal.problem import Model
from onesixth.optimal.reduced_states import (
    Effect,
    Pending,
    Response,
    Shape,
    can_diverge,
    canonical,
    kept,
    party_of_ones,
)
from onesixth_spec.labellings import numbered_code, numbered_edges
from onesixth_spec.layered import LayeredCode
from onesixth_spec.operations import Guess, op_input, otimes
from onesixth_spec.protocol import (
    ARBITRARY_TOKEN,
    PartyState,
    Reaction,
    Setup,
    awaited_token,
    step,
    token_after,
)
from onesixth_spec.received import ReceivedNear
from onesixth_spec.symbols import QUESTION, REWIND, STAY, Message, Token, Transcript
from onesixth_spec.transcript_graph import move

_NO_EDGE: Final = (1, 1)
_OTHER_NO_EDGE: Final = (2, 2)


class StagedReply(NamedTuple):
    """What the receiver is left with, and what it sends."""

    guess: Transcript
    weight_change: int
    message: Message


class StagedReceiver:
    """Use it while the model's constants are `applied`."""

    def __init__(self, model: Model, shape: Shape, weight: int = 0) -> None:
        self._model, self._shape, n0 = model, shape, model.n0
        self._setup = Setup(_code(n0), model.epsilon, model.constants, self._decode)
        self._party = party_of_ones(shape.receiver, n0)
        guess, history = Guess(shape.own.ljust(n0, STAY), weight), ARBITRARY_TOKEN * (n0 // 2)
        self._state = PartyState(guess, history, shape.asked, shape.own_memory.value)
        self._awaited = token_awaited_at(n0, shape.own)
        self._sent = self._pending_message()
        self._range = hearing_range(model, shape.pending)

    def as_heard(self, word: Word) -> Word:
        """Words that differ only in how far out of range the sent codeword is are heard alike."""
        return word._replace(cost=min(word.cost, self._range))

    def chances(self, word: Word) -> Mapping[Response, Fraction]:
        chances: dict[Response, Fraction] = defaultdict(Fraction)
        for chance, reaction in self._step(word):
            chances[self._response(reaction)] += chance
        return chances

    def replies(self, word: Word) -> Mapping[Response, StagedReply]:
        truth, weight = "1" * self._model.n0, self._state.guess.weight
        return {
            self._response(reaction): StagedReply(
                canonical(reaction.state.guess.transcript, truth),
                reaction.state.guess.weight - weight,
                reaction.message,
            )
            for _, reaction in self._step(word)
        }

    def _step(self, word: Word) -> tuple[tuple[Fraction, Reaction], ...]:
        grid = self._model.grid
        near = [(self._sent, word.cost * grid)] if word.cost < self._range else []
        if word.forgery is not Imitation.NONE:
            near.append((self._forged(word.forgery), word.distance * grid))
        return step(self._setup, self._party, self._state, ReceivedNear(tuple(near)))

    def _response(self, reaction: Reaction) -> Response:
        n0, shape, state = self._model.n0, self._shape, reaction.state
        instruction, message = reaction.instruction, reaction.message
        ordered = otimes(self._party, otimes(self._party, self._state.guess, STAY), instruction)
        if (state.guess, state.asked) != (ordered, message.is_question):
            raise InputError(
                "solve cannot follow this variant: its step gives the state of one reaction with "
                "the message of another"
            )
        if not message.is_question:
            is_awaited = message.token == token_awaited_at(n0, shape.other)
            effect = Effect.ANSWER_SENDER if is_awaited else Effect.ANSWER_OTHER
        elif instruction == "0" and can_diverge(n0, shape.receiver, shape.own):
            effect = Effect.DIVERGE
        else:
            effect = {STAY: Effect.STAY, REWIND: Effect.REWIND}.get(instruction, Effect.ADVANCE)
        return Response(effect, kept(state.memory))

    def _decode(self, history: tuple[int, ...]) -> Transcript | None:
        """The vertex at which the last token ends. `Model` admits no ε where CDec differs."""
        n0 = self._model.n0
        edges = numbered_edges(n0, n0, history[-1])
        return next((move(vertex, edge, n0) for vertex, edge in edges), None)

    def _pending_message(self) -> Message:
        shape, n0 = self._shape, self._model.n0
        if shape.pending is Pending.QUESTION:
            return Message(_token_naming(n0, shape.other, (self._awaited,)), QUESTION)
        if shape.pending is Pending.ECHO:
            return Message(self._awaited, QUESTION)
        token = self._awaited if shape.pending is Pending.ANSWER else _OTHER_NO_EDGE
        return Message(token, op_input(party_of_ones(shape.receiver.other, n0), shape.own))

    def _forged(self, forgery: Imitation) -> Message:
        shape, n0 = self._shape, self._model.n0
        if forgery in ANSWERS:
            return Message(self._awaited, forged_instruction(forgery, "1" * n0, shape.own))
        if forgery is Imitation.ASK_NOTHING:
            return Message(_NO_EDGE, QUESTION)
        vertex = named_vertex(forgery, self._party, "1" * n0, shape.own, shape.other)
        return Message(_token_naming(n0, vertex, (self._awaited, self._sent.token)), QUESTION)


@cache
def _code(n0: int) -> LayeredCode[Transcript]:
    """The four layers of one step. Rules that look beyond them could learn of the weight."""
    code = numbered_code(n0)

    def label(layer: int, vertex: Transcript, edge: str) -> int:
        if layer >= n0 + 4:
            raise InputError("solve cannot follow a step that looks ahead to a later step")
        return code.label(layer, vertex, edge)

    return evolve(code, label=label)


@cache
def token_awaited_at(n0: int, guess: Transcript) -> Token:
    return awaited_token(_code(n0), PartyState(Guess(guess.ljust(n0, STAY))))


@cache
def _token_naming(n0: int, vertex: Transcript, avoided: tuple[Token, ...]) -> Token:
    def token_of(start: Transcript, edges: str) -> Token:
        return token_after(_code(n0), n0 + 2, start, edges)

    return token_naming(vertex, n0, n0 // 2 + 2, token_of, avoided)
