"""What an adapter says of itself in its reply to `hello`."""

from attrs import frozen

from onesixth.conformance.adapters.requests import FIELDS, FORMAT, PARTY_OPS
from onesixth.conformance.adapters.sides import HELLO, AdapterError, Implementation
from onesixth.errors import quoted, suggestion
from onesixth.files.located import Located

_NEEDS = {
    **dict.fromkeys([*PARTY_OPS, "party"], PARTY_OPS),
    "ecc_encode": ("ecc_codes",),
    "ecc_decode": ("ecc_codes", "ecc_encode"),
    "ecc_codes": ("ecc_encode",),
}


@frozen
class Greeting:
    name: str
    ops: frozenset[str]
    notes: tuple[str, ...]
    """On ops that it lists and that cannot be tested."""


def greet(side: Implementation) -> Greeting:
    reply = side.ask(HELLO)
    if "error" in reply:
        problem = quoted(reply["error"], 200)
        raise AdapterError(f"the adapter answers hello with an error: {problem}")
    hello = Located(reply["result"], "the adapter's reply to hello")
    hello.format_number(FORMAT)
    declared = [op.text() for op in hello.field("ops").items()]
    if not FIELDS.keys() & declared:
        raise AdapterError(f"the adapter has none of the ops {', '.join(FIELDS)}")
    notes = []
    for op in declared:
        if missing := [other for other in _NEEDS.get(op, ()) if other not in declared]:
            notes.append(f"{op} is tested only together with {' and '.join(missing)}")
        elif op not in (*FIELDS, "hello", "party"):
            notes.append(f"unknown op {quoted(op)}; {suggestion(op, FIELDS)}")
    return Greeting(hello.field("name").text()[:100], frozenset(declared), tuple(notes))
