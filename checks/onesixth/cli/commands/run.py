from pathlib import Path
from typing import Annotated

import typer

from onesixth.cli import options
from onesixth.cli.options import Exit


def run(
    protocol: Annotated[
        str | None,
        typer.Option(
            metavar="P",
            help="random, equality, pointer-chasing, message-exchange, FILE.json or FILE.py:NAME.",
            show_default="random",
        ),
    ] = None,
    n0: Annotated[
        int | None, typer.Option(help="Length of the noiseless protocol.", show_default="32")
    ] = None,
    epsilon: Annotated[
        str | None,
        typer.Option(
            metavar="E", help="The ε of Protocol 3.", show_default="1/100; 1/40 with --boost"
        ),
    ] = None,
    rounds: Annotated[
        int | None, typer.Option(metavar="K", help="Messages in the run.", show_default="n0/ε")
    ] = None,
    adversary: Annotated[
        str | None,
        typer.Option(
            metavar="A",
            help="none, random, burst, jam, forge, impersonate, greedy, FILE.py:NAME, "
            "or a FILE.json from `solve --strategy` or `resilience --attack`. With --boost also "
            "false-branches and false-leaf, and a name may end in @first, @last, @spaced "
            "or @1-5,9.",
            show_default="random",
        ),
    ] = None,
    budget: Annotated[
        str | None,
        typer.Option(metavar="B", help="Share of all bits that may flip.", show_default="1/10"),
    ] = None,
    channel: options.Channel = None,
    symbol_bits: Annotated[
        int | None,
        typer.Option(help="Fix the layered code's alphabet.", show_default="n0 + 3, injective"),
    ] = None,
    scaling_epsilon: Annotated[
        str | None,
        typer.Option(
            metavar="E", help="The ε of the scaling clauses.", show_default="min(1224ε, 1/4)"
        ),
    ] = None,
    variant: options.Variant = None,
    trace: Annotated[
        Path | None,
        typer.Option("--trace", "--out", metavar="FILE", help="Save a trace for `replay`."),
    ] = None,
    boost: Annotated[
        bool, typer.Option("--boost", help="Run Protocol 2, with Protocol 3 inside it.")
    ] = False,
    chunk: Annotated[
        int | None, typer.Option(help="With --boost: bits that an iteration adds.")
    ] = None,
    hash_length: Annotated[int | None, typer.Option(help="With --boost: bits in a hash.")] = None,
    iterations: Annotated[int | None, typer.Option(help="With --boost: how many to run.")] = None,
    paper_epsilon: Annotated[
        str | None,
        typer.Option(metavar="E", help="With --boost: take the paper's sizes for this ε."),
    ] = None,
    timeout: options.Timeout = None,
    seed: options.Seed = 0,
    json: options.Json = False,
) -> None:
    """Simulate a protocol under attack.

    The exit status is 1 if a party ends up wrong.
    """
    from onesixth.cli.printing.run import print_run
    from onesixth.cli.printing.terminal import print_json, progress_bar
    from onesixth.errors import InputError
    from onesixth.simulation.boosted.simulate import simulate_boosted
    from onesixth.simulation.plan import RunOptions
    from onesixth.simulation.result import RunResult
    from onesixth.simulation.simulate import simulate

    if not boost and (chunk, hash_length, iterations, paper_epsilon) != (None,) * 4:
        raise InputError("--chunk, --hash-length, --iterations and --paper-epsilon need --boost")
    chosen = RunOptions(
        protocol=protocol,
        n0=n0,
        epsilon=epsilon,
        rounds=rounds,
        adversary=adversary,
        budget=budget,
        channel=channel,
        symbol_bits=symbol_bits,
        scaling_epsilon=scaling_epsilon,
        variant=variant,
        timeout=timeout,
    )
    with progress_bar("Simulating") as progress:
        result: RunResult
        if boost:
            result = simulate_boosted(
                chunk=chunk,
                hash_length=hash_length,
                iterations=iterations,
                paper_epsilon=paper_epsilon,
                seed=seed,
                trace=trace,
                progress=progress,
                **chosen,
            )
        else:
            result = simulate(seed=seed, trace=trace, progress=progress, **chosen)
    if json:
        print_json(result.to_json())
    else:
        print_run(result)
    if not result.right:
        raise typer.Exit(Exit.UNEXPECTED)
