"""Each op of the adapter protocol, answered by the implementation."""

from collections.abc import Callable
from fractions import Fraction

from attrs import asdict, astuple

from onesixth.conformance.adapters.requests import Code, Near
from onesixth_impl import api
from onesixth_spec.constants import Constants
from onesixth_spec.noiseless import Party
from onesixth_spec.protocol import PartyState
from onesixth_spec.scaling import Output


def _party(party: Party) -> api.Party:
    return api.Party(party.role.value, party.n0, party.next_bit)


def _code(code: Code) -> api.PortableCode:
    return api.PortableCode(*astuple(code))


def _otimes(party: Party, updates: str, weight: int, instruction: str) -> object:
    updates, weight = api.otimes(_party(party), updates, weight, instruction)
    return {"updates": updates, "weight": weight}


def _step(
    party: Party, code: Code, epsilon: Fraction, state: PartyState, near: Near, constants: Constants
) -> object:
    outcomes = api.step(
        _party(party),
        _code(code),
        epsilon,
        api.State(state.guess.updates, state.guess.weight, state.history, state.asked),
        [(api.Message(message.token, message.delta), distance) for message, distance in near],
        api.Constants(**asdict(constants)),
    )
    return [
        {**each._asdict(), "state": each.state._asdict(), "message": each.message._asdict()}
        for each in outcomes
    ]


def _scaling(
    rho: Fraction, epsilon: Fraction, delta: Fraction, truth: str, outputs: tuple[Output, ...]
) -> object:
    given = [api.Output(*astuple(output)) for output in outputs]
    return api.scaling(rho, epsilon, delta, truth, given)._asdict()


OPS: dict[str, Callable[..., object]] = {
    "evaluate": api.evaluate,
    "op_input": lambda party, transcript: api.op_input(_party(party), transcript),
    "op_target": api.op_target,
    "otimes": _otimes,
    "suffix_distance": lambda a, b: api.suffix_distance(a, b),
    "encode": lambda code, updates: api.encode(_code(code), updates),
    "list": lambda code, word, epsilon: api.list_transcripts(_code(code), word, epsilon),
    "decode": lambda code, word, epsilon: api.decode(_code(code), word, epsilon),
    "step": _step,
    "scaling": _scaling,
}
