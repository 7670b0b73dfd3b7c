"""A user's property of one step of Protocol 3, asked of the steps of real runs."""

from collections.abc import Callable
from fractions import Fraction
from itertools import islice
from random import Random

from attrs import evolve, frozen

from onesixth.cases import step_search, steps
from onesixth.cases.steps import Step
from onesixth.claims.deciding import under
from onesixth.claims.own.properties import CaseKind, OwnProperty
from onesixth.core.variants.applying import applied
from onesixth.evidence.case_test import CaseError
from onesixth.evidence.claim import Finding, Request, Verdict
from onesixth_spec.constants import Constants

_LONGEST_SHRUNK = 24
"""A witness of more rounds is not shrunk, as the search that found it has shortened it."""
_FIRST_LOOK, _MOST_ENUMERATED_N0 = 2000, 4


def _figures(step: Step) -> dict[str, object]:
    old, new = step.old_guess, step.new_guess
    return {
        "round": step.before.round,
        "receiver": step.receiver.value,
        "sent": step.before.message.delta,
        "corruption": step.corruption,
        "case": step.reaction.case.value,
        "instruction": step.reaction.instruction,
        "update": step.update,
        "old_guess": {"transcript": old.transcript, "weight": old.weight},
        "new_guess": {"transcript": new.transcript, "weight": new.weight},
    }


def _in_words(step: Step) -> str:
    old, new = step.old_guess, step.new_guess
    return (
        f"In round {step.before.round}, {step.receiver.title()} enters Case {step.reaction.case} "
        f"at α = {step.corruption}, and goes from {old.transcript!r} with weight {old.weight} "
        f"to {new.transcript!r} with weight {new.weight}"
    )


STEPS = CaseKind(
    read=steps.read_step,
    write=steps.step_document,
    smaller=steps.smaller_steps,
    figures=_figures,
    in_words=_in_words,
)


@frozen(eq=False)
class StepProperty:
    """A user's claim about steps, with the size of runs that its author chose."""

    own: OwnProperty[Step]
    n0: int
    rounds: int
    epsilon: Fraction
    uses: Callable[[], tuple["StepProperty", ...]] = tuple
    """The claims that its proof may assume. They are looked up once their file has been run."""

    def breaks(self, step: Step) -> bool:
        """Whether the claim is false of it, or raises. The step's variant must be applied."""
        try:
            return self.own.holds(step) is False
        except CaseError:
            return True

    def meets(self, step: Step) -> bool:
        return self.own.holds(step) is not None

    def search(self, request: Request, runs: int | None) -> Finding:
        """Every situation of the chosen size, or else so many random runs of that size."""
        size = self.n0, self.rounds, self.epsilon
        if runs is None:
            cases = step_search.all_steps(*size, request.constants)
            scope = step_search.all_steps_scope(*size)
        else:
            cases = step_search.random_steps(Random(request.seed), runs, *size, request.constants)
            scope = step_search.random_steps_scope(runs, *size)
        with applied(request.constants):
            return self.own.statement.search(
                cases,
                request,
                under(scope, request),
                verdict=Verdict.EXHAUSTED if runs is None else Verdict.SAMPLED,
                assumptions=step_search.ASSUMPTIONS,
            )

    def first_look(self, constants: Constants) -> tuple[Step | None, bool]:
        """A step of the shortest runs that `breaks` it, and whether one `meets` the hypothesis."""
        size = min(self.n0, _MOST_ENUMERATED_N0), self.rounds, self.epsilon
        is_met = False
        for step in islice(step_search.all_steps(*size, constants), _FIRST_LOOK):
            if self.breaks(step):
                return step, True
            is_met = is_met or self.meets(step)
        return None, is_met

    def refuted(self, step: Step, request: Request) -> Finding:
        """The finding for a step that `breaks` the property. If it raises there, so does this."""
        statement = self.own.statement
        if step.before.round > _LONGEST_SHRUNK:
            statement = evolve(statement, smaller=None)
        with applied(request.constants):
            step = statement.shrunk(step, request.reading)
            size = f"n0 = {step.instance.n0}, ε = {step.instance.setup.epsilon}"
            scope = under(f"{size}, round {step.before.round}", request)
            return statement.search([step], request, scope)
