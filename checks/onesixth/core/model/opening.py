"""The first moment of a run, for any n0, ε, protocol and code."""

from functools import partial

from onesixth.core.model import invariant
from onesixth.core.model.setting import Setting, any_size
from onesixth.core.model.transition import PACE, InductionStep
from onesixth.core.symbolic.merging import as_term
from onesixth.core.symbolic.records import attribute
from onesixth.core.symbolic.terms import Term, all_of, equals
from onesixth_spec import execution
from onesixth_spec.constants import Constants
from onesixth_spec.noiseless import Role
from onesixth_spec.potential import potential
from onesixth_spec.readings import Reading


class Opening:
    """`moment` is what the spec's `start` gives."""

    def __init__(self, constants: Constants) -> None:
        self.setting = Setting(constants)
        self.step: InductionStep = self.setting.compute(self._start)

    def _start(self) -> InductionStep:
        setting, instance = self.setting, self.setting.instance
        self.moment = moment = setting.evaluator.call(execution.start, instance)
        paced = all_of(equals(moment.round, 1), setting.holds(invariant.keeps_pace, moment))
        kept = {name: setting.holds(f, instance, moment) for name, f in invariant.PARTS.items()}
        return InductionStep(self.given, tuple(setting.evaluator.failures), {PACE: paced}, kept)

    @property
    def given(self) -> tuple[Term, ...]:
        return (any_size(self.setting.constants), *self.setting.evaluator.facts)

    def potential(self, reading: Reading, role: Role) -> Term:
        """Ψ_0. Read `given` and the evaluator's failures only afterwards."""
        evaluator = self.setting.evaluator

        def total() -> Term:
            terms = evaluator.call(potential, self.setting.instance, reading, self.moment, role)
            return as_term(evaluator.each(partial(attribute, evaluator, name="total"), terms))

        return self.setting.compute(total)
