"""That any noiseless protocol can be put in the form that Section 6 assumes."""

from collections.abc import Iterator
from functools import partial
from random import Random
from typing import Annotated
from zlib import crc32

from attrs import asdict, frozen

from onesixth.cases.large_sizes import drawn_cases, judging, spread
from onesixth.evidence.case_test import CaseTest
from onesixth.evidence.claim import Claim, Finding, Request, Verdict
from onesixth.evidence.records import Seed, record, whole
from onesixth_spec.noiseless import Role, true_transcript
from onesixth_spec.padding import pad, unpad
from onesixth_spec.symbols import Transcript

MOST_LENGTH = 35_000
MOST_RUN_WHOLE = 150
"""A party works through the whole transcript for each bit, so a long run is only spot-checked."""


@frozen
class DrawnProtocol:
    """Who speaks, and what, depends on the seed and on the transcript's length and two ends."""

    length: Annotated[int, whole(0, MOST_LENGTH)]
    seed: Seed

    def _drawn(self, transcript: Transcript) -> int:
        return crc32(f"{self.seed} {len(transcript)} {transcript[:8]} {transcript[-8:]}".encode())

    def speaker(self, transcript: Transcript) -> Role:
        return Role.ALICE if self._drawn(transcript) % 7 < 3 else Role.BOB

    def next_bit(self, role: Role, transcript: Transcript) -> int:
        return self._drawn(transcript) % (11 if role is Role.ALICE else 13) % 2

    def transcripts(self) -> tuple[Transcript, Transcript]:
        """The protocol's own, and the one that padding should make of it."""
        original, slots = "", ["10"]
        for _ in range(self.length):
            role = self.speaker(original)
            bit = str(self.next_bit(role, original))
            original += bit
            slots.append(bit + "0" if role is Role.ALICE else "0" + bit)
        return original, "".join(slots)


def promises(case: DrawnProtocol) -> dict[str, bool]:
    original, padded = case.transcripts()
    parties = [pad(role, case.length, case.speaker, partial(case.next_bit, role)) for role in Role]
    size, random = len(padded), Random(case.seed)
    places = {0, 1, size - 2, size - 1, *random.choices(range(size), k=2)}
    return {
        "the padded protocol has 2·length + 2 bits": all(each.n0 == size for each in parties),
        "each bit is sent in its speaker's slot, and 0 in the other": (
            true_transcript(*parties) == padded
            if case.length <= MOST_RUN_WHOLE
            else all(parties[at % 2].says(padded[:at]) == padded[at] for at in places)
        ),
        "unpadding gives the original transcript": unpad(case.speaker, padded) == original,
    }


def _protocols(random: Random) -> Iterator[DrawnProtocol]:
    lengths = (*range(4), *spread(random, 4, MOST_LENGTH // 8), MOST_LENGTH)
    return (DrawnProtocol(length, random.getrandbits(32)) for length in lengths)


def check(request: Request) -> Finding:
    scope = (
        f"drawn protocols of up to {MOST_LENGTH:,} bits: run whole up to {MOST_RUN_WHOLE} bits, "
        "and beyond that asked for their first, last and two drawn bits"
    )
    return PADDING.search(drawn_cases(_protocols, request), request, scope, verdict=Verdict.SAMPLED)


PADDING = CaseTest("padding", record(DrawnProtocol), asdict, judging(promises))

CLAIMS = (
    Claim(
        id=PADDING.claim_id,
        title="Padding puts any protocol in the form that Section 6 assumes",
        hypothesis="in a noiseless protocol, the transcript so far says who speaks next",
        conclusion="the padded one alternates, opens with 1, has 2·length + 2 bits, and carries "
        "the original transcript",
        check=check,
        expected=Verdict.SAMPLED,
        judge=PADDING.judge,
        effort=0.6,
    ),
)
