"""A whole run under one adversary, as a case."""

from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction
from typing import Annotated

from attrs import evolve, frozen

from onesixth.cases.draws import Draw
from onesixth.conformance.cases import observed
from onesixth.conformance.comparison import ComparisonInput, Difference, first_difference
from onesixth.conformance.fast_paths.setting import (
    MOST_MESSAGES,
    RunSetting,
    drawn_setting,
    fixed_settings,
    read_setting,
)
from onesixth.conformance.fast_paths.spec_run import SpecRun, engine_ending
from onesixth.evidence.records import rational, record, whole
from onesixth.files.located import Located
from onesixth_impl.channels.base import Channel
from onesixth_spec.constants import Constants

_BUDGETS = (Fraction(1, 30), Fraction(1, 10), Fraction(1, 6), Fraction(1, 4))


@frozen
class Attacked:
    setting: Annotated[RunSetting, read_setting]
    adversary: Annotated[str, Located.text]
    budget: Annotated[Fraction, rational(0, 1)]
    rounds: Annotated[int, whole(1, MOST_MESSAGES)]


def attacked(setting: RunSetting, adversary: str, budget: Fraction, rounds: int) -> ComparisonInput:
    fields = {"adversary": adversary, "budget": budget, "rounds": rounds}
    return {"setting": setting.document(), **fields}


def fixed_attacks(adversaries: Sequence[str], constants: Constants) -> Iterator[ComparisonInput]:
    """Runs in which every adversary strikes, and then a short one on each kind of setting."""
    plain = RunSetting(n0=4, bits=7, epsilon=Fraction(1, 20), constants=constants)
    yield from (attacked(plain, adversary, Fraction(1, 4), 12) for adversary in adversaries)
    for setting, adversary in zip(fixed_settings(constants)[1:5], adversaries[1:], strict=False):
        yield attacked(setting, adversary, Fraction(1, 6), 12)


def drawn_attack(
    adversaries: Sequence[str], constants: Constants, rounds: int, draw: Draw
) -> ComparisonInput:
    setting = drawn_setting(draw, constants)
    return attacked(setting, draw.choice(adversaries), draw.choice(_BUDGETS), rounds)


def read_attacked(node: Located, adversaries: Collection[str]) -> Attacked:
    return evolve(record(Attacked)(node), adversary=node.field("adversary").choice(adversaries))


def compare_at_once(
    channel: Channel, case: Attacked, spec: SpecRun, paid: Fraction
) -> Difference | None:
    """A new channel plays the whole run in its compiled loop, and must end as the spec has."""

    def played() -> ComparisonInput:
        channel.play()
        ending = engine_ending(channel.engine)
        return {**ending, "paid": channel.paid, "within_budget": channel.corruption <= case.budget}

    expected = {**spec.ending(), "paid": paid, "within_budget": True}
    return first_difference(expected, observed(played), "whole run")
