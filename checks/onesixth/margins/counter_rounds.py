"""Rounds in which a potential falls short, found on the symbolic round. None of it is trusted."""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import partial
from math import ceil
from typing import Any, NamedTuple

import z3

from onesixth.core.model.moments import is_misread, may_stay_outside_s
from onesixth.core.model.transition import CoinSide, Transition
from onesixth.core.products import PlaneSolver
from onesixth.core.solver import LINEAR, new_solver
from onesixth.core.symbolic.merging import as_term
from onesixth.core.symbolic.terms import Term, all_of, implies, lift, negate, value_in
from onesixth.core.symbolic.values import Value, options_of
from onesixth.margins.kinds import Kind, Outline, OutlinedRound, OutlinedSide, TablePotential
from onesixth.simulation.stalling.memories import Watched
from onesixth_spec.execution import Instance, Moment
from onesixth_spec.noiseless import Role
from onesixth_spec.protocol import awaited_token

_STEEP = 10**4
"""A price of ε at which the worst round has ε = 0."""
_TILT, _PRECISION, _FINEST, _LOWEST = Fraction(1, 10**4), Fraction(1, 10**21), 10**6, Fraction(-100)
"""A slightly tilted plane meets one corner first, and not a whole edge."""
_CURVED_PRECISION = Fraction(1, 10**4)
_MOST_AT_ONCE = 24


class CounterRound(NamedTuple):
    outlined: OutlinedRound
    corruption: Fraction
    needs_epsilon: bool
    """The potential falls short there only for some ε over 0."""


def _outline_parts(instance: Instance, moment: Moment, watched: Watched) -> tuple[Any, ...]:
    waiting, roles = moment.state(moment.receiver), (moment.receiver, moment.sender)
    awaited = awaited_token(instance.setup.code, waiting)
    states = [moment.state(role) for role in roles]
    return (
        waiting.asked,
        waiting.asked and moment.message.token == awaited,
        moment.message.is_question,
        tuple(moment.psi(role) >= instance.n0 // 2 for role in roles),
        tuple(watched.read(state.memory, len(state.history) // 4) for state in states),
    )


def _updates(instance: Instance, before: Moment, after: Moment) -> tuple[int, int]:
    half, old, new = instance.n0 // 2, before.psi(before.receiver), after.psi(before.receiver)
    return new - old, min(new, half) - min(old, half)


class CounterRounds:
    """Those of one sender in which the parts of the invariant named in `assumed` hold.

    On an injective code they are the rounds that are not misread, as in the proof of the lower
    bound. On any other they are those away from S, as in Lemma 6.12.
    """

    def __init__(self, on: Transition, watched: Watched, assumed: Iterable[str]) -> None:
        self._on, sender, call = on, on.sender, on.setting.evaluator.call

        def outlined(side: CoinSide) -> OutlinedSide:
            parts = on.on(side, partial(call, _outline_parts, on.instance, side.after, watched))
            updates = on.on(side, partial(call, _updates, on.instance, on.moment, side.after))
            return OutlinedSide(lift(side.chance), Outline(sender, *parts), *map(as_term, updates))

        def counts(side: CoinSide) -> Term:
            if on.injective:
                misread = partial(on.setting.holds, is_misread, on.instance.setup, side.after)
                return implies(side.possible, negate(on.on(side, misread)))
            goes_on = partial(on.setting.holds, may_stay_outside_s, on.instance, side.after)
            stays_outside = on.setting.compute(partial(on.is_outside_s, side)), on.on(side, goes_on)
            return implies(side.possible, *stays_outside)

        parts = on.evaluate(_outline_parts, on.instance, on.moment, watched)
        sides = tuple(map(outlined, on.sides))
        self._round = OutlinedRound(Outline(sender.other, *parts), sides)
        scope = [*map(counts, on.sides)]
        holds = [moment[name] for name in assumed for moment in (on.invariant, on.step.kept)]
        self._known = lift(all_of(*scope, *holds, *on.given, negate(on.fails)))

    def against(self, potential: TablePotential, is_curved: bool) -> Iterator[CounterRound]:
        """One for each of several kinds. None comes if Z3 gives no answer."""
        epsilon, before = self._on.epsilon, self._round.before
        slack, owned_by_alice = z3.Real("slack"), z3.Bool("owned_by_alice")
        slacks = (self._slack(potential, owner) for owner in Role)
        known = z3.And(self._known, slack == z3.If(owned_by_alice, *slacks))
        falls_short = slack + lift(potential.epsilon_price) * epsilon < 0
        # In a context of its own, as Z3 is slower in one that holds much else.
        solver = new_solver(context := z3.Context(), **LINEAR)
        query = z3.And(known, falls_short).translate(context)
        if is_curved:
            check = PlaneSolver(solver, query).check
        else:
            solver.add(query)
            check = solver.check
        for _ in range(_MOST_AT_ONCE):
            if check() != z3.sat:
                return
            model = solver.model().translate(z3.main_ctx())
            yield (found := self._corner(known, slack, model, is_curved))
            # Another kind may fall short for another reason.
            kind = found.outlined.before.kind(Role.ALICE, potential.traits)
            is_that_kind = self._is(before.kind(Role.ALICE, potential.traits), kind)
            solver.add(lift(negate(is_that_kind)).translate(context))

    def _is(self, unknown: Kind, kind: Kind) -> Term:
        equal = self._on.setting.evaluator.merger.equal
        return all_of(*(equal(*pair) for pair in zip(unknown, kind, strict=True)))

    def _slack(self, potential: TablePotential, owner: Role) -> Term:
        """The expected rise, plus α, less the rate. It is linear in the chances."""
        before, sides = self._round
        terms = [self._on.corruption, lift(-potential.rate)]

        def add(condition: Term, amount: Term) -> None:
            if condition is not False:
                terms.append(z3.If(condition, amount, z3.RealVal(0)))

        for chance, outline in [
            (lift(Fraction(-1)), before),
            *((s.chance, s.after) for s in sides),
        ]:
            unknown = outline.kind(owner, potential.traits)
            for kind, worth in potential.worth.items():
                if worth:
                    add(self._is(unknown, kind), lift(worth) * chance)
        receives = owner is before.receiver
        weight = (potential.own_weight if receives else potential.other_weight)[owner]
        for side in sides:
            update = side.update if receives else side.capped_update
            for size in (1, -1):
                add(update == size, lift(size * weight) * side.chance)
        return z3.Sum(terms)

    def _corner(
        self, known: Term, slack: Term, model: z3.ModelRef, is_curved: bool
    ) -> CounterRound:
        """The worst round that differs from the model only in ε and in the word's distances."""
        on, fixed = self._on, z3.Model()
        free = (on.epsilon.decl(), on.corruption.decl(), on.received.table, slack.decl())
        for symbol in model.decls():
            if not any(map(symbol.eq, free)):
                fixed.update_value(symbol, model[symbol])
        heads = z3.Real("first_chance")
        solver = new_solver(**LINEAR)
        planes = PlaneSolver(
            solver, fixed.eval(z3.And(known, heads == self._round.sides[0].chance))
        )
        height = slack + _STEEP * on.epsilon + lift(_TILT) * (on.corruption + lift(_TILT) * heads)

        def value(term: Term) -> Any:
            return value_in(model, fixed.eval(lift(term)))

        low, precision = _LOWEST, _CURVED_PRECISION if is_curved else _PRECISION
        top = value(slack) + _STEEP * value(on.epsilon) + 1
        while (gap := top - low) > precision:
            # A short fraction in the middle third, so that the numbers stay small.
            middle = (low + gap / 2).limit_denominator(ceil(6 / gap))
            if planes.check(height <= lift(middle)) == z3.sat:
                model = solver.model()
                top = value(height)
            else:
                low = middle

        def rounded(term: Term) -> Fraction:
            return Fraction(value(term)).limit_denominator(_FINEST)

        before, sides = self._round
        found = tuple(
            OutlinedSide(rounded(chance), _read(after, value), value(update), value(capped))
            for chance, after, update, capped in sides
            if rounded(chance)
        )
        doubt = 3 * precision if is_curved else 0
        needs_epsilon = rounded(slack + _STEEP * on.epsilon) >= doubt
        return CounterRound(
            OutlinedRound(_read(before, value), found), rounded(on.corruption), needs_epsilon
        )


def _read(outline: Outline, value: Callable[[Term], Any]) -> Outline:
    def known(part: Value) -> Any:
        if isinstance(part, tuple):
            return tuple(map(known, part))
        chosen = next(each for condition, each in options_of(part) if value(condition))
        return value(chosen) if z3.is_expr(chosen) else chosen

    return Outline(*map(known, outline))
