"""Whatever takes a variant follows a Python one, or says that it cannot."""

import inspect
import json

import pytest

import onesixth
from onesixth import InputError
from onesixth.claims import runner
from onesixth.claims.registry import find_claim
from onesixth.core.variants.rules import RULES
from onesixth.proofs.invariant import guesses_are_possible
from onesixth_spec.constants import PAPER
from support.manual import section, table_rows
from support.surface import commands, parameters
from support.variant_files import BOLD, DEAF, written

# Each of these has tests of its own, which show that it follows the rules.
FOLLOWING = {
    "check",
    "hunt",
    "replay",
    "report",
    "diff",
    "vectors",
    "guarantee",
    "resilience",
    "conformance_tests",
}
FOLLOWING |= {"run", "scaling", "simulate", "simulate_batch", "measure_scaling", "solve"}

REFUSING_COMMANDS = {
    "serve": ["serve", "--side=impl"],
}
REFUSING_FUNCTIONS = {
    "simulate_boosted": {},
}


def test_nothing_that_takes_a_variant_is_overlooked():
    taking = {name for name, command in commands().items() if "--variant" in command["flags"]}
    assert taking - FOLLOWING == set(REFUSING_COMMANDS)
    public = {name: getattr(onesixth, name) for name in onesixth.__all__}
    functions = {name: each for name, each in public.items() if inspect.isfunction(each)}
    taking = {name for name, each in functions.items() if "variant" in parameters(each)["names"]}
    assert taking - FOLLOWING == set(REFUSING_FUNCTIONS)


@pytest.mark.slow
@pytest.mark.parametrize("words", [*REFUSING_COMMANDS.values(), ["diff", "step"]], ids=" ".join)
def test_a_command_that_cannot_follow_changed_rules_says_so(cli, tmp_path, words):
    done = cli(*words, "--variant", written(tmp_path, BOLD), stdin="")
    assert (done.returncode, done.stdout) == (2, "")
    assert "cannot follow" in done.stderr


@pytest.mark.parametrize("name", REFUSING_FUNCTIONS)
def test_a_function_that_cannot_follow_changed_rules_says_so(tmp_path, name):
    path = written(tmp_path, BOLD)
    for variant in (path, onesixth.load_variant(path)):
        with pytest.raises(InputError, match="cannot follow"):
            getattr(onesixth, name)(variant=variant, **REFUSING_FUNCTIONS[name])


@pytest.mark.slow
def test_check_names_the_claims_that_it_left_out(tmp_path, monkeypatch):
    known = tuple(map(find_claim, ["lemma-5.5", "consistency", "impl-step"]))
    monkeypatch.setattr(runner, "described_claims", lambda *_: known)
    variant = written(tmp_path, DEAF)
    checked = onesixth.check(variant=variant, jobs=1)
    assert [result.claim.id for result in checked.results] == ["consistency"]
    assert checked.left_out == ("lemma-5.5", "impl-step")
    assert json.dumps(checked.to_json()["left_out"]) == '["lemma-5.5", "impl-step"]'
    onesixth.report(checked, out=tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text()
    assert "its own step" in page
    assert "2 claims about the paper" in page


def test_the_manual_gives_each_rule_with_the_specs_own_signature():
    rows = table_rows(section("api.md", "Rules that a variant replaces"))
    for (shown, _), (name, rule) in zip(rows, RULES.items(), strict=True):
        papers = guesses_are_possible if name == "invariant" else getattr(rule.home or PAPER, name)
        names = tuple(inspect.signature(papers).parameters)
        assert (shown, rule.parameters) == (f"`{name}({', '.join(names)})`", names)
