"""A value from a file that knows where it came from, so that every complaint names the place."""

import json
import re
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import lru_cache
from numbers import Integral, Real
from typing import NoReturn

from attrs import field, frozen

from onesixth.errors import InputError, quoted, suggestion
from onesixth.files.line_numbers import Steps, line_of
from onesixth.files.numbers import is_boolean, parse_rational

_INVISIBLE = re.compile("[\u00ad\u200b-\u200f\u2060\ufeff]")
_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}\.[0-9]{3}")


class Numeral(str):
    """An unquoted decimal, kept as text so that it is never rounded to a float."""


@lru_cache(maxsize=4096)
def normal_name(name: str) -> str:
    """A key or a choice, without the case, spacing and hyphenation that people vary."""
    plain = unicodedata.normalize("NFKC", _INVISIBLE.sub("", name))
    return re.sub(r"[\s_\u2010-\u2014-]+", "_", plain.strip().lower())


@frozen
class Located:
    value: object
    source: str
    """The file's name, or a word for input that is not a file."""
    path: Steps = ()
    source_text: str = field(default="", repr=False, eq=False)

    def fail(self, problem: str) -> NoReturn:
        steps = (f".{s}" if isinstance(s, str) and s else f"[{s!r}]" for s in self.path)
        place = quoted("".join(steps).removeprefix("."), 100).strip("'\"")
        line = line_of(self.source_text, self.path)
        source = f"{self.source}, line {line}" if line else self.source
        raise InputError(": ".join(filter(None, [source, place, problem])))

    def _shown(self) -> str:
        if self.value is None or isinstance(self.value, bool):
            return json.dumps(self.value)
        return quoted(self.value)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Report a `ValueError` raised in the block as a problem with this value."""
        try:
            yield
        except ValueError as error:
            self.fail(str(error))

    def _child(self, step: str | int, value: object) -> "Located":
        return Located(value, self.source, (*self.path, step), self.source_text)

    def entries(self) -> dict[str, "Located"]:
        """A table whose keys are data, exactly as they were typed."""
        if not isinstance(self.value, dict):
            self.fail(f"expected a table of keys and values, not {self._shown()}")
        return {key: self._child(key, value) for key, value in self.value.items()}

    def fields(
        self, required: Iterable[str] = (), optional: Iterable[str] = ()
    ) -> dict[str, "Located"]:
        """A table with known keys. A missing, unknown or repeated key is an error."""
        needed = tuple(required)
        known = {normal_name(name): name for name in (*needed, *optional)}
        found: dict[str, Located] = {}
        for key, node in self.entries().items():
            name = known.get(normal_name(key))
            if name is None:
                node.fail(f"unknown key; {suggestion(key, map(str, known.values()))}")
            if name in found:
                node.fail(f"{name!r} is given twice; keep one")
            found[name] = node
        if missing := [name for name in needed if name not in found]:
            self.fail(f"{missing[0]!r} is missing; add it")
        return found

    def peek(self, name: str) -> "Located | None":
        """One field, where it decides which other fields to expect."""
        wanted = normal_name(name)
        return next((n for key, n in self.entries().items() if normal_name(key) == wanted), None)

    def field(self, name: str) -> "Located":
        """Like `peek`, for a field that must be there."""
        node = self.peek(name)
        if node is None:
            self.fail(f"{name!r} is missing; add it")
        return node

    def items(self, count: int | None = None) -> list["Located"]:
        if not isinstance(self.value, list | tuple):
            self.fail(f"expected a list, not {self._shown()}")
        if count is not None and len(self.value) != count:
            self.fail(f"expected {count} items, not {len(self.value)}")
        return [self._child(index, value) for index, value in enumerate(self.value)]

    def text(self, alphabet: Iterable[str] | None = None) -> str:
        if not isinstance(self.value, str):
            self.fail(f"expected text in quotes, not {self._shown()}")
        if alphabet is not None and not set(self.value) <= set(letters := list(alphabet)):
            self.fail(f"{quoted(self.value)} may hold only the characters {' '.join(letters)}")
        return str(self.value)

    def choice(self, choices: Iterable[str]) -> str:
        known = {normal_name(name): name for name in choices}
        typed = str(self.value) if type(self.value) is int else self.text()
        if normal_name(typed) not in known:
            self.fail(
                f"{quoted(typed)} is not known; {suggestion(typed, map(str, known.values()))}"
            )
        return known[normal_name(typed)]

    def boolean(self) -> bool:
        if not is_boolean(self.value):
            self.fail(f"expected true or false, not {self._shown()}")
        return bool(self.value)

    def rational(
        self, least: Fraction | int | None = None, most: Fraction | int | None = None
    ) -> Fraction:
        if isinstance(self.value, bool) or not isinstance(self.value, int | str | Real):
            self.fail(f"expected a number, not {self._shown()}")
        if isinstance(self.value, int | Fraction):
            number = Fraction(self.value)
        elif isinstance(self.value, Integral):
            number = Fraction(int(self.value))
        else:
            with self.blamed():
                number = parse_rational(str(self.value))
        if least is not None and number < least:
            self.fail(f"must be at least {least}, not {quoted(number)}")
        if most is not None and number > most:
            self.fail(f"must be at most {quoted(most)}, not {quoted(number)}")
        return number

    def integer(self, least: int | None = None, most: int | None = None) -> int:
        value = self.value
        if (
            type(value) is int
            and (least is None or least <= value)
            and (most is None or value <= most)
        ):
            return value
        if isinstance(self.value, str) and _THOUSANDS.fullmatch(self.value.strip()):
            self.fail(f"{quoted(self.value)} is ambiguous; write a whole number with no separator")
        number = self.rational(least, most)
        if number.denominator != 1:
            self.fail(f"expected a whole number, not {self._shown()}")
        return number.numerator

    def format_number(self, newest: int) -> int:
        """The `format` field of a stored file, refused if it is newer than this release reads."""
        node = self.field("format")
        number = node.integer(least=1)
        if number > newest:
            node.fail(f"format {quoted(number)} is newer than this release reads; upgrade onesixth")
        return number
