"""The situations that an adversary can bring about, and what each of her moves does there.

Every move is put to the spec's `deliver`, at a moment that a run really reaches. A receiver cannot
see the sender's weight or memory, so situations that differ only in such things share the answer.
"""

from collections.abc import Callable, Hashable
from fractions import Fraction
from functools import partial

from onesixth.margins.arena import MOST_MEMORIES, Option, Turn, small_instance
from onesixth.margins.corners import TINY, Effects, find_corners, limit_of
from onesixth.optimal.moves import Imitation
from onesixth.simulation.stalling.memories import Watched
from onesixth.simulation.stalling.situations import RunSituation
from onesixth.simulation.stalling.tampering import Nudge, Tampering
from onesixth_spec.constants import Constants
from onesixth_spec.execution import start

_HEARD_ALIKE = {
    Imitation.ANSWER_WRONG: Imitation.ANSWER_RIGHT,
    Imitation.LURE_WRONG: Imitation.LURE_RIGHT,
    Imitation.LURE_REWIND: Imitation.LURE_RIGHT,
}
"""These are taken to have their corners at the same distances."""


class Exploration:
    """Use it inside `applied(constants)`."""

    def __init__(self, constants: Constants, n0: int, watched: Watched) -> None:
        self.constants, self.n0, self.watched = constants, n0, watched
        instance = small_instance(constants, n0)
        opening = Turn(instance, start(instance), watched)
        self.start = opening.situation
        self.memories = {self.start.own.memory: None, self.start.other.memory: None}
        """Those that have been seen, in order."""
        self.is_curved = False
        self._turns = {self.start: opening}
        self._came_from: dict[RunSituation, tuple[RunSituation, Tampering, int]] = {}
        self._options: dict[RunSituation, list[Option]] = {}
        self._shared: dict[Hashable, list[Option]] = {}
        self._distances: dict[Hashable, list[tuple[Fraction, Nudge]]] = {}
        self._hints = {constants.update_radius, constants.question_radius}

    def reach(
        self,
        is_wanted: Callable[[RunSituation], bool],
        most: int,
        playable: Callable[[RunSituation], list[Option]],
    ) -> list[RunSituation]:
        """The nearest `most` situations that `playable` moves reach through wanted ones."""
        found, seen = [self.start], {self.start}
        for situation in found:
            for after in (side.after for option in playable(situation) for side in option.sides):
                if after not in seen:
                    seen.add(after)
                    if len(found) < most and is_wanted(after) and self._has_room_for(after):
                        found.append(after)
        return found

    def _has_room_for(self, situation: RunSituation) -> bool:
        if len(self.memories) < MOST_MEMORIES * self.watched.period:
            self.memories.setdefault(situation.other.memory)
        return situation.other.memory in self.memories

    def options(self, situation: RunSituation) -> list[Option]:
        """The cheapest move for each effect. The first is to leave the message alone."""
        if situation not in self._options:
            sender, seen = situation.other, _as_received(situation)
            if seen not in self._shared:
                self._shared[seen] = self._try_every_move(self._turn(situation))
            self._options[situation] = options = [
                Option(
                    move, cost, tuple(s._replace(after=s.after._replace(own=sender)) for s in sides)
                )
                for move, cost, sides in self._shared[seen]
            ]
            for move, _, sides in options:
                for at, side in enumerate(sides):
                    self._came_from.setdefault(side.after, (situation, move, at))
        return self._options[situation]

    def _turn(self, situation: RunSituation) -> Turn:
        """Rules that read more than a situation tells may lead to a turn in another one."""
        if situation not in self._turns:
            earlier, move, side = self._came_from[situation]
            turn = self._turn(earlier)
            following = turn.following(move if move.imitation in turn.targets else Tampering())
            _, self._turns[situation] = following[min(side, len(following) - 1)]
        return self._turns[situation]

    def _try_every_move(self, turn: Turn) -> list[Option]:
        cheapest: dict[Hashable, Option] = {}
        tried = set()
        for imitation, target in turn.targets.items():
            if target not in tried:
                tried.add(target)
                for limit, nudge in self._worth_trying(turn, imitation):
                    move = Tampering(imitation, limit, nudge)
                    option = turn.option(move, turn.following(move))
                    if option.cost < cheapest.setdefault(option.sides, option).cost:
                        cheapest[option.sides] = option
        return list(cheapest.values())

    def _worth_trying(self, turn: Turn, imitation: Imitation) -> list[tuple[Fraction, Nudge]]:
        receiver, _, own, other = situation = turn.situation
        key = (
            _HEARD_ALIKE.get(imitation, imitation),
            (receiver, own.asked, own.memory),
            (situation.is_question, situation.is_awaited, other.is_right),
            turn.targets[imitation].token == turn.moment.message.token,
        )
        if key not in self._distances:
            self._distances[key] = self._probed(turn, imitation)
        return self._distances[key]

    def _probed(self, turn: Turn, imitation: Imitation) -> list[tuple[Fraction, Nudge]]:
        """Each corner, and the sides of it on which the word does something else."""
        is_noise, effect_at = imitation is Imitation.NONE, partial(_effects, turn, imitation)
        end = Fraction(1) if is_noise else turn.cost(imitation, Fraction(0))
        if not end:
            return []
        corners = find_corners(effect_at, end, self._hints)
        self.is_curved |= corners.is_curved
        if not corners.is_curved:
            self._hints.update(corners.distances[1:-1])
        # At its far end a forgery is the message that was sent, and noise does no more than before.
        distances = []
        for limit in corners.distances[:-1]:
            effects: list[Effects] = []
            for nudge in Nudge:
                exact = effect_at(Tampering(imitation, limit, nudge).distance(TINY))
                effect = {key: p for key, chance in exact.items() if (p := limit_of(chance))}
                if effect not in effects:
                    effects.append(effect)
                    distances.append((limit, nudge))
        return distances


def _as_received(situation: RunSituation) -> Hashable:
    """All that decides the receiver's reaction, and how its reply will strike the sender."""
    receiver, pending, own, other = situation
    agree = (own.missing, own.astray) == (other.missing, other.astray)
    return receiver, pending, own, other.is_right, other.astray > 0, other.asked, agree


def _effects(turn: Turn, imitation: Imitation, distance: Fraction) -> Effects:
    """Two cases of the protocol that leave the receiver alike count as one."""
    effects: dict[Hashable, Fraction] = {}
    for chance, delivery in turn.deliveries(imitation, distance):
        state, message = delivery.reaction.state, delivery.reaction.message
        key = state.guess, state.asked, state.memory, message
        effects[key] = effects.get(key, Fraction(0)) + chance
    return effects
