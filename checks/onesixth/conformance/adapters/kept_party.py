"""The three ops of a whole party, for a side that keeps one between requests."""

from collections.abc import Callable
from fractions import Fraction
from typing import Protocol

from onesixth.cases.listeners import Near
from onesixth.conformance.adapters.requests import RequestedCode, most_messages
from onesixth.errors import InputError
from onesixth_spec.constants import Constants
from onesixth_spec.noiseless import Party


class ServedParty(Protocol):
    """Each result is in the form of the adapter protocol."""

    @property
    def opening(self) -> object: ...

    def receive(self, near: Near, coin: Fraction) -> object: ...

    def output(self, rounds: int) -> object: ...


class KeptParty:
    """Refuses what no single request shows to be wrong. A refusal leaves the party as it was."""

    def __init__(
        self, new_party: Callable[[Party, RequestedCode, Fraction, Constants], ServedParty]
    ):
        self._new_party = new_party
        self._party: ServedParty | None = None
        self._size = self._most = self._received = 0

    @property
    def ops(self) -> dict[str, Callable[..., object]]:
        return {
            "party_start": self._start,
            "party_receive": self._receive,
            "party_output": lambda rounds: self.party.output(rounds),
        }

    @property
    def party(self) -> ServedParty:
        if self._party is None:
            raise InputError("request: there is no party yet; send party_start first")
        return self._party

    def _start(
        self, party: Party, code: RequestedCode, epsilon: Fraction, constants: Constants
    ) -> object:
        self._party = self._new_party(party, code, epsilon, constants)
        self._size, self._most, self._received = code.size, most_messages(party.n0), 0
        return self._party.opening

    def _receive(self, near: Near, coin: Fraction) -> object:
        party = self.party
        if any(max(message.token) >= self._size for message, _ in near):
            raise InputError(f"request: near: a label must be below the code's size, {self._size}")
        if self._received == self._most:
            raise InputError(f"request: at this n0, a party takes at most {self._most:,} messages")
        self._received += 1
        return party.receive(near, coin)
