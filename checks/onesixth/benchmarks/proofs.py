"""Proving Lemma 6.12, and deciding it for variants, against the earlier release's proof."""

from pathlib import Path
from tempfile import TemporaryDirectory

from attrs import frozen

from onesixth.benchmarks.release import CURRENT, Installation, best_by_turns, compared
from onesixth.benchmarks.rows import Measurement

_PROVE = ("check", "lemma-6.12", "--reading", "repaired")
_MOST_FOR_THE_PROOF = 2
_MOST_FOR_A_VARIANT = 5 * _MOST_FOR_THE_PROOF


@frozen
class TimedVariant:
    description: str
    file: str
    claim: str
    holds: bool
    source: str


VARIANTS = (
    TimedVariant(
        "a steeper slope", "steep.toml", "lemma-6.12", False, "[protocol]\nupdate_slope = 4\n"
    ),
    TimedVariant(
        "a curved probability",
        "curved.py",
        "lemma-6.12",
        False,
        "def update_probability(distance):\n    return 1 - 9 * distance**2\n",
    ),
    TimedVariant(
        "a rule that fails only at weight 5",
        "forgetful.py",
        "lemma-6.10",
        False,
        "from onesixth_spec import operations\n"
        "from onesixth_spec.operations import otimes as usual\n\n"
        "def otimes(party, guess, instruction):\n"
        "    updated = usual(party, guess, instruction)\n"
        "    forgets = guess.weight > 4 and instruction == '<'\n"
        "    return operations.Guess(updated.updates, 0) if forgets else updated\n",
    ),
    TimedVariant(
        "a harmless change of rule",
        "harmless.py",
        "lemma-6.12",
        True,
        "from onesixth_spec.operations import op_target as usual\n\n"
        "def op_target(target, transcript):\n"
        "    return usual(target, transcript) if transcript != target else '0'\n",
    ),
)


def compare(quick: bool, release: Installation | None) -> list[Measurement]:
    with TemporaryDirectory(prefix="onesixth-") as name:
        folder = Path(name)
        now, earlier = best_by_turns(_PROVE, folder, release, 1 if quick else 3)
        rows = [compared("Proving the repaired Lemma 6.12", now, earlier, _MOST_FOR_THE_PROOF)]
        for variant in VARIANTS[:1] if quick else VARIANTS:
            (folder / variant.file).write_text(variant.source)
            arguments = ("check", variant.claim, "--variant", variant.file)
            now = CURRENT.time(arguments, folder, status=0 if variant.holds else 1)
            outcome = "Proving" if variant.holds else "Refuting, with a witness,"
            work = f"{outcome} {variant.claim} for {variant.description}"
            rows.append(compared(work, now, earlier, _MOST_FOR_A_VARIANT))
    return rows
