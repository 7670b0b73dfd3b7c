"""The table of `onesixth bench`."""

from rich.text import Text

from onesixth.benchmarks.rows import Measurement
from onesixth.benchmarks.runner import BenchReport
from onesixth.cli.printing.terminal import print_table, say

_STATUS = {True: Text("met", "green"), False: Text("missed", "red"), None: Text("")}


def _measured(row: Measurement) -> str:
    if row.value is None:
        return "not measured"
    number = f"{row.value:,.0f}" if row.value >= 100 else f"{row.value:.3g}"
    return number + ("" if row.unit.startswith("×") else " ") + row.unit


def _target(row: Measurement) -> str:
    bounds = (("≥", row.at_least), ("≤", row.at_most))
    return ", ".join(f"{sign} {bound:,g}" for sign, bound in bounds if bound is not None)


def print_bench(report: BenchReport) -> None:
    rows = [
        (group, row.work, _measured(row), _target(row), _STATUS[row.met], row.note)
        for group, measured in report.groups.items()
        for row in measured
    ]
    print_table(("group", "work", "measured", "target", "", "note"), rows)
    say("\n" + ", ".join(f"{name} {value}" for name, value in report.machine.items()))
    if report.quick:
        say("These are quick sizes, to which no target applies.")
        return
    if report.unmeasured:
        say(f"Targets not measured: {len(report.unmeasured)}. The notes say why.", "bold")
    if report.missed:
        say(f"Targets missed: {len(report.missed)}.", "bold")
