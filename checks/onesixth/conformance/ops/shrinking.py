"""Smaller requests like a given one. Whoever tries them checks that they are well posed."""

from collections.abc import Iterator
from typing import Any

from onesixth.conformance.comparison import ComparisonInput
from onesixth.evidence.shrinking import cuts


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
        case "distance" if value != "0":
            yield "0"
        case "party":
            yield from _smaller_parties(value)
        case "code" | "state":
            key = "seed" if name == "code" else "weight"
            yield from ({**value, key: smaller} for smaller in _smaller(key, value[key]))
    if name == "near" and len(value) == 1:
        yield from (
            [{**value[0], "distance": d}] for d in _smaller("distance", value[0]["distance"])
        )


def _smaller_parties(party: ComparisonInput) -> Iterator[ComparisonInput]:
    n0, table = party["n0"] - 2, party["table"]
    yield {**party, "n0": n0, "table": {row: bit for row, bit in table.items() if len(row) < n0}}
    if (zeros := {row: int(not row) for row in table}) != table:
        yield {**party, "table": zeros}
