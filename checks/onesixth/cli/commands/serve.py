import sys
from typing import Annotated

import typer

from onesixth.cli import options


def serve(
    side: Annotated[str, typer.Option(metavar="spec|impl", help="Who answers.")] = "spec",
    variant: options.Variant = None,
) -> None:
    """Speak the adapter protocol on standard input and output."""
    from onesixth.conformance.adapters import serving
    from onesixth.conformance.adapters.sides import SIDES, built_in_side
    from onesixth.files.located import Located
    from onesixth.variants.argument import variant_constants

    name, constants = Located(side, "side").choice(SIDES), variant_constants(variant)
    serving.serve(built_in_side(name, constants), sys.stdin.buffer, sys.stdout.buffer)
