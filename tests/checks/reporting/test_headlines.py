import json
from pathlib import Path

import pytest

from onesixth import InputError, Severity
from onesixth.reporting.headlines import counts, key_results
from support.made_up_checks import checked, row

STORED = Path(__file__).parents[1] / "stored" / "format-1" / "check.json"


def mended(name, severity, verdict="proved"):
    return [
        row(name, "printed", "refuted", severity=severity),
        row(name, "repaired", verdict, severity=severity),
    ]


def test_a_slip_is_not_counted_with_a_false_lemma():
    rows = [*mended("a", "slip"), *mended("b", "substantive"), *mended("c", "slip")]
    assert counts(checked(rows)) == (
        "Of 3 claims, 1 has a fault of substance. The minor faults are 2 slips. "
        "Once repaired, all 3 hold within the stated scope."
    )
    assert counts(checked(rows[:2])).startswith("Of 1 claim, none has a fault of substance.")
    assert list(checked(rows).faults()) == [Severity.SUBSTANTIVE, Severity.SLIP]


def test_a_repair_that_fails_is_not_called_minor():
    assert counts(checked(mended("a", "slip", "refuted"))) == (
        "Of 1 claim, 1 is refuted in the repaired reading."
    )


def test_a_gap_in_the_printed_proof_is_not_held_against_the_theorem():
    theorem = [row("theorem-6.6", "printed", "unknown"), row("theorem-6.6", "repaired", "proved")]
    text = key_results(checked([*theorem, *mended("lemma-6.12", "substantive")]))
    assert "analysis, is false as printed, and is proved with the repairs." in text
    assert text.endswith("the main theorem, is proved with the repairs.")
    theorem[1] |= {"verdict": "unknown"}
    assert "is proved" not in key_results(checked(theorem))


def test_a_variants_fault_is_not_the_papers():
    variant = {"protocol": {"update_slope": "4"}}
    result = checked([row("lemma-6.12", "repaired", "refuted")], constants=variant)
    assert key_results(result).endswith("is false for this variant.")
    assert not checked([row("lemma-6.12", "printed", "refuted")], constants=variant).faults()


def test_a_file_without_severities_is_graded_by_the_catalog():
    assert list(checked(json.loads(STORED.read_text())["claims"]).faults()) == [Severity.SLIP]


def test_a_circular_proof_is_refused():
    rows = [row(a, "repaired", "proved", rests_on=[b]) for a, b in ("ab", "ba")]
    with pytest.raises(InputError, match="in a circle"):
        checked(rows)
