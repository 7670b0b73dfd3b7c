"""A whole run of Protocol 3 against any adaptive adversary, as functions of its coins.

Each figure takes a run and a number k. It tells of round k, or of the moment after it.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import cache, partial
from typing import Any

import z3

from onesixth.core.kernel import (
    Definition,
    Formula,
    MisusedRuleError,
    assume,
    define_recursively,
)
from onesixth.core.model import layered
from onesixth.core.model.any_round import AnyRound
from onesixth.core.model.coins import RUN, STEP
from onesixth.core.model.face_value import face_value
from onesixth.core.model.figures import SIDES, RunFigure, figure_symbol, moment_figure
from onesixth.core.model.inequalities import RoundFacts
from onesixth.core.model.moments import is_misread
from onesixth.core.model.setting import EPSILON, HALF
from onesixth.core.model.transition import Transition
from onesixth.core.promises import CodeKind
from onesixth.core.symbolic.terms import Term, negate
from onesixth_spec.execution import Instance, Moment
from onesixth_spec.noiseless import Role
from onesixth_spec.readings import Reading

ROUNDS, ROUND = z3.Ints("run_rounds run_round")
"""K, and the number of any round."""

_REAL, _INTEGER, _TRUTH = z3.RealSort(), z3.IntSort(), z3.BoolSort()


def sends(role: Role) -> Formula:
    """Message `STEP` + 1 is this party's."""
    return (0 if role is Role.ALICE else 1) == STEP % 2


def _psi(_instance: Instance, moment: Moment, role: Role) -> int:
    return moment.psi(role)


def _weight(_instance: Instance, moment: Moment, role: Role) -> int:
    return moment.state(role).guess.weight


def _is_correct(instance: Instance, moment: Moment, role: Role) -> bool:
    return moment.state(role).guess.transcript == instance.truth


def _for_each_party(
    name: str, function: Callable[..., Fraction | int], sort: Any
) -> dict[Role, RunFigure]:
    return {r: moment_figure(f"{r}_{name}", partial(function, role=r), sort) for r in Role}


psi, weight = _for_each_party("psi", _psi, _INTEGER), _for_each_party("weight", _weight, _INTEGER)
correct = _for_each_party("correct", _is_correct, _TRUTH)
value = _for_each_party("value", face_value, _REAL)
"""V."""
corruption = RunFigure(symbol=figure_symbol("corruption", _REAL), of_round=lambda r: r.corruption)
"""α."""


def _analysed(source: object, reading: Reading | None = None) -> AnyRound:
    if not (isinstance(source, AnyRound) and reading in (None, source.reading)):
        raise MisusedRuleError("this figure needs a round with its potentials, in its own reading")
    return source


in_s = RunFigure(
    symbol=figure_symbol("in_s", _TRUTH),
    of_moment=lambda source: negate(_analysed(source).previous_outside),
    after_coin=lambda source, side: negate(source.is_outside_s(side)),
    a_round_later=lambda source, side: negate(_analysed(source).ending(side).next_outside),
)
"""Round k is in S. Round 0 is not."""
misread = RunFigure(
    symbol=figure_symbol("misread", _TRUTH),
    after_coin=lambda source, side: source.on(
        side, partial(source.setting.holds, is_misread, source.instance.setup, side.after)
    ),
)
charged = {CodeKind.SENSITIVE: in_s, CodeKind.INJECTIVE: misread}
"""The rounds in which V may fall short, for each kind of code."""


@cache
def potential(reading: Reading, role: Role) -> RunFigure:
    """Ψ_k."""
    return RunFigure(
        symbol=figure_symbol(f"{role}_potential", _REAL),
        of_moment=lambda source: _analysed(source, reading).potential[role],
        after_coin=lambda source, side: _analysed(source, reading).ending(side).potential[role],
    )


@cache
def run_facts(reading: Reading, sender: Role) -> RoundFacts:
    """What Lemmas 6.10 to 6.12 speak of, in round `STEP` + 1 of `RUN`."""

    def fact(name: str, sort: Any, role: Role | None = None) -> Formula:
        def of_round(source: Transition) -> Term:
            found = getattr(_analysed(source, reading).facts, name)
            return found[role] if role else found

        symbol = figure_symbol(f"{role}_{name}" if role else name, sort)
        return RunFigure(symbol=symbol, of_round=of_round)(RUN, STEP + 1)

    return RoundFacts(
        sender=sender,
        half=HALF,
        epsilon=EPSILON,
        corruption=corruption(RUN, STEP + 1),
        psi={role: psi[role](RUN, STEP) for role in Role},
        weight={role: weight[role](RUN, STEP) for role in Role},
        correct={role: z3.If(correct[role](RUN, STEP), 1, 0) for role in Role},
        is_question=fact("is_question", _TRUTH),
        rho=fact("rho", _REAL),
        val={role: fact("val", _REAL, role) for role in Role},
        heard_right=fact("heard_right", _TRUTH),
        heard_wrong=fact("heard_wrong", _TRUTH),
        expected_update=fact("expected_update", _REAL),
        least_update=fact("least_update", _INTEGER),
        drift={role: fact("drift", _REAL, role) for role in Role},
        round_outside=fact("round_outside", _TRUTH),
        window_outside=fact("window_outside", _TRUTH),
    )


def amount_if(condition: Formula, amount: Formula) -> Formula:
    return z3.If(condition, _REAL.cast(amount), z3.RealVal(0))


def running_total(name: str, term: Callable[[Formula, Formula], Formula]) -> Definition:
    """The sum of `term` over rounds 1 to k. Its arguments are k, then the run."""
    return define_recursively(
        name, [ROUND, RUN], z3.RealVal(0), lambda earlier: earlier(RUN) + term(RUN, ROUND)
    )


spent = running_total("spent", corruption)

ADAPTIVE = assume(
    "the adversary sees each coin only once it has been tossed: no round depends on a later coin, "
    "and no word on the coin that its receiver then tosses",
    z3.And(
        z3.Or([side == RUN for side in SIDES]),
        *(corruption(side, STEP + 1) == corruption(RUN, STEP + 1) for side in SIDES),
        *(
            z3.Implies(ROUND <= STEP, figure(side, ROUND) == figure(RUN, ROUND))
            for figure in (corruption, *charged.values())
            for side in SIDES
        ),
    ),
    [RUN, STEP, ROUND],
)
"""The one hypothesis on the adversary. Nothing limits how she spends."""

EDGE_PARTS = _layer, _tail, _letter, _other_tail, _other_letter = (
    layered.i,
    layered.u,
    z3.Const("letter", layered.LETTER),
    layered.v,
    z3.Const("other_letter", layered.LETTER),
)
INJECTIVE = assume(
    "the layered code is injective: in a layer, no two edges share a label",
    z3.Implies(
        layered.label(_layer, _tail, _letter) == layered.label(_layer, _other_tail, _other_letter),
        z3.And(_tail == _other_tail, _letter == _other_letter),
    ),
    EDGE_PARTS,
)
"""An edge is any transcript with any input symbol."""
