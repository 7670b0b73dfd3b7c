"""Small runs of Protocol 3 on the spec: every protocol, and what tells two moments apart."""

from collections.abc import Hashable, Iterator
from itertools import product

from onesixth.files.parties import NextBitTable
from onesixth_spec.execution import Instance, Moment
from onesixth_spec.noiseless import Party, Role
from onesixth_spec.protocol import awaited_token
from onesixth_spec.symbols import BITS, Transcript


def all_parties(role: Role, n0: int) -> Iterator[Party]:
    """Every behaviour of one party. Rows that contradict its own earlier bits are never read."""

    def tables(turns: list[Transcript], rows: dict[Transcript, int]) -> Iterator[dict[str, int]]:
        if not turns or len(turns[0]) >= n0:
            yield rows
            return
        for bits in product((0, 1), repeat=len(turns)):
            chosen = dict(zip(turns, bits, strict=True))
            following = [turn + BITS[bit] + reply for turn, bit in chosen.items() for reply in BITS]
            yield from tables(following, rows | chosen)

    rows = tables(["10", "11"], {"": 1}) if role is Role.ALICE else tables(["0", "1"], {})
    return (Party(role, n0, NextBitTable(table, default=0)) for table in rows)


def all_protocols(n0: int) -> Iterator[tuple[Party, Party]]:
    """4 pairs at n0 = 2, and 256 at n0 = 4."""
    return product(all_parties(Role.ALICE, n0), all_parties(Role.BOB, n0))


def transcripts_up_to(length: int) -> list[Transcript]:
    return ["".join(bits) for size in range(length + 1) for bits in product(BITS, repeat=size)]


def situation(instance: Instance, moment: Moment) -> Hashable:
    """All that a moment's future depends on, as long as every valid token decodes."""
    awaited = awaited_token(instance.setup.code, moment.state(moment.receiver))
    parties = [
        (s.guess.transcript, s.guess.weight, s.asked, s.memory) for s in (moment.alice, moment.bob)
    ]
    return moment.sender, moment.message.delta, moment.message.token == awaited, *parties
