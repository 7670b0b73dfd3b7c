"""Each op of the adapter protocol, answered by the spec."""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import Any, cast

from attrs import asdict, evolve

from onesixth.cases.arrivals import receive
from onesixth.cases.cached_decoding import CachedDecoder, table_setup
from onesixth.cases.listeners import Listener, Near
from onesixth.conformance.adapters.kept_party import KeptParty
from onesixth.conformance.adapters.requests import ECC_CODES, RequestedCode
from onesixth_spec import protocol
from onesixth_spec.concatenated_ecc import ConcatenatedEcc
from onesixth_spec.constants import PAPER, Constants
from onesixth_spec.decoding import only_vertex
from onesixth_spec.deficit import listed
from onesixth_spec.layered import LayeredCode, Word, suffix_distance
from onesixth_spec.noiseless import Party, Role
from onesixth_spec.operations import Guess, op_input, op_target, otimes
from onesixth_spec.protocol import PartyState, Setup
from onesixth_spec.received import Received, ReceivedBits, ReceivedNear
from onesixth_spec.scaling import scaling_outcome
from onesixth_spec.symbols import Message, Token, Transcript
from onesixth_spec.transcript_graph import evaluate, transcript_graph

UNAWAITED: Token = (0, 0)
"""`heard_in` measures the word against this token, in a party that awaits none."""


@lru_cache(maxsize=512)
def setup_for(code: RequestedCode, epsilon: Fraction, constants: Constants) -> Setup:
    """Cached, because many requests decode one word, or words with a common prefix."""
    return table_setup(code.layered, epsilon, constants)


def deficits(
    code: RequestedCode, word: Word, epsilon: Fraction, constants: Constants = PAPER
) -> dict[Transcript, Fraction]:
    decoder = setup_for(code, epsilon, constants).decode
    return cast(CachedDecoder[dict[Transcript, Fraction]], decoder).state(word)


def state_document(state: PartyState) -> dict[str, object]:
    return {**asdict(state.guess), "history": state.history, "asked": state.asked}


def _step(
    party: Party,
    code: RequestedCode,
    epsilon: Fraction,
    state: PartyState,
    near: Near,
    constants: Constants,
) -> object:
    reactions = protocol.step(setup_for(code, epsilon, constants), party, state, ReceivedNear(near))
    return [
        {
            "probability": probability,
            "case": reaction.case,
            "state": state_document(reaction.state),
            "message": asdict(reaction.message),
        }
        for probability, reaction in reactions
    ]


def _otimes(party: Party, updates: str, weight: int, instruction: str) -> object:
    return asdict(otimes(party, Guess(updates, weight), instruction))


class _SpecParty:
    def __init__(
        self, party: Party, code: RequestedCode, epsilon: Fraction, constants: Constants
    ) -> None:
        setup = setup_for(code, epsilon, constants)
        self._listener = Listener(setup, party)
        self.opening = asdict(protocol.opening(setup)[1]) if party.role is Role.ALICE else None

    def receive(self, near: Near, coin: Fraction) -> object:
        reception = receive(self._listener, near, coin)
        self._listener = reception.after
        return asdict(reception.reaction.message)

    def output(self, rounds: int) -> object:
        return asdict(protocol.output(self._listener.state, rounds))


def heard_in(
    word: Received, awaited: Token | None, epsilon: Fraction, constants: Constants
) -> dict[str, Any] | None:
    """The message that `step` takes a word for, in a party that awaits the given token."""
    labels = awaited or UNAWAITED
    code = LayeredCode(transcript_graph(2), 1 + max(labels), lambda layer, *_: labels[layer % 2])
    setup = Setup(code, epsilon, constants, lambda _word: None)
    bob, state = (
        Party(Role.BOB, 2, lambda _: 0),
        evolve(protocol.first_state(setup), asked=awaited is not None),
    )
    (_, reaction), *_ = protocol.step(setup, bob, state, word)
    if reaction.heard is None:
        return None
    return {**asdict(reaction.heard), "distance": word.distance(reaction.heard)}


def _ecc_encode(size: int, epsilon: Fraction, message: Message) -> str:
    ecc = ConcatenatedEcc.over_alphabet(size, epsilon)
    return format(ecc.encode(message), f"0{ecc.length}b")[::-1]


def _ecc_decode(
    size: int, epsilon: Fraction, word: str, awaited: Token | None, constants: Constants
) -> object:
    ecc = ConcatenatedEcc.over_alphabet(size, epsilon)
    if len(word) != ecc.length:
        raise ValueError(f"a word of this ECC has {ecc.length} bits")
    return heard_in(ReceivedBits(ecc, int(word[::-1], 2)), awaited, epsilon, constants)


OPS: dict[str, Callable[..., object]] = {
    "evaluate": evaluate,
    # Looked up at each call, since a variant may have replaced them.
    "op_input": lambda party, transcript: op_input(party, transcript),
    "op_target": lambda target, transcript: op_target(target, transcript),
    "otimes": _otimes,
    "suffix_distance": lambda a, b: suffix_distance(a, b),
    "encode": lambda code, updates: code.layered.encode(updates),
    "list": lambda **request: sorted(listed(deficits(**request))),
    "decode": lambda **request: only_vertex(listed(deficits(**request))),
    "step": _step,
    "scaling": lambda **request: asdict(scaling_outcome(**request)),
}
"""Those with one right result for each request."""


def all_ops() -> dict[str, Callable[..., object]]:
    ecc: dict[str, Callable[..., object]]
    ecc = {"ecc_codes": lambda: ECC_CODES, "ecc_encode": _ecc_encode, "ecc_decode": _ecc_decode}
    return {**OPS, **KeptParty(_SpecParty).ops, **ecc}
