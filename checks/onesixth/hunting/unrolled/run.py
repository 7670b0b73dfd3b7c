"""The spec's `start` and `deliver`, one round after another, on any protocol, words and coins."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import partial

import z3
from attrs import evolve, frozen

from onesixth.core.model.any_round import as_facts
from onesixth.core.model.expectations import centred_expectation, outcomes_of, usual_differences
from onesixth.core.model.facts import enters_bad_round, round_facts
from onesixth.core.model.inequalities import RoundFacts
from onesixth.core.model.transcripts import as_bits
from onesixth.core.symbolic.evaluator import Evaluator
from onesixth.core.symbolic.failures import PathFailure
from onesixth.core.symbolic.merging import Merger
from onesixth.core.symbolic.terms import Term, all_of, any_of, implies, negate
from onesixth.core.symbolic.values import (
    NO_TEXT,
    Items,
    Log,
    Native,
    Sample,
    StandIn,
    Value,
    options_of,
    record,
)
from onesixth.hunting.unrolled.code import NumberedCode
from onesixth.hunting.unrolled.protocol import TabulatedProtocol
from onesixth.hunting.unrolled.strings import ShortStrings
from onesixth.hunting.unrolled.words import MeasuredWord, Separation
from onesixth_spec import execution
from onesixth_spec.constants import Constants
from onesixth_spec.distribution import expectation
from onesixth_spec.execution import Instance
from onesixth_spec.noiseless import Role, true_transcript
from onesixth_spec.potential import drift
from onesixth_spec.protocol import Case, Setup
from onesixth_spec.readings import Reading
from onesixth_spec.received import uncorrupted
from onesixth_spec.transcript_graph import move


@frozen(kw_only=True, eq=False)
class UnrolledRound:
    facts: RoundFacts
    cases: Mapping[Case, Term]
    """The condition for each."""
    corruption: Term
    heard: Value
    """The message that the word is read as, or `None`."""
    distance: Term
    """From that message, if there is one."""
    heads: Term
    """The run goes on with the round's first outcome."""
    is_plain: Term
    """The word is one that a shortest attack would send, and the outcome is the first or last."""


class UnrolledRun:
    """Make and use it with the variant's rules in force.

    Without `with_drift`, the facts that look at the next round are left free, which is quicker.
    """

    def __init__(
        self,
        constants: Constants,
        reading: Reading,
        n0: int,
        epsilon: Fraction,
        separation: Separation,
        *,
        with_drift: bool = True,
    ) -> None:
        self._reading, self._separation = reading, separation
        self.evaluator = evaluator = Evaluator()
        evaluator.strings = self._strings = ShortStrings(evaluator, n0)
        evaluator.merger = Merger(self._strings)
        self.code = NumberedCode(evaluator, self._strings, n0, epsilon)
        self.protocol = TabulatedProtocol(evaluator, n0)
        evaluator.replacements |= {
            uncorrupted: Native(self._clean_word),
            expectation: Native(
                partial(centred_expectation, evaluator, usual_differences(constants)),
                takes_choices=True,
            ),
            move: Native(self._move, takes_choices=True),
            range: Native(self._range),
            sorted: Native(self._sorted, takes_choices=True),
        }
        if not with_drift:
            evaluator.replacements |= {
                drift: Native(lambda *_: z3.Real(evaluator.fresh_name("drift"))),
                enters_bad_round: Native(lambda *_: z3.Bool(evaluator.fresh_name("enters_s"))),
            }
        agreed = {"code": self.code.code, "epsilon": epsilon, "constants": constants}
        setup = record(Setup, {**agreed, "decode": Native(self.code.decode)}.items())
        alice, bob = map(self.protocol.party, Role)
        truth = self._as_bits(evaluator.evaluate(true_transcript, alice, bob))
        parts = {"setup": setup, "alice": alice, "bob": bob, "ecc": StandIn(), "truth": truth}
        self.instance = record(Instance, parts.items())
        self.moment = _with_logs(evaluator.evaluate(execution.start, self.instance))

    def _as_bits(self, transcript: Value) -> Value:
        """The transcript as one unknown string, since a choice among known ones would multiply
        the paths."""
        return self.evaluator.each(partial(as_bits, self.evaluator), transcript)

    def _move(self, transcript: Value, *rest: Value, **keywords: Value) -> Value:
        return self.evaluator.call_as_written(move, self._as_bits(transcript), *rest, **keywords)

    def _range(self, *ends: Value) -> Value:
        """A loop over the positions of a transcript is written out, which makes it exact."""
        if len(ends) == 1 and (below := self._strings.below(ends[0])) is not None:
            return Items(tuple, tuple((present, at) for at, present in enumerate(below)))
        return self.evaluator.call_as_written(range, *ends)

    def _sorted(self, items: Value, **order: Value) -> Value:
        """Any of the candidates may come first, since the order of labels is the code's own."""
        if isinstance(items, Sample) and not order:
            return self.evaluator.call_as_written(list, items)
        return self.evaluator.call_as_written(sorted, items, **order)

    def _word(self, message: Value, corruption: Term, round_number: int) -> MeasuredWord:
        def any_token() -> Value:
            name, layer = self.evaluator.fresh_name("forged"), 2 * round_number - 2
            return tuple(self.code.any_symbol(f"{name}_{at}", layer + at) for at in range(2))

        return MeasuredWord(self.evaluator, self._separation, message, corruption, any_token)

    def _clean_word(self, _ecc: Value, message: Value) -> Value:
        make = partial(self._word, message, Fraction(0), self.moment.round + 1)
        return self.evaluator.once((uncorrupted, message), make)

    def advance(self) -> UnrolledRound:
        """Deliver the pending message. Raises `NoValueError` if that fails on every path."""
        played: UnrolledRound = self.evaluator.value_of(self._advance)
        return played

    def _advance(self) -> UnrolledRound:
        evaluator, instance, moment = self.evaluator, self.instance, self.moment
        corruption = z3.Real(f"corruption_{moment.round}")
        evaluator.assume(all_of(corruption >= 0, corruption <= 1))
        word = self._word(moment.message, corruption, moment.round)
        sides = outcomes_of(evaluator, evaluator.call(execution.deliver, instance, moment, word))
        facts = evaluator.call(round_facts, instance, self._reading, moment, word, corruption)

        possible, _, deliveries = zip(*sides, strict=True)
        is_first, is_last = _first_of(possible), _first_of(possible[::-1])[::-1]
        wanted = (z3.Bool(f"round_{moment.round}_outcome_{at}") for at in range(len(sides)))
        taken = _first_of([*map(any_of, is_last, map(all_of, possible, wanted))])

        def merged(conditions: Sequence[Term], name: str) -> Value:
            parts = (getattr(delivery, name) for delivery in deliveries)
            return evaluator.merger.select(list(zip(conditions, parts, strict=True)))

        self.moment, reaction = merged(taken, "after"), merged(is_first, "reaction")
        read, equal = reaction.heard, evaluator.merger.equal
        heard = [(when, each) for when, each in options_of(read) if each is not None]
        return UnrolledRound(
            facts=as_facts(facts),
            cases={case: equal(reaction.case, case) for case in Case},
            corruption=corruption,
            heard=read,
            distance=next((word.distance(each) for _, each in heard), corruption),
            is_plain=all_of(
                *(implies(when, word.lies_towards(each)) for when, each in heard),
                implies(equal(read, None), 2 * corruption <= 1),
                any_of(*map(all_of, taken, map(any_of, is_first, is_last))),
            ),
            heads=any_of(*map(all_of, taken, is_first)),
        )

    @property
    def given(self) -> list[Term]:
        """What is true of the unknowns so far."""
        return self.evaluator.facts

    @property
    def failures(self) -> list[PathFailure]:
        """The ways in which the code evaluated so far may raise, or leave the subset."""
        return self.evaluator.failures


def _first_of(conditions: Sequence[Term]) -> list[Term]:
    """For each condition, whether it is the first that holds."""
    return [all_of(each, negate(any_of(*conditions[:at]))) for at, each in enumerate(conditions)]


def _with_logs(moment: Value) -> Value:
    """The moment with each guess's updates as a `Log`. The evaluator merges two logs edge by edge,
    whereas two plain strings would stay separate options and multiply the paths."""
    for role in Role:
        state = moment.state(role)
        guess = evolve(state.guess, updates=Log(NO_TEXT, tuple(state.guess.updates)))
        moment = evolve(moment, **{role.value: evolve(state, guess=guess)})
    return moment
