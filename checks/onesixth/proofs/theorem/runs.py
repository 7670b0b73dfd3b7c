"""A whole run of Protocol 3 against any adaptive adversary, as functions of its coins.

Each function takes a run and a number k. It gives a figure of round k, or of the moment after it.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import z3

from onesixth.core.kernel import (
    Definition,
    Formula,
    Theorem,
    assume,
    define_recursively,
    induction,
)
from onesixth.core.model.coins import RUN, STEP, Run, chance, heads, tails
from onesixth.core.model.inequalities import RoundFacts
from onesixth.core.model.setting import EPSILON, HALF
from onesixth.proofs.theorem.round_steps import amount_if
from onesixth.proofs.theorem.views import CodeKind, RoundView, SideView
from onesixth_spec.noiseless import Role

ROUNDS, ROUND = z3.Ints("run_rounds run_round")
"""K, and the number of any round."""

SIDES = (heads(RUN, STEP), tails(RUN, STEP))

_REAL, _INTEGER, _TRUTH = z3.RealSort(), z3.IntSort(), z3.BoolSort()


def _figure(name: str, sort: Any) -> Any:
    return z3.Function(f"run_{name}", Run, _INTEGER, sort)


def _for_each_party(name: str, sort: Any) -> dict[Role, Any]:
    return {role: _figure(f"{role}_{name}", sort) for role in Role}


value, _potential = _for_each_party("value", _REAL), _for_each_party("potential", _REAL)
psi = _for_each_party("psi", _INTEGER)
weight, correct = _for_each_party("weight", _INTEGER), _for_each_party("correct", _TRUTH)
corruption = _figure("corruption", _REAL)
charged = {kind: _figure(f"charged_if_{kind}", _TRUTH) for kind in CodeKind}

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


def _running_total(name: str, term: Callable[[Formula, Formula], Formula]) -> Definition:
    """The sum of `term` over rounds 1 to k. Its arguments are k, then the run."""
    return define_recursively(
        name, [ROUND, RUN], z3.RealVal(0), lambda earlier: earlier(RUN) + term(RUN, ROUND)
    )


def _count(kind: CodeKind) -> Definition:
    return _running_total(f"charges_if_{kind}", lambda *at: amount_if(charged[kind](*at), 1))


spent = _running_total("spent", corruption)
charges = {kind: _count(kind) for kind in CodeKind}


@cache
def ignores_the_coin(total: Definition) -> Theorem:
    """A total up to round `STEP` is the same on both sides of the next round's coin."""
    same = z3.And([total(ROUND, side) == total(ROUND, RUN) for side in SIDES])
    return induction(
        "totals-ignore-later-coins",
        ROUND,
        z3.Implies(ROUND <= STEP, same),
        base=[total.unfold(0, run) for run in (RUN, *SIDES)],
        step=lambda so_far: [
            so_far,
            ADAPTIVE.at((ROUND, ROUND + 1)),
            *(total.unfold(ROUND + 1, run) for run in (RUN, *SIDES)),
        ],
    ).at((ROUND, STEP))


def sends(role: Role) -> Formula:
    """Message `STEP` + 1 is this party's."""
    return (0 if role is Role.ALICE else 1) == STEP % 2


def _at(figures: dict[Role, Any], run: Formula, number: Formula) -> dict[Role, Formula]:
    return {role: figure(run, number) for role, figure in figures.items()}


def _mean(figures: dict[Role, Any]) -> dict[Role, Formula]:
    p, (up, down) = chance(RUN, STEP), (_at(figures, side, STEP + 1) for side in SIDES)
    return {role: p * up[role] + (1 - p) * down[role] for role in Role}


def run_facts(sender: Role) -> RoundFacts:
    """What Lemmas 6.10 to 6.12 speak of, in round `STEP` + 1 of `RUN`."""
    number, in_s = STEP + 1, charged[CodeKind.SENSITIVE]
    window = [in_s(RUN, STEP), in_s(RUN, number), *(in_s(side, number + 1) for side in SIDES)]

    def of_the_round(name: str, sort: Any) -> Formula:
        return _figure(name, sort)(RUN, number)

    return RoundFacts(
        sender=sender,
        half=HALF,
        epsilon=EPSILON,
        corruption=corruption(RUN, number),
        psi=_at(psi, RUN, STEP),
        weight=_at(weight, RUN, STEP),
        correct={role: z3.If(correct[role](RUN, STEP), 1, 0) for role in Role},
        is_question=of_the_round("is_question", _TRUTH),
        rho=of_the_round("rho", _REAL),
        val={role: of_the_round(f"{role}_val", _REAL) for role in Role},
        heard_right=of_the_round("heard_right", _TRUTH),
        heard_wrong=of_the_round("heard_wrong", _TRUTH),
        expected_update=of_the_round("expected_update", _REAL),
        least_update=of_the_round("least_update", _INTEGER),
        drift={
            role: mean - _potential[role](RUN, STEP) for role, mean in _mean(_potential).items()
        },
        round_outside=z3.Not(in_s(RUN, number)),
        window_outside=z3.Not(z3.Or(window)),
    )


def run_view(kind: CodeKind, sender: Role) -> RoundView:
    """Round `STEP` + 1 of `RUN`, if `sender` sends it."""
    number, has_lemmas = STEP + 1, kind is CodeKind.SENSITIVE

    def side_view(side: Formula) -> SideView:
        return SideView(
            value=_at(value, side, number),
            weight=_at(weight, side, number),
            charged=charged[kind](side, number),
        )

    return RoundView(
        sender=sender,
        epsilon=EPSILON,
        corruption=corruption(RUN, number),
        charged=charged[kind](RUN, number),
        value=_at(value, RUN, STEP),
        expected=_mean(value),
        weight=_at(weight, RUN, STEP),
        sides=(side_view(SIDES[0]), side_view(SIDES[1])),
        potential=_at(_potential, RUN, STEP) if has_lemmas else {},
        window_outside=run_facts(sender).window_outside if has_lemmas else z3.BoolVal(False),
    )
