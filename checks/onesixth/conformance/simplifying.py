"""Which simpler cases lie near a failing one. Hypothesis chooses among them."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from itertools import count, groupby, takewhile
from math import ceil, floor
from typing import Any, TypeVar

from attrs import evolve, frozen

from onesixth.cases.arrivals import Arrival
from onesixth.cases.guesses import guess_after, route_to
from onesixth.conformance.comparison import ComparisonInput, as_node
from onesixth.files.parties import read_party
from onesixth_spec.symbols import DELTAS

Item = TypeVar("Item")

_MOST_STRETCHES = 24
_PLAIN_RATIONALS = ("0", "1/12", "1/6", "1/4", "1/3", "1/2", "1")
_PLAIN_INTEGERS = (0, *(2**bits + step for bits in (1, 8, 16, 32) for step in (-1, 0)))


@frozen
class Simplifier:
    """Each method gives the value that it was given, or a simpler one."""

    number: Callable[[int], int]
    """Gives any whole number from 0 up to its argument."""

    def accepts(self) -> bool:
        """Whether to make a change that the caller offers."""
        return self.number(1) == 0

    def choice(self, plainer: Iterable[Item], own: Item) -> Item:
        """`plainer` has the plainest first. Each is offered apart, so that all are tried."""
        accepted = [each for each in takewhile(lambda each: each != own, plainer) if self.accepts()]
        return accepted[0] if accepted else own

    def ranked(self, plainer: Iterable[Item], own: Item) -> Item:
        """Like `choice`, but by bisection, which suits a long list."""
        options = [*plainer, own]
        return options[self.number(options.index(own))]

    def sequence(self, own: Sequence[Item], plain: Sequence[Item] = ()) -> list[Item]:
        """Items may be left out, or replaced by `plain` ones.

        A stretch of equal items is shortened by bisection. A sequence with many stretches is
        taken in blocks of several items.
        """
        for width in (2**power for power in count()):
            blocks = [list(own[at : at + width]) for at in range(0, len(own), width)]
            stretches = [(block, len(list(equal))) for block, equal in groupby(blocks)]
            if len(stretches) <= _MOST_STRETCHES:
                break
        items: list[Item] = []
        for block, repeats in stretches:
            kept = self.ranked([[item] for item in plain], block) if plain else block
            items += kept * self.number(repeats)
        return items


def simpler_arrivals(
    simpler: Simplifier, arrivals: Sequence[Arrival], plain: Sequence[Arrival]
) -> tuple[Arrival, ...]:
    def plainer(arrival: Arrival) -> Arrival:
        exact = [(evolve(each, distance=Fraction(0)),) for each in arrival.near]
        near = simpler.choice([*exact, *((each,) for each in arrival.near)], arrival.near)
        return Arrival(near, simpler.choice([Fraction(0)], arrival.coin))

    # Until few are left, each choice is better spent on leaving arrivals out.
    return tuple(
        simpler.sequence([*map(plainer, arrivals)] if len(arrivals) <= 3 else arrivals, plain)
    )


def simpler_document(simpler: Simplifier, case: ComparisonInput) -> ComparisonInput:
    """Each field is simplified by its name. The result may be invalid, and is read before use."""
    changed = {name: _simpler_field(simpler, name, value) for name, value in case.items()}
    if case.get("op") == "otimes":
        route = route_to(read_party(as_node(case["party"])), case["updates"]) or ""
        party = read_party(as_node(changed["party"]))
        changed["updates"] = guess_after(party, "".join(simpler.sequence(route))).updates
    elif case.get("op") in ("evaluate", "encode", "op_input", "op_target"):
        for name in (name for name in ("updates", "target", "transcript") if name in case):
            changed[name] = "".join(simpler.sequence(case[name]))
    elif case.get("op") == "suffix_distance":
        pairs = simpler.sequence(list(zip(case["a"], case["b"], strict=True)))
        changed["a"], changed["b"] = ([pair[side] for pair in pairs] for side in (0, 1))
    elif case.get("op") == "step":
        # A history belongs to its code.
        changed["code"] = case["code"]
    return changed


def _simpler_field(simpler: Simplifier, name: str, value: Any) -> Any:
    match name:
        case "word" | "alice" | "bob" | "moves" | "confidences":
            return simpler.sequence(value)
        case "near" | "outputs":
            return simpler.sequence([simpler_document(simpler, item) for item in value])
        case "code" | "state" | "trees":
            return simpler_document(simpler, value)
        case "weight" | "seed":
            return simpler.ranked((n for n in _PLAIN_INTEGERS if n < int(value)), value)
        case "rounds" | "iterations":
            return 1 + simpler.number(value - 1)
        case "epsilon" | "rho" | "delta" | "distance" | "confidence" if value not in DELTAS:
            return simpler.ranked([*_PLAIN_RATIONALS, *_rounded(Fraction(value))], value)
        case "adversary":
            return simpler.choice(["none"], value)
        case "party":
            n0 = 2 + 2 * simpler.number(value["n0"] // 2 - 1)
            table = {row: bit for row, bit in value["table"].items() if len(row) < n0}
            zeros = {row: int(not row) for row in table}
            return {**value, "n0": n0, "table": simpler.choice([zeros], table)}
        case "setting":
            return simpler_setting(simpler, value)
    return value


def _rounded(number: Fraction) -> list[str]:
    grids = (grid for grid in (24, 1000, 10**6) if grid < number.denominator)
    return [str(Fraction(way(number * grid), grid)) for grid in grids for way in (floor, ceil)]


def simpler_setting(simpler: Simplifier, setting: ComparisonInput) -> ComparisonInput:
    """The plainest has n0 = 2, an injective keyed code and the paper's constants."""
    n0 = 2 + 2 * simpler.number(setting["n0"] // 2 - 1)
    changed = {**setting, "n0": n0, "bits": max(1, setting["bits"] + n0 - setting["n0"])}
    changed |= {"bits": n0 + 3, "code": "keyed", "decoder": "chain"} if simpler.accepts() else {}
    plain: ComparisonInput = {"constants": {}, "callbacks": False, "seed": 0}
    return changed | {name: simpler.choice([plain[name]], setting[name]) for name in plain}
