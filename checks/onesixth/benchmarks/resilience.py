"""`resilience`, against proving Lemma 6.12 for the same variant."""

from onesixth.benchmarks.commands import TimedCommand
from onesixth.benchmarks.rows import Measurement

_MOST_TIMES_THE_LEMMA = 10

_STEEP = "[protocol]\nupdate_slope = 4\n[bound]\ncorruption_cost = 4\n"
_REMEMBERING = """
from attrs import evolve

from onesixth_spec.protocol import Case, step as usual

MEMORY = False

def step(setup, party, state, received):
    return [
        (chance, evolve(each, state=evolve(each.state, memory=each.case is Case.UNREADABLE)))
        for chance, each in usual(setup, party, state, received)
    ]
"""
_VARIANTS = (
    ("a steeper slope", "steep.toml", _STEEP),
    ("a party with a bit of memory", "remembering.py", _REMEMBERING),
)


def measure(quick: bool) -> list[Measurement]:
    return [_compared(*variant) for variant in _VARIANTS[: 1 if quick else None]]


def _compared(variant: str, file: str, text: str) -> Measurement:
    ours, lemma = (
        TimedCommand(variant, f"{command} --variant {file}", 0, {file: text}).measured(
            None, 1, None
        )
        for command in ("resilience", "check lemma-6.12")
    )
    assert ours.value, "a command that has ended has a time"
    assert lemma.value, "a command that has ended has a time"
    return Measurement(
        work=f"`onesixth resilience` for {variant}",
        value=ours.value / lemma.value,
        unit="× proving Lemma 6.12",
        at_most=_MOST_TIMES_THE_LEMMA,
        note=f"{ours.note} against {lemma.note}",
    )
