"""The sentences and the order of the report's first section. All come from the results."""

from collections import Counter
from fractions import Fraction

from onesixth.campaigns.cells import WRONG
from onesixth.campaigns.results import SweepResult
from onesixth.evidence.claim import Verdict
from onesixth.optimal.problem import Objective
from onesixth.optimal.results import SolveResult
from onesixth.reporting.check_file import Checked, VerdictRow
from onesixth.reporting.contents import Contents, Witness
from onesixth_spec.readings import PRINTED


def noted_claims(checked: Checked, contents: Contents) -> list[tuple[VerdictRow, ...]]:
    """The claims that need attention: surprises, then those broken by a run, then the rest."""

    def rank(rows: tuple[VerdictRow, ...]) -> tuple[bool, int]:
        witnesses = (contents.cited[name] for row in rows for name in row.witnesses)
        runs = sum(isinstance(witness, Witness) and bool(witness.plot) for witness in witnesses)
        return all(row.as_expected for row in rows), -runs

    noted = (c for c in checked.claims if _refuted_in(c) or not all(r.as_expected for r in c))
    return sorted(noted, key=rank)


def _refuted_in(rows: tuple[VerdictRow, ...]) -> set[str]:
    return {row.reading for row in rows if row.verdict is Verdict.REFUTED}


def _counted(count: int, one: str, many: str) -> str:
    return f"{count:,} {one if count == 1 else many}"


def headline(checked: Checked) -> str:
    claims = [rows for rows in checked.claims if not rows[0].differential]
    tests = [rows[-1] for rows in checked.claims if rows[0].differential]
    sentences = [_claims_headline(claims)] if claims or not tests else []
    if tests:
        agreed = _share(sum(row.verdict.holds for row in tests), len(tests))
        sentences.append(f"The implementation agrees with the spec in {agreed} differential tests.")
    return " ".join(sentences)


def _share(part: int, whole: int) -> str:
    return f"all {whole}" if part == whole > 2 else f"{part} of the {whole}"


def _claims_headline(claims: list[tuple[VerdictRow, ...]]) -> str:
    as_printed = [rows for rows in claims if _refuted_in(rows) == {PRINTED.name}]
    mended = sum(any(row.verdict.holds for row in rows) for rows in as_printed)
    otherwise = sum(bool(_refuted_in(rows) - {PRINTED.name}) for rows in claims)
    unknown = sum(any(row.verdict is Verdict.UNKNOWN for row in rows) for rows in claims)
    counts = {
        "refuted as printed": len(as_printed),
        "refuted in the repaired reading": otherwise,
        "undecided": unknown,
    }
    parts = [f"{_counted(count, 'is', 'are')} {what}" for what, count in counts.items() if count]
    text = f"Of {_counted(len(claims), 'claim', 'claims')}, "
    text += f"{' and '.join(parts) or 'none is refuted'}."
    if len(as_printed) == mended == 1:
        text += " Once repaired, the one refuted as printed holds within the stated scope."
    elif mended:
        share = _share(mended, len(as_printed))
        text += f" Once repaired, {share} hold{'s' * (mended == 1)} within the stated scope."
    return text


def tally(checked: Checked) -> list[tuple[Verdict, int]]:
    counts = Counter(row.verdict for row in checked.rows)
    return [(verdict, counts[verdict]) for verdict in Verdict if counts[verdict]]


def solve_finding(result: SolveResult) -> str:
    text = f"n0 = {result.model.n0}, ε = {result.model.epsilon}."
    curves = [curve for curve in result.curves if curve.objective is Objective.WRONG]
    if not curves:
        return text
    longest = max(curves, key=lambda curve: curve.rounds)
    likely = next((p.budget for p in longest.points if p.probability >= Fraction(1, 2)), None)
    text += f" At K = {longest.rounds}, the worst-case probability of a wrong output"
    if likely is None:
        return f"{text} stays under 1/2 up to a budget of {longest.points[-1].budget}."
    return f"{text} reaches 1/2 at a budget of {_with_decimal(likely)}."


def sweep_finding(result: SweepResult) -> str:
    text = f"{result.describe()}."
    if budgets := [Fraction(r.settings["budget"]) for r in result.records if r.verdict == WRONG]:
        text += f" The least budget that gave a wrong output is {_with_decimal(min(budgets))}."
    return text


def _with_decimal(number: Fraction) -> str:
    return f"{number} (about {float(number):.3f})"
