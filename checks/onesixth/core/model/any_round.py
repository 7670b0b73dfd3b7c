"""One round from any state, with its potentials and the facts that Lemmas 6.10 to 6.12 speak of."""

from collections.abc import Callable, Mapping
from functools import partial

import z3
from attrs import fields, frozen

from onesixth.core.grounds import Ground
from onesixth.core.model import moments
from onesixth.core.model.face_value import face_value
from onesixth.core.model.facts import enters_bad_round, follows_bad_round, round_facts
from onesixth.core.model.inequalities import RoundFacts
from onesixth.core.model.transition import CoinSide, InvariantPart, Transition
from onesixth.core.symbolic.evaluator import Evaluator
from onesixth.core.symbolic.merging import as_term
from onesixth.core.symbolic.terms import Term, choose, equals, implies, negate
from onesixth.core.symbolic.values import Native, Value
from onesixth_spec.constants import Constants
from onesixth_spec.noiseless import Role
from onesixth_spec.potential import total_potential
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
    the message that this round sends.

    With `at_face_value`, Ψ_k is not evaluated: it is its face value if round k + 1 is outside S,
    and otherwise unknown. That is right once `has_face_value` is proved for both senders.
    """

    def __init__(
        self,
        constants: Constants,
        reading: Reading,
        sender: Role,
        at_face_value: bool = False,
        parts: Mapping[str, InvariantPart] | None = None,
        evaluator: Evaluator | None = None,
    ) -> None:
        super().__init__(constants, sender, parts=parts, evaluator=evaluator)
        self.reading, self.at_face_value = reading, at_face_value
        self.setting.protocol.stop_counting_astray()
        self.previous_outside = z3.Bool("previous_outside_s")
        self.potential: Mapping[Role, Term] = self.setting.compute(
            partial(self._potentials, self.moment)
        )
        """Ψ_(k−1)."""
        self.endings = [self._new_ending(at, side) for at, side in enumerate(self.sides, 1)]
        self.facts: RoundFacts = self.setting.compute(self._facts)

    def _new_ending(self, number: int, side: CoinSide) -> Ending:
        setting, outside = self.setting, z3.Bool(f"next_outside_s_{number}")

        def potentials() -> Mapping[Role, Term]:
            if self.at_face_value:
                values, unknown = self.face_values(side.after), f"potential_{number}"
                return {r: choose(outside, values[r], z3.Real(f"{r}_{unknown}")) for r in Role}
            setting.note_history(getattr(side.after, self.sender.other).history)
            # The invariant's own proof shows this of the next round, as of any other.
            needed = setting.holds(moments.may_stay_outside_s, self.instance, side.after)
            setting.evaluator.assume(implies(outside, needed), Ground.CONTRACT)
            return self._potentials(side.after)

        return Ending(side, self.on(side, potentials), outside)

    def _potentials(self, moment: Value) -> dict[Role, Term]:
        total = partial(self.setting.number, total_potential, self.instance, self.reading, moment)
        return {role: total(role) for role in Role}

    def face_values(self, moment: Value) -> dict[Role, Term]:
        value = partial(self.setting.number, face_value, self.instance, moment)
        return {role: self.setting.compute(partial(value, role)) for role in Role}

    def has_face_value(self) -> Term:
        """Ψ is its face value, if the pending round can be outside S."""
        holds = partial(self.setting.holds, moments.may_stay_outside_s, self.instance, self.moment)
        values = self.face_values(self.moment)
        same = (equals(self.potential[role], values[role]) for role in Role)
        return implies(self.setting.compute(holds), *same)

    def ending(self, side: CoinSide) -> Ending:
        return self._ending_in(side.after)

    def _ending_in(self, moment: Value) -> Ending:
        (ending,) = (each for each in self.endings if each.side.after is moment)
        return ending

    def _facts(self) -> RoundFacts:
        def potential_in(_instance: Value, _reading: Value, moment: Value, role: Role) -> Value:
            known = self if moment is self.moment else self._ending_in(moment)
            return known.potential[role]

        def enters(_instance: Value, after: Value, _word: Value) -> Term:
            return negate(self._ending_in(after).next_outside)

        stand_ins: dict[object, Callable[..., Value]] = {
            enters_bad_round: enters,
            follows_bad_round: lambda *_: negate(self.previous_outside),
            total_potential: potential_in,
        }
        evaluator = self.setting.evaluator
        evaluator.replacements |= {real: Native(mine) for real, mine in stand_ins.items()}
        arguments = self.instance, self.reading, self.moment, self.received, self.corruption
        facts = as_facts(evaluator.call(round_facts, *arguments))
        for real in stand_ins:
            del evaluator.replacements[real]
        return facts
