"""The manual's tables of definitions, findings, symbols and names say what the code has."""

import re
from pkgutil import resolve_name

import pytest

import onesixth
from onesixth import Verdict
from onesixth.claims.registry import built_in_claims
from onesixth.evidence.claim import Severity
from support.manual import ROOT, public_spec_names, section, table_rows

PAPER_CLAIMS = [claim for claim in built_in_claims() if not claim.id.startswith("impl-")]


def test_each_definition_of_the_paper_leads_to_code_that_exists():
    rows = table_rows(section("method.md", "The spec").split("\n### ")[0])
    assert rows
    for _, *cells in rows:
        for package, cell in zip(["onesixth_spec", "onesixth_impl"], cells, strict=False):
            for name in re.findall(r"`([\w.]+)`", cell):
                assert resolve_name(f"{package}.{name}")


def test_the_findings_cover_each_refuted_or_vacuous_claim_and_no_other():
    text = (ROOT / "docs" / "findings.md").read_text()
    sections = dict(re.findall(r"^### (\S+)\n(.*?)(?=^##|\Z)", text, re.M | re.S))
    faulty = {Verdict.REFUTED, Verdict.VACUOUS}
    wanted = {c.id for c in PAPER_CLAIMS if faulty & {c.expected, c.expected_printed}}
    assert set(sections) == wanted
    refuted = {claim.id for claim in PAPER_CLAIMS if claim.severity}
    for claim_id, body in sections.items():
        parts = ("witnesses/", "**Repair.") if claim_id in refuted else ("**Why it is vacuous.",)
        assert all(part in body for part in ("**Printed.", *parts)), claim_id
    shipped = {f"docs/witnesses/{path.name}" for path in (ROOT / "docs" / "witnesses").iterdir()}
    assert set(re.findall(r"`(docs/witnesses/[^`]+)`", text)) == shipped


@pytest.mark.parametrize("severity", Severity)
def test_the_findings_are_counted_and_grouped_by_severity(severity):
    summary, *chapters = (ROOT / "docs" / "findings.md").read_text().split("\n## ")
    graded = {claim.id for claim in PAPER_CLAIMS if claim.severity is severity}
    name, meaning, count, ids = table_rows(summary)[list(Severity).index(severity)]
    assert name.startswith(f"[`{severity}`]")
    assert (meaning.lower(), int(count)) == (severity.meaning, len(graded))
    assert set(re.findall(r"`(.+?)`", ids)) == graded
    grouped = [found for text in chapters if (found := re.findall(r"^### (\S+)$", text, re.M))]
    assert set(grouped[list(Severity).index(severity)]) == graded


def test_the_glossary_has_every_greek_letter_in_a_statement():
    texts = (text for c in built_in_claims() for text in (c.title, c.hypothesis, c.conclusion))
    letters = set(re.findall("[Α-Ωα-ω]", "".join(texts)))
    assert "Ψ" in letters
    assert letters - set((ROOT / "docs" / "glossary.md").read_text()) == set()


def test_the_api_page_lists_exactly_the_public_names():
    rows = table_rows(section("api.md", "The harness"))
    assert {name for row in rows for name in re.findall(r"`(\w+)", row[0])} == set(onesixth.__all__)
    assert all(getattr(onesixth, name) for name in onesixth.__all__)


def test_the_examples_import_only_the_public_names_of_the_spec():
    public = public_spec_names()
    assert all(resolve_name(name) is not None for name in public)
    texts = [
        path.read_text() for path in (*ROOT.glob("docs/*.md"), *ROOT.glob("docs/examples/*.py"))
    ]
    imports = re.findall(r"^from (onesixth[_.]\S+) import (.*)$", "\n".join(texts), re.M)
    used = {
        f"{module}:{name.partition(' as ')[0]}"
        for module, names in imports
        for name in names.split(", ")
    }
    assert used
    assert used <= public
