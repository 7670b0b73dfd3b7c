"""The speed targets, each measured side by side in one run."""

import platform
from collections.abc import Callable, Iterable
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from pkgutil import iter_modules

from attrs import asdict, evolve, frozen

from onesixth import benchmarks
from onesixth.benchmarks.rows import Measurement
from onesixth.errors import InputError
from onesixth.files.located import Located
from onesixth.runtime.workers import usable_cores

FORMAT = 1
_NOT_GROUPS = ("commands", "rows", "runner", "storm")


def group_names() -> list[str]:
    """Every other module of this package is a group, with a function `measure(quick)`.

    A group that can be timed against another checkout has `compare(quick, release)` instead.
    """
    return [m.name for m in iter_modules(benchmarks.__path__) if m.name not in _NOT_GROUPS]


@frozen
class BenchReport:
    machine: dict[str, object]
    quick: bool
    groups: dict[str, list[Measurement]]

    @property
    def missed(self) -> list[Measurement]:
        return [row for rows in self.groups.values() for row in rows if row.met is False]

    @property
    def unmeasured(self) -> list[Measurement]:
        """The rows that have a target, and no value to hold against it."""
        rows = (row for rows in self.groups.values() for row in rows if row.value is None)
        return [row for row in rows if row.at_least is not None or row.at_most is not None]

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
    release: Path | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> BenchReport:
    """Measure the named groups, or all. `quick` uses sizes too small for the targets to apply."""
    if release and not (release / "checks" / "onesixth").is_dir():
        raise InputError(f"{release}: is not a checkout of onesixth; it has no checks/onesixth")
    known, checkout = group_names(), release.resolve() if release else None
    chosen = list(dict.fromkeys(Located(name, "group").choice(known) for name in groups)) or known
    measured: dict[str, list[Measurement]] = {}
    for name in chosen:
        if progress:
            progress(len(measured), len(chosen))
        group = import_module(f"{benchmarks.__name__}.{name}")
        rows = group.compare(quick, checkout) if hasattr(group, "compare") else group.measure(quick)
        untargeted = [evolve(row, at_least=None, at_most=None) for row in rows]
        measured[name] = untargeted if quick else rows
    machine = {
        "platform": platform.platform(),
        "cores": usable_cores(),
        "python": platform.python_version(),
        "numba": version("numba"),
    }
    return BenchReport(machine, quick, measured)
