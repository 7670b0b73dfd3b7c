"""The result of a whole `check` in one screen: at most 40 lines, wrapped at 80 columns."""

import textwrap
from collections.abc import Callable

from attrs import frozen

from onesixth.cli.printing.terminal import say
from onesixth.evidence.claim import Severity, Verdict
from onesixth.reporting.check_file import (
    KEY_LEMMA,
    MAIN_THEOREM,
    Checked,
    VerdictRow,
)
from onesixth.reporting.headlines import agreement, counted, tally_label
from onesixth_spec.readings import PRINTED

MOST_LINES = 40
WIDTH = 80

_LABEL_WIDTH = 10
_GLOSS = "dim"
"""The style of lines that only explain terms. They are the first to go if room is short."""
_LEMMA_TERMS = "Ψ scores a party's progress. S is the few rounds in which decoding errs."
_THEOREM_TERMS = (
    "(ρ, δ, μ)-scaling implies that if a share under (1 − δ)·ρ of the bits is flipped, both "
    "parties end right, except with probability μ."
)
_STRONGER_THEOREMS = {
    f"{MAIN_THEOREM}-sharp": "sharp",
    f"{MAIN_THEOREM}-injective": "injective",
}


@frozen
class SummaryLine:
    text: str = ""
    style: str = ""


@frozen
class NextCommands:
    """What to type next, with the options of this run."""

    onesixth: Callable[..., str]
    """The command line that starts with the given words."""
    replay: Callable[[str], str]
    """The command line that replays the given witness."""


def print_summary(checked: Checked, commands: NextCommands) -> None:
    for line in summary_lines(checked, commands):
        say(line.text, line.style)


def summary_lines(checked: Checked, commands: NextCommands) -> list[SummaryLine]:
    # With an unexpected verdict, the claims' statements are left out to make room for it.
    if all(row.as_expected for row in checked.rows):
        full = _screen(checked, commands, brief=False)
        for lines in (full, [line for line in full if line.style != _GLOSS]):
            if len(lines) <= MOST_LINES:
                return lines
    return _screen(checked, commands, brief=True)


def _screen(checked: Checked, commands: NextCommands, brief: bool) -> list[SummaryLine]:
    surprises = [row for row in checked.rows if not row.as_expected]
    sections = [
        _key_lemma(checked, brief),
        _main_theorem(checked, brief),
        _counts(checked, brief),
        _next_steps(checked, commands, brief),
    ]
    rest = [line for section in sections if section for line in (SummaryLine(), *section)]
    setting = _wrapped(f"Checked with {checked.setting}.", most=4) if checked.under_variant else []
    total = len(checked.rows)
    if not surprises:
        return [
            SummaryLine(f"As expected: {total} of {total} verdicts.", "bold green"),
            *setting,
            *rest,
        ]
    top = [
        SummaryLine(f"Not as expected (!): {len(surprises)} of {total} verdicts.", "bold red"),
        *setting,
    ]
    return top + _surprises(surprises, commands, MOST_LINES - len(top) - len(rest)) + rest


def _wrapped(text: str, start: str = "", most: int = 1, style: str = "") -> list[SummaryLine]:
    lines = textwrap.wrap(
        text,
        WIDTH,
        initial_indent=start,
        subsequent_indent=" " * len(start),
        break_on_hyphens=False,
        max_lines=most,
        placeholder=" …",
    )
    return [SummaryLine(line, style) for line in lines]


def _entry(label: str, text: str, most: int = 2, style: str = "") -> list[SummaryLine]:
    return _wrapped(text, f"  {label:<{_LABEL_WIDTH}}", most, style)


def _surprises(rows: list[VerdictRow], commands: NextCommands, room: int) -> list[SummaryLine]:
    """As many as fit, with refutations first."""
    lines: list[SummaryLine] = []
    for shown, row in enumerate(sorted(rows, key=lambda row: row.verdict is not Verdict.REFUTED)):
        told = _wrapped(f"{row.id} ({row.reading}) is {row.verdict}: {row.scope}", "  ", 2, "red")
        told += [SummaryLine(f"    witness: {commands.replay(path)}") for path in row.witnesses[:1]]
        more_to_come = shown + 1 < len(rows)
        if len(lines) + len(told) + more_to_come > room:
            return [
                *lines,
                SummaryLine(f"  and {len(rows) - shown} more, which --all shows", "red"),
            ]
        lines += told
    return lines


def _outcome(row: VerdictRow) -> str:
    verdict = row.verdict if row.as_expected else f"{row.verdict} (!)"
    if row.verdict is Verdict.REFUTED:
        return f"{verdict} by {counted(len(row.witnesses), 'run', 'runs')}, replayed on the spec"
    return f"{verdict}: {row.scope}"


def _verdict(row: VerdictRow, brief: bool) -> list[SummaryLine]:
    style = "red" if not row.as_expected else "green" if row.verdict.holds else "yellow"
    return _entry(row.reading, _outcome(row), 1 if brief else 2, style)


def _key_lemma(checked: Checked, brief: bool) -> list[SummaryLine]:
    claim = checked.find(KEY_LEMMA)
    if claim is None:
        return []
    lines = [SummaryLine("Lemma 6.12: a round with few flipped bits makes progress", "bold")]
    if not brief:
        lines += _wrapped(_LEMMA_TERMS, "  ", 2, _GLOSS)
        lines += _entry("if", claim.last.hypothesis)
    lines += _entry("claims" if brief else "then", claim.last.conclusion, 1)
    for row in claim.rows:
        lines += _verdict(row, brief)
        if row.reading == PRINTED.name and row.verdict is Verdict.REFUTED:
            lines += _entry("repair", row.repair, 1 if brief else 3)
    if checked.under_variant:
        best = [note for note in claim.last.notes if note.startswith("best bound")]
        lines += [line for note in best for line in _entry("note", note)]
    return lines


def _main_theorem(checked: Checked, brief: bool) -> list[SummaryLine]:
    claim = checked.find(MAIN_THEOREM)
    if claim is None:
        return []
    lines = [
        SummaryLine(
            "Theorem 6.6, the main theorem: the scheme survives nearly 1/6 of errors", "bold"
        )
    ]
    if not brief:
        lines += _wrapped(_THEOREM_TERMS, "  ", 2, _GLOSS)
        lines += _entry("claims", claim.last.conclusion, 1)
    for row in claim.rows:
        gap_in_proof = row.verdict is Verdict.UNKNOWN and row.as_expected
        if gap_in_proof and row.repair and claim.last.verdict.holds:
            lines += _entry(row.reading, row.repair, 1 if brief else 2, "yellow")
        else:
            lines += _verdict(row, brief)
    for claim_id, label in _STRONGER_THEOREMS.items():
        if not brief and (stronger := checked.find(claim_id)):
            lines += _entry(label, f"{stronger.last.verdict}: {stronger.last.conclusion}", 1)
    if trusted := len(claim.last.trusts):
        facts = counted(trusted, "fact that is", "facts that are")
        lines += _entry("trusts", f"{facts} not proved here; `check {MAIN_THEOREM}` lists them", 1)
    return lines


def _counts(checked: Checked, brief: bool) -> list[SummaryLine]:
    statements = checked.statements
    faults = checked.faults()
    title = f"{counted(len(statements), 'claim', 'claims')}, counting single steps of proofs"
    lines = [SummaryLine(title + ". Refuted as printed:" * bool(faults), "bold")]
    for severity, claims in faults.items():
        meaning = severity.meaning if severity else "not graded"
        start = f"  {len(claims):>2} {severity or 'other':<12} "
        lines.append(SummaryLine(start + meaning))
        if severity is Severity.SUBSTANTIVE and not brief:
            # Several rows may share one fault, which a bare count would hide.
            lines += _wrapped(", ".join(claim.id for claim in claims), " " * 5, 2)
    tally = ", ".join(f"{count} {verdict}" for verdict, count in checked.tally().items())
    lines += _wrapped(f"{tally_label(checked)}: {tally}.", "  ", 2)
    return lines + _wrapped(agreement(checked), "  ")


def _next_steps(checked: Checked, commands: NextCommands, brief: bool) -> list[SummaryLine]:
    steps = {
        commands.onesixth("check", "6.12"): "one claim in full, with what it trusts",
        commands.onesixth("check", "--all"): "every verdict, with its scope",
        commands.onesixth("report"): "the same as a page to hand to a referee",
    }
    column = max(map(len, steps)) + 3
    explained = column + max(map(len, steps.values())) + 2 <= WIDTH
    lines = [SummaryLine("Next (docs/primer.md and docs/glossary.md explain the terms)", "bold")]
    if not brief and (claim := checked.find(KEY_LEMMA)):
        lines += [SummaryLine(f"  {commands.replay(path)}") for path in claim.rows[0].witnesses[:1]]
    for command, purpose in steps.items():
        lines.append(
            SummaryLine(f"  {command:<{column}}{purpose}" if explained else f"  {command}")
        )
    return lines
