"""The result of `mutate`, for the terminal."""

from collections import Counter, defaultdict
from math import floor

from onesixth.cli.printing.terminal import print_table, say
from onesixth.mutation.proof_report import ProofFate, ProofMutationReport, ProofResult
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


def _print_fates(report: MutationReport | ProofMutationReport, fates: list[str]) -> None:
    """How many mutants of each module met each fate."""
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for result in report.results:
        counts[result.mutant.module][result.fate] += 1
    counts["all"] = sum(counts.values(), Counter[str]())
    rows = [(module, *(str(met[fate]) for fate in fates)) for module, met in counts.items()]
    print_table(("module", *fates), rows)
    say()


def print_mutation(report: MutationReport, every_mutant: bool) -> None:
    _print_fates(report, list(Fate))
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


def _describe_proofs(result: ProofResult) -> str:
    mutant = result.mutant
    lines = [f"{mutant.place}, line {mutant.line}: {result.fate}", mutant.change]
    lines += [f"{each} is proved, but fails: {result.broken[each]}" for each in result.contradicted]
    lines += [f"no longer proved: {', '.join(result.lost)}"] * bool(result.lost)
    lines += [result.problem] * bool(result.problem)
    return "\n    ".join(lines)


def print_proof_mutation(report: ProofMutationReport, every_mutant: bool) -> None:
    _print_fates(report, list(ProofFate))
    for result in report.results:
        if every_mutant or result.fate is not ProofFate.LOST:
            say(_describe_proofs(result))
    tried, unsound = len(report.results), report.counts[ProofFate.UNSOUND]
    if tried < report.generated:
        say(f"A sample of {tried} of {report.generated} mutants, seed {report.seed}.")
    losers = [result for result in report.results if result.lost]
    say(
        f"{len(losers)} of {tried} mutants lose a proof. "
        f"For {sum(bool(result.broken) for result in losers)} of them, a run breaks a lemma too."
    )
    undecided = report.counts[ProofFate.UNDECIDED]
    summary = f"Mutants that keep the proof of a lemma that a run of theirs breaks: {unsound}."
    summary += f" Undecided: {undecided}." * bool(undecided)
    say(summary, "bold red" if unsound or undecided else "bold green")
