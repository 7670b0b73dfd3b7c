"""The attacks from which generated runs are made. Each gives the next few arrivals."""

from collections.abc import Callable
from fractions import Fraction
from typing import TypeAlias

from attrs import evolve

from onesixth.cases.arrivals import (
    AWAITED,
    CLEAN,
    SENT,
    Arrival,
    Codeword,
    Label,
    Toss,
    answer,
    question,
)
from onesixth.cases.draws import Draw, nudged
from onesixth.cases.guesses import drawn_transcript
from onesixth.cases.listeners import Listener
from onesixth_spec.constants import clamp
from onesixth_spec.symbols import BITS, DELTAS, EDGES

Attack: TypeAlias = Callable[[Draw, Listener], list[Arrival]]

_COINS = (*(Fraction(count, 12) for count in range(12)), *Toss, *Toss, *Toss, *Toss)


def _distance(draw: Draw, radius: Fraction) -> Fraction:
    """A share of the radius, or a neighbour of it.

    The engine runs compiled on the neighbours of 30 bits, and uncompiled on those of 60.
    """
    kind = draw.choice(("share", "share", "radius", "neighbour"))
    if kind == "neighbour":
        return clamp(nudged(radius, draw.choice((-1, 1)), draw.choice((30, 60))))
    return clamp(radius * draw.below(12) / 12 if kind == "share" else radius)


def _any_distance(draw: Draw, listener: Listener) -> Fraction:
    return _distance(draw, draw.choice((listener.question_radius, listener.update_radius)))


def _token(draw: Draw, listener: Listener) -> str | tuple[Label, Label]:
    """The token that was sent or awaited, that of any two edges, or one with a label of junk."""
    transcript = draw.text(BITS, draw.below(listener.party.n0 + 1))
    name = draw.choice((SENT, AWAITED, f"{transcript}:{draw.text(EDGES, 2)}"))
    if not draw.one_in(2):
        return name
    junk = draw.below(listener.setup.code.size)
    halves: list[tuple[Label, Label]] = [(name, junk), (junk, name), (junk, junk)]
    return draw.choice(halves)


def leave_alone(draw: Draw, _listener: Listener) -> list[Arrival]:
    return [evolve(CLEAN, coin=draw.choice(_COINS))] * draw.integer(1, 6)


def add_noise(draw: Draw, listener: Listener) -> list[Arrival]:
    return [Arrival((Codeword(SENT, SENT, _any_distance(draw, listener)),), draw.choice(_COINS))]


def forge_answers(draw: Draw, listener: Listener) -> list[Arrival]:
    distance = _distance(draw, listener.update_radius)
    return [answer(draw.choice(DELTAS), distance, draw.choice(_COINS))] * draw.integer(1, 5)


def forge_question(draw: Draw, listener: Listener) -> list[Arrival]:
    """The receiver is asked twice about a long transcript, and its reply gets through."""
    about = drawn_transcript(draw, listener.party, listener.party.n0 - draw.choice((0, 0, 1, 2)))
    distance = _distance(draw, listener.question_radius)
    first, second = (question(about, distance, draw.choice(_COINS)) for _ in range(2))
    return [first, CLEAN, second]


def garble(draw: Draw, listener: Listener) -> list[Arrival]:
    """A word near no codeword, or near several that are often at one distance."""
    distances = [_any_distance(draw, listener) for _ in range(2)]
    near = tuple(
        Codeword(_token(draw, listener), draw.choice((SENT, *DELTAS)), draw.choice(distances))
        for _ in range(draw.below(5))
    )
    return [Arrival(near, draw.choice(_COINS))]


ATTACKS: tuple[Attack, ...] = (leave_alone, add_noise, forge_answers, forge_question, garble)
