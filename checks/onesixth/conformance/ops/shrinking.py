"""Smaller requests like a given one. Whoever tries them checks that they are well posed."""

from collections.abc import Iterator
from fractions import Fraction
from math import ceil
from typing import Any

from onesixth.conformance.comparison import ComparisonInput
from onesixth.evidence.shrinking import cuts

_PLAIN_RATIONALS = ("0", "1/12", "1/6", "1/4", "1/3", "1/2", "1")


def smaller_requests(request: ComparisonInput) -> Iterator[ComparisonInput]:
    """Each is smaller in one way and larger in none, so that shrinking comes to an end."""
    for together in (("a", "b"), ("target", "transcript")):
        if all(name in request for name in together):
            for cut in cuts(len(request[together[1]])):
                yield {**request, **{name: _without(request[name], cut) for name in together}}
    if request["op"] == "otimes":
        # A complete guess stays complete only if it loses two bits as n0 does.
        party = next(_smaller_parties(request["party"]))
        for updates in _smaller("updates", request["updates"]):
            yield {**request, "party": party, "updates": updates}
    for name, value in request.items():
        # A history belongs to its code.
        if (request["op"], name) != ("step", "code"):
            yield from ({**request, name: smaller} for smaller in _smaller(name, value))


def _without(items: Any, cut: slice) -> Any:
    return items[: cut.start] + items[cut.stop :]


def _smaller(name: str, value: Any) -> Iterator[Any]:
    match name:
        case "updates" | "transcript" | "target" | "word" | "near":
            yield from (_without(value, cut) for cut in cuts(len(value)))
        case "weight" | "seed":
            powers = (2**bits + step for bits in (1, 8, 16, 32) for step in (-1, 0))
            yield from (number for number in (0, *powers) if number < value)
        case "epsilon" | "rho" | "delta":
            yield from _plainer_rationals(value)
        case "party":
            yield from _smaller_parties(value)
        case "code" | "state":
            key = "seed" if name == "code" else "weight"
            yield from ({**value, key: smaller} for smaller in _smaller(key, value[key]))
    key = {"near": "distance", "outputs": "confidence"}.get(name, "")
    for index, item in enumerate(value if key else ()):
        for plainer in _plainer_rationals(item[key]):
            yield [*value[:index], {**item, key: plainer}, *value[index + 1 :]]


def _plainer_rationals(text: str) -> Iterator[str]:
    """Twelfths first, in which the radii and most probabilities are whole, and then neighbours."""
    if text in _PLAIN_RATIONALS:
        yield from _PLAIN_RATIONALS[: _PLAIN_RATIONALS.index(text)]
        return
    yield from _PLAIN_RATIONALS
    number = Fraction(text)
    for grid in (24, 48, 100, 120, 1000, 10**4, 10**6):
        above = Fraction(ceil(number * grid), grid)
        for close in (number.limit_denominator(grid), above, above - Fraction(1, grid)):
            if close.denominator < number.denominator:
                yield str(close)


def _smaller_parties(party: ComparisonInput) -> Iterator[ComparisonInput]:
    n0, table = party["n0"] - 2, party["table"]
    yield {**party, "n0": n0, "table": {row: bit for row, bit in table.items() if len(row) < n0}}
    if (zeros := {row: int(not row) for row in table}) != table:
        yield {**party, "table": zeros}
