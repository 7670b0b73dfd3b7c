"""The result of `check`, for the terminal and for JUnit."""

from collections.abc import Sequence
from itertools import groupby

from rich.text import Text

from onesixth.claims.runner import CheckReport, ClaimResult
from onesixth.cli.printing.junit import JunitCase, junit_xml
from onesixth.cli.printing.terminal import print_table, say
from onesixth.evidence.claim import Verdict

# Up to this many claims, each also gets its statement and assumptions.
_FEW_CLAIMS = 3


def _verdict_cell(result: ClaimResult) -> Text:
    if not result.as_expected:
        return Text(f"{result.verdict} (!)", "bold red")
    return Text(result.verdict, "green" if result.verdict.holds else "yellow")


def _merged(results: Sequence[ClaimResult]) -> list[tuple[str, ClaimResult]]:
    """Each result with its reading, or once as `both` where the readings are the same claim."""
    merged = []
    for _, group in groupby(results, key=lambda result: result.claim.id):
        readings = list(group)
        if len(readings) > 1 and readings[0].claim.expected_printed is None:
            merged.append(("both", readings[-1]))
        else:
            merged += [(result.reading, result) for result in readings]
    return merged


def print_report(report: CheckReport) -> None:
    merged = _merged(report.results)
    print_table(
        ("claim", "reading", "verdict", "cases", "scope"),
        [
            (r.claim.id, reading, _verdict_cell(r), f"{r.finding.cases:,}", r.finding.scope)
            for reading, r in merged
        ],
    )
    in_full = len({result.claim.id for result in report.results}) <= _FEW_CLAIMS
    for reading, result in merged:
        if lines := _remarks(result, in_full):
            say(f"\n{result.claim.id} ({reading}): {result.claim.title}", "bold")
            for line in lines:
                say(f"  {line}")
    unexpected = [result for _, result in merged if not result.as_expected]
    if unexpected:
        say(f"\nNot as expected (!): {len(unexpected)} of {len(merged)} verdicts.", "bold red")
    else:
        say(f"\nAs expected: {len(merged)} of {len(merged)} verdicts.", "bold green")
    if not in_full:
        say("`onesixth check CLAIM` shows a claim's statement, assumptions and notes.")


def _remarks(result: ClaimResult, in_full: bool) -> list[str]:
    claim, finding, lines = result.claim, result.finding, []
    if in_full:
        lines += [f"if: {claim.hypothesis}", f"then: {claim.conclusion}"]
        lines += [f"assumes: {assumption}" for assumption in finding.assumptions]
    if not result.as_expected:
        lines.append(f"expected: {result.expected}")
    if in_full or not result.as_expected or "best_constants" in finding.details:
        lines += [f"note: {note}" for note in finding.notes]
    if claim.repair and result.reading == "printed" and finding.verdict is Verdict.REFUTED:
        lines.append(f"repair: {claim.repair}")
    return lines + [f"witness: onesixth replay {path}" for path in result.witness_paths]


def report_junit(report: CheckReport) -> str:
    def case(result: ClaimResult) -> JunitCase:
        name = f"{result.claim.id}[{result.reading}]"
        message = f"{result.verdict} (expected: {result.expected}); {result.finding.scope}"
        message += "".join(f"; witness: {path}" for path in result.witness_paths)
        if not result.as_expected:
            return JunitCase(
                name, result.seconds, "error" if result.unanswered else "failure", message
            )
        unchecked = result.verdict in (Verdict.CITED, Verdict.VACUOUS)
        return JunitCase(name, result.seconds, "skipped" if unchecked else None, message)

    return junit_xml("onesixth.check", map(case, report.results))
