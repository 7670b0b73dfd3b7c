"""An attack as a table from situations to moves, and its file."""

import re
from collections.abc import Mapping
from fractions import Fraction
from typing import Final

from attrs import frozen

from onesixth.errors import quoted
from onesixth.files.located import Located
from onesixth.files.variant import constants_document, read_recorded_constants
from onesixth.files.writing import Document
from onesixth.optimal.moves import Imitation
from onesixth.simulation.stalling.memories import Watched
from onesixth.simulation.stalling.situations import PENDING, RunSituation, Standing
from onesixth.simulation.stalling.tampering import IMITATIONS, LEAVE_ALONE, Nudge, Tampering
from onesixth_spec.constants import Constants

FORMAT: Final = 1
KIND: Final = "attack"

_STANDING = r"-?[0-9]+:[0-9]+:-?[0-9]+:(asked|answered)(:[^ :]+)*"
_SITUATION = re.compile(f"(alice|bob) ({'|'.join(PENDING)}) {_STANDING} {_STANDING}")


@frozen(kw_only=True)
class StallingAttack:
    constants: Constants
    """What it was found for. It can be played against any rules."""
    cost: Fraction
    """The share of the bits that it flips in a long run, as ε goes to 0."""
    story: tuple[str, ...]
    watched: Watched
    moves: Mapping[str, Tampering]
    """By `situation_text`. In any other situation the message is left alone."""
    closing_moves: Mapping[str, Tampering]
    """They come first in the last `closing_rounds`, where `moves` let both parties be right."""
    closing_rounds: int

    def move(self, situation: RunSituation, rounds_left: int) -> Tampering:
        """`rounds_left` counts the pending message."""
        key = situation_text(situation)
        if rounds_left <= self.closing_rounds and key in self.closing_moves:
            return self.closing_moves[key]
        return self.moves.get(key, LEAVE_ALONE)

    def to_json(self) -> Document:
        return {
            "format": FORMAT,
            "kind": KIND,
            "constants": constants_document(self.constants),
            "cost": self.cost,
            "story": self.story,
            "memory_fields": self.watched.fields,
            "period": self.watched.period,
            "moves": _written(self.moves),
            "closing_moves": _written(self.closing_moves),
            "closing_rounds": self.closing_rounds,
        }


def _written(moves: Mapping[str, Tampering]) -> dict[str, str]:
    return {key: " ".join(map(str, move)) for key, move in moves.items()}


def situation_text(situation: RunSituation) -> str:
    receiver, pending, own, other = situation
    return f"{receiver} {pending} {_standing_text(own)} {_standing_text(other)}"


def _standing_text(standing: Standing) -> str:
    missing, astray, weight, asked, memory = standing
    return ":".join(map(str, (missing, astray, weight, "asked" if asked else "answered", *memory)))


def read_attack(node: Located) -> StallingAttack:
    node.format_number(FORMAT)
    tables = ["memory_fields", "period", "moves", "closing_moves", "closing_rounds"]
    fields = node.fields(["format", "kind", "constants", "cost", "story", *tables])
    watched = (tuple(map(_read_step, each.items())) for each in fields["memory_fields"].items())
    return StallingAttack(
        constants=read_recorded_constants(fields["constants"]),
        cost=fields["cost"].rational(0, 1),
        story=tuple(line.text() for line in fields["story"].items()),
        watched=Watched(tuple(watched), fields["period"].integer(least=1)),
        moves=_read_moves(fields["moves"]),
        closing_moves=_read_moves(fields["closing_moves"]),
        closing_rounds=fields["closing_rounds"].integer(least=0),
    )


def _read_moves(node: Located) -> dict[str, Tampering]:
    return {key: _read_move(key, move) for key, move in node.entries().items()}


def _read_step(node: Located) -> int | str:
    return node.text() if isinstance(node.value, str) else node.integer(least=0)


def _read_move(situation: str, node: Located) -> Tampering:
    if not _SITUATION.fullmatch(situation):
        node.fail("a situation is written like 'alice question 0:0:0:asked 2:0:0:asked'")
    parts = node.text().split()
    if len(parts) != 3:
        node.fail(f"a move is written like 'answer-wrong 1/3 -eps^2', not {quoted(node.value)}")
    imitation, limit, nudge = parts
    if imitation not in IMITATIONS:
        node.fail(f"a move begins with one of {', '.join(IMITATIONS)}")
    if nudge not in tuple(Nudge):
        node.fail(f"a move ends with one of {', '.join(Nudge)}")
    distance = Located(limit, node.source, node.path, node.source_text).rational(0, 1)
    return Tampering(Imitation(imitation), distance, Nudge(nudge))
