from pathlib import Path
from typing import Annotated

import typer

from onesixth.cli import options


def resilience(
    variant: options.Variant = None,
    attack: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Save the attack here, for `run --adversary`."),
    ] = None,
    timeout: Annotated[
        float | None,
        typer.Option(help="Seconds for the search, and again for the proof.", show_default="600"),
    ] = None,
    json: options.Json = False,
) -> None:
    """Bound the share of flipped bits that a protocol survives, by a proof and by an attack.

    The exit status is 3 if no positive lower bound is proved.
    """
    from onesixth.cli.printing.resilience import print_resilience
    from onesixth.cli.printing.terminal import print_json, progress_bar
    from onesixth.files.writing import check_writable
    from onesixth.margins.bounds import resilience as find_bounds

    if attack:
        check_writable(attack, variant)
    with progress_bar("Searching and proving"):
        result = find_bounds(variant=variant, attack=attack, timeout=timeout)
    if json:
        print_json(result.to_json())
    else:
        print_resilience(result, variant, attack)
    if not result.lower:
        raise typer.Exit(options.Exit.NO_ANSWER)
