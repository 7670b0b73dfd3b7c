"""A guarantee, for the terminal."""

from decimal import Context
from fractions import Fraction

from onesixth.claims.guarantee import Guarantee
from onesixth.cli.printing.terminal import say
from onesixth.files.variant import describe_constants
from onesixth_spec.constants import PAPER

_CODES = {"injective": "an injective layered code", "sensitive": "any ε-sensitive layered code"}


def print_guarantee(result: Guarantee) -> None:
    say(
        f"Protocol 3 with n0 = {result.n0}, ε = {result.epsilon}, K = {result.rounds} "
        f"and {_CODES[result.code]}"
    )
    if result.constants != PAPER:
        say(f"Variant: {describe_constants(result.constants)}")
    if not result.promised:
        say(f"Nothing can be promised: {result.reason}.", "bold")
        return
    say(f"Budget:  {_in_full(result.budget)} of the bits", "bold")
    say(f"Failure: at most 2^{_in_full(result.log2_failure)}", "bold")
    say("No adaptive adversary within the budget makes a wrong output likelier than that.")
    say(f"The proof rests on {', '.join(result.rests_on)}. It trusts:")
    for sentence in result.trusts:
        say(f"  {sentence}")


def _in_full(number: Fraction) -> str:
    """As a decimal if that is exact, so that nothing is rounded in the guarantee's favour."""
    decimal = Context(prec=60).divide(number.numerator, number.denominator)
    return f"{decimal:f}" if Fraction(decimal) == number else str(number)
