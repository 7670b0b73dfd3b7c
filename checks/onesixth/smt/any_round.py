"""One round from any state, with its potentials and the facts that Lemmas 6.10 to 6.12 speak of."""

from collections.abc import Callable, Mapping
from functools import partial

import z3
from attrs import fields, frozen

from onesixth.rounds.facts import enters_bad_round, follows_bad_round, round_facts
from onesixth.rounds.statements import RoundFacts
from onesixth.smt import invariant
from onesixth.smt.expectations import centred_mean
from onesixth.smt.transition import CoinSide, Transition
from onesixth.symbolic.merging import as_term
from onesixth.symbolic.terms import Term, implies, lift, negate
from onesixth.symbolic.values import Native, Value
from onesixth_spec.constants import Constants
from onesixth_spec.noiseless import Role
from onesixth_spec.potential import potential
from onesixth_spec.readings import Reading


def as_facts(record: Value) -> RoundFacts:
    """The evaluated `RoundFacts`, with one term in each place."""

    def settled(value: Value) -> Value:
        if isinstance(value, dict):
            return {role: as_term(each) for role, each in value.items()}
        return value if isinstance(value, Role) else as_term(value)

    return RoundFacts(**{f.name: settled(getattr(record, f.name)) for f in fields(RoundFacts)})


@frozen(eq=False)
class Ending:
    """One side of the coin, with what the analysis sees after it."""

    side: CoinSide
    potential: Mapping[Role, Term]
    """Ψ_k."""
    next_outside: Term
    """Round k + 1 is not in S, for whichever word comes next."""


class AnyRound(Transition):
    """Whether rounds k − 1 and k + 1 are in S is left free, except for what the second implies of
    the message that this round sends."""

    def __init__(
        self, constants: Constants, reading: Reading, sender: Role, injective: bool = False
    ) -> None:
        super().__init__(constants, sender, injective)
        self.reading = reading
        self.setting.protocol.stop_counting_astray()
        self.previous_outside = z3.Bool("previous_outside_s")
        self.endings = [self._ending(at, side) for at, side in enumerate(self.sides, 1)]
        self.potential: Mapping[Role, Term] = self.setting.compute(
            partial(self._potentials, self.moment)
        )
        """Ψ_(k−1)."""
        self.facts: RoundFacts = self.setting.compute(self._facts)

    def _ending(self, number: int, side: CoinSide) -> Ending:
        setting, outside = self.setting, z3.Bool(f"next_outside_s_{number}")

        def potentials() -> Mapping[Role, Term]:
            setting.note_history(getattr(side.after, self.sender.other).history)
            needed = setting.holds(invariant.may_stay_outside_s, self.instance, side.after)
            setting.evaluator.assume(implies(outside, needed))
            return self._potentials(side.after)

        return Ending(side, self.on(side, potentials), outside)

    def _potentials(self, moment: Value) -> dict[Role, Term]:
        terms = partial(self.setting.evaluator.call, potential, self.instance, self.reading, moment)
        return {role: as_term(self.read(terms(role), "total")) for role in Role}

    def _facts(self) -> RoundFacts:
        evaluator = self.setting.evaluator

        def enters(_instance: Value, after: Value, _word: Value) -> Term:
            (ending,) = (each for each in self.endings if each.side.after is after)
            return negate(ending.next_outside)

        evaluator.replacements[enters_bad_round] = Native(enters)
        evaluator.replacements[follows_bad_round] = Native(lambda *_: negate(self.previous_outside))
        arguments = self.instance, self.reading, self.moment, self.received, self.corruption
        return as_facts(evaluator.call(round_facts, *arguments))

    def expected(self, value: Callable[[Ending], Term]) -> Term:
        """The mean over the coin. It is linear if the sides differ by a small multiple of 1/2."""
        outcomes = [(each.side.possible, each.side.chance, value(each)) for each in self.endings]
        return lift(self.setting.compute(partial(centred_mean, self.setting.evaluator, outcomes)))
