from pathlib import Path
from typing import Annotated

import typer

from onesixth.cli import options
from onesixth.cli.options import Exit


def bench(
    groups: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="GROUP",
            help="alphabet, boosting, check, ecc, growth, proofs, runs or solve.",
            show_default="all",
        ),
    ] = None,
    quick: Annotated[
        bool, typer.Option("--quick", help="Use small sizes, to which no target applies.")
    ] = False,
    release: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            help="Time check and proofs against this checkout of another release.",
        ),
    ] = None,
    json: options.Json = False,
) -> None:
    """Measure the speed targets.

    The exit status is 1 if one is missed.
    """
    from onesixth.benchmarks import runner as benchmarks
    from onesixth.cli.printing.bench import print_bench
    from onesixth.cli.printing.terminal import print_json, progress_bar

    with progress_bar("Measuring") as progress:
        report = benchmarks.bench(groups or (), quick=quick, release=release, progress=progress)
    if json:
        print_json(report.to_json())
    else:
        print_bench(report)
    if report.missed:
        raise typer.Exit(Exit.UNEXPECTED)
