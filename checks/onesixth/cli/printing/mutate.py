"""The result of `mutate`, for the terminal."""

from collections import Counter
from itertools import groupby
from math import floor

from onesixth.cli.printing.terminal import print_table, say
from onesixth.mutation.report import TARGET_RATE, Fate, MutantResult, MutationReport


def _describe(result: MutantResult) -> str:
    mutant = result.mutant
    fate = f"{result.fate} in {result.check}" if result.check else result.fate
    if result.wrongly_listed:
        fate += ", though it is listed as equivalent"
    lines = [f"{mutant.place}, line {mutant.line}: {fate}", mutant.change]
    if result.reason or result.fate is Fate.SURVIVED:
        lines.append(result.reason or "no reason is listed")
    return "\n    ".join(lines)


def print_mutation(report: MutationReport, every_mutant: bool) -> None:
    rows = []
    for module, group in groupby(report.results, key=lambda result: result.mutant.module):
        counts = Counter(result.fate for result in group)
        rows.append((module, *(str(counts[fate]) for fate in Fate)))
    rows.append(("all", *(str(report.counts[fate]) for fate in Fate)))
    print_table(("module", *Fate), rows)
    say()
    killers = Counter(r.check for r in report.results if r.fate in (Fate.KILLED, Fate.CRASHED))
    print_table(("comparison", "caught"), [(str(c), str(n)) for c, n in killers.most_common()])
    say()
    for result in report.results:
        if every_mutant or result.wrongly_listed or result.fate is Fate.SURVIVED:
            say(_describe(result))
    for entry in report.stale:
        say(f"Listed, but no longer a mutant: {entry}", "yellow")
    if len(report.results) < report.generated:
        say(f"A sample of {len(report.results)} of {report.generated} mutants, seed {report.seed}.")
    if report.kill_rate is None:
        say("No mutant was decided.", "bold red")
        return
    say(
        f"Caught {report.caught} of {report.decided} mutants that are not equivalent and did not "
        f"time out: {floor(1000 * report.kill_rate) / 10}% (target: {100 * TARGET_RATE}%).",
        "bold green" if report.meets_target else "bold red",
    )
