"""The result of `diff`, for the terminal and for JUnit."""

from rich.text import Text

from onesixth.cli.printing.junit import JunitCase, junit_xml
from onesixth.cli.printing.terminal import print_table, say
from onesixth.conformance.comparison import ComparisonResult
from onesixth.conformance.report import DiffReport


def _result_cell(outcome: ComparisonResult) -> Text:
    if outcome.agrees:
        return Text("agrees", "green")
    return Text("differs" if outcome.failure else "incomplete", "bold red")


def _headline_counts(outcome: ComparisonResult) -> str:
    """How often the cases of Protocol 3 were reached, or else the branches of ⊗."""
    counts = [(label, count) for label, count in outcome.coverage.items() if "," not in label]
    shown = [pair for pair in counts if pair[0].startswith("case ")]
    if outcome.name == "otimes":
        shown = [pair for pair in counts if " " not in pair[0]]
    return ", ".join(f"{label} × {count:,}" for label, count in shown)


def print_diff(report: DiffReport, coverage: bool) -> None:
    say(f"The spec against {report.against}, seed {report.seed}\n", "bold")
    print_table(
        ("comparison", "definition", "result", "cases", "scope"),
        [(o.name, o.definition, _result_cell(o), f"{o.cases:,}", o.scope) for o in report.outcomes],
    )
    say()
    if coverage:
        counts = [(o.name, k, f"{n:,}") for o in report.outcomes for k, n in o.coverage.items()]
        print_table(("comparison", "branch", "times reached"), counts)
        say()
    for outcome in report.outcomes:
        if not outcome.agrees:
            say(f"{outcome.name} ({outcome.definition})", "bold red")
            say("".join(f"  {line}\n" for line in report.problem(outcome)))
        elif not coverage and (headline := _headline_counts(outcome)):
            say(f"{outcome.name} reached: {headline}")
    if report.lacking:
        say(f"Not tested, as the adapter lacks them: {', '.join(report.lacking)}", "yellow")
    for note in report.notes:
        say(f"Note: {note}", "yellow")
    agreeing, total = sum(outcome.agrees for outcome in report.outcomes), len(report.outcomes)
    say(f"{agreeing} of {total} comparisons agree.", "bold green" if report.agrees else "bold red")


def diff_junit(report: DiffReport) -> str:
    cases = [
        JunitCase(o.name, o.seconds, None, f"{o.definition}: agrees on {o.cases} cases; {o.scope}")
        if o.agrees
        else JunitCase(o.name, o.seconds, "failure", "; ".join([o.definition, *report.problem(o)]))
        for o in report.outcomes
    ]
    cases += [JunitCase(op, 0, "skipped", "the adapter lacks this op") for op in report.lacking]
    return junit_xml("onesixth.diff", cases)
