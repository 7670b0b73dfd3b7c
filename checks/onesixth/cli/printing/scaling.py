"""The account of a scaling measurement."""

from fractions import Fraction
from math import ceil

from onesixth.cli.printing.terminal import print_table, say
from onesixth.simulation.scaling.result import ClauseEstimate, ScalingReport


def _rounded_up(epsilon: Fraction) -> str:
    return f"{ceil(epsilon * 10**4) / 10**4:.4f}"


def _estimate(clause: ClauseEstimate) -> str:
    if not clause.applied:
        return "never applied"
    return (
        f"{clause.failures} of {clause.applied} [{float(clause.low):.4f}, {float(clause.high):.4f}]"
    )


def print_scaling(report: ScalingReport) -> None:
    say(f"n0 = {report.n0:,}, {report.runs:,} runs for each row, seed {report.seed}\n")
    columns = ("adversary", "budget", "mean δ", "clause 1 fails", "clause 2 fails", "least ε", "")
    rows = [
        (
            cell.adversary,
            str(cell.budget),
            f"{float(cell.corruption):.4f}",
            _estimate(cell.first),
            _estimate(cell.second),
            _rounded_up(cell.fitted_epsilon),
            f"{cell.inconsistent} inconsistent"
            if cell.inconsistent
            else ""
            if cell.fits
            else "rejects",
        )
        for cell in report.cells
    ]
    print_table(columns, rows)
    say(
        f"\nIn brackets: the exact {float(100 * report.level):g}% interval for the chance that "
        f"a run fails that clause. A row rejects with more than {report.tolerated} failures."
    )
    say(
        f"The counts fit from ε = {_rounded_up(report.fitted_epsilon)}, and no run fails from "
        f"ε = {_rounded_up(report.clean_epsilon)}."
    )
    claim = f"({report.rho}, {report.scaling_epsilon}, {report.failure})-scaling"
    if report.fits:
        say(f"The data fit {claim}, against these adversaries only.", "bold")
    else:
        say(f"The data reject {claim}.", "bold")
