"""The result of `diff`, for the terminal and for JUnit."""

from typing import Literal

from rich.text import Text

from onesixth.cli.printing.junit import JunitCase, junit_xml
from onesixth.cli.printing.terminal import print_table, say
from onesixth.conformance.comparison import ComparisonResult
from onesixth.conformance.report import DiffReport
from onesixth.files.variant import describe_constants
from onesixth_spec.constants import PAPER
from onesixth_spec.protocol import Case


def _result_cell(outcome: ComparisonResult) -> Text:
    if outcome.agrees:
        return Text("agrees", "green")
    if outcome.error:
        return Text("error", "bold red")
    return Text("differs" if outcome.failure else "incomplete", "bold red")


def _headline_counts(outcome: ComparisonResult) -> str:
    """How often the cases of Protocol 3 were reached, or else the branches of ⊗."""
    counts = [(label, count) for label, count in outcome.coverage.items() if "," not in label]
    shown = [pair for pair in counts if pair[0].removeprefix("case ") in list(Case)]
    if outcome.name == "otimes":
        shown = [pair for pair in counts if " " not in pair[0]]
    return ", ".join(f"{label} × {count:,}" for label, count in shown)


def print_diff(report: DiffReport, coverage: bool) -> None:
    rules = "" if report.constants == PAPER else f", under {describe_constants(report.constants)},"
    say(f"The spec{rules} against {report.against}, seed {report.seed}\n", "bold")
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
            # The rest of an error follows on standard error.
            lines = report.problem(outcome)[: 1 if outcome.error else None]
            say("".join(f"  {line}\n" for line in lines))
        elif not coverage and (headline := _headline_counts(outcome)):
            say(f"{outcome.name} reached: {headline}")
    if report.lacking:
        say(f"Not tested, as the adapter lacks them: {', '.join(report.lacking)}", "yellow")
    for note in report.notes:
        say(f"Note: {note}", "yellow")
    agreeing, total = sum(outcome.agrees for outcome in report.outcomes), len(report.outcomes)
    verdict = f"{agreeing} of {total} comparisons agree." if total else "Nothing was compared."
    if report.untested:
        verdict += f" Asked for and not tested: {', '.join(report.untested)}."
    say(verdict, "bold green" if report.agrees else "bold red")


def _junit_case(report: DiffReport, outcome: ComparisonResult) -> JunitCase:
    if outcome.agrees:
        agreement = f"{outcome.definition}: agrees on {outcome.cases} cases; {outcome.scope}"
        return JunitCase(outcome.name, outcome.seconds, None, agreement)
    problem = "\n".join([outcome.definition, *report.problem(outcome)])
    return JunitCase(
        outcome.name, outcome.seconds, "error" if outcome.error else "failure", problem
    )


def diff_junit(report: DiffReport) -> str:
    cases = [_junit_case(report, outcome) for outcome in report.outcomes]
    for name in report.lacking:
        is_needed = name in report.untested or not report.outcomes
        kind: Literal["error", "skipped"] = "error" if is_needed else "skipped"
        cases.append(JunitCase(name, 0, kind, "the adapter lacks this op"))
    if report.error:
        cases.append(JunitCase("adapter", 0, "error", report.error))
    return junit_xml("onesixth.diff", cases)
