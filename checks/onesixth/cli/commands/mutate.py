from typing import Annotated

import typer

from onesixth.cli import options
from onesixth.cli.options import Exit


def mutate(
    modules: Annotated[
        list[str] | None,
        typer.Argument(metavar="[MODULE]...", help="Such as spec, or impl.operations."),
    ] = None,
    sample: Annotated[
        int | None, typer.Option(metavar="N", help="Try only N mutants.", show_default="all")
    ] = None,
    equivalents: Annotated[
        bool, typer.Option("--equivalents", help="Also run those listed as equivalent.")
    ] = False,
    every_mutant: Annotated[
        bool, typer.Option("--all", help="Show every mutant, and not only the survivors.")
    ] = False,
    jobs: options.Jobs = None,
    seed: options.Seed = 0,
    json: options.Json = False,
) -> None:
    """Measure how many planted faults the comparisons catch."""
    from onesixth.cli.printing.mutate import print_mutation
    from onesixth.cli.printing.terminal import print_json, progress_bar
    from onesixth.mutation import measuring

    with progress_bar("Mutating") as progress:
        report = measuring.mutate(
            modules or (),
            sample=sample,
            seed=seed,
            equivalents=equivalents,
            jobs=jobs,
            progress=progress,
        )
    if json:
        print_json(report.to_json())
    else:
        print_mutation(report, every_mutant)
    if not report.meets_target:
        raise typer.Exit(Exit.NO_ANSWER if report.kill_rate is None else Exit.UNEXPECTED)
