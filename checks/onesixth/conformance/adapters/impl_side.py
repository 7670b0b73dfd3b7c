"""Each op of the adapter protocol, answered by the implementation."""

from collections.abc import Callable
from fractions import Fraction

from attrs import asdict, astuple

from onesixth.cases.listeners import Near
from onesixth.conformance.adapters.kept_party import KeptParty
from onesixth.conformance.adapters.requests import ECC_CODES, RequestedCode, most_messages
from onesixth_impl import api
from onesixth_impl.protocol.lone_party import LoneParty
from onesixth_spec.constants import Constants
from onesixth_spec.noiseless import Party
from onesixth_spec.protocol import PartyState
from onesixth_spec.scaling import Output
from onesixth_spec.symbols import Message, Token


def _party(party: Party) -> api.Party:
    return api.Party(party.role.value, party.n0, party.next_bit)


def _code(code: RequestedCode) -> api.PortableCode:
    return api.PortableCode(*astuple(code))


def _near(near: Near) -> list[tuple[api.Message, Fraction]]:
    return [(api.Message(message.token, message.delta), distance) for message, distance in near]


def _otimes(party: Party, updates: str, weight: int, instruction: str) -> object:
    updates, weight = api.otimes(_party(party), updates, weight, instruction)
    return {"updates": updates, "weight": weight}


def _step(
    party: Party,
    code: RequestedCode,
    epsilon: Fraction,
    state: PartyState,
    near: Near,
    constants: Constants,
) -> object:
    outcomes = api.step(
        _party(party),
        _code(code),
        epsilon,
        api.State(state.guess.updates, state.guess.weight, state.history, state.asked),
        _near(near),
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


class _EngineParty:
    """The compiled engine with its incremental decoder, as `onesixth run` uses it."""

    def __init__(
        self, party: Party, code: RequestedCode, epsilon: Fraction, constants: Constants
    ) -> None:
        self._party = LoneParty(
            *_party(party),
            code=_code(code),
            epsilon=epsilon,
            most=most_messages(party.n0),
            constants=api.Constants(**asdict(constants)),
        )
        self.opening = self._party.opening and self._party.opening._asdict()

    def receive(self, near: Near, coin: Fraction) -> object:
        return self._party.receive(_near(near), coin)._asdict()

    def output(self, rounds: int) -> object:
        return self._party.output(rounds)._asdict()


def _ecc_encode(size: int, epsilon: Fraction, message: Message) -> str:
    return api.ecc_encode(size, epsilon, api.Message(message.token, message.delta))


def _ecc_decode(
    size: int, epsilon: Fraction, word: str, awaited: Token | None, constants: Constants
) -> object:
    heard = api.ecc_decode(size, epsilon, word, awaited, api.Constants(**asdict(constants)))
    if heard is None:
        return None
    message, distance = heard
    return {**message._asdict(), "distance": distance}


_OPS: dict[str, Callable[..., object]] = {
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


def all_ops() -> dict[str, Callable[..., object]]:
    ecc: dict[str, Callable[..., object]]
    ecc = {"ecc_codes": lambda: ECC_CODES, "ecc_encode": _ecc_encode, "ecc_decode": _ecc_decode}
    return {**_OPS, **KeptParty(_EngineParty).ops, **ecc}
