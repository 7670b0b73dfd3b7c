"""The noiseless protocols that a simulation can carry."""

from collections.abc import Callable
from os import PathLike
from pathlib import Path
from typing import TypeAlias

from attrs import field, frozen

from onesixth.errors import InputError, quoted, suggestion
from onesixth.files.documents import read_json
from onesixth.files.located import normal_name
from onesixth.files.numbers import checked_even
from onesixth.files.parties import read_table
from onesixth.runtime.user_functions import guarded, load_name, python_file
from onesixth_impl.mixing import derive_key, draw
from onesixth_impl.transcripts.store import NextBit, RandomBits
from onesixth_spec.noiseless import Party, Role

FORMAT = 1
DEFAULT_N0 = 32
MOST_N0 = 10**8
POINTER_BITS = 8


@frozen
class NoiselessProtocol:
    """Two parties with their inputs fixed, who take turns to send one bit. Alice starts, with a 1.

    Args:
        n0: The number of bits that they send in all, which is even.
        alice: Is given the transcript so far, as a string, and returns her next bit.
        bob: The same for him.
        name: What results and messages call the protocol.
    """

    n0: int
    alice: NextBit
    bob: NextBit
    name: str = field(default="custom", kw_only=True)

    def __attrs_post_init__(self) -> None:
        checked_even(self.n0, "n0", MOST_N0)
        if self.alice("") != 1:
            raise InputError(
                f"{self.name}: Alice's first bit must be 1; begin with a fixed 1 and 0"
            )

    def party(self, role: Role) -> Party:
        """Alice or Bob, as `role` says, in the form that the spec takes."""
        next_bit = self.alice if role is Role.ALICE else self.bob

        def checked(transcript: str) -> int:
            if (bit := next_bit(transcript)) not in (0, 1):
                raise InputError(f"a party's next bit must be 0 or 1, not {bit!r:.40}")
            return int(bit)

        return Party(role, self.n0, checked)


ProtocolChoice: TypeAlias = str | PathLike[str] | NoiselessProtocol
_Sides: TypeAlias = tuple[NextBit, NextBit]


def _random(_n0: int, key: int) -> _Sides:
    return RandomBits(key), RandomBits(key)


def _with_opening(alice: NextBit, bob: NextBit) -> _Sides:
    """Put the bits 1 and 0 first, and hide them from the two functions."""
    return (
        lambda transcript: alice(transcript[2:]) if transcript else 1,
        lambda transcript: bob(transcript[2:]) if len(transcript) > 1 else 0,
    )


def _exchange(_n0: int, key: int) -> _Sides:
    """Each party sends a message of its own, whatever it hears."""

    def next_bit(transcript: str) -> int:
        return draw(key, len(transcript)) & 1

    return _with_opening(next_bit, next_bit)


def _equality(n0: int, key: int) -> _Sides:
    """Alice sends x, and after each bit Bob says whether it agrees with y so far.

    For half of all seeds x = y. For the others they differ in one place.
    """
    difference = draw(key, n0) % max(n0 - 2, 1)
    y = bytearray()

    def bob(transcript: str) -> int:
        heard = transcript[::2].encode()
        y.extend(b"01"[draw(key, i) & 1 ^ (i == difference)] for i in range(len(y), len(heard)))
        return int(y.startswith(heard))

    return _with_opening(lambda transcript: draw(key, len(transcript) // 2) & 1, bob)


def _pointer_chasing(_n0: int, key: int) -> _Sides:
    """By turns, each party sends its function's value at the last pointer. The other sends 0."""

    def next_bit(transcript: str) -> int:
        slot, speaker = divmod(len(transcript), 2)
        hop, place = divmod(slot, POINTER_BITS)
        if hop % 2 != speaker:
            return 0
        end = 2 * hop * POINTER_BITS
        pointer = int(transcript[end - 2 * POINTER_BITS + 1 - speaker : end : 2], 2) if hop else 0
        return draw(key, 2 * pointer + speaker) >> place & 1

    return _with_opening(next_bit, next_bit)


BUILT_IN: dict[str, Callable[[int, int], _Sides]] = {
    "random": _random,
    "equality": _equality,
    "pointer-chasing": _pointer_chasing,
    "message-exchange": _exchange,
}
_NAMES = {normal_name(name): name for name in BUILT_IN} | {"exchange": "message-exchange"}


def built_in_name(protocol: ProtocolChoice) -> str | None:
    return _NAMES.get(normal_name(protocol)) if isinstance(protocol, str) else None


def _from_table(path: str) -> NoiselessProtocol:
    node = read_json(path)
    fields = node.fields(["n0", "alice", "bob"], ["format", "default"])
    if "format" in fields:
        node.format_number(FORMAT)
    n0 = fields["n0"].integer()
    with fields["n0"].blamed():
        checked_even(n0, "n0", MOST_N0)
    default = fields["default"].integer(0, 1) if "default" in fields else None
    alice, bob = (read_table(fields[role], role, n0, default) for role in Role)
    return NoiselessProtocol(n0, alice, bob, name=path)


def _from_python(reference: str, n0: int | None) -> NoiselessProtocol:
    found = load_name(reference)
    if isinstance(found, NoiselessProtocol):
        alice, bob = guarded(found.alice, reference), guarded(found.bob, reference)
        return NoiselessProtocol(found.n0, alice, bob, name=reference)
    if not callable(found):
        raise InputError(f"{reference}: is neither a function nor a NoiselessProtocol")
    if n0 is None:
        raise InputError(f"{reference}: a function does not say how long it runs; give n0")
    next_bit = guarded(found, reference)
    return NoiselessProtocol(n0, next_bit, next_bit, name=reference)


def load_protocol(protocol: ProtocolChoice, n0: int | None, seed: int) -> NoiselessProtocol:
    """A built-in protocol with inputs drawn from `seed`, a JSON table, or `file.py:function`."""
    if name := built_in_name(protocol):
        length = checked_even(DEFAULT_N0 if n0 is None else n0, "n0", MOST_N0)
        sides = BUILT_IN[name](length, derive_key(seed, "inputs"))
        return NoiselessProtocol(length, *sides, name=name)
    if isinstance(protocol, NoiselessProtocol):
        loaded = protocol
    elif python_file(text := str(protocol)):
        loaded = _from_python(text, n0)
    elif Path(text).suffix or Path(text).parent != Path():
        loaded = _from_table(text)
    else:
        raise InputError(f"unknown protocol {quoted(text)}; {suggestion(text, BUILT_IN)}")
    if n0 not in (None, loaded.n0):
        raise InputError(f"{loaded.name}: has n0 = {loaded.n0}, not {quoted(n0)}; leave n0 out")
    return loaded
