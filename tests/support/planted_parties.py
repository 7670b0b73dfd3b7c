"""Single faults for the example party, each with the fewest messages that are known to show it."""
# ruff: noqa: E501

import sys
from typing import NamedTuple

from onesixth.conformance.adapters.sides import ObjectSide
from support.planted_faults import EXAMPLES
from support.planted_faults import SOURCE as ADAPTER_SOURCE

SOURCE = (EXAMPLES / "party.py").read_text("utf-8")


class PartyFault(NamedTuple):
    old: str
    new: str
    messages: int
    starts: int = 1


_WEIGHT = 'self.weight = guess["weight"]'
_DECODING = "        for layer in range(self.decoded_to, len(self.history)):"
_LAYER = "layer, middle = len(self.history),"
_LABEL = "first = label(self.code, layer, transcript, edges[0])"


def _window(size):
    """The decoder starts again from every transcript, in the right layer, `size` symbols from the end."""
    return (
        f"        if len(self.history) > {size}:\n"
        f"            self.deficits, self.decoded_to = dict.fromkeys(self.deficits, 0), len(self.history) - {size}\n"
        f"{_DECODING}"
    )


def _afresh(size):
    """The decoder takes the last `size` symbols for the whole history."""
    return (
        f"        if len(self.history) > {size}:\n"
        "            from adapter import decode\n"
        f"            return decode(self.code, self.history[-{size}:], self.epsilon)\n"
        f"{_DECODING}"
    )


def _kept(name, fresh):
    return f"self.{name} = {fresh}\n", f"self.{name} = getattr(self, {name!r}, {fresh})\n"


FAULTS = {
    "weight stops at 15": PartyFault(_WEIGHT, 'self.weight = min(guess["weight"], 15)', 17),
    "weight wraps at 16": PartyFault(_WEIGHT, _WEIGHT + " % 16", 17),
    "history of 16": PartyFault("self.history += token\n        self.asked", "self.history = (self.history + token)[-16:]\n        self.asked", 5),
    "coin in case 1": PartyFault("coin < 1 - 3 *", "coin <= 1 - 3 *", 1),
    "coin in case 2.2": PartyFault("coin < Fraction(1, 2)", "coin <= Fraction(1, 2)", 1),
    "coin in case 2.3": PartyFault("coin < 1 - 6 *", "coin <= 1 - 6 *", 1),
    "coin from the other end": PartyFault("coin < 1 - 6 * distance", "coin >= 6 * distance", 1),
    "coin as a double": PartyFault("coin < 1 - 3 * distance", "float(coin) < float(1 - 3 * distance)", 1),
    "weight survives": PartyFault(*_kept("weight", "0"), 2, starts=2),
    "asked survives": PartyFault(*_kept("asked", "False"), 1, starts=2),
    "history survives": PartyFault(*_kept("history", "[]"), 0, starts=2),
    "output resets": PartyFault("    def party_output(self, rounds):\n", "    def party_output(self, rounds):\n        self.asked = False\n", 1),
    "weight stops at 255": PartyFault(_WEIGHT, 'self.weight = min(guess["weight"], 255)', 257),
    "Bob's weight stops at 63": PartyFault(_WEIGHT, 'self.weight = min(guess["weight"], 63 if self.party["role"] == "bob" else 9999)', 65),
    "layer stops at 255": PartyFault(_LAYER, "layer, middle = min(len(self.history), 255),", 64),
    "history of 64": PartyFault("self.history += token\n        self.asked", "self.history = (self.history + token)[-64:]\n        self.asked", 17),
    "decoder sees 16": PartyFault(_DECODING, _window(16), 6),
    "decoder is given the last 32": PartyFault(_DECODING, _afresh(32), 9),
    "decoder is given the last 320": PartyFault(_DECODING, _afresh(320), 81),
    "decoder survives": PartyFault('self.deficits, self.decoded_to = {"": 0}, 0', 'self.deficits, self.decoded_to = vars(self).get("deficits", {"": 0}), vars(self).get("decoded_to", 0)', 2, starts=2),
    "epsilon survives": PartyFault("party, code, Fraction(epsilon)", 'party, code, vars(self).get("epsilon") or Fraction(epsilon)', 1, starts=2),
    "labels survive": PartyFault(_LABEL, 'first = vars(self).setdefault((layer, transcript, edges[0]), label(self.code, layer, transcript, edges[0]))', 0, starts=2),
}  # fmt: skip

QUICK = ("coin in case 2.2", "weight survives", "asked survives", "output resets")


def _source(fault):
    assert fault is None or SOURCE.count(fault.old) == 1, fault.old
    return SOURCE.replace(fault.old, fault.new) if fault else SOURCE


def party_command(folder, fault=None):
    """The example party, with one fault, as a command."""
    (folder / "adapter.py").write_text(ADAPTER_SOURCE, "utf-8")
    (folder / "party.py").write_text(_source(fault), "utf-8")
    return [sys.executable, "-S", str(folder / "party.py")]


def party_object(fault=None):
    names = {"__name__": "example"}
    exec(ADAPTER_SOURCE + _source(fault).replace("from adapter import", "#"), names)
    return names["Party"]()


class RestartableParty:
    """As good as the command, without the cost of its process."""

    def __init__(self, fault=None):
        self._party = party_object(fault)
        self.ask = ObjectSide(self._party).ask

    def restart(self):
        vars(self._party).clear()
        return True
