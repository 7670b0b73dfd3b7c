from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from onesixth.cli import options
from onesixth.cli.options import Exit

if TYPE_CHECKING:
    from onesixth.claims.results import CheckReport


def check(
    claims: Annotated[
        list[str] | None, typer.Argument(metavar="CLAIM", help="Such as lemma-6.12 or 6.12.")
    ] = None,
    show_all: Annotated[
        bool, typer.Option("--all", help="Print every verdict, in place of the summary.")
    ] = False,
    reading: Annotated[str | None, options.reading("both")] = None,
    variant: options.Variant = None,
    deep: Annotated[bool, typer.Option("--deep", help="Use the larger scopes.")] = False,
    claim_files: options.ClaimFiles = None,
    list_only: Annotated[bool, typer.Option("--list", help="List the claims and stop.")] = False,
    smt2: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Export the proof obligations here.")
    ] = None,
    certificate: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write proofs here, for cvc5 to recheck.")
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
    from onesixth.cli.junit_file import junit_file
    from onesixth.cli.printing.check import print_report, report_junit
    from onesixth.cli.printing.terminal import print_json, progress_bar
    from onesixth.evidence.commands import replay_command
    from onesixth.files.writing import write_file

    if list_only:
        _list_claims(claim_files or [], json)
        return
    with (
        junit_file(junit, "check", variant, *(claim_files or [])),
        progress_bar("Checking") as progress,
    ):
        report = runner.check(
            claims or (),
            reading=reading,
            variant=variant,
            deep=deep,
            seed=seed,
            claim_files=claim_files or (),
            smt2=smt2,
            certificate=certificate,
            witness_folder=witnesses,
            timeout=timeout,
            jobs=jobs,
            progress=progress,
            keep_going=True,
        )
    replay_line = partial(replay_command, claim_files=claim_files or (), variant=report.constants)
    if junit:
        write_file(junit, report_junit(report, replay_line))
    if json:
        print_json(report.to_json())
    elif claims or show_all:
        print_report(report, replay_line)
    else:
        same_input = [f"--claims={file}" for file in claim_files or ()]
        _print_summary(report, same_input + [f"--variant={variant}"] * bool(variant), replay_line)
    report.raise_first_error()
    if not report.as_expected:
        only_unanswered = all(r.as_expected or r.unanswered for r in report.results)
        raise typer.Exit(Exit.NO_ANSWER if only_unanswered else Exit.UNEXPECTED)


def _print_summary(
    report: "CheckReport", same_input: list[str], replay_line: Callable[[str], str]
) -> None:
    from onesixth.cli.printing.check_summary import NextCommands, print_summary
    from onesixth.errors import shell_command
    from onesixth.files.located import Located
    from onesixth.files.writing import jsonable
    from onesixth.reporting.check_file import read_checked

    same_scope = ["--deep"] * report.deep + [f"--seed={report.seed}"] * bool(report.seed)
    commands = NextCommands(
        lambda *words: shell_command("onesixth", *words, *same_input, *same_scope), replay_line
    )
    print_summary(read_checked(Located(jsonable(report.to_json()), "check")), commands)


def _list_claims(claim_files: list[Path], json: bool) -> None:
    from onesixth.claims.registry import all_claims
    from onesixth.claims.results import FORMAT
    from onesixth.cli.printing.terminal import print_json, print_table

    rows = [(claim.id, claim.title) for claim in all_claims(claim_files)]
    if json:
        print_json({"format": FORMAT, "claims": [{"id": id_, "title": t} for id_, t in rows]})
    else:
        print_table(("claim", "title"), rows)
