from typing import Annotated

import typer

from onesixth.cli import options
from onesixth.cli.options import Exit

_RUNS, _BOOSTED_RUNS = 100, 5


def scaling(
    protocol: Annotated[str, typer.Option(metavar="P", help="As for `run`.")] = "random",
    n0: Annotated[
        int | None, typer.Option(help="Length of the noiseless protocol.", show_default="32")
    ] = None,
    epsilon: Annotated[
        str | None,
        typer.Option(metavar="E", help="The ε of Protocol 3.", show_default="as for `run`"),
    ] = None,
    rounds: Annotated[
        int | None, typer.Option(metavar="K", help="Messages in Protocol 3.", show_default="n0/ε")
    ] = None,
    boost: Annotated[bool, typer.Option("--boost", help="Measure Protocol 2 over it.")] = False,
    adversary: Annotated[
        list[str] | None,
        typer.Option(metavar="A", help="As for `run`. Repeat for more.", show_default="all"),
    ] = None,
    budget: Annotated[
        list[str] | None,
        typer.Option(metavar="B", help="Repeat for more.", show_default="1/24, 1/10, 1/6, 1/4"),
    ] = None,
    runs: Annotated[
        int | None,
        typer.Option(
            help="Runs for each adversary and budget.",
            show_default=f"{_RUNS}; {_BOOSTED_RUNS} with --boost",
        ),
    ] = None,
    rho: Annotated[str, typer.Option(metavar="R", help="The claimed resilience ρ.")] = "1/6",
    scaling_epsilon: Annotated[
        str, typer.Option(metavar="E", help="The claimed slack ε of both clauses.")
    ] = "1/4",
    failure: Annotated[
        str, typer.Option(metavar="MU", help="The claimed chance μ of missing a clause.")
    ] = "1/100",
    level: Annotated[str, typer.Option(metavar="L", help="Confidence level.")] = "0.95",
    channel: options.Channel = None,
    symbol_bits: Annotated[int | None, typer.Option(help="As for `run`.")] = None,
    variant: options.Variant = None,
    timeout: options.Timeout = None,
    seed: options.Seed = 0,
    json: options.Json = False,
) -> None:
    """Measure whether the parties' confidence matches the noise, as Definition 4.2 asks.

    The exit status is 1 if it does not.
    """
    from onesixth.cli.printing.scaling import print_scaling
    from onesixth.cli.printing.terminal import print_json, progress_bar
    from onesixth.simulation.boosted.simulate import simulate_boosted
    from onesixth.simulation.scaling.measure import measure_scaling
    from onesixth.simulation.simulate import simulate
    from onesixth.variants.argument import load_variant

    default_runs = _BOOSTED_RUNS if boost else _RUNS
    with progress_bar("Measuring") as progress:
        report = measure_scaling(
            simulate_boosted if boost else simulate,
            adversaries=adversary or None,
            budgets=budget or None,
            runs=default_runs if runs is None else runs,
            rho=rho,
            scaling_epsilon=scaling_epsilon,
            failure=failure,
            level=level,
            protocol=protocol,
            n0=n0,
            seed=seed,
            progress=progress,
            epsilon=epsilon,
            rounds=rounds,
            channel=channel,
            symbol_bits=symbol_bits,
            variant=load_variant(variant) if variant else None,
            timeout=timeout,
        )
    if json:
        print_json(report.to_json())
    else:
        print_scaling(report)
    if not report.fits:
        raise typer.Exit(Exit.UNEXPECTED)
