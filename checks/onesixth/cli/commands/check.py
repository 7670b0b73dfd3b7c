from pathlib import Path
from typing import Annotated

import typer

from onesixth.cli import options
from onesixth.cli.options import Exit


def check(
    claims: Annotated[
        list[str] | None, typer.Argument(metavar="[CLAIM]...", help="Such as lemma-6.12 or 6.12.")
    ] = None,
    reading: Annotated[
        str | None, typer.Option(metavar="printed|repaired", show_default="both")
    ] = None,
    variant: options.Variant = None,
    deep: Annotated[bool, typer.Option("--deep", help="Use the larger scopes.")] = False,
    claim_files: options.ClaimFiles = None,
    list_only: Annotated[bool, typer.Option("--list", help="List the claims and stop.")] = False,
    smt2: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Export the proof obligations here.")
    ] = None,
    witnesses: Annotated[Path, typer.Option(metavar="DIR", help="Save witnesses here.")] = Path(
        ".onesixth/witnesses"
    ),
    timeout: Annotated[
        float | None, typer.Option(help="Seconds for each claim.", show_default="600; 7200 if deep")
    ] = None,
    junit: options.Junit = None,
    jobs: options.Jobs = None,
    seed: options.Seed = 0,
    json: options.Json = False,
) -> None:
    """Check the paper's claims, and the spec against the implementation."""
    from onesixth.claims import runner
    from onesixth.cli.printing.check import print_report, report_junit
    from onesixth.cli.printing.terminal import print_json, progress_bar
    from onesixth.files.writing import check_writable, write_file

    if list_only:
        _list_claims(claim_files or [], json)
        return
    if junit:
        check_writable(junit, variant, *(claim_files or []))
    with progress_bar("Checking") as progress:
        report = runner.check(
            claims or (),
            reading=reading,
            variant=variant,
            deep=deep,
            seed=seed,
            claim_files=claim_files or (),
            smt2=smt2,
            witness_folder=witnesses,
            timeout=timeout,
            jobs=jobs,
            progress=progress,
        )
    if junit:
        write_file(junit, report_junit(report))
    if json:
        print_json(report.to_json())
    else:
        print_report(report)
    if not report.as_expected:
        only_unanswered = all(r.as_expected or r.unanswered for r in report.results)
        raise typer.Exit(Exit.NO_ANSWER if only_unanswered else Exit.UNEXPECTED)


def _list_claims(claim_files: list[Path], json: bool) -> None:
    from onesixth.claims.registry import all_claims
    from onesixth.claims.runner import FORMAT
    from onesixth.cli.printing.terminal import print_json, print_table

    rows = [(claim.id, claim.title) for claim in all_claims(claim_files)]
    if json:
        print_json({"format": FORMAT, "claims": [{"id": id_, "title": t} for id_, t in rows]})
    else:
        print_table(("claim", "title"), rows)
