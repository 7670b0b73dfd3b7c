"""The shape of a variant's `MEMORY`, which each party's memory must keep throughout a run."""

import dataclasses
from enum import Enum, Flag
from fractions import Fraction
from types import NoneType
from typing import Any

import attrs
from attrs import field, frozen

from onesixth.errors import InputError, quoted


class WrongResultError(InputError):
    """A replacement returned what the spec cannot use."""


@frozen
class MemoryShape:
    """The type of a value, and the shapes of its parts."""

    place: str
    """Such as `memory.count` or `memory[0]`."""
    kind: type
    parts: tuple[tuple[str | int, "MemoryShape"], ...] = ()
    """Each with its name in a record, or its index in a tuple."""
    wrong_type: str = field(init=False)
    wrong_length: str = field(init=False)
    """What to say of a value that has another shape. A proof can show only text that is ready."""

    @wrong_type.default
    def _wrong_type(self) -> str:
        return f"the new {self.place} is not of the type {self.kind.__name__}, as it is in MEMORY"

    @wrong_length.default
    def _wrong_length(self) -> str:
        return f"the new {self.place} does not have {len(self.parts)} items, as it has in MEMORY"


NO_MEMORY = MemoryShape("memory", NoneType)


def shape_of(first: Any, place: str = "memory") -> MemoryShape:
    """Raises `InputError` for a value that a party cannot keep."""
    kind = type(first)
    if kind in (NoneType, bool, int, Fraction) or (
        isinstance(first, Enum) and not isinstance(first, Flag)
    ):
        return MemoryShape(place, kind)
    if kind is tuple or (isinstance(first, tuple) and hasattr(kind, "_fields")):
        labels = [f".{name}" for name in getattr(kind, "_fields", ())]
        labels = labels or [f"[{index}]" for index in range(len(first))]
        shapes = (shape_of(each, place + label) for each, label in zip(first, labels, strict=True))
        return MemoryShape(place, kind, tuple(enumerate(shapes)))
    if (names := _frozen_fields(first)) is not None:
        parts = ((name, shape_of(getattr(first, name), f"{place}.{name}")) for name in names)
        return MemoryShape(place, kind, tuple(parts))
    raise InputError(
        f"{place} is the {kind.__name__} {quoted(first)}; it may be an int, a Fraction, a bool, "
        "an enum's member, or a tuple or frozen record of those"
    )


def _frozen_fields(first: Any) -> list[str] | None:
    kind = type(first)
    if attrs.has(kind) and kind.__setattr__ is NO_MEMORY.__class__.__setattr__:
        return [each.name for each in attrs.fields(kind)]
    if dataclasses.is_dataclass(kind) and kind.__dataclass_params__.frozen:  # type: ignore[attr-defined]
        return [each.name for each in dataclasses.fields(kind)]
    return None


def require_shape(memory: Any, shape: MemoryShape) -> None:
    """A run executes this, and a proof reads it."""
    if type(memory) is not shape.kind:
        raise WrongResultError(shape.wrong_type)
    if isinstance(memory, tuple) and len(memory) != len(shape.parts):
        raise WrongResultError(shape.wrong_length)
    for key, part in shape.parts:
        require_shape(_part_of(memory, key), part)


def _part_of(memory: Any, key: str | int) -> Any:
    return memory[key] if isinstance(key, int) else getattr(memory, key)
