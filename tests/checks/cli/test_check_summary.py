import json
from functools import partial

import pytest
from typer.testing import CliRunner

from onesixth.claims import runner
from onesixth.cli.app import build_app
from onesixth.cli.printing.check_summary import NextCommands, summary_lines
from support.made_up_checks import checked, expected_rows, row

COMMANDS = NextCommands(lambda *words: " ".join(["onesixth", *words]), "onesixth replay {}".format)
WORDY = {
    "scope": "a scope that goes on " * 20,
    "witnesses": [".onesixth/witnesses/theorem-4.3-consistency-repaired-93c32853.json"],
    "trusts": ["One fact.", "Another."],
    "notes": ["best bound proved: " + "long " * 50],
}


def summary(rows, **more):
    return [line.text for line in summary_lines(checked(rows, **more), COMMANDS)]


@pytest.mark.parametrize("surprises", [0, 1, 2, 3, 1000])
@pytest.mark.parametrize("constants", [{}, {"protocol": {"update_slope": "4"}}])
def test_it_fits_one_screen_whatever_goes_wrong(surprises, constants):
    rows = expected_rows(**WORDY)
    for entry in rows[1 : 2 * surprises : 2]:
        entry |= {"verdict": "refuted", "as_expected": False}
    lines = summary(rows[1::2] if constants else rows, constants=constants)
    assert len(lines) <= 40
    assert max(map(len, lines)) <= 100
    assert max(len(line) for line in lines if "onesixth replay" not in line) <= 80
    assert lines[0].startswith("Not as expected" if surprises else "As expected")
    assert any("more, which --all shows" in line for line in lines) or surprises < 1000


def test_surprises_come_first_then_the_lemma_the_theorem_the_counts_and_the_next_steps():
    rows = [*expected_rows(), row("mine", "repaired", "refuted", expected="sampled", **WORDY)]
    text = "\n".join(summary(rows))
    parts = ("mine (repaired) is refuted", "witness:", "Lemma 6.12", "Theorem 6.6", "slip", "Next")
    places = [text.index(part) for part in parts]
    assert places == sorted(places)


def test_the_lemma_its_repair_and_the_theorem_are_stated_whole():
    rows = {(entry["id"], entry["reading"]): entry for entry in expected_rows()}
    text = " ".join(" ".join(summary(list(rows.values()))).split())
    lemma, theorem = rows["lemma-6.12", "printed"], rows["theorem-6.6", "printed"]
    assert f"if {lemma['hypothesis']} then {lemma['conclusion']} printed refuted" in text
    assert f"repair {lemma['repair']} repaired proved" in text
    assert f"claims {theorem['conclusion']} printed {theorem['repair']} repaired proved" in text

    rows["theorem-6.6", "repaired"] |= {"verdict": "unknown", "as_expected": False}
    assert theorem["repair"][:20] not in "".join(summary(list(rows.values())))


def test_faults_are_counted_by_severity_with_the_gravest_first():
    grades = ["slip", "substantive", "slip", "proof-gap"]
    rows = [row(f"c{n}", "printed", "refuted", severity=grade) for n, grade in enumerate(grades)]
    counts = [line.split()[:2] for line in summary(rows) if line[:4].strip().isdigit()]
    assert counts == [["1", "substantive"], ["1", "proof-gap"], ["2", "slip"]]


def test_the_command_prints_the_table_only_when_it_is_asked_to(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    report = runner.check("5.9", witness_folder="found")
    monkeypatch.setattr(runner, "check", lambda *_, **__: report)
    run = partial(CliRunner().invoke, build_app())
    assert "onesixth check --all" in run(["check"]).stdout
    assert "scope" not in run(["check"]).stdout.splitlines()[0]
    for arguments in (["check", "--all"], ["check", "5.9"]):
        printed = run(arguments).stdout
        assert printed.split()[:5] == ["claim", "reading", "verdict", "cases", "scope"]
        assert "severity: slip" in printed
    assert len(json.loads(run(["check", "--json"]).stdout)["claims"]) == 2
