"""Adversaries against Protocol 2: which iterations they attack, and whom they pretend to be."""

import re
from fractions import Fraction
from math import ceil
from random import Random

from onesixth.cases.boosting_scripts import play
from onesixth.errors import InputError, quoted, suggestion
from onesixth.files.located import Located, normal_name
from onesixth_impl.boosting.protocol import Iteration, NextBit, Side
from onesixth_impl.mixing import draw

FALSE_BRANCHES, FALSE_LEAF = "false-branches", "false-leaf"
IMPOSTORS = {FALSE_BRANCHES: "spaced", FALSE_LEAF: "last"}
"""Each with the iterations that it attacks unless told otherwise."""
PLACES = ("all", "first", "last", "spaced")

_RANGE = re.compile(r"\s*([0-9]{1,9})\s*(?:-\s*([0-9]{1,9})\s*)?")


def split_name(adversary: str) -> tuple[str, str]:
    """`jam@first` as the adversary and where it attacks. The path of a file may hold an @."""
    name, at, place = adversary.rpartition("@")
    if not at or set(place) & set(".:/\\"):
        name, place = adversary, ""
    if normal_name(name).startswith("false") and "." not in name:
        name = Located(name, "adversary").choice(IMPOSTORS)
    return name, place or IMPOSTORS.get(name, "all")


def overwhelming_share(name: str, epsilon: Fraction) -> Fraction:
    """The share of an iteration's bits with which an adversary can keep at it to the end."""
    return Fraction(1, 6) - epsilon if name in ("random", "jam", "greedy") else Fraction(1, 3)


def chosen_iterations(place: str, affordable: Fraction, iterations: int) -> set[int]:
    """Numbered from 1. `first`, `last` and `spaced` make up an `affordable` share of them all."""
    count = max(1, min(iterations, ceil(affordable * iterations) - 1))
    match normal_name(place):
        case "all":
            return set(range(1, iterations + 1))
        case "first":
            return set(range(1, count + 1))
        case "last":
            return set(range(iterations - count + 1, iterations + 1))
        case "spaced":
            return {(2 * index + 1) * iterations // (2 * count) + 1 for index in range(count)}
    chosen: set[int] = set()
    for part in place.split(","):
        if not (found := _RANGE.fullmatch(part)):
            hint = suggestion(place, PLACES)
            hint += "" if hint.endswith("?") else ", or numbers such as 1-5,9"
            raise InputError(f"adversary: {quoted(place)} names no iterations; {hint}")
        first, last = int(found[1]), int(found[2] or found[1])
        if not 1 <= first <= last <= iterations:
            raise InputError(f"adversary: {quoted(part)} is no range within 1-{iterations}")
        chosen.update(range(first, last + 1))
    return chosen


class Impostor:
    """Stands in for Bob before Alice, and plays tree intersection properly on a false tree.

    `false-leaf` holds the true transcript with its last bit changed, so one iteration adds that
    leaf to Alice's tree and each later one votes for it. `false-branches` starts from a new point
    of her tree each time, and goes on from there at random.
    """

    def __init__(self, name: str, alice: Side, truth: str, key: int) -> None:
        self._alice, self._random = alice, Random(key)
        lure = truth[:-1] + "10"[int(truth[-1])]
        self._fixed = self._side(lure, lambda t: int(lure[len(t)])) if name == FALSE_LEAF else None

    def _side(self, path: str, next_bit: NextBit) -> Side:
        side = Side(self._alice.sizes, 1, next_bit)
        side.tree.grow(side.tree.root, 0, path)
        return side

    def _wanderer(self) -> Side:
        leaves, key = self._alice.tree.leaves, self._random.getrandbits(60)
        leaf = leaves.at(self._random.randrange(leaves.size))
        path = leaf.path(self._random.randrange(max(1, leaf.end)))
        return self._side(path, lambda transcript: draw(key, len(transcript)) & 1)

    def conversation(self, alice: NextBit) -> str:
        """Its inner transcript with Alice. Each of its bits depends only on those before it, so
        playing this out in advance tells the adversary nothing that it would not have heard."""
        sizes = self._alice.sizes
        bob = Iteration(self._fixed or self._wanderer(), "0" * sizes.coins).inner_bit
        # The engine's impostor always opens with the opposite of Bob's 1, a bit that means nothing.
        return play(alice, bob, sizes.inner_length, flips=(1,))
