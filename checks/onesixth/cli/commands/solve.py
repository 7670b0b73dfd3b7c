from pathlib import Path
from typing import Annotated

import typer

from onesixth.cli import options


def solve(
    n0: Annotated[int, typer.Option(help="Length of the noiseless protocol.")] = 4,
    rounds: Annotated[
        list[str] | None,
        typer.Option(metavar="K[,K...]", help="Messages in a run.", show_default="24"),
    ] = None,
    epsilon: Annotated[str, typer.Option(metavar="E", help="The ε of Protocol 3.")] = "1/100",
    grid: Annotated[
        str,
        typer.Option(
            metavar="1/N", help="Every distance is a multiple of this. A finer one can be worse."
        ),
    ] = "1/12",
    budget: Annotated[
        str, typer.Option(metavar="B", help="Solve every budget up to this fraction of the bits.")
    ] = "1/3",
    objective: Annotated[
        list[str] | None,
        typer.Option(
            metavar="wrong|scaling-1|scaling-2",
            help="What the adversary wants. May be repeated.",
            show_default="all; wrong with --strategy",
        ),
    ] = None,
    scaling_epsilon: Annotated[
        str, typer.Option(metavar="E", help="The ε of the scaling clauses.")
    ] = "1/4",
    variant: options.Variant = None,
    arithmetic: Annotated[
        str, typer.Option(metavar="auto|exact|float", help="auto is exact where that is as quick.")
    ] = "auto",
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Save the curves here.")] = None,
    strategy: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Save the optimal strategy at B, for `run --adversary`."),
    ] = None,
    prism: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save the model at B in the PRISM language.")
    ] = None,
    jobs: options.Jobs = None,
    timeout: options.Timeout = None,
    json: options.Json = False,
) -> None:
    """Compute the optimal adaptive adversary on a grid of distances, for every budget."""
    from onesixth.cli.printing.solve import print_result
    from onesixth.cli.printing.terminal import print_json, progress_bar, say
    from onesixth.core.variants.python import PythonVariant
    from onesixth.errors import InputError, shell_command
    from onesixth.files.ledger import was_written
    from onesixth.files.located import Located
    from onesixth.files.writing import check_writable, is_plain_file, write_json
    from onesixth.optimal import solver

    if out:
        if out.resolve() in [path.resolve() for path in (strategy, prism) if path]:
            raise InputError(f"{out}: is named for two outputs; name another file")
        check_writable(out, variant)
    with progress_bar("Solving") as progress:
        result = solver.solve(
            n0=n0,
            rounds=[Located(item, "rounds").integer() for item in _listed(rounds or ["24"])],
            epsilon=epsilon,
            grid=grid,
            budget=budget,
            objectives=_listed(objective or []),
            scaling_epsilon=scaling_epsilon,
            variant=variant,
            arithmetic=arithmetic,
            strategy=strategy,
            prism=prism,
            jobs=jobs,
            timeout=timeout,
            progress=progress,
        )
    if out:
        write_json(out, result.to_json())
    if json:
        print_json(result.to_json())
        return
    print_result(result)
    for name, path in (("curves", out), ("strategy", strategy), ("PRISM model", prism)):
        if path and was_written(path):
            say(f"Saved the {name} in {path}.")
    if strategy and was_written(strategy) and is_plain_file(strategy):
        rules = result.model.constants
        named = ["--variant", str(rules.path)] if isinstance(rules, PythonVariant) else []
        say(f"Play it with: {shell_command('onesixth', 'run', '--adversary', strategy, *named)}")


def _listed(values: list[str]) -> list[str]:
    return [item for value in values for item in value.replace(",", " ").split()]
