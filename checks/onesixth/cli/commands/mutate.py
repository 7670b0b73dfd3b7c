from typing import Annotated

import typer

from onesixth.cli import options
from onesixth.cli.options import Exit
from onesixth.errors import InputError


def mutate(
    modules: Annotated[
        list[str] | None,
        typer.Argument(metavar="MODULE", help="Such as spec, or impl.operations."),
    ] = None,
    sample: Annotated[
        int | None, typer.Option(metavar="N", help="Try only N mutants.", show_default="all")
    ] = None,
    equivalents: Annotated[
        bool, typer.Option("--equivalents", help="Also run those listed as equivalent.")
    ] = False,
    proofs: Annotated[
        bool, typer.Option("--proofs", help="Try the proofs of Lemmas 6.10 to 6.12, not `diff`.")
    ] = False,
    every_mutant: Annotated[
        bool, typer.Option("--all", help="Show every mutant, and not only the survivors.")
    ] = False,
    jobs: options.Jobs = None,
    seed: options.Seed = 0,
    json: options.Json = False,
) -> None:
    """Measure how many planted faults the comparisons or the proofs catch."""
    # The potential has no counterpart to be compared with.
    if proofs or any(name.removeprefix("onesixth_") == "spec.potential" for name in modules or ()):
        if equivalents:
            raise InputError("--equivalents is for the comparisons; the proofs get every mutant")
        _mutate_proofs(modules or [], sample, every_mutant, jobs, seed, json)
        return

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


def _mutate_proofs(
    modules: list[str],
    sample: int | None,
    every_mutant: bool,
    jobs: int | None,
    seed: int,
    json: bool,
) -> None:
    from onesixth.cli.printing.mutate import print_proof_mutation
    from onesixth.cli.printing.terminal import print_json, progress_bar
    from onesixth.mutation.against_proofs import mutate_proofs
    from onesixth.mutation.proof_report import ProofFate

    with progress_bar("Mutating") as progress:
        report = mutate_proofs(modules, sample=sample, seed=seed, jobs=jobs, progress=progress)
    if json:
        print_json(report.to_json())
    else:
        print_proof_mutation(report, every_mutant)
    if report.counts[ProofFate.UNSOUND]:
        raise typer.Exit(Exit.UNEXPECTED)
    if report.counts[ProofFate.UNDECIDED]:
        raise typer.Exit(Exit.NO_ANSWER)
