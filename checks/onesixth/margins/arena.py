"""The spec at one size, stepped by an attack's moves as ε goes to 0."""

from fractions import Fraction
from functools import cache, cached_property, partial
from random import Random
from typing import Final, NamedTuple

from attrs import evolve, frozen

from onesixth.cases.moves import Menu, ScriptedCorruption
from onesixth.core.variants.python import memory_shape
from onesixth.margins.corners import TINY, limit_of
from onesixth.optimal.moves import Imitation
from onesixth.simulation.stalling.memories import MemoryField, Watched, memory_fields, read_field
from onesixth.simulation.stalling.situations import RunSituation, SeenParty, Sight
from onesixth.simulation.stalling.tampering import IMITATIONS, Tampering, imitated
from onesixth_spec.constants import Constants
from onesixth_spec.distribution import Distribution
from onesixth_spec.execution import Delivery, Instance, Moment, deliver, start
from onesixth_spec.labellings import numbered_code, numbered_edges
from onesixth_spec.layered import Word
from onesixth_spec.noiseless import Party, Role
from onesixth_spec.protocol import Setup, awaited_token, token_after
from onesixth_spec.symbols import Message, Transcript
from onesixth_spec.transcript_graph import move

MOST_MEMORIES: Final = 8
"""A memory that takes more values than this is not told apart in full."""
_WALKS, _LONGEST_STREAK = 24, 24


class Branching(NamedTuple):
    """One side of a move's coin."""

    chance: Fraction
    """It is 0 for a side whose chance vanishes with ε."""
    after: RunSituation
    update: int
    """The change in the receiver's ψ."""
    capped_update: int
    """The change in its min(ψ, n0/2)."""


class Option(NamedTuple):
    move: Tampering
    cost: Fraction
    sides: tuple[Branching, ...]


def small_instance(constants: Constants, n0: int, seed: int | None = None) -> Instance:
    """The inputs are all ones, or else drawn from the `seed`.

    On an injective code and for small ε, CDec gives the vertex that the last symbol leads to.
    """

    @cache
    def next_bit(transcript: Transcript) -> int:
        return 1 if seed is None or not transcript else Random(f"{seed} {transcript}").randrange(2)

    def decode(word: Word) -> Transcript | None:
        edges = numbered_edges(n0, n0, word[-1]) if word else []
        return move(*edges[0], n0) if edges else None

    alice, bob = (Party(role, n0, next_bit) for role in Role)
    return Instance(Setup(numbered_code(n0), TINY, constants, decode), alice, bob)


@frozen(slots=False)
class Turn:
    """A real moment, at which the adversary is to move."""

    instance: Instance
    moment: Moment
    watched: Watched

    @cached_property
    def sight(self) -> Sight:
        moment, code = self.moment, self.instance.setup.code
        states = {role: moment.state(role) for role in Role}
        return Sight(
            round=moment.round,
            receiver=self.instance.party(moment.receiver),
            truth=self.instance.truth,
            message=moment.message,
            awaited=awaited_token(code, states[moment.receiver]),
            parties={
                role: SeenParty(s.guess.transcript, s.guess.weight, s.asked, s.memory)
                for role, s in states.items()
            },
            token_of=partial(token_after, code, 2 * moment.round - 2),
        )

    @cached_property
    def situation(self) -> RunSituation:
        return self.sight.situation(self.watched)

    @cached_property
    def targets(self) -> dict[Imitation, Message]:
        """The codewords that can be imitated. The numbered code is alike in every layer, so a
        question may name any vertex, as it can once a run is n0 rounds old."""
        late = evolve(self.sight, round=max(self.moment.round, self.instance.n0))
        found = {imitation: imitated(imitation, late) for imitation in IMITATIONS}
        return {k: v for k, v in found.items() if v != late.message or k is Imitation.NONE}

    def _scripted(self, imitation: Imitation, distance: Fraction) -> ScriptedCorruption:
        return ScriptedCorruption(self.targets[imitation], distance)

    def cost(self, imitation: Imitation, distance: Fraction) -> Fraction:
        menu = Menu(self.instance, self.moment)
        return limit_of(menu.corruption(self._scripted(imitation, distance)))

    def deliveries(self, imitation: Imitation, distance: Fraction) -> Distribution[Delivery]:
        word = Menu(self.instance, self.moment).received(self._scripted(imitation, distance))
        return deliver(self.instance, self.moment, word)

    def following(self, move: Tampering) -> list[tuple[Fraction, "Turn"]]:
        deliveries = self.deliveries(move.imitation, move.distance(TINY))
        return [(limit_of(p), evolve(self, moment=each.after)) for p, each in deliveries]

    def option(self, move: Tampering, following: list[tuple[Fraction, "Turn"]]) -> Option:
        role, half = self.moment.receiver, self.instance.n0 // 2
        before, sides = self.moment.psi(role), []
        for chance, turn in following:
            after = turn.moment.psi(role)
            capped = min(after, half) - min(before, half)
            sides.append(Branching(chance, turn.situation, after - before, capped))
        return Option(move, self.cost(move.imitation, move.distance(TINY)), tuple(sides))


def watched_fields(constants: Constants) -> tuple[MemoryField, ...]:
    """The fields of a variant's memory that take few values, as seen in a run under attack."""
    instance, random = small_instance(constants, 4), Random(0)
    turn = Turn(instance, start(instance), Watched())
    fields, seen = memory_fields(memory_shape(constants)), []
    for _ in range(_WALKS if fields else 0):
        # A counter shows its range only when one thing happens many times over.
        moves = [random.choice([*IMITATIONS, *[Imitation.NONE] * 6]) for _ in Role]
        jams = [random.choice([Fraction(0), Fraction(1, 2)]) for _ in Role]
        for at in range(random.randrange(_LONGEST_STREAK)):
            imitation = moves[at % 2] if moves[at % 2] in turn.targets else Imitation.NONE
            distance = jams[at % 2] if imitation is Imitation.NONE else Fraction(0)
            _, turn = random.choice(turn.following(Tampering(imitation, distance)))
            seen.append(turn.sight.other.memory)

    def values(chosen: list[MemoryField]) -> int:
        return len({tuple(read_field(memory, field) for field in chosen) for memory in seen})

    watched: list[MemoryField] = []
    for field in sorted(fields, key=lambda field: values([field])):
        if values([*watched, field]) <= MOST_MEMORIES:
            watched.append(field)
    return tuple(field for field in fields if field in watched)
