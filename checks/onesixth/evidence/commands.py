"""The commands that the harness suggests, written so that they work when they are pasted."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path

from onesixth.core.variants.python import PythonVariant
from onesixth.errors import shell_command
from onesixth_spec.constants import Constants


def replay_command(
    witness: str | PathLike[str],
    claim_files: Iterable[str | PathLike[str]] = (),
    variant: Constants | str | PathLike[str] | None = None,
) -> str:
    """A witness holds its constants and no code, so the command names each Python file."""
    words: list[str | Path] = ["onesixth", "replay", Path(witness)]
    for file in claim_files:
        words += ["--claims", Path(file)]
    if isinstance(variant, PythonVariant):
        variant = variant.path
    if isinstance(variant, str | PathLike) and str(variant).lower().endswith(".py"):
        words += ["--variant", Path(variant)]
    return shell_command(*words)
