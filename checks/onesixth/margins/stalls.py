"""The cheapest way to keep some party from the true transcript for ever.

The adversary lets a run come near its end, and then holds it in a window of situations. Value
iteration in floats chooses her moves. What they cost is then computed exactly.
"""

from collections.abc import Container, Mapping
from fractions import Fraction
from typing import Final, TypeAlias

import numpy as np
from attrs import frozen

from onesixth.margins.arena import Option
from onesixth.margins.exploration import Exploration
from onesixth.margins.long_run import closed_classes, reachable, shares_of_time
from onesixth.simulation.stalling.situations import RunSituation, Standing

_MOST_SITUATIONS = 20_000
_MOST_SWEEPS, _SWEEPS_TO_A_TEST = 20_000, 50
_SETTLED, _TIE = 1e-11, 1e-8


Allowed: TypeAlias = dict[RunSituation, list[Option]]


@frozen(kw_only=True)
class Window:
    n0: int
    """The size at which it is explored."""
    missing: int
    """The attack waits until no guess lacks more bits than this."""
    weight: int
    """The most that it lets a wrong guess gain. Only the last step of a guess may be wrong."""
    lets_both_finish: bool = False
    """Both guesses may be right for a while, if it can surely spoil one before the run ends."""

    def admits(self, situation: RunSituation) -> bool:
        """Whether a run may come here under the attack, or while it waits."""
        parties = situation.own, situation.other
        return all(map(self._admits, parties)) and (self.lets_both_finish or _is_lost(situation))

    def _admits(self, party: Standing) -> bool:
        if party.astray:
            return party.missing == 0 and party.astray <= 2 and 0 <= party.weight <= self.weight
        return party.missing >= 0 and (party.weight == 0 or (party.is_right and party.weight > 0))

    @property
    def fits_every_length(self) -> bool:
        return self.missing <= 2

    def holds(self, situation: RunSituation) -> bool:
        return max(situation.own.missing, situation.other.missing) <= self.missing


WINDOWS: Final = (
    Window(n0=4, missing=2, weight=1),
    Window(n0=4, missing=2, weight=2, lets_both_finish=True),
    Window(n0=4, missing=2, weight=8, lets_both_finish=True),
    Window(n0=12, missing=8, weight=0),
)
"""In the order in which they are tried."""


@frozen(kw_only=True)
class Stall:
    window: Window
    policy: Mapping[RunSituation, Option]
    shares: Mapping[RunSituation, Fraction]
    """Of a long run's rounds. If coins decide where the run settles, it is the dearest place."""
    closing: Mapping[RunSituation, Option]
    """Within `closing_rounds` it surely makes a guess wrong, and it keeps one so."""
    closing_rounds: int

    @property
    def cost(self) -> Fraction:
        return _cost(self.policy, self.shares)


def _is_lost(situation: RunSituation) -> bool:
    """Whether the parties would fail, if the run ended here."""
    return not (situation.own.is_right and situation.other.is_right)


def _cost(
    policy: Mapping[RunSituation, Option], shares: Mapping[RunSituation, Fraction]
) -> Fraction:
    return sum((share * policy[each].cost for each, share in shares.items()), Fraction(0))


def cheapest_stall(exploration: Exploration, window: Window) -> Stall | None:
    """`None` if no moves are sure to keep a run in the window."""
    playable = _playable(exploration, window)
    safe = _closed({each: options for each, options in playable.items() if _is_lost(each)})
    if exploration.start not in safe:
        return None
    closing = _cheapest_policy(safe)
    rescues, rounds = _ways_back(playable, set(safe))
    policy = closing
    if rescues:
        policy = _cheapest_policy(_closed({each: playable[each] for each in (*safe, *rescues)}))
    met = reachable(exploration.start, lambda each: (side.after for side in policy[each].sides))
    chain = {situation: _row(policy[situation]) for situation in met}
    settled = (shares_of_time(chain, closed) for closed in closed_classes(chain))
    return Stall(
        window=window,
        policy=policy,
        shares=max(settled, key=lambda shares: _cost(policy, shares)),
        closing=closing | rescues,
        closing_rounds=rounds,
    )


def _row(option: Option) -> dict[RunSituation, Fraction]:
    row: dict[RunSituation, Fraction] = {}
    for side in option.sides:
        if side.chance:
            row[side.after] = row.get(side.after, Fraction(0)) + side.chance
    return row


def _playable(exploration: Exploration, window: Window) -> Allowed:
    def options_in(situation: RunSituation) -> list[Option]:
        options = exploration.options(situation)
        if not window.holds(situation):
            return options[:1]
        # A situation does not tell what a firm weight would come down to.
        return [
            option
            for option in options
            if all(window.holds(side.after) for side in option.sides)
            and all(side.after.other.is_firm or not situation.own.is_firm for side in option.sides)
        ]

    found = exploration.reach(window.admits, _MOST_SITUATIONS, options_in)
    return {situation: options_in(situation) for situation in found}


def _staying_in(situations: Container[RunSituation], options: list[Option]) -> list[Option]:
    return [each for each in options if all(side.after in situations for side in each.sides)]


def _closed(allowed: Allowed) -> Allowed:
    """The moves after which, however the coins fall, there is always another such move."""
    while True:
        kept = {situation: _staying_in(allowed, options) for situation, options in allowed.items()}
        if all(kept.values()):
            return kept
        allowed = {situation: options for situation, options in kept.items() if options}


def _ways_back(
    playable: Allowed, safe: set[RunSituation]
) -> tuple[dict[RunSituation, Option], int]:
    """Moves that surely lead from other situations to `safe` ones, and the most that it takes."""
    moves: dict[RunSituation, Option] = {}
    rounds = 0
    while nearest := {
        situation: min(sure, key=lambda option: option.cost)
        for situation, options in playable.items()
        if situation not in safe and (sure := _staying_in(safe, options))
    }:
        moves, safe, rounds = moves | nearest, safe | nearest.keys(), rounds + 1
    return moves, rounds


def _cheapest_policy(allowed: Allowed) -> dict[RunSituation, Option]:
    """Of equally cheap moves it takes the first, which is the plainest."""
    numbers = {situation: number for number, situation in enumerate(allowed)}
    options = [option for each in allowed.values() for option in each]
    firsts = np.cumsum([0, *map(len, allowed.values())])[:-1]
    costs = np.array([float(option.cost) for option in options])
    sides = [(at, side) for at, option in enumerate(options) for side in option.sides]
    owners = np.array([at for at, _ in sides])
    targets = np.array([numbers[side.after] for _, side in sides])
    chances = np.array([float(side.chance) for _, side in sides])

    values = earlier_rise = np.zeros(len(allowed))
    for sweep in range(_MOST_SWEEPS):
        totals = costs + np.bincount(owners, chances * values[targets])
        best = np.minimum.reduceat(totals, firsts)
        # Half a step at a time, as the parties' turns would make whole steps swing for ever.
        rise = (best - values) / 2
        values = values + rise
        if sweep % _SWEEPS_TO_A_TEST == 0:
            if sweep and np.abs(rise - earlier_rise).max() < _SETTLED:
                break
            earlier_rise = rise
    return {
        situation: options[first + int(np.argmax(totals[first:] <= least + _TIE))]
        for situation, first, least in zip(allowed, firsts, best, strict=True)
    }
