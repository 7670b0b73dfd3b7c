"""The speed targets, each measured side by side in one run."""

import platform
from collections.abc import Callable, Iterable
from importlib import import_module
from importlib.metadata import version
from pkgutil import iter_modules

from attrs import asdict, evolve, frozen

from onesixth import experiments
from onesixth.experiments.bench_rows import Row
from onesixth.files.node import Node
from onesixth.isolation import usable_cores

FORMAT = 1
_PREFIX = "bench_"


def group_names() -> list[str]:
    modules = (module.name for module in iter_modules(experiments.__path__))
    return [m.removeprefix(_PREFIX) for m in modules if m.startswith(_PREFIX) and m != "bench_rows"]


@frozen
class BenchReport:
    machine: dict[str, object]
    quick: bool
    groups: dict[str, list[Row]]

    @property
    def missed(self) -> list[Row]:
        return [row for rows in self.groups.values() for row in rows if row.met is False]

    def to_json(self) -> dict[str, object]:
        rows = [
            {"group": group, **asdict(row), "met": row.met}
            for group, measured in self.groups.items()
            for row in measured
        ]
        document = {"machine": self.machine, "quick": self.quick, "rows": rows}
        return {"format": FORMAT, "kind": "bench", **document}


def bench(
    groups: Iterable[str] = (),
    *,
    quick: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> BenchReport:
    """Measure the named groups, or all. `quick` uses sizes too small for the targets to apply."""
    known = group_names()
    chosen = list(dict.fromkeys(Node(name, "group").choice(known) for name in groups)) or known
    measured: dict[str, list[Row]] = {}
    for name in chosen:
        if progress:
            progress(len(measured), len(chosen))
        rows = import_module(f"{experiments.__name__}.{_PREFIX}{name}").measure(quick)
        measured[name] = [evolve(r, at_least=None, at_most=None) for r in rows] if quick else rows
    machine = {
        "platform": platform.platform(),
        "cores": usable_cores(),
        "python": platform.python_version(),
        "numba": version("numba"),
    }
    return BenchReport(machine, quick, measured)
