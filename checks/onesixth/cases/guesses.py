"""Parties, and the transcripts and guesses that they can hold."""

from collections.abc import Iterable, Sequence
from functools import reduce

from onesixth.cases.draws import Draw
from onesixth.files.parties import NextBitTable
from onesixth_spec.noiseless import Party, Role, turns
from onesixth_spec.operations import Guess, otimes
from onesixth_spec.symbols import BITS, Transcript

WEIGHTS = (1, 2, 3, *(2**bits + step for bits in (7, 8, 15, 16, 24, 31, 32) for step in (-1, 0, 1)))
"""Around each width at which an integer, or a float's mantissa, runs out."""

LONG_LENGTHS = (9, 17, 33, 65, 129, 257)
"""One more than a packed word holds."""


def table_party(role: Role, n0: int, seed: int) -> Party:
    """A party with scattered bits. The seeds 2k and 2k + 1 give opposite tables."""
    draw = Draw.fixed(seed // 2)
    rows = {turn: draw.below(2) ^ seed % 2 if turn else 1 for turn in turns(role, n0)}
    return Party(role, n0, NextBitTable(rows))


def drawn_party(draw: Draw, lengths: Sequence[int], roles: Sequence[Role] = tuple(Role)) -> Party:
    return table_party(draw.choice(roles), draw.choice(lengths), draw.below(256))


def scattered_bits(length: int) -> Transcript:
    return Draw.fixed(length).text(BITS, length)


def flipped(transcript: Transcript, position: int) -> Transcript:
    return transcript[:position] + BITS[transcript[position] == "0"] + transcript[position + 1 :]


def played(party: Party, other_bits: Transcript, wrong: Iterable[int] = ()) -> Transcript:
    """`other_bits` with the party's own bit at each of its turns, flipped at those in `wrong`."""
    transcript = ""
    for position, bit in enumerate(other_bits):
        transcript += party.says(transcript) if party.speaks_after(position) else bit
        if position in wrong:
            transcript = flipped(transcript, position)
    return transcript


def own_positions(party: Party, length: int) -> list[int]:
    return [position for position in range(length) if party.speaks_after(position)]


def wrong_positions(party: Party, transcript: Transcript) -> list[int]:
    positions = own_positions(party, len(transcript))
    return [at for at in positions if party.says(transcript[:at]) != transcript[at]]


def drawn_transcript(draw: Draw, party: Party, length: int) -> Transcript:
    """Mostly consistent with the party, and otherwise wrong at one of its turns."""
    positions = own_positions(party, length)
    wrong = [draw.choice(positions)] if positions and draw.one_in(3) else []
    return played(party, draw.text(BITS, length), wrong)


def guess_after(party: Party, instructions: str) -> Guess:
    return reduce(lambda guess, each: otimes(party, guess, each), instructions, Guess())


def drawn_guess(draw: Draw, party: Party) -> Guess:
    guess = guess_after(party, draw.text("10<.10", draw.below(12)))
    return Guess(guess.updates, draw.choice((0, *WEIGHTS)) if guess.weight else 0)


def route_to(party: Party, updates: str) -> str | None:
    """Instructions that lead the party to these updates, if any do."""
    route, current = "", ""
    while len(current) < len(updates):
        following = ((each, otimes(party, Guess(current), each).updates) for each in ".<01")
        if (found := next((f for f in following if updates.startswith(f[1])), None)) is None:
            return None
        route, current = route + found[0], found[1]
    return route
