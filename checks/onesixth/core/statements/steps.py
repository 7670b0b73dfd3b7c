"""A user's property of one step, in every round of every run."""

import z3
from attrs import frozen

from onesixth.core.model.any_step import Property, step_terms
from onesixth.core.model.coins import RUN, STEP
from onesixth.core.model.figures import RunFigure, figure_symbol
from onesixth.core.model.runs import INJECTIVE
from onesixth.core.model.transition import Transition
from onesixth.core.statement import Statement
from onesixth.core.statements.round_lemmas import any_round_of
from onesixth.core.symbolic.terms import Term
from onesixth_spec.constants import Constants


@frozen(eq=False, kw_only=True)
class StepStatement(Statement):
    met: RunFigure
    """Some side of the round's coin meets the user's hypothesis."""
    holds: RunFigure
    """Each side that meets it has the user's conclusion."""


def every_step(
    claim_id: str,
    given: Property | None,
    conclusion: Property,
    constants: Constants,
    *,
    injective: bool,
) -> StepStatement:
    """Each step that meets `given` has the `conclusion`: on any code, or on any injective one."""

    def figure(name: str) -> RunFigure:
        def of_round(source: Transition | None) -> Term:
            return source and getattr(step_terms(source, given, conclusion), name)

        return RunFigure(
            symbol=figure_symbol(f"claim_{name}", z3.BoolSort()),
            of_moment=lambda source: of_round(getattr(source, "previous", None)),
            of_round=of_round,
        )

    met, holds = figure("met"), figure("holds")
    return StepStatement(
        claim_id=claim_id,
        given=any_round_of(constants),
        conclusion=z3.Implies(met(RUN, STEP + 1), holds(RUN, STEP + 1)),
        hypotheses=(INJECTIVE,) if injective else (),
        rules=constants,
        met=met,
        holds=holds,
    )
