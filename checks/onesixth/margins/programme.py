"""The linear programme whose solution is the best potential of a given form."""

from collections import defaultdict
from collections.abc import Hashable
from fractions import Fraction
from itertools import combinations
from math import floor

from attrs import define, field

from onesixth.margins.exploration import Exploration
from onesixth.margins.kinds import (
    EXTRA_TRAITS,
    PLAIN_TRAITS,
    Outline,
    OutlinedRound,
    OutlinedSide,
    TablePotential,
    Trait,
)
from onesixth.margins.linear import AtLeast, Form, Point, minimise, nearly_minimise
from onesixth.simulation.stalling.memories import Watched
from onesixth.simulation.stalling.situations import RunSituation, Standing
from onesixth_spec.noiseless import Role

_MOST_SITUATIONS = 20_000
_RATE, _OWN, _OTHER = "rate", "own", "other"
_GRID, _SPARE = 2000, Fraction(1, 2000)
"""With a curved probability the numbers are rounded, and the rate leaves room between corners."""
_LESS_THE_RATE: Form = {_RATE: Fraction(-1)}
_RATE_UP_TO_1 = AtLeast(_LESS_THE_RATE, Fraction(-1))


@define
class Programme:
    watched: Watched
    is_curved: bool
    costs: dict[OutlinedRound, Fraction] = field(factory=dict)
    """The least α with which each round is known to occur."""

    @classmethod
    def of_real_rounds(cls, exploration: Exploration) -> "Programme":
        found = exploration.reach(_is_typical, _MOST_SITUATIONS, exploration.options)
        programme = cls(exploration.watched, exploration.is_curved)
        for situation in found:
            before = Outline.of(situation)
            for _, cost, sides in exploration.options(situation):
                outlined = (
                    OutlinedSide(chance, Outline.of(after), update, capped_update)
                    for chance, after, update, capped_update in sides
                    if chance
                )
                programme.add(OutlinedRound(before, tuple(outlined)), cost)
        return programme

    @property
    def tolerance(self) -> Fraction:
        """How far the best rate may be from the truth, for rounding alone."""
        return 4 * _SPARE if self.is_curved else Fraction(0)

    def add(self, outlined: OutlinedRound, cost: Fraction) -> None:
        self.costs[outlined] = min(cost, self.costs.get(outlined, cost))

    def best(self, enough: Fraction) -> TablePotential | None:
        """The first potential whose rate is `enough`, or else the best, if any is positive."""
        best = None
        for count in range(len(EXTRA_TRAITS) + 1):
            for extra in combinations(EXTRA_TRAITS, count):
                found = self._solved((*extra, *PLAIN_TRAITS))
                if found and (best is None or found.rate > best.rate + self.tolerance):
                    best = found
                if (best.rate if best else 0) + self.tolerance >= enough:
                    return best
        return best

    def _rows(self, traits: tuple[Trait, ...]) -> list[AtLeast]:
        """In every round, the expected rise plus α is at least the rate."""
        least: dict[Hashable, AtLeast] = {}
        for outlined, cost in self.costs.items():
            for owner in Role:
                row = AtLeast({**_rise(outlined, owner, traits), _RATE: Fraction(-1)}, -cost)
                key = frozenset(row.form.items())
                if row.bound > least.setdefault(key, row).bound:
                    least[key] = row
        return list(least.values())

    def _solved(self, traits: tuple[Trait, ...]) -> TablePotential | None:
        """It has the greatest rate and, if that is found exactly, the least numbers."""
        rows = self._rows(traits)
        point = _rounded_solution(rows) if self.is_curved else _exact_solution(rows)
        if point is None or point[_RATE] <= 0:
            return None
        return TablePotential(
            traits=traits,
            watched=self.watched,
            own_weight={r: point.get(_weight(_OWN, r, traits), Fraction(0)) for r in Role},
            other_weight={r: point.get(_weight(_OTHER, r, traits), Fraction(0)) for r in Role},
            worth={kind: value for kind, value in point.items() if isinstance(kind, tuple)},
            rate=point[_RATE],
        )


def _exact_solution(rows: list[AtLeast]) -> Point | None:
    if (best := minimise(_LESS_THE_RATE, [*rows, _RATE_UP_TO_1])) is None:
        return None
    keeps_the_rate = AtLeast({_RATE: Fraction(1)}, best[_RATE])
    return minimise(dict.fromkeys(best, Fraction(1)), [*rows, keeps_the_rate])


def _rounded_solution(rows: list[AtLeast]) -> Point | None:
    def on_grid(form: Form, grid: int) -> Point:
        return {name: Fraction(round(value * grid), grid) for name, value in form.items()}

    short = [AtLeast(on_grid(row.form, 10 * _GRID), row.bound) for row in rows]
    best = nearly_minimise(_LESS_THE_RATE, [*short, _RATE_UP_TO_1], Fraction(-1), _SPARE / 5)
    if best is None:
        return None
    point = on_grid(best, 5 * _GRID)
    rate = point[_RATE] + min(row.slack(point) for row in rows) - _SPARE
    return point | {_RATE: Fraction(floor(rate * _GRID), _GRID)}


def _is_typical(situation: RunSituation) -> bool:
    """A guess is on its way, or is wrong in its last step, or is right with a weight of 0 or 1."""

    def is_typical(party: Standing) -> bool:
        if party.astray:
            return party.missing == party.weight == 0 and party.astray <= 2
        return party.weight == 0 or (party.is_right and party.weight == 1)

    return is_typical(situation.own) and is_typical(situation.other)


def _weight(whose: str, owner: Role, traits: tuple[Trait, ...]) -> str:
    return f"{owner}-{whose}" if Trait.IS_ALICE in traits else whose


def _rise(each: OutlinedRound, owner: Role, traits: tuple[Trait, ...]) -> Form:
    """The potential's expected rise, as a form in its weights and worths."""
    form: dict[Hashable, Fraction] = defaultdict(Fraction)
    form[each.before.kind(owner, traits)] -= 1
    for chance, after, update, capped_update in each.sides:
        form[after.kind(owner, traits)] += chance
        if owner is each.before.receiver:
            form[_weight(_OWN, owner, traits)] += chance * update
        else:
            form[_weight(_OTHER, owner, traits)] += chance * capped_update
    return {name: value for name, value in form.items() if value}
