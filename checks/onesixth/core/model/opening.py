"""The first moment of a run, for any n0, ε, protocol and code."""

from collections.abc import Mapping

from onesixth.core.model.setting import Setting, any_size
from onesixth.core.model.transition import InductionStep, InvariantPart, shape_at
from onesixth.core.symbolic.terms import Term
from onesixth_spec import execution
from onesixth_spec.constants import Constants


class Opening:
    """`moment` is what the spec's `start` gives."""

    def __init__(self, constants: Constants, parts: Mapping[str, InvariantPart]) -> None:
        self.setting, self._parts = Setting(constants), parts
        self.step: InductionStep = self.setting.compute(self._start)

    def _start(self) -> InductionStep:
        setting, instance = self.setting, self.setting.instance
        self.moment = moment = setting.evaluator.call(execution.start, instance)
        shape = shape_at(setting, moment, 1)
        kept = {name: setting.holds(f, instance, moment) for name, f in self._parts.items()}
        return InductionStep(self.given, tuple(setting.evaluator.failures), shape, kept)

    @property
    def given(self) -> tuple[Term, ...]:
        return (any_size(self.setting.constants), *self.setting.evaluator.facts)
