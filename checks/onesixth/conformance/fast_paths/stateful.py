"""Scripts that are drawn while both sides are led through them, so that a coin can fall on p."""

from collections.abc import Iterator
from fractions import Fraction
from random import Random

from onesixth.conformance.comparison import ComparisonInput, Failure, Trial
from onesixth.conformance.fast_paths.cases import as_node, first_failure, shrunk
from onesixth.conformance.fast_paths.fixed_scripts import tours
from onesixth.conformance.fast_paths.scripts import (
    CLEAN,
    JUST,
    Lockstep,
    arrival,
    codeword,
    compare,
    simpler,
)
from onesixth.conformance.fast_paths.setting import run_setting
from onesixth.conformance.ops.guesses import played
from onesixth.conformance.ops.model import Draw
from onesixth.conformance.search import draws
from onesixth_spec.constants import clamp
from onesixth_spec.symbols import BITS, DELTAS, EDGES, QUESTION

__all__ = ["compare", "run"]

_RUNS, _MOVES = 25, 10

# The finest offset is beyond machine words, where the engine runs its kernels uncompiled.
_OFFSETS = (Fraction(0), -JUST, JUST, -(JUST**3))


class _Attacker:
    """Each move yields arrivals, and looks at the run again after each has been delivered."""

    def __init__(self, draw: Draw, sides: Lockstep) -> None:
        self._draw, self._sides = draw, sides

    def arrivals(self) -> Iterator[ComparisonInput]:
        moves = (self._leave, self._noise, self._answers, self._question, self._claim, self._crowd)
        for _ in range(_MOVES):
            yield from self._draw.choice(moves)()

    def _distance(self) -> Fraction:
        draw, setting = self._draw, self._sides.setting
        radii = setting.constants.question_radius - setting.epsilon, setting.constants.update_radius
        share = 1 if draw.one_in(2) else Fraction(draw.below(12), 12)
        return clamp(share * draw.choice(radii) + draw.choice(_OFFSETS))

    def _token(self) -> object:
        draw = self._draw
        if draw.one_in(2):
            return [draw.below(2**70), draw.below(2**70)]
        return f"{draw.text(BITS, draw.below(7))}:{draw.text(EDGES, 2)}"

    def _at_p(self, near: list[ComparisonInput], offset: Fraction) -> ComparisonInput:
        heads = self._sides.spec.heads(self._sides.received(as_node(near)))
        return arrival(*near, coin=clamp(heads + offset) % 1)

    def _tossed(self, *near: ComparisonInput) -> ComparisonInput:
        offset = self._draw.choice(_OFFSETS)
        if self._draw.one_in(2):
            return self._at_p(list(near), offset)
        return arrival(*near, coin=clamp(Fraction(self._draw.below(12), 12) + offset))

    def _leave(self) -> Iterator[ComparisonInput]:
        return (self._tossed(codeword()) for _ in range(self._draw.integer(1, 6)))

    def _noise(self) -> Iterator[ComparisonInput]:
        yield self._tossed(codeword(distance=self._distance()))

    def _answers(self) -> Iterator[ComparisonInput]:
        forged = codeword("awaited", self._draw.choice(DELTAS), self._distance())
        return (self._tossed(forged) for _ in range(self._draw.integer(1, 5)))

    def _question(self) -> Iterator[ComparisonInput]:
        yield self._tossed(codeword(self._token(), QUESTION, self._distance()))

    def _claim(self) -> Iterator[ComparisonInput]:
        """Ask about a complete transcript, with coins on both sides of where heads ends."""
        spec = self._sides.spec
        party = spec.instance.party(spec.moment.receiver)
        transcript = self._draw.text(BITS, party.n0)
        if self._draw.one_in(2):
            transcript = played(party, transcript)
        near = [codeword(f"{transcript}:..", QUESTION, self._distance())]
        for offset in (-JUST, Fraction(0)):
            yield self._at_p(near, offset)
            yield CLEAN

    def _crowd(self) -> Iterator[ComparisonInput]:
        """Several codewords at once, often tied, as under a variant's wider radii."""
        draw = self._draw
        distances = [self._distance() for _ in range(draw.integer(1, 2))]
        tokens = (draw.choice(("sent", "awaited", self._token())) for _ in range(draw.below(5)))
        yield self._tossed(
            *(codeword(z, draw.choice(DELTAS), draw.choice(distances)) for z in tokens)
        )


def _search(trial: Trial) -> Failure | None:
    for draw in draws(trial, _RUNS):
        setting = run_setting(Random(draw.below(2**32)), draw.below(24), trial.constants)
        sides, messages = Lockstep(setting, trial), []
        for message in _Attacker(draw, sides).arrivals():
            messages.append(message)
            if difference := sides.deliver(as_node(message)):
                case = {"setting": setting.document(), "messages": messages}
                return shrunk(trial, Failure(case, difference), compare, simpler)
    return None


def run(trial: Trial) -> Failure | None:
    return first_failure(trial, tours(trial), compare, simpler) or _search(trial)
