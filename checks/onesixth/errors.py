"""The errors that the harness raises on purpose, and the wording that messages share."""

import os
import shlex
import sys
from collections.abc import Iterable
from difflib import get_close_matches

OUT_OF_MEMORY = "memory ran out"


class InputError(ValueError):
    """Something that the user gave is wrong. The message is one line and names the cause."""


class HarnessError(RuntimeError):
    """The harness contradicts itself, as when a solver's model does not replay on the spec."""


class NoAnswerError(Exception):
    """The work ran out of time or memory, or its process died."""


class TimedOutError(NoAnswerError):
    """The work ran out of time."""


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


def shell_command(*words: str | os.PathLike[str]) -> str:
    """A command that works when it is pasted into a shell. Pass file names as paths."""
    return " ".join(map(_shell_word, words))


def _shell_word(word: str | os.PathLike[str]) -> str:
    text = os.fspath(word)
    if not isinstance(word, str) and text.startswith("-"):
        text = f"./{text}"
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    if text.isprintable() and text.encode(encoding, "replace").decode(encoding) == text:
        return shlex.quote(text)
    # The terminal would show other characters in place of these.
    plain = (
        chr(b) if 32 <= b < 127 and b not in b"'\\" else f"\\{b:03o}" for b in os.fsencode(text)
    )
    return f"$'{''.join(plain)}'"
