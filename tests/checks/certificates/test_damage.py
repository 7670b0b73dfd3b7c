"""A certificate of the kernel's own making verifies, and no damaged copy of it does."""

import json
import re
import subprocess
import sys
from copy import deepcopy
from functools import cache

import pytest
import z3

from onesixth.certificates.contents import certificate_files
from onesixth.certificates.statement_page import ClaimInWords, statement_page
from onesixth.certificates.verify import CertificateError, Replay, confirm, verify
from onesixth.core.kernel import assume, define_recursively, discharge, induction, prove
from onesixth.core.model import layered
from onesixth.core.statement import Statement
from onesixth.core.theorems import axiom
from onesixth.core.verdict import rule_on
from onesixth.evidence.provenance import provenance
from onesixth.proofs.layered.notation import unfold
from onesixth_spec.constants import PAPER

WORDS = ClaimInWords(
    title="A sum",
    hypothesis="",
    conclusion="",
    scope="",
    assumptions=(),
    trusts=(),
    constants=PAPER,
)


@cache
def small_files():
    n, a, start = z3.Ints("n a start")
    gain = z3.Function("gain", z3.IntSort(), z3.IntSort())
    total = define_recursively("total", [n], start, lambda earlier: earlier() + gain(n))
    is_positive = assume("each gain is positive", gain(a) >= 1, [a])
    starts_high = assume("it starts at 5 or more", start >= 5)
    grows = induction(
        "grows",
        n,
        total(n) >= n + 5,
        base=[total.unfold(0), starts_high],
        step=lambda so_far: [so_far, total.unfold(n + 1), is_positive.at((a, n + 1))],
    )
    theorem = discharge(grows, is_positive, [axiom("Each gain is 2.", gain(a) == 2, [a])])
    stated = Statement(claim_id="sum", conclusion=theorem.formula, hypotheses=(starts_high,))
    return certificate_files(rule_on(stated, theorem), WORDS, provenance())


def saved(folder, files):
    for name, text in files.items():
        (folder / name).write_text(text, "utf-8")
    return folder


@pytest.fixture
def folder(tmp_path):
    return saved(tmp_path, small_files())


def manifest():
    return json.loads(small_files()["manifest.json"])


def refusal(folder, changed=None):
    if changed is not None:
        (folder / "manifest.json").write_text(json.dumps(changed))
    with pytest.raises(CertificateError) as caught:
        confirm(folder)
    return str(caught.value)


def run_checker(folder, *options):
    pytest.importorskip("cvc5")
    command = [sys.executable, "-I", folder / "verify.py", folder, *options]
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=False)


def test_it_verifies_and_cvc5_can_check_its_own_proofs(folder):
    done = run_checker(folder, "--check-proofs")
    assert (done.returncode, done.stderr) == (0, "")
    assert re.fullmatch(r"verified: \d+ steps, with 3 queries; .* \d+ trusted steps\n", done.stdout)


def test_a_damaged_one_gets_one_line_and_a_failing_status(folder):
    (folder / "manifest.json").write_text(small_files()["manifest.json"][:500])
    done = run_checker(folder)
    assert (done.returncode, done.stdout) == (1, "")
    assert re.fullmatch(r"not verified: manifest.json: .*\n", done.stderr)


def test_a_change_to_any_formula_is_caught_at_a_step(folder):
    for number in range(len(manifest()["steps"])):
        changed = manifest()
        step = changed["steps"][number]
        step["formula"] = f"(or {step['formula']} false)"
        assert re.search(r"step \d+", refusal(folder, changed))


def test_dropping_any_step_is_caught(folder):
    for number in range(len(manifest()["steps"])):
        changed = manifest()
        del changed["steps"][number]
        assert re.match(rf"step ({number}:|{number - 1}, the last)", refusal(folder, changed))


def test_a_swapped_query_is_caught(folder):
    first, second, _ = (each for each in manifest()["steps"] if each["rule"] == "solve")
    saved(folder, {first["query"]: small_files()[second["query"]]})
    assert refusal(folder) == f"step {first['id']}: {first['query']} is not its query"


def test_each_missing_file_is_caught(folder):
    for name in small_files().keys() - {"verify.py"}:
        (saved(folder, small_files()) / name).unlink()
        assert name in refusal(folder)


def places(value, path=()):
    yield path
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from places(value[key], (*path, key))


@pytest.mark.parametrize("wrong", [None, [[]], "(", 10**9])
def test_a_wrong_value_anywhere_in_the_manifest_is_caught(folder, wrong):
    whole = {"manifest": manifest()}
    for *outer, last in places(whole["manifest"], ("manifest",)):
        place = changed = deepcopy(whole)
        for key in outer:
            place = place[key]
        if place[last] != wrong:
            place[last] = wrong
            (folder / "manifest.json").write_text(json.dumps(changed["manifest"]))
            assert refusal(folder)


@pytest.mark.parametrize(
    ("old", "new", "problem"),
    [
        ("n + 5", "n + 6", "differs from manifest.json at step .*, the statement"),
        ("start ≥ 5", "start ≥ 4", "differs from manifest.json at step .*, hypothesis"),
        ("gain(a) = 2", "gain(a) ≥ 0", "differs from manifest.json at step .*, axiom"),
        ("+ gain(n)", "", "differs from manifest.json at step .*, define-recursively"),
        ("start: Int", "start: Real", "differs from manifest.json at symbols"),
        ("Each gain is 2.", "", "no step"),
        ("## Axioms", "```formula\nfalse\n```", "a formula that manifest.json has not"),
    ],
)
def test_the_page_must_have_the_manifests_formulas(folder, old, new, problem):
    saved(folder, {"STATEMENT.md": small_files()["STATEMENT.md"].replace(old, new)})
    assert re.match(f"STATEMENT.md: .*{problem}", refusal(folder))


@pytest.mark.parametrize(("rule", "field"), [("axiom", "axioms"), ("hypothesis", "hypotheses")])
def test_a_premise_that_is_slipped_in_is_caught_listed_or_not(folder, rule, field):
    changed = manifest()
    last = len(changed["steps"]) - 1
    extra = {"id": last + 1, "rule": rule, "uses": [], "formula": "false", "sentence": "None."}
    same = {"id": last + 2, "rule": "same", "uses": [last, last + 1]}
    changed["steps"] += [extra, same | {"formula": changed["statement"]}]
    assert f"step {last + 1} is an unlisted {rule}" in refusal(folder, changed)
    changed[field].append(last + 1)
    assert refusal(folder, changed) == f"STATEMENT.md: no step {last + 1}"


def test_cvc5_catches_a_false_step_whose_files_all_agree(folder):
    pytest.importorskip("cvc5")
    changed = manifest()
    base = next(each for each in changed["steps"] if each["rule"] == "solve")
    base["uses"].pop()
    replay = Replay(changed)
    symbols = {name: z3.Int(name).decl() for name in changed["functions"]}
    files = {step.fields["query"]: query for step, query in replay.queries.items()}
    files["STATEMENT.md"] = statement_page(WORDS, replay, symbols)
    saved(folder, files | {"manifest.json": json.dumps(changed)})
    with pytest.raises(CertificateError, match=f"step {base['id']}: cvc5 answers sat"):
        verify(folder)


def test_the_page_shows_a_choice_as_a_quantifier_with_all_that_it_uses(tmp_path):
    near = layered.near(layered.r, layered.s, layered.alpha, 0)
    theorem = prove("empty", near, by=unfold(near))
    ruling = rule_on(Statement(claim_id="empty", conclusion=near), theorem)
    files = certificate_files(ruling, WORDS, provenance())
    page = " ".join(files["STATEMENT.md"].split())
    assert "near(r, s, alpha, i) means: for all x: x.j ≥ 0 and x.j < i ⟹" in page
    assert "**`differences`** The Hamming distance" in page
    assert run_checker(saved(tmp_path, files)).returncode == 0
