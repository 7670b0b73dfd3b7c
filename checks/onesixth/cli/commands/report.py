from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from onesixth.cli import options
from onesixth.cli.options import Exit


def report(
    files: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="FILE",
            help="Results of check, resilience, solve or sweep, and witnesses. "
            "With none, check is run.",
        ),
    ] = None,
    out: Annotated[Path, typer.Option(metavar="FILE", help="The page.")] = Path("report.html"),
    title: Annotated[str, typer.Option(help="The page's heading.")] = "Conformance report",
    markdown: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write the verdict table as Markdown.")
    ] = None,
    latex: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write the verdict table as LaTeX.")
    ] = None,
    plots: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Also save each plot here.")
    ] = None,
    plot_format: Annotated[
        str, typer.Option(metavar="svg|png|pdf", help="The format of those plots.")
    ] = "svg",
    check: Annotated[
        bool, typer.Option("--check", help="Run check even though files are given.")
    ] = False,
    variant: options.Variant = None,
    deep: Annotated[bool, typer.Option("--deep", help="Check the larger scopes.")] = False,
    claim_files: options.ClaimFiles = None,
    timeout: Annotated[
        float | None,
        typer.Option(help="Seconds for each claim or witness.", show_default="as for `check`"),
    ] = None,
    jobs: options.Jobs = None,
    seed: options.Seed = 0,
    json: options.Json = False,
) -> None:
    """Write one HTML page of verdicts, witnesses and curves, to hand to a referee."""
    from onesixth.claims import runner
    from onesixth.claims.results import CheckReport, ClaimResult
    from onesixth.cli.printing.terminal import print_json, progress_bar, say
    from onesixth.errors import InputError
    from onesixth.reporting import build
    from onesixth.variants.argument import variant_constants

    if files and not check and (deep or seed or (variant and variant.suffix.lower() != ".py")):
        raise InputError("--deep, --seed and a TOML --variant apply to a new check; add --check")
    constants = variant_constants(variant, python=True) if variant else None
    surprises: list[ClaimResult] = []

    def results() -> Iterator[Path | CheckReport]:
        # The files come first, so that a bad one is refused before the long work.
        yield from files or ()
        if check or not files:
            with progress_bar("Checking") as progress:
                checked = runner.check(
                    variant=constants,
                    deep=deep,
                    seed=seed,
                    claim_files=claim_files or (),
                    timeout=timeout,
                    jobs=jobs,
                    progress=progress,
                )
            surprises.extend(result for result in checked.results if not result.as_expected)
            yield checked

    written = build.report(
        results(),
        out=out,
        title=title,
        markdown=markdown,
        latex=latex,
        plots=plots,
        plot_format=plot_format,
        claim_files=claim_files or (),
        variant=constants,
        timeout=timeout,
    )
    if json:
        print_json(written.to_json())
    else:
        for result in surprises:
            say(f"Not as expected: {result.claim.id} ({result.reading}) is {result.verdict}", "red")
        for problem in written.unreproduced:
            say(f"Not reproduced: {problem}", "red")
        for problem in written.unreplayed:
            say(f"Not replayed: {problem}", "red")
        for path in written.files:
            say(f"Wrote {path}")
        if plots and not any(path.suffix[1:] in build.PLOT_FORMATS for path in written.files):
            say("These results have no plots.")
    if written.unreproduced or not all(result.unanswered for result in surprises):
        raise typer.Exit(Exit.UNEXPECTED)
    if written.unreplayed or surprises:
        raise typer.Exit(Exit.NO_ANSWER)
