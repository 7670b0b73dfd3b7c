"""Reading a witness's instance into an attrs class whose annotations give each field's limits.

    @frozen
    class Size:
        n0: Annotated[int, whole(2, 1000)]
        epsilon: Epsilon

`record(Size)` reads it, and `attrs.asdict` writes it.
"""

from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Annotated, TypeAlias, TypeVar, get_type_hints

from attrs import AttrsInstance, fields_dict

from onesixth.files.located import Located

Content = TypeVar("Content")
Record = TypeVar("Record", bound=AttrsInstance)
Reader: TypeAlias = Callable[[Located], Content]
"""Gives a value from a file, or fails with the file's name and the line."""


def record(kind: type[Record]) -> Reader[Record]:
    """Reads a table with every field of `kind`. Each is typed `Annotated[its type, its reader]`."""
    hints = get_type_hints(kind, include_extras=True)
    readers = {name: hints[name].__metadata__[0] for name in fields_dict(kind)}

    def read(node: Located) -> Record:
        given = node.fields(readers)
        return kind(**{name: reader(given[name]) for name, reader in readers.items()})

    return read


def whole(least: int, most: int | None = None) -> Reader[int]:
    return lambda node: node.integer(least, most)


def rational(least: int, most: int, denominator_power: int | None = None) -> Reader[Fraction]:
    """With `denominator_power`, the denominator may be at most 10 to that power."""

    def read(node: Located) -> Fraction:
        number = node.rational(least, most)
        if denominator_power is not None and number.denominator > 10**denominator_power:
            node.fail(f"may have a denominator of at most 10^{denominator_power}")
        return number

    return read


def proper_fraction(most_denominator: int) -> Reader[Fraction]:
    def read(node: Located) -> Fraction:
        number = node.rational()
        if not 0 < number < 1 or number.denominator > most_denominator:
            node.fail(
                f"must lie strictly between 0 and 1, with a denominator up to {most_denominator:,}"
            )
        return number

    return read


def letters(alphabet: Iterable[str], most: int, unit: str) -> Reader[str]:
    """Text of at most `most` characters, which an error calls by the plural `unit`."""

    def read(node: Located) -> str:
        text = node.text(alphabet)
        if len(text) > most:
            node.fail(f"may hold at most {most} {unit}")
        return text

    return read


def exactly(count: int, item: Reader[Content]) -> Reader[tuple[Content, ...]]:
    return lambda node: tuple(map(item, node.items(count)))


def up_to(most: int, unit: str, item: Reader[Content]) -> Reader[tuple[Content, ...]]:
    """A list of at most `most` items, which an error calls by the plural `unit`."""

    def read(node: Located) -> tuple[Content, ...]:
        items = node.items()
        if len(items) > most:
            node.fail(f"may hold at most {most} {unit}")
        return tuple(map(item, items))

    return read


read_epsilon = proper_fraction(10**6)
Epsilon: TypeAlias = Annotated[Fraction, read_epsilon]
Seed: TypeAlias = Annotated[int, whole(0, 2**64)]
