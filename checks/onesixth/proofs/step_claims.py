"""A user's property of one step, in every round of every run."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial

import z3
from attrs import frozen

from onesixth.core.kernel import Theorem
from onesixth.core.model.any_step import Property, step_terms
from onesixth.core.model.transition import Transition
from onesixth.core.solver import UnprovedError
from onesixth.core.symbolic.terms import Term, all_of, implies, negate
from onesixth.proofs.evaluated import evaluated, prove_of_code
from onesixth.proofs.induction import TRUSTED, in_any_round, invariant, opening, remembered
from onesixth.proofs.trusting import axiom
from onesixth_spec.constants import Constants
from onesixth_spec.execution import Moment
from onesixth_spec.noiseless import Role


def guesses_take_time(moment: Moment) -> bool:
    """A message gives its receiver at most two bits or one weight, and round 1 is the opening.

    The paper's lemmas need no such fact, but a claim may speak of the round's number.
    """
    guesses = moment.alice.guess, moment.bob.guess
    in_time = all(2 * len(g.transcript) + 4 * g.weight <= len(g.updates) for g in guesses)
    is_opening = (
        moment.alice.guess.transcript == "1" and moment.message.is_question and not moment.bob.asked
    )
    return in_time and (moment.round > 1 or is_opening)


def _in_time(general: Transition) -> tuple[Term, Term]:
    """Before the delivery, and after it."""
    holds = partial(general.setting.holds, guesses_take_time)
    after = (implies(s.possible, general.on(s, partial(holds, s.after))) for s in general.sides)
    return general.setting.compute(partial(holds, general.moment)), all_of(*after)


def _in_every_round(name: str, because: Iterable[Theorem]) -> Theorem:
    return axiom(TRUSTED[-1], z3.Bool(f"{name}-in-every-round"), because=because)


def _always_in_time(constants: Constants, rounds: list[Transition]) -> Theorem:
    first = opening(constants)
    holds = first.setting.compute(partial(first.setting.holds, guesses_take_time, first.moment))
    failures = first.setting.evaluator.failures
    steps = [prove_of_code("opening-in-time", holds, given=first.given, failures=failures)]
    for general in rounds:
        before, after = _in_time(general)
        steps.append(in_any_round("in-time", general, after, [before]))
    return _in_every_round("in-time", steps)


@frozen(eq=False)
class StepProof:
    """An attempt at a proof, which has either a theorem or failures."""

    theorem: Theorem | None
    failures: tuple[UnprovedError, ...] = ()
    denials: tuple[Callable[[], Theorem], ...] = ()
    """For each sender with which the hypothesis can be met, an attempt to show that it cannot."""

    def ways_to_meet(self) -> Iterator[UnprovedError]:
        """Each has a model in which a step meets the hypothesis."""
        for deny in self.denials:
            try:
                deny()
            except UnprovedError as error:
                yield error


def prove_steps(
    claim_id: str,
    given: Property | None,
    conclusion: Property,
    constants: Constants,
    *,
    injective: bool,
) -> StepProof:
    """For any layered code, or for any injective one."""
    try:
        rounds = [
            evaluated(f"{sender}-sends", partial(Transition, constants, sender, injective))
            for sender in Role
        ]
        invariant(constants)
    except UnprovedError as error:
        return StepProof(None, (error,))
    timing = []
    # Changed rules may be quicker, and the claim may hold all the same.
    with suppress(UnprovedError):
        key = ("in time", constants, injective)
        timing = [remembered(key, partial(_always_in_time, constants, rounds))]
    halves, failures, denials = [], [], []

    def proof_for(general: Transition) -> Theorem:
        known = _in_time(general) if timing else ()
        terms = evaluated(claim_id, partial(step_terms, general, given, conclusion))
        deny = partial(in_any_round, "hypothesis-is-never-met", general, negate(terms.met), known)
        try:
            theorem = in_any_round("property", general, terms.holds, [*known, terms.met])
        except UnprovedError as error:
            if not error.failure.vacuous:
                raise
            return deny()
        denials.append(deny)
        return theorem

    for general in rounds:
        try:
            halves.append(proof_for(general))
        except UnprovedError as error:
            failures.append(error)
    theorem = _in_every_round(claim_id, [*halves, *timing]).as_claim(claim_id)
    return StepProof(None if failures else theorem, tuple(failures), tuple(denials))
