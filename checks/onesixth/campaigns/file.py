"""Campaign files. Each [[simulation]] or [[hunt]] block stands for the product of its axes."""

from collections.abc import Hashable, Iterator, Mapping
from itertools import product
from math import prod
from os import PathLike
from typing import Any

from onesixth.campaigns.axes import MAX_CELLS, Axis, axis_values, named_file
from onesixth.campaigns.cells import Campaign, Cell, Loaded, digest
from onesixth.campaigns.kinds import KINDS
from onesixth.files.documents import read_toml
from onesixth.files.located import Located, normal_name
from onesixth.files.variant import constants_document
from onesixth.runtime.user_functions import python_file
from onesixth.variants.argument import variant_constants
from onesixth_spec.constants import PAPER

FORMAT = 1
DEFAULT_TIMEOUT = 600
MAX_TIMEOUT = 10**7

_PAPER = Loaded("paper", PAPER, digest(constants_document(PAPER)))
_SEED = Axis(lambda node: node.integer(0, 2**63 - 1), 0)


def load_campaign(path: str | PathLike[str]) -> Campaign:
    node = read_toml(path)
    if node.peek("format"):
        node.format_number(FORMAT)
    _refuse_misplaced(node)
    fields = node.fields(optional=["format", "timeout", *KINDS])
    timeout = fields["timeout"].rational(0, MAX_TIMEOUT) if "timeout" in fields else DEFAULT_TIMEOUT
    if not float(timeout):
        fields["timeout"].fail("must be more than 0 seconds")
    cells: dict[str, Cell] = {}
    for kind, block in _blocks(fields):
        axes = _read_axes(block, KINDS[kind].axes)
        size = len(cells) + prod(map(len, axes.values()))
        if size > MAX_CELLS:
            block.fail(f"makes {size:,} cells, over the limit of {MAX_CELLS:,}; split the campaign")
        # Blocks may overlap, and a cell that is in two of them is run once.
        for cell in _cells(kind, block, axes):
            cells.setdefault(cell.key, cell)
    if not cells:
        node.fail("has nothing to run; add a [[simulation]] or a [[hunt]] block")
    return Campaign(str(path), tuple(cells.values()), float(timeout))


def _refuse_misplaced(top: Located) -> None:
    for key, node in top.entries().items():
        if any(normal_name(key) in kind.axes for kind in KINDS.values()):
            node.fail("belongs in a [[simulation]] or a [[hunt]] block; move it there")


def _blocks(fields: Mapping[str, Located]) -> Iterator[tuple[str, Located]]:
    for kind, node in fields.items():
        if kind in KINDS:
            blocks = node.items() if isinstance(node.value, list) else [node]
            yield from ((kind, block) for block in blocks)


def _read_axes(block: Located, own: Mapping[str, Axis]) -> dict[str, list[Any]]:
    if misplaced := block.peek("timeout"):
        misplaced.fail("belongs at the top of the file, before the first block; move it there")
    axes = {**own, "variant": Axis(_variant, _PAPER), "seed": _SEED}
    fields = block.fields(optional=[*axes, "seeds"])
    values = {
        name: axis_values(fields[name], axis) if name in fields else [axis.default]
        for name, axis in axes.items()
    }
    if "seeds" in fields:
        if "seed" in fields:
            fields["seeds"].fail("give either 'seed' or 'seeds'")
        return {**values, "seed": _seeds(fields["seeds"])}
    return values


def _seeds(node: Located) -> list[Hashable]:
    if isinstance(node.value, list | dict):
        return axis_values(node, _SEED)
    return list(range(node.integer(1, MAX_CELLS)))


def _variant(node: Located) -> Loaded:
    name = node.text().strip()
    if normal_name(name) == _PAPER.name:
        return _PAPER
    if python_file(name):
        node.fail(
            "a campaign file never runs code, so it cannot follow a Python variant; "
            "give that to check, hunt or run with --variant"
        )
    with node.blamed():
        constants = variant_constants(named_file(node))
    return Loaded(name, constants, digest(constants_document(constants)))


def _cells(kind: str, block: Located, axes: dict[str, list[Any]]) -> Iterator[Cell]:
    seeds = axes.pop("seed")
    for values in product(*axes.values()):
        with block.blamed():
            settings = KINDS[kind].settled(dict(zip(axes, values, strict=True)))
        yield from (Cell(kind, {**settings, "seed": seed}) for seed in seeds)
