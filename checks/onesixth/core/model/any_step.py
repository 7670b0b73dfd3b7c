"""The `Step` that a user's claim sees, from any state and for each side of the coin."""

from collections.abc import Callable
from functools import partial

from attrs import frozen

from onesixth.core.model.expectations import outcomes_of
from onesixth.core.model.step import Step, steps_from
from onesixth.core.model.transition import Transition
from onesixth.core.symbolic.bit_strings import EMPTY
from onesixth.core.symbolic.merging import truth
from onesixth.core.symbolic.terms import Term, all_of, any_of, negate
from onesixth.core.symbolic.values import Value

Property = Callable[[Step], bool]


@frozen(eq=False)
class StepTerms:
    met: Term
    """Some side of the coin meets the hypothesis."""
    holds: Term
    """Each side that meets it has the property."""


def answer_of(function: Property, step: Step) -> bool:
    """A proof must not accept a result that a search would refuse."""
    answer = function(step)
    if type(answer) is not bool:
        raise TypeError("a claim must return True or False")
    return answer


def step_terms(any_round: Transition, given: Property | None, conclusion: Property) -> StepTerms:
    """Evaluate both functions on `any_round`, whose facts and failures grow by theirs."""
    evaluator = any_round.setting.evaluator

    def asked(function: Property, step: Value, when: Term) -> Term:
        answer = partial(evaluator.call, answer_of, function, step)
        return evaluator.branch(when, lambda: truth(answer()), lambda: False)

    def evaluated() -> StepTerms:
        arguments = any_round.instance, any_round.moment, any_round.received, any_round.corruption
        # The true transcript starts with Alice's opening bit.
        any_round.setting.protocol.place(any_round.setting.truth, EMPTY)
        met, broken = [], []
        outcomes = outcomes_of(evaluator, evaluator.call(steps_from, *arguments))
        with evaluator.strings.relating():
            for possible, _, step in outcomes:
                met.append(possible if given is None else asked(given, step, possible))
                broken.append(all_of(met[-1], negate(asked(conclusion, step, met[-1]))))
        return StepTerms(any_of(*met), negate(any_of(*broken)))

    if (key := (given, conclusion)) not in any_round.step_terms:
        any_round.step_terms[key] = any_round.setting.compute(evaluated)
    terms: StepTerms = any_round.step_terms[key]
    return terms
