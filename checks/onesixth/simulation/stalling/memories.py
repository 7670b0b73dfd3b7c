"""What a party remembers beside its guess, as a row of plain values."""

from enum import Enum
from numbers import Rational
from typing import Any, NamedTuple, TypeAlias

from onesixth.core.variants.memory import MemoryShape

MemoryField: TypeAlias = tuple[int | str, ...]
"""The indices and the names of attributes that lead from a memory to one plain value in it."""


class Watched(NamedTuple):
    """The parts of a party's memory that are told apart."""

    fields: tuple[MemoryField, ...] = ()
    period: int = 1
    """The messages that it has handled are counted modulo this, for rules that go by the clock."""

    def read(self, memory: Any, handled: int) -> tuple[Any, ...]:
        """It keeps to the subset, so it reads an unknown memory too."""
        values = tuple(read_field(memory, field) for field in self.fields)
        return values if self.period == 1 else (*values, handled % self.period)

    def sources(self, state: str) -> list[str]:
        """The Python that gives each of those values, from the `PartyState` of that name."""
        values = [field_source(state, field) for field in self.fields]
        clock = f"len({state}.history) // 4 % {self.period}"
        return values if self.period == 1 else [*values, clock]


def memory_fields(shape: MemoryShape) -> list[MemoryField]:
    """An enum's member is read by its name, so that no value needs the variant's own classes."""
    if issubclass(shape.kind, Enum):
        return [("name",)]
    if issubclass(shape.kind, Rational):
        return [()]
    return [(step, *rest) for step, part in shape.parts for rest in memory_fields(part)]


def read_field(memory: Any, field: MemoryField) -> Any:
    for step in field:
        memory = memory[step] if isinstance(step, int) else getattr(memory, step)
    return memory


def field_source(state: str, field: MemoryField) -> str:
    return f"{state}.memory" + "".join(f"[{s}]" if isinstance(s, int) else f".{s}" for s in field)
