"""A party of a noiseless protocol, written as a table."""

from collections.abc import Mapping

from attrs import field, frozen

from onesixth.errors import quoted
from onesixth.files.located import Located
from onesixth.files.numbers import checked_even
from onesixth_spec.noiseless import Party, Role
from onesixth_spec.symbols import BITS, Transcript


@frozen
class NextBitTable:
    """A party's next bits. With a `default`, rows may be left out, which a long protocol needs."""

    rows: Mapping[Transcript, int] = field(hash=False)
    """Left out of the hash, so that a rule may cache on a party."""
    default: int | None = None

    def __call__(self, transcript: Transcript) -> int:
        if self.default is None:
            return self.rows[transcript]
        return self.rows.get(transcript, self.default)


def read_table(node: Located, role: Role, n0: int, default: int | None = None) -> NextBitTable:
    """A table with a row for each of the party's turns, unless there is a `default`."""
    parity = 0 if role is Role.ALICE else 1
    rows = {}
    for key, bit in node.entries().items():
        if not set(key) <= set(BITS):
            bit.fail("a row's key is a transcript, made of 0 and 1 alone")
        if len(key) >= n0 or len(key) % 2 != parity:
            bit.fail(f"{role.title()} does not speak after {len(key)} of {n0} bits; remove the row")
        rows[key] = bit.integer(0, 1)
    if default is None:
        # Lazily, since a long protocol has more turns than could ever be listed.
        turns = (
            format((1 << length) + number, "b")[1:]
            for length in range(parity, n0, 2)
            for number in range(1 << length)
        )
        if (missing := next((turn for turn in turns if turn not in rows), None)) is not None:
            node.fail(f"the row for the transcript {quoted(missing)} is missing; add it")
    return NextBitTable(rows, default)


def read_party(node: Located, most_n0: int | None = None) -> Party:
    fields = node.fields(["role", "n0", "table"], ["default"])
    role, n0 = Role(fields["role"].choice(Role)), fields["n0"].integer()
    with fields["n0"].blamed():
        checked_even(n0, "n0", most_n0)
    default = fields["default"].integer(0, 1) if "default" in fields else None
    table = read_table(fields["table"], role, n0, default)
    with fields["table"].blamed():
        return Party(role, n0, table)


def party_document(party: Party) -> dict[str, object]:
    """The inverse of `read_party`, for a party whose bits come from a `NextBitTable`."""
    table = party.next_bit
    if not isinstance(table, NextBitTable):
        raise TypeError("only a party given by a table can be written")
    document = {"role": party.role, "n0": party.n0, "table": dict(table.rows)}
    return document if table.default is None else {**document, "default": table.default}
