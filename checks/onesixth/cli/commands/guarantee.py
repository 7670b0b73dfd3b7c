from typing import Annotated

import typer

from onesixth.cli import options


def guarantee(
    n0: Annotated[int, typer.Option(help="Length of the noiseless protocol.")],
    epsilon: Annotated[str, typer.Option(metavar="E", help="The ε of Protocol 3.")],
    budget: Annotated[
        str | None, typer.Option(metavar="B", help="Fraction of the bits that may be flipped.")
    ] = None,
    failure: Annotated[
        str | None,
        typer.Option(
            metavar="P", help="Find the largest budget for this probability, such as 2^-40."
        ),
    ] = None,
    rounds: Annotated[
        int | None, typer.Option(metavar="K", help="Messages in a run.", show_default="n0/ε")
    ] = None,
    code: Annotated[
        str, typer.Option(metavar="injective|sensitive", help="What the layered code is.")
    ] = "injective",
    variant: options.Variant = None,
    timeout: Annotated[
        float | None, typer.Option(help="Seconds for the proof.", show_default="600")
    ] = None,
    json: options.Json = False,
) -> None:
    """Prove a bound on the chance of a wrong output, against every adaptive adversary."""
    from onesixth.claims.guarantee import guarantee as prove_guarantee
    from onesixth.cli.printing.guarantee import print_guarantee
    from onesixth.cli.printing.terminal import print_json

    result = prove_guarantee(
        n0=n0,
        epsilon=epsilon,
        budget=budget,
        failure=failure,
        rounds=rounds,
        code=code,
        variant=variant,
        timeout=timeout,
    )
    if json:
        print_json(result.to_json())
    else:
        print_guarantee(result)
    if not result.promised:
        raise typer.Exit(options.Exit.NO_ANSWER)
