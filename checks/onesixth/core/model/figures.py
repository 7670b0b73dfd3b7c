"""The figures of a run, and what each is on the symbolic round.

A figure is a function of a run and a number k, such as Alice's weight after k messages. It is
defined by Python code on the spec's records. So a formula about one round of a run can be
translated into a formula about the evaluated spec.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import z3
from attrs import frozen

from onesixth.core.kernel import Formula, MisusedRuleError, new_symbol
from onesixth.core.model.coins import RUN, STEP, Run, chance, heads, tails
from onesixth.core.model.opening import Opening
from onesixth.core.model.setting import EPSILON, HALF, Setting
from onesixth.core.model.transition import CoinSide, Transition
from onesixth.core.symbolic.evaluator import NoValueError
from onesixth.core.symbolic.failures import Cause
from onesixth.core.symbolic.terms import Term, choose, lift
from onesixth.core.symbolic.values import Value

SIDES = (heads(RUN, STEP), tails(RUN, STEP))
"""`RUN` with the coin of round `STEP` + 1 set. Where no coin is tossed, they are the same run."""

FIGURES: dict[int, "RunFigure"] = {}
"""By Z3's id of each one's symbol."""


@frozen(eq=False, kw_only=True)
class RunFigure:
    """Calling it with a run and a number gives a term. Each reader gives its value at one place."""

    symbol: Any
    of_moment: Callable[..., Term] | None = None
    """After `STEP` messages of `RUN`. It takes a `Transition` or an `Opening`, then parameters."""
    of_round: Callable[[Any], Term] | None = None
    """In round `STEP` + 1 of `RUN`, for what does not depend on that round's coin."""
    after_coin: Callable[[Any, CoinSide], Term] | None = None
    """After that round, on one side of its coin."""
    a_round_later: Callable[[Any, CoinSide], Term] | None = None
    """In round `STEP` + 2, on one side of that coin."""

    def __attrs_post_init__(self) -> None:
        if FIGURES.setdefault(self.symbol.get_id(), self) is not self:
            raise MisusedRuleError(f"{self.symbol} already has a meaning")

    def __call__(self, run: Formula, number: Formula, *parameters: Formula) -> Formula:
        return self.symbol(run, number, *parameters)

    @property
    def mean(self) -> Formula:
        """Its expectation after round `STEP` + 1 of `RUN`."""
        p, (up, down) = chance(RUN, STEP), (self(side, STEP + 1) for side in SIDES)
        return p * up + (1 - p) * down


def figure_symbol(name: str, *sorts: Any) -> Any:
    """The last sort is that of the figure, and any others are those of its parameters."""
    return new_symbol(f"run_{name}", Run, z3.IntSort(), *sorts)


def moment_figure(name: str, function: Callable[..., Any], *sorts: Any) -> RunFigure:
    """`function(instance, moment, *parameters)`, for the moment after k messages."""

    def value(setting: Setting, moment: Value, *parameters: Term) -> Term:
        read = setting.holds if sorts[-1] == z3.BoolSort() else setting.number
        return read(function, setting.instance, moment, *parameters)

    def of_moment(source: Transition | Opening, *parameters: Term) -> Term:
        return source.setting.compute(partial(value, source.setting, source.moment, *parameters))

    def after_coin(source: Transition, side: CoinSide) -> Term:
        return source.on(side, partial(value, source.setting, side.after))

    return RunFigure(
        symbol=figure_symbol(name, *sorts),
        of_moment=of_moment,
        after_coin=None if sorts[:-1] else after_coin,
    )


class Translation:
    """From formulas about round `STEP` + 1 of `RUN`, or about its opening, to evaluated code.

    n0 and ε stay as they are. Any other term that the source says nothing of becomes a new unknown,
    so a proof holds whatever that term stands for.
    """

    def __init__(self, source: Transition | Opening) -> None:
        self._source = source
        self.pairs: dict[int, tuple[Formula, Term]] = {}
        """Each term that has been replaced, with what took its place."""

    def __call__(self, formula: Formula) -> Term:
        formula, seen = lift(formula), set[int]()
        waiting = [formula]
        while waiting:
            term = waiting.pop()
            if (identity := term.get_id()) in seen or identity in self.pairs:
                continue
            seen.add(identity)
            if (meaning := self._meaning(term)) is None:
                waiting += reversed(term.children())
            else:
                self.pairs[identity] = term, term.sort().cast(lift(meaning))
        return z3.substitute(formula, *self.pairs.values())

    def _meaning(self, term: Formula) -> Term:
        """`None` for a term that stays, though its parts may change."""
        source = self._source
        if term.eq(EPSILON) or term.eq(HALF):
            return None
        if isinstance(source, Transition):
            if term.eq(STEP):
                return source.moment.round - 1
            if (figure := _averaged(term)) and (read := figure.after_coin):
                sides = _coin_sides(source)
                return source.setting.mean([(s.possible, s.chance, read(source, s)) for s in sides])
        if term.decl().kind() != z3.Z3_OP_UNINTERPRETED:
            return None
        figure = FIGURES.get(term.decl().get_id())
        if figure and (value := self._read(figure, *term.children())) is not None:
            return value
        return z3.Const(source.setting.evaluator.fresh_name("unbound"), term.sort())

    def _read(self, figure: RunFigure, run: Formula, number: Formula, *parameters: Formula) -> Term:
        source = self._source
        now = STEP if isinstance(source, Transition) else z3.IntVal(0)
        if run.eq(RUN) and number.eq(now) and figure.of_moment:
            return figure.of_moment(source, *map(self, parameters))
        if not isinstance(source, Transition):
            return None
        if run.eq(RUN) and number.eq(STEP + 1) and figure.of_round:
            return figure.of_round(source)
        for later, read in enumerate((figure.after_coin, figure.a_round_later), 1):
            for side, order in zip(SIDES, (1, -1), strict=True):
                if run.eq(side) and number.eq(STEP + later) and read:
                    # The terms of a side that is not possible mean nothing: the other's stand in.
                    sides = _coin_sides(source)[::order]
                    values = read(source, sides[0]), read(source, sides[-1])
                    return choose(sides[0].possible, *values)
        return None


def _averaged(term: Formula) -> RunFigure | None:
    """The figure of which `term` is the `mean`."""
    if not (z3.is_add(term) and z3.is_mul(term.arg(0)) and term.arg(0).num_args() == 2):
        return None
    figure = FIGURES.get(term.arg(0).arg(1).decl().get_id())
    return figure if figure and figure.after_coin and term.eq(figure.mean) else None


def _coin_sides(source: Transition) -> list[CoinSide]:
    if len(source.sides) > 2:
        problem = "a reaction has over two outcomes, and so is no coin"
        raise NoValueError(Cause(problem, unsupported=True))
    return source.sides
