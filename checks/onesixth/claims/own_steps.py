"""Deciding a user's property of one step of Protocol 3, in a small scope or for every size."""

from fractions import Fraction
from random import Random

from attrs import frozen

from onesixth.cases import step_search, steps
from onesixth.cases.steps import Step
from onesixth.claims.own_property import CaseKind, OwnProperty
from onesixth.evidence.claim import Finding, Request, Verdict
from onesixth.files.variant import describe_constants
from onesixth.variants.applying import applied
from onesixth_spec.constants import PAPER

_LONGEST_SHRUNK = 24
"""A longer run comes from a search that has already shortened it."""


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


def _under(scope: str, request: Request) -> str:
    constants = request.constants
    return scope if constants == PAPER else f"{scope}; {describe_constants(constants)}"


@frozen(eq=False)
class StepProperty:
    """A user's claim about steps, with the size of runs that its author chose."""

    own: OwnProperty[Step]
    n0: int
    rounds: int
    epsilon: Fraction

    def breaks(self, step: Step) -> bool:
        """To be called with the step's variant applied."""
        return self.own.holds(step) is False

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
                _under(scope, request),
                verdict=Verdict.EXHAUSTED if runs is None else Verdict.SAMPLED,
                assumptions=step_search.ASSUMPTIONS,
            )

    def decide(self, request: Request) -> Finding:
        """A counterexample settles the claim for every size, and finding none does not."""
        found = self.search(request, None)
        return found if found.witnesses else Finding(Verdict.UNKNOWN, "nothing established")

    def refuted(self, step: Step, request: Request) -> Finding:
        """The finding for a step that `breaks` the property, with its witness."""
        statement = self.own.statement
        with applied(request.constants):
            if step.before.round <= _LONGEST_SHRUNK:
                step = statement.shrunk(step, request.reading)
            size = f"n0 = {step.instance.n0}, ε = {step.instance.setup.epsilon}"
            scope = _under(f"{size}, round {step.before.round}", request)
            return statement.refutation(step, request, scope, 1)
