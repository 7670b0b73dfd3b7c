"""The result of `check` in full, for the terminal and for JUnit."""

from collections.abc import Callable, Sequence
from itertools import groupby

from rich.text import Text

from onesixth.claims.results import CheckReport, ClaimResult
from onesixth.cli.printing.junit import JunitCase, junit_xml
from onesixth.cli.printing.terminal import print_table, say
from onesixth.errors import shell_command
from onesixth.evidence.claim import Severity, Verdict
from onesixth_spec.readings import PRINTED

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


def _urgency(result: ClaimResult) -> tuple[bool, int]:
    return result.as_expected, [*Severity, None].index(result.severity)


def print_report(report: CheckReport, replay_line: Callable[[str], str]) -> None:
    """The table, and then remarks: surprises first, and faults of the paper by severity."""
    merged = _merged(report.results)
    print_table(
        ("claim", "reading", "verdict", "cases", "scope"),
        [
            (r.claim.id, reading, _verdict_cell(r), f"{r.finding.cases:,}", r.finding.scope)
            for reading, r in merged
        ],
    )
    in_full = len({result.claim.id for result in report.results}) <= _FEW_CLAIMS
    for reading, result in merged if in_full else sorted(merged, key=lambda m: _urgency(m[1])):
        lines = _remarks(result, in_full)
        lines += [f"witness: {replay_line(str(path))}" for path in result.witness_paths]
        if folder := result.certificate_path:
            lines.append(f"certificate: {shell_command('python', folder / 'verify.py', folder)}")
        if lines:
            say(f"\n{result.claim.id} ({reading}): {result.claim.title}", "bold")
            for line in lines:
                say(f"  {line}")
    if report.left_out:
        say(f"\nLeft out, as they are about the paper's own scheme: {', '.join(report.left_out)}.")
    unexpected = [result for _, result in merged if not result.as_expected]
    if unexpected:
        say(f"\nNot as expected (!): {len(unexpected)} of {len(merged)} verdicts.", "bold red")
    else:
        say(f"\nAs expected: {len(merged)} of {len(merged)} verdicts.", "bold green")
    if not in_full:
        say("Name one claim to see its statement, what it assumes and trusts, and its notes.")


def _remarks(result: ClaimResult, in_full: bool) -> list[str]:
    claim, finding, lines = result.claim, result.finding, []
    if in_full:
        lines += [f"if: {result.hypothesis}", f"then: {result.conclusion}"]
        lines += [f"assumes: {assumption}" for assumption in finding.assumptions]
        lines += [f"rests on: {', '.join(finding.rests_on)}"] if finding.rests_on else []
        lines += [f"trusts: {fact}" for fact in finding.trusts]
    if not result.as_expected:
        lines.append(f"expected: {result.expected}")
    is_about_users_code = {"best_constants", "agreement"} & set(finding.details)
    if in_full or not result.as_expected or is_about_users_code:
        lines += [f"note: {note}" for note in finding.notes]
    if result.reading == PRINTED.name and finding.verdict is Verdict.REFUTED:
        if severity := result.severity:
            lines.append(f"severity: {severity} ({severity.meaning})")
        if claim.repair:
            lines.append(f"repair: {claim.repair}")
    return lines


def report_junit(report: CheckReport, replay_line: Callable[[str], str]) -> str:
    def case(result: ClaimResult) -> JunitCase:
        name = f"{result.claim.id}[{result.reading}]"
        message = f"{result.verdict} (expected: {result.expected}); {result.finding.scope}"
        message += "".join(f"; witness: {replay_line(str(p))}" for p in result.witness_paths)
        if not result.as_expected:
            return JunitCase(
                name, result.seconds, "error" if result.unanswered else "failure", message
            )
        unchecked = result.verdict in (Verdict.CITED, Verdict.VACUOUS, Verdict.UNKNOWN)
        return JunitCase(name, result.seconds, "skipped" if unchecked else None, message)

    return junit_xml("onesixth.check", map(case, report.results))
