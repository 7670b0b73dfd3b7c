"""The errors that the harness raises on purpose."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Something that the user gave is wrong. The message is one line and names the cause."""


class HarnessError(RuntimeError):
    """The harness contradicts itself, as when a solver's model does not replay on the spec."""


def quoted(value: object, limit: int = 60) -> str:
    """A user's value as it appears in a message: on one line, and cut short if it is long."""
    text = repr(str(value)) if isinstance(value, str) else str(value)
    return text if len(text) <= limit else text[: limit - 3] + "..."


def suggestion(typed: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown name: the likely one, or else the choices."""
    names = list(known)
    if close := get_close_matches(typed[:100].lower(), names, n=1):
        return f"did you mean {close[0]!r}?"
    return f"the choices are {', '.join(names)}" if names else "nothing is expected here"
