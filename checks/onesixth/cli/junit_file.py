"""A `--junit` file never holds an earlier run's results once a new run has begun."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from onesixth.cli.printing.junit import JunitCase, junit_xml
from onesixth.files.writing import check_writable, is_plain_file, write_file


@contextmanager
def junit_file(path: Path | None, command: str, *inputs: Path | None) -> Iterator[None]:
    """Around a command's work. The file records an error until the caller writes the results."""
    if path is None:
        yield
        return

    def record(reason: str) -> None:
        write_file(path, junit_xml(f"onesixth.{command}", [JunitCase(command, 0, "error", reason)]))

    check_writable(path, *inputs)
    # This is written first, since a command that is killed cannot write anything afterwards.
    if path.exists() and is_plain_file(path):
        record(f"{command} was stopped before it finished")
    try:
        yield
    except Exception as error:
        record(str(error))
        raise
