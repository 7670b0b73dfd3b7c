import signal
from pathlib import Path
from typing import Annotated

import typer

from onesixth.cli import options
from onesixth.cli.options import Exit


def diff(
    names: Annotated[
        list[str] | None, typer.Argument(metavar="NAME", help="Such as otimes or party.")
    ] = None,
    against: Annotated[
        str | None, typer.Option(metavar="COMMAND", help="Shell command that starts an adapter.")
    ] = None,
    vectors: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Run this file of test vectors instead.")
    ] = None,
    variant: options.Variant = None,
    size: Annotated[int, typer.Option(help="Multiplies the number of generated cases.")] = 1,
    coverage: Annotated[
        bool, typer.Option("--coverage", help="Show how often each branch was reached.")
    ] = False,
    witnesses: Annotated[
        Path, typer.Option(metavar="DIR", help="Save disagreements here, and try those first.")
    ] = Path(".onesixth/witnesses"),
    timeout: Annotated[float, typer.Option(help="Seconds to wait for each reply.")] = 30,
    junit: options.Junit = None,
    jobs: options.Jobs = None,
    seed: options.Seed = 0,
    json: options.Json = False,
) -> None:
    """Compare the spec with the implementation, or with any adapter."""
    from onesixth.cli.junit_file import junit_file
    from onesixth.cli.printing.diff import diff_junit, print_diff
    from onesixth.cli.printing.terminal import print_json, progress_bar
    from onesixth.cli.streams import complain
    from onesixth.conformance import diffing
    from onesixth.conformance.adapters.sides import AdapterError
    from onesixth.files.writing import write_file

    # An adapter has a process group of its own, and must be stopped on these signals too.
    for number in filter(None, (signal.SIGTERM, getattr(signal, "SIGHUP", None))):
        if signal.getsignal(number) is signal.SIG_DFL:
            signal.signal(number, signal.default_int_handler)
    broken = None
    try:
        with junit_file(junit, "diff", vectors, variant), progress_bar("Comparing") as progress:
            report = diffing.diff(
                names or (),
                against=against,
                vectors=vectors,
                variant=variant,
                seed=seed,
                size=size,
                witness_folder=witnesses,
                timeout=timeout,
                jobs=jobs,
                progress=progress,
            )
    except AdapterError as error:
        report, broken = error.report, error.in_full()
    if junit and report:
        write_file(junit, diff_junit(report))
    if report and json:
        print_json(report.to_json())
    elif report:
        print_diff(report, coverage)
    if broken:
        complain(broken, lines=True)
        raise typer.Exit(Exit.BAD_INPUT)
    if not all(outcome.agrees for outcome in report.outcomes):
        raise typer.Exit(Exit.UNEXPECTED)
    if not report.agrees:
        raise typer.Exit(Exit.NO_ANSWER)
