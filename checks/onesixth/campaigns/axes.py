"""An axis of a campaign's grid: one value, a list of values, or a range."""

import re
from collections.abc import Callable, Hashable
from fractions import Fraction
from pathlib import Path
from typing import Final

from attrs import evolve, frozen

from onesixth.errors import quoted
from onesixth.files.line_numbers import TOML_TEXT
from onesixth.files.located import Located
from onesixth.files.numbers import checked_epsilon, checked_even, comma_advice

MAX_CELLS: Final = 100_000


@frozen
class Axis:
    read: Callable[[Located], Hashable]
    default: Hashable
    fractional: bool = False
    """Whether its values lie in [0, 1], so that a list like [0,1] may hide a decimal comma."""


def read_even(node: Located) -> int:
    number = node.integer()
    with node.blamed():
        return checked_even(number, "it")


def read_epsilon(node: Located) -> Fraction:
    number = node.rational()
    with node.blamed():
        return checked_epsilon(number)


def named_file(node: Located) -> Path:
    """A path in a campaign file starts at that file's folder."""
    return Path(node.source).parent / node.text().strip().replace("\\", "/")


def axis_values(node: Located, axis: Axis) -> list[Hashable]:
    if isinstance(node.value, dict):
        items = _range(node)
    else:
        items = node.items() if isinstance(node.value, list) else [node]
    if not items:
        node.fail("is empty, which leaves nothing to run; give a value")
    if axis.fractional:
        _refuse_decimal_comma(node, items)
    values: dict[Hashable, None] = {}
    for item in items:
        if (value := axis.read(item)) in values:
            item.fail(f"{quoted(item.value)} repeats an earlier value; keep one")
        values[value] = None
    return list(values)


def _range(node: Located) -> list[Located]:
    fields = node.fields(["from", "to"], ["step"])
    first = fields["from"].rational()
    last = fields["to"].rational(least=first)
    step = fields["step"].rational() if "step" in fields else Fraction(1)
    if step <= 0:
        fields["step"].fail("must be more than 0")
    steps = (last - first) / step
    if steps >= MAX_CELLS:
        node.fail(f"has more values than the limit of {MAX_CELLS:,}")
    if steps.denominator != 1:
        node.fail(f"steps of {quoted(step)} do not end at {quoted(last)}; change 'step' or 'to'")
    return [evolve(node, value=first + index * step) for index in range(steps.numerator + 1)]


def _refuse_decimal_comma(node: Located, items: list[Located]) -> None:
    """TOML reads [0,15] as two whole numbers."""
    for item in items[1:]:
        typed = f"0,{item.value}"
        if type(item.value) is int and re.search(
            rf"(?<![\w.]){typed}(?![\w.])", re.sub(TOML_TEXT, "", node.source_text)
        ):
            node.fail(f"{quoted(typed)} has a comma; {comma_advice(typed)}")
