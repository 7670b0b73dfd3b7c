"""The search on real states: the cheapest attack, and the potential that seems to match it."""

from fractions import Fraction
from functools import cache

from attrs import frozen

from onesixth.core.variants.applying import applied
from onesixth.margins.arena import watched_fields
from onesixth.margins.attack import TRIAL_ROUNDS, as_attack, plays_as_computed
from onesixth.margins.exploration import Exploration
from onesixth.margins.kinds import TablePotential
from onesixth.margins.programme import Programme
from onesixth.margins.stalls import WINDOWS, Stall, cheapest_stall
from onesixth.simulation.stalling.attack_file import StallingAttack
from onesixth.simulation.stalling.memories import Watched
from onesixth_spec.constants import Constants

_PERIODS = (1, 2, 3, 4)
_LONGER_BY = 6
_NEAR_ENOUGH = Fraction(1, 2000)
"""A wider window is not explored for the sake of a smaller gap than this."""
_FAR_APART = Fraction(1, 200)
"""Only a greater gap is worth an attack that needs a long protocol."""


@frozen(kw_only=True)
class Candidates:
    programme: Programme
    potential: TablePotential | None
    """It is not yet proved."""
    attack: StallingAttack | None
    basis: str
    """What the attack's cost rests on, or why there is no attack."""


def search_real_states(constants: Constants) -> Candidates:
    with applied(constants):
        first, stall, problem = _first_stall(constants)
        programme = Programme.of_real_rounds(first)
        potential = programme.best(enough=stall.cost if stall else Fraction(0))
        if stall is None:
            potential = potential or programme.best(enough=Fraction(1))
            return Candidates(programme=programme, potential=potential, attack=None, basis=problem)

        @cache
        def explored(n0: int) -> Exploration:
            return first if n0 == first.n0 else Exploration(constants, n0, first.watched)

        goal = (potential.rate if potential else 0) + programme.tolerance
        for window in WINDOWS[1:]:
            if stall.cost <= goal + (_NEAR_ENOUGH if window.fits_every_length else _FAR_APART):
                break
            wider = cheapest_stall(explored(window.n0), window)
            is_cheaper = wider and wider.cost + _NEAR_ENOUGH < stall.cost
            if wider and is_cheaper and plays_as_computed(wider, first, window.n0):
                stall = wider
        attack, basis = as_attack(stall, first), _basis(stall, first)
    return Candidates(programme=programme, potential=potential, attack=attack, basis=basis)


def _first_stall(constants: Constants) -> tuple[Exploration, Stall | None, str]:
    """It watches the clock only for rules that turn out to go by it."""
    fields, window = watched_fields(constants), WINDOWS[0]
    explorations = [Exploration(constants, window.n0, Watched(fields, n)) for n in _PERIODS]
    for exploration in explorations:
        if (stall := cheapest_stall(exploration, window)) is None:
            return exploration, None, "no move was found that surely stops the last step of a party"
        if plays_as_computed(stall, exploration, window.n0):
            return exploration, stall, ""
    problem = "the rules depend on more than the guesses, a small memory and a short clock"
    return explorations[0], None, problem


def _basis(stall: Stall, exploration: Exploration) -> str:
    n0, longer = stall.window.n0, stall.window.n0 + _LONGER_BY
    computed = (
        f"The attack's cost is computed exactly from the spec at n0 = {n0}, as ε goes to 0. It is "
        "not proved from the source. Each move had just the computed effect in"
    )
    if not plays_as_computed(stall, exploration, longer):
        return (
            f"{computed} a run of {TRIAL_ROUNDS} messages at that size, but not at n0 = {longer}."
        )
    needs_room = "" if stall.window.fits_every_length else f" Under n0 = {n0} it may cost more."
    return f"{computed} runs of {TRIAL_ROUNDS} messages at n0 = {n0} and {longer}.{needs_room}"
