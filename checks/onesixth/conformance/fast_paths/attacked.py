"""A whole run under one adversary, as a case."""

from collections.abc import Collection, Iterator
from fractions import Fraction

from attrs import frozen

from onesixth.conformance.comparison import ComparisonInput, Difference, first_difference
from onesixth.conformance.fast_paths.cases import as_node, observed
from onesixth.conformance.fast_paths.scripts import MOST_MESSAGES
from onesixth.conformance.fast_paths.setting import RunSetting, read_setting, simpler_settings
from onesixth.conformance.fast_paths.spec_run import SpecRun, engine_ending
from onesixth.files.located import Located
from onesixth_impl.channels.base import Channel

BUDGETS = (Fraction(1, 30), Fraction(1, 10), Fraction(1, 6), Fraction(1, 4))


@frozen
class Attacked:
    setting: RunSetting
    adversary: str
    budget: Fraction
    rounds: int

    def document(self) -> ComparisonInput:
        return {
            "setting": self.setting.document(),
            "adversary": self.adversary,
            "budget": self.budget,
            "rounds": self.rounds,
        }


def read_attacked(node: Located, adversaries: Collection[str]) -> Attacked:
    fields = node.fields(["setting", "adversary", "budget", "rounds"])
    return Attacked(
        read_setting(fields["setting"]),
        fields["adversary"].choice(adversaries),
        fields["budget"].rational(0, 1),
        fields["rounds"].integer(1, MOST_MESSAGES),
    )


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


def simpler(case: ComparisonInput) -> Iterator[ComparisonInput]:
    rounds = case["rounds"]
    if case["adversary"] != "none":
        yield {**case, "adversary": "none"}
    yield from ({**case, "rounds": n} for n in (rounds // 2, rounds - 2, rounds - 1) if n > 0)
    for setting in simpler_settings(read_setting(as_node(case["setting"]))):
        yield {**case, "setting": setting.document()}
