"""Proving Lemma 6.12 for the paper's rules, and deciding a lemma for variants of them."""

from pathlib import Path

from onesixth.benchmarks.commands import TimedCommand
from onesixth.benchmarks.rows import Measurement

_MOST_TIMES_THE_RELEASE = 1.5

_STEEP = "[protocol]\nupdate_slope = 4\n"
_CURVED = "def update_probability(distance):\n    return 1 - 9 * distance**2\n"
_FORGETFUL = """
from onesixth_spec.operations import Guess, otimes as usual

def otimes(party, guess, instruction):
    updated = usual(party, guess, instruction)
    return Guess(updated.updates, 0) if guess.weight > 4 and instruction == "<" else updated
"""
_HARMLESS = """
from onesixth_spec.operations import op_target as usual

def op_target(target, transcript):
    return usual(target, transcript) if transcript != target else "0"
"""


def _deciding(claim: str, variant: str, file: str, text: str, *, holds: bool) -> TimedCommand:
    work = f"{'Proving' if holds else 'Refuting, with a witness,'} {claim} for {variant}"
    return TimedCommand(work, f"check {claim} --variant {file}", 0 if holds else 1, {file: text})


_COMMANDS = (
    TimedCommand("Proving the repaired Lemma 6.12", "check lemma-6.12 --reading repaired"),
    _deciding("lemma-6.12", "a harmless change of rule", "harmless.py", _HARMLESS, holds=True),
    _deciding("lemma-6.12", "a steeper slope", "steep.toml", _STEEP, holds=False),
    _deciding("lemma-6.12", "a curved probability", "curved.py", _CURVED, holds=False),
    _deciding("lemma-6.10", "a rule that fails at weight 5", "forgets.py", _FORGETFUL, holds=False),
)


def compare(quick: bool, release: Path | None) -> list[Measurement]:
    commands, turns = (_COMMANDS[:2], 1) if quick else (_COMMANDS, 2)
    return [command.measured(release, turns, _MOST_TIMES_THE_RELEASE) for command in commands]
