"""The two bounds of `resilience`, for the terminal."""

from pathlib import Path

from onesixth.cli.printing.terminal import say
from onesixth.core.variants.python import PythonVariant
from onesixth.errors import shell_command
from onesixth.files.ledger import was_written
from onesixth.files.variant import describe_constants
from onesixth.files.writing import is_plain_file
from onesixth.margins.result import Resilience, with_decimals


def print_resilience(result: Resilience, variant: Path | None, attack: Path | None) -> None:
    say(f"Protocol 3 with {describe_constants(result.constants)}, for small ε and large K")
    proved = "every smaller budget is proved to be survived" if result.lower else "nothing proved"
    attacked = "every greater budget is lost to an attack" if result.attack else "no attack"
    say(f"Lower: {with_decimals(result.lower)}, {proved}", "bold")
    say(f"Upper: {with_decimals(result.upper)}, {attacked}", "bold")
    for reason in result.reasons:
        say(reason)
    if result.attack:
        _print_attack(result, variant, attack)
    elif attack:
        say(f"Nothing was saved in {attack}.")
    if result.potential:
        _print_potential(result)


def _print_attack(result: Resilience, variant: Path | None, attack: Path | None) -> None:
    say()
    say("The attack:", "bold")
    for line in result.attack:
        say(f"  {line}")
    say(result.attack_basis)
    if attack and was_written(attack) and is_plain_file(attack):
        rules = ("--variant", variant) if variant else ()
        say(f"Play it with: {shell_command('onesixth', 'run', '--adversary', attack, *rules)}")


def _print_potential(result: Resilience) -> None:
    say()
    say("The proof is for every n0, on an injective layered code.", "bold")
    say(f"It rests on {', '.join(result.rests_on)}. It trusts:")
    for sentence in result.trusts:
        say(f"  {sentence}")
    say()
    if isinstance(result.constants, PythonVariant):
        say(f"Its potential, to append to {result.constants.path} for `guarantee`:", "bold")
    else:
        say("Its potential, to save as a Python variant for `guarantee`:", "bold")
    for line in result.potential.splitlines():
        say(line)
