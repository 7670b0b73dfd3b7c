"""A run of `check` in a few sentences. Each is computed from the verdicts."""

from collections.abc import Sequence

from onesixth.evidence.claim import Severity, Verdict
from onesixth.reporting.check_file import KEY_LEMMA, MAIN_THEOREM, Checked, CheckedClaim
from onesixth_spec.readings import PRINTED

_KEY_CLAIMS = {
    KEY_LEMMA: "Lemma 6.12, the key step of the analysis,",
    MAIN_THEOREM: "Theorem 6.6, the main theorem,",
}
_STATES = {
    Verdict.PROVED: "is proved",
    Verdict.EXHAUSTED: "holds throughout a finite scope",
    Verdict.SAMPLED: "holds in the cases sampled",
    Verdict.REFUTED: "is false",
    Verdict.VACUOUS: "says nothing in the scope checked",
    Verdict.UNKNOWN: "is not established",
    Verdict.CITED: "is not checked",
}
_MINOR_FAULTS = {
    Severity.CORNER: ("corner case", "corner cases"),
    Severity.PROOF_GAP: ("gap in a proof", "gaps in proofs"),
    Severity.SLIP: ("slip", "slips"),
}


def counted(count: int, one: str, many: str) -> str:
    return f"{count:,} {one if count == 1 else many}"


def _share(part: int, whole: int) -> str:
    return f"all {whole}" if part == whole > 2 else f"{part} of the {whole}"


def _in_a_list(parts: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def key_results(checked: Checked) -> str:
    """What became of Lemma 6.12 and of the main theorem, if they were checked."""
    return " ".join(
        f"{name} {_state(claim, checked.under_variant)}."
        for claim_id, name in _KEY_CLAIMS.items()
        if (claim := checked.find(claim_id))
    )


def _state(claim: CheckedClaim, under_variant: bool) -> str:
    if len(claim.rows) > 1 and len({row.verdict for row in claim.rows}) == 1:
        return _STATES[claim.last.verdict]
    rows = claim.rows
    if len(rows) > 1 and rows[0].verdict is Verdict.UNKNOWN and rows[0].as_expected:
        # A printed proof with a gap says nothing against the statement.
        rows = rows[1:]
    repaired = "for this variant" if under_variant else "with the repairs"
    where = {PRINTED.name: " as printed", "repaired": f" {repaired}"}
    return ", and ".join(_STATES[row.verdict] + where.get(row.reading, "") for row in rows)


def counts(checked: Checked) -> str:
    """How many claims have faults, with the grave ones counted apart from the minor ones."""
    statements, faults = checked.statements, checked.faults()
    if not statements:
        return ""
    faulty = [claim for claims in faults.values() for claim in claims]
    minor = {s: len(faults[s]) for s in _MINOR_FAULTS if s in faults}
    undecided = [
        claim
        for claim in statements
        if any(row.verdict is Verdict.UNKNOWN and not row.as_expected for row in claim.rows)
    ]
    otherwise = [claim for claim in statements if claim.refuted and claim not in faulty]
    where = "for this variant" if checked.under_variant else "in the repaired reading"
    kinds = (
        (len(faults.get(Severity.SUBSTANTIVE, ())), "has", "have", "a fault of substance"),
        (len(faults.get(None, ())), "is", "are", "refuted as printed"),
        (len(otherwise), "is", "are", f"refuted {where}"),
        (len(undecided), "is", "are", "undecided"),
    )
    parts = [f"{counted(count, one, many)} {what}" for count, one, many, what in kinds if count]
    nothing = "none has a fault of substance" if minor else "none is refuted"
    sentences = [
        f"Of {counted(len(statements), 'claim', 'claims')}, {_in_a_list(parts) or nothing}."
    ]
    if minor:
        listed = _in_a_list([counted(count, *_MINOR_FAULTS[s]) for s, count in minor.items()])
        sentences.append(f"The minor faults are {listed}.")
    if mended := sum(claim.last.verdict.holds for claim in faulty):
        subject = "that claim" if len(faulty) == 1 else _share(mended, len(faulty))
        verb = "holds" if mended == 1 else "hold"
        sentences.append(f"Once repaired, {subject} {verb} within the stated scope.")
    return " ".join(sentences)


def tally_label(checked: Checked) -> str:
    """What the counts of `Checked.tally` are counts of."""
    if checked.under_variant:
        return "For this variant"
    readings = {claim.last.reading for claim in checked.statements}
    return "As printed" if readings == {PRINTED.name} else "With the repairs"


def agreement(checked: Checked) -> str:
    tests = checked.differential_tests
    if not tests:
        return ""
    agreed = sum(row.verdict.holds for row in tests)
    if agreed == len(tests) == 1:
        return "The implementation agrees with the spec in 1 differential test."
    share = _share(agreed, len(tests))
    return f"The implementation agrees with the spec in {share} differential tests."
