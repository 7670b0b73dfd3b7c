"""Comparing the figures of a witness with the spec's, and saving it."""

import hashlib
import re
from collections.abc import Mapping
from pathlib import Path

from onesixth.errors import HarnessError, quoted
from onesixth.files.located import Located
from onesixth.files.writing import Document, json_text, jsonable, write_file

FORMAT = 1
"""The format number of every kind of witness."""


class UnsteadyError(HarnessError):
    """A case that broke a claim does not break it when it is read back."""


def same_figure(recorded: Located, computed: object) -> bool:
    """Whether a file's figure is the computed one, however its numbers were typed."""
    expected = jsonable(computed)
    if isinstance(computed, Mapping):
        fields = recorded.fields(expected)
        return all(same_figure(fields[str(key)], value) for key, value in computed.items())
    if isinstance(computed, list | tuple):
        items = recorded.items()
        return len(items) == len(computed) and all(map(same_figure, items, computed))
    if computed is None or isinstance(computed, str | bool):
        return type(recorded.value) is type(expected) and bool(recorded.value == expected)
    return recorded.rational() == Located(expected, recorded.source).rational()


def figure_mismatches(recorded: Mapping[str, Located], computed: Mapping[str, object]) -> list[str]:
    return [
        f"{name}: the file has {quoted(recorded[name].value)}, "
        f"and the spec gives {quoted(jsonable(value))}"
        for name, value in computed.items()
        if not same_figure(recorded[name], value)
    ]


def save_witness(folder: Path, witness: Document) -> Path:
    """The name holds a digest of the content, so that no witness overwrites a different one."""
    text = json_text(witness)
    name = re.sub(r"[^\w.-]+", "-", f"{witness['claim']}-{witness['reading']}")[:80]
    path = folder / f"{name}-{hashlib.sha256(text.encode()).hexdigest()[:8]}.json"
    write_file(path, text)
    return path
