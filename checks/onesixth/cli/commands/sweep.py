from pathlib import Path
from typing import Annotated

import typer

from onesixth.cli import options
from onesixth.cli.options import Exit

_MOST_ROWS = 60


def sweep(
    campaign: Annotated[Path, typer.Argument(metavar="CAMPAIGN.toml", help="The grid to run.")],
    store: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Keep results here.", show_default="CAMPAIGN.sqlite"),
    ] = None,
    csv: Annotated[Path | None, typer.Option(metavar="FILE", help="Export the results.")] = None,
    witnesses: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Export the witnesses.")
    ] = None,
    no_run: Annotated[
        bool, typer.Option("--no-run", help="Only show and export what is stored so far.")
    ] = False,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None,
    jobs: options.Jobs = None,
    json: options.Json = False,
) -> None:
    """Run a grid of simulations and hunts. The same command resumes it."""
    from onesixth.campaigns import runner
    from onesixth.campaigns.store import RESUME
    from onesixth.campaigns.summary import summary_tables
    from onesixth.cli.printing.terminal import print_json, print_table, progress_bar, say
    from onesixth.errors import InputError, shell_command
    from onesixth.evidence.witness import save_witness
    from onesixth.files.ledger import was_written
    from onesixth.files.writing import check_folder, check_writable, write_file
    from onesixth.runtime.workers import TIMED_OUT

    store = store or runner.default_store(campaign)
    if csv:
        # SQLite keeps files of its own beside the store.
        if str(csv.resolve()) in [
            f"{store.resolve()}{end}" for end in ("", "-wal", "-shm", "-lock")
        ]:
            raise InputError(f"{csv}: is also the store; name another file")
        check_writable(csv, campaign, store)
    if witnesses:
        check_folder(witnesses, "--witnesses")
    if no_run:
        result = runner.stored_so_far(campaign, store)
    else:
        try:
            with progress_bar("Sweeping") as progress:
                result = runner.sweep(
                    campaign, store=store, jobs=jobs, scheduler=scheduler, progress=progress
                )
        except KeyboardInterrupt as stop:
            stop.add_note(RESUME)
            raise
    if csv:
        write_file(csv, result.to_csv())
    saved = [save_witness(witnesses, witness) for witness in result.witnesses if witnesses]

    if json:
        print_json(result.to_json())
    else:
        for table in summary_tables(result):
            print_table(table.columns, table.rows[:_MOST_ROWS], table.title)
            if len(table.rows) > _MOST_ROWS:
                say(f"and {len(table.rows) - _MOST_ROWS:,} more rows, which --csv exports")
            say()
        say(f"{result.describe()}.", "bold")
        if len(result.records) < result.cells and not no_run:
            say("The processes of the other cells died. The same command tries them again.", "red")
        if any(TIMED_OUT in record.scope for record in result.records):
            say("To give the cells that timed out longer, raise `timeout` in the campaign file.")
        if result.witnesses and not witnesses:
            say("--witnesses DIR exports the witnesses.")
        if store.exists():
            exported = f" and {csv}" if csv and was_written(csv) else ""
            say(f"The results are in {store}{exported}.")
        for path in filter(was_written, saved[:_MOST_ROWS]):
            say(f"witness: {shell_command('onesixth', 'replay', path)}")
    if not result.answered:
        raise typer.Exit(Exit.NO_ANSWER)
