import json
import subprocess
import sys

import pytest

from onesixth.claims.replay import replay
from onesixth.errors import InputError
from onesixth.simulation.adversaries import Noise
from onesixth.simulation.protocols import NoiselessProtocol
from onesixth.simulation.simulate import simulate
from onesixth.simulation.traces import file as trace_file
from onesixth.simulation.traces import replay as replaying

SMALL = {"n0": 4, "epsilon": "1/20", "rounds": 40, "adversary": "forge"}


def noisy(view):
    return Noise(view.random.choice(["0", "1/12", "1/5"]))


@pytest.fixture
def traced(tmp_path):
    def run(**options):
        result = simulate(trace=tmp_path / "trace.json", **SMALL | options)
        assert result == simulate(**SMALL | options)
        return json.loads((tmp_path / "trace.json").read_text())

    return run


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"channel": "bits", "adversary": "impersonate"},
        {"symbol_bits": 4},
        {"adversary": noisy},
        {"protocol": "pointer-chasing", "n0": 20},
        {"protocol": NoiselessProtocol(24, lambda t: 1, lambda t: t.count("0") % 3 == 0), "n0": 24},
    ],
)
def test_a_small_trace_replays_whole_on_the_spec(traced, options):
    story = replay(traced(**options))
    assert story.reproduced
    assert "All 40 messages were replayed on the spec" in story.summary


@pytest.mark.parametrize("adversary", ["forge", noisy])
def test_a_long_trace_says_how_much_the_spec_saw(traced, monkeypatch, adversary):
    monkeypatch.setattr(trace_file, "MOST_ON_SPEC", 20)
    monkeypatch.setattr(replaying, "affordable_messages", lambda _plan: 10)
    document = traced(adversary=adversary)
    assert len(document["messages"]) == (20 if adversary == "forge" else 40)
    story = replay(document)
    assert story.reproduced
    assert "too long for the spec. Only the first 10 of its 40" in story.summary
    document["messages"][15]["cost"] = "1/7"
    assert "message 16" in replay(document).mismatches[0]


@pytest.mark.parametrize(
    ("edit", "complaint"),
    [
        (lambda d: d["result"].update(alice_confidence="1"), "alice_confidence"),
        (lambda d: d["result"].update(corruption="0"), "corruption"),
        (lambda d: d["messages"][0].update(case="3"), "message 1: the file has case 3"),
        (lambda d: d.update(budget="1/100"), "over the budget"),
        (lambda d: d.update(seed=1), "message 1"),
        (lambda d: d.update(n0=10**7, symbol_bits=10**7 + 3), "truth: the file has 4 bits"),
    ],
)
def test_an_edited_trace_is_not_reproduced(traced, edit, complaint):
    edit(document := traced())
    story = replay(document)
    assert not story.reproduced
    assert complaint in story.mismatches[0]


@pytest.mark.parametrize(
    ("edit", "complaint"),
    [
        (lambda d: d["messages"][0].update(coin="1"), "less than 1"),
        (lambda d: d["messages"][0]["near"][0].update(token=["0x1", "0xfff"]), "7-bit"),
        (lambda d: d.update(n0=5), "even"),
        (lambda d: d.update(protocol="evil.py:run"), "not known"),
        (lambda d: d.update(adversary="evil.py:run", messages=[]), "0 are listed"),
        (lambda d: d.update(rounds=10**9), "1,000,000,000 messages, and 40 are listed"),
    ],
)
def test_a_damaged_trace_is_refused(traced, edit, complaint):
    edit(document := traced())
    with pytest.raises(InputError, match=complaint):
        replay(document)


def test_a_very_long_replay_says_so_before_it_starts(traced, tmp_path):
    document = traced(rounds=2000, adversary="none") | {"rounds": 10**9}
    (tmp_path / "long.json").write_text(json.dumps(document))
    command = [sys.executable, "-m", "onesixth", "replay", tmp_path / "long.json"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            assert "replaying 1,000,000,000 messages" in process.stderr.readline()
        finally:
            process.kill()


def test_a_trace_never_replaces_an_input(tmp_path):
    path = tmp_path / "p.py"
    path.write_text("def bit(transcript):\n    return 1\n")
    with pytest.raises(InputError, match="also an input"):
        simulate(protocol=f"{path}:bit", n0=2, trace=path)
