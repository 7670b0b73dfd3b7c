import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Annotated

import typer

from onesixth.cli import options


def vectors(
    ops: Annotated[
        list[str] | None, typer.Argument(metavar="OP", help="Such as otimes or party.")
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Write the suite here, and its JSON Schema beside it.",
            show_default="vectors.json; with --json, no file",
        ),
    ] = None,
    variant: options.Variant = None,
    timeout: options.Timeout = None,
    json: options.Json = False,
) -> None:
    """Write test vectors for the adapter protocol, with their JSON Schema."""
    from onesixth.cli.printing.terminal import say
    from onesixth.conformance import vectors as suites
    from onesixth.files.ledger import was_written
    from onesixth.files.writing import check_writable, is_plain_file, write_file
    from onesixth.runtime.time_limit import time_limit

    path = out or (None if json else Path("vectors.json"))
    if path:
        check_writable(path, variant)
    # A pipe or a device has no place beside it.
    schema = path.with_name(f"{path.stem}.schema.json") if path and is_plain_file(path) else None
    if schema:
        check_writable(schema, variant)
    with time_limit(timeout), redirect_stdout(sys.stderr):
        suite = suites.vectors(ops or (), variant)
    text = suites.vectors_text(suite)
    if path:
        write_file(path, text)
    if path and schema and was_written(path):
        write_file(schema, suites.schema_text())
        if not json and was_written(schema):
            say(f"Wrote {len(suite['cases']):,} cases to {path}, and their schema to {schema}.")
    if json:
        sys.stdout.write(text)
