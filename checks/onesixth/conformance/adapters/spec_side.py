"""Each op of the adapter protocol, answered by the spec."""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import cast

from attrs import asdict

from onesixth.cases.cached_decoding import CachedDecoder, table_setup
from onesixth.conformance.adapters.requests import Code, Near
from onesixth_spec import protocol
from onesixth_spec.constants import PAPER, Constants
from onesixth_spec.decoding import only_vertex
from onesixth_spec.deficit import listed
from onesixth_spec.layered import Word, suffix_distance
from onesixth_spec.noiseless import Party
from onesixth_spec.operations import Guess, op_input, op_target, otimes
from onesixth_spec.protocol import PartyState, Setup
from onesixth_spec.received import ReceivedNear
from onesixth_spec.scaling import scaling_outcome
from onesixth_spec.symbols import Transcript
from onesixth_spec.transcript_graph import evaluate


@lru_cache(maxsize=4)
def setup_for(code: Code, epsilon: Fraction, constants: Constants) -> Setup:
    """Cached, because neighbouring requests mostly decode words with a common prefix."""
    return table_setup(code.layered, epsilon, constants)


def deficits(
    code: Code, word: Word, epsilon: Fraction, constants: Constants = PAPER
) -> dict[Transcript, Fraction]:
    decoder = setup_for(code, epsilon, constants).decode
    return cast(CachedDecoder[dict[Transcript, Fraction]], decoder).state(word)


def state_document(state: PartyState) -> dict[str, object]:
    return {**asdict(state.guess), "history": state.history, "asked": state.asked}


def _step(
    party: Party, code: Code, epsilon: Fraction, state: PartyState, near: Near, constants: Constants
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


OPS: dict[str, Callable[..., object]] = {
    "evaluate": evaluate,
    "op_input": op_input,
    "op_target": op_target,
    "otimes": _otimes,
    "suffix_distance": lambda a, b: suffix_distance(a, b),
    "encode": lambda code, updates: code.layered.encode(updates),
    "list": lambda **request: sorted(listed(deficits(**request))),
    "decode": lambda **request: only_vertex(listed(deficits(**request))),
    "step": _step,
    "scaling": lambda **request: asdict(scaling_outcome(**request)),
}
