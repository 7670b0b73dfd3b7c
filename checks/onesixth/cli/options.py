"""Options and exit statuses that several commands share."""

from enum import IntEnum
from pathlib import Path
from typing import Annotated, Any

import typer


class Exit(IntEnum):
    EXPECTED = 0
    UNEXPECTED = 1
    BAD_INPUT = 2
    NO_ANSWER = 3
    HARNESS_ERROR = 4
    INTERRUPTED = 130
    CLOSED_PIPE = 141


Json = Annotated[bool, typer.Option("--json", help="Print one JSON document and nothing else.")]
Seed = Annotated[int, typer.Option(min=0, max=2**63 - 1, help="Seed of every random choice.")]
Jobs = Annotated[
    int | None, typer.Option(min=1, max=1024, help="Processes to use.", show_default="all cores")
]
Variant = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE",
        help="A TOML file of changed constants, or a Python file of changed rules (it is run).",
    ),
]
Channel = Annotated[
    str | None,
    typer.Option(
        metavar="messages|bits",
        help="Carry only each word's distances to nearby codewords, or its real bits.",
        show_default="messages",
    ),
]
Timeout = Annotated[
    float | None,
    typer.Option(help="Seconds for which a call of your Python may run.", show_default="600"),
]
Junit = Annotated[Path | None, typer.Option(metavar="FILE", help="Also write JUnit XML here.")]
ClaimFiles = Annotated[
    list[Path] | None,
    typer.Option("--claims", metavar="FILE.py", help="Python file of your own claims. It is run."),
]


def reading(default: str) -> Any:
    text = "The paper as written, or with its repairs."
    return typer.Option(metavar="printed|repaired", help=text, show_default=default)
