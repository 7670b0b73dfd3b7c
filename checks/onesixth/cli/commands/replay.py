from pathlib import Path
from typing import Annotated

import typer

from onesixth.cli import options
from onesixth.cli.options import Exit


def replay(
    file: Annotated[Path, typer.Argument(help="A witness or a trace.")],
    claim_files: options.ClaimFiles = None,
    variant: Annotated[
        Path | None,
        typer.Option(metavar="FILE.py", help="The Python variant it was made under. It is run."),
    ] = None,
    timeout: options.Timeout = None,
    json: options.Json = False,
) -> None:
    """Re-run a witness on the spec, without a solver, and explain it."""
    from attrs import asdict

    from onesixth.claims import replay as replaying
    from onesixth.cli.printing.terminal import print_json, print_table, progress_bar, say
    from onesixth.evidence.witness import FORMAT

    with progress_bar("Replaying") as progress:
        story = replaying.replay(
            file, claim_files=claim_files or (), variant=variant, progress=progress, timeout=timeout
        )
    if json:
        tables = [asdict(table) for table in story.tables]
        print_json({"format": FORMAT, **asdict(story, recurse=False), "tables": tables})
    else:
        say(f"{story.claim} ({story.reading})\n", "bold")
        for table in story.tables:
            print_table(table.columns, table.rows, table.title)
            say()
        say(story.summary)
        for mismatch in story.mismatches:
            say(mismatch, "red")
        say("Reproduced." if story.reproduced else "Not reproduced.", "bold")
    if not story.reproduced:
        raise typer.Exit(Exit.UNEXPECTED)
