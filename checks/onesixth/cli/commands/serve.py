import sys
from contextlib import redirect_stdout
from typing import Annotated

import typer

from onesixth.cli import options


def serve(
    side: Annotated[str, typer.Option(metavar="spec|impl", help="Who answers.")] = "spec",
    variant: options.Variant = None,
    timeout: options.Timeout = None,
) -> None:
    """Speak the adapter protocol on standard input and output."""
    from onesixth.conformance.adapters import serving
    from onesixth.conformance.adapters.sides import SIDES, built_in_side
    from onesixth.files.located import Located
    from onesixth.runtime.time_limit import time_limit
    from onesixth.variants.argument import variant_constants

    name, replies = Located(side, "side").choice(SIDES), sys.stdout.buffer
    # Whatever a variant prints would read as a reply.
    with time_limit(timeout), redirect_stdout(sys.stderr):
        answering = built_in_side(name, variant_constants(variant, python=True))
        serving.serve(answering, sys.stdin.buffer, replies)
