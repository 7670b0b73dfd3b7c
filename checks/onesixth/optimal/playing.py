"""A strategy's forgeries, translated to a run with real inputs."""

from collections.abc import Callable, Collection
from itertools import product

from onesixth.errors import InputError
from onesixth.optimal.moves import Imitation
from onesixth_spec.noiseless import Party
from onesixth_spec.operations import op_target
from onesixth_spec.symbols import EDGES, REWIND, Token, Transcript
from onesixth_spec.transcript_graph import move

_OTHER_BIT = {"0": "1", "1": "0"}
_PAIRS = tuple(product(EDGES, repeat=2))


def forged_instruction(forgery: Imitation, truth: Transcript, guess: Transcript) -> str:
    """The instruction that a forged answer carries, or that a lure brings about."""
    if forgery in (Imitation.ANSWER_REWIND, Imitation.LURE_REWIND):
        return REWIND
    right = op_target(truth, guess) if truth.startswith(guess) else "1"
    return right if forgery in (Imitation.ANSWER_RIGHT, Imitation.LURE_RIGHT) else _OTHER_BIT[right]


def named_vertex(
    forgery: Imitation, receiver: Party, truth: Transcript, own: Transcript, other: Transcript
) -> Transcript:
    """What a forged question is about, given the receiver's own guess and the sender's."""
    if forgery is Imitation.ASK_SENDER:
        return other
    if forgery is Imitation.ASK_OTHER:
        return "" if other else "1"
    instruction = forged_instruction(forgery, truth, own)
    if instruction == REWIND:
        last = max((i for i in range(len(own)) if not receiver.speaks_after(i)), default=None)
        vertex = "" if last is None else own[:last] + _OTHER_BIT[own[last]]
    else:
        vertex = move(own, instruction, receiver.n0)
    while len(vertex) < receiver.n0:
        vertex += receiver.says(vertex) if receiver.speaks_after(len(vertex)) else "1"
    return vertex


def token_naming(
    vertex: Transcript,
    n0: int,
    round_number: int,
    token_of: Callable[[Transcript, str], Token],
    avoided: Collection[Token],
) -> Token:
    """A token of this round that ends at `vertex`, from the labels of two edges out of a vertex."""
    for start, (first, second) in product((vertex, vertex[:-1], vertex[:-2]), _PAIRS):
        ends_there = move(move(start, first, n0), second, n0) == vertex
        if ends_there and len(start) <= 2 * round_number - 2:
            token = token_of(start, first + second)
            if token not in avoided:
                return token
    raise InputError(f"the strategy names {vertex!r} in round {round_number}, which no token can")
